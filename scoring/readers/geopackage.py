"""GeoPackages. SQLite checks one first, since its views and virtual tables can run for ever or name other files."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial

import shapely

from scoring.findings import Finding, Problem, Warn
from scoring.readers import _gdal, features
from scoring.readers._journal import with_journal
from scoring.readers.crs import parse_crs
from scoring.readers.features import Features, Geometry, StoredLayer, _Parsed, _Table, check_count, damaged
from scoring.text import Text, excerpt

MAGIC = b"SQLite format 3\0"

_RTREE = re.compile(r"""CREATE\s+VIRTUAL\s+TABLE\s+("([^"]|"")+"|'[^']+'|\[[^]]+]|\w+)\s+USING\s+rtree\s*\(""", re.I)
_LAYERS = """
    SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY table_name
"""
_COMPUTED = Text(
    "{name} holds a view or virtual table, “{table}”. Export the layer alone to a new GeoPackage.",
    "{name} 含有视图或虚拟表“{table}”。请把图层单独导出为新的 GeoPackage。",
)


def geopackage_layers(name: str, data: bytes, wal: bytes | None = None) -> list[StoredLayer]:
    """`wal` is the content of the `-wal` file beside it, if there is one."""
    data, note = with_journal(name, data, wal)
    with _opened(name, data) as (_, database):
        if not data.startswith(MAGIC) or database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise damaged(name)
        schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
        computed = {
            str(table).lower(): kind
            for kind, table, page, sql in schema
            if kind == "view" or (kind == "table" and not page and not _RTREE.match(str(sql)))
        }
        for table, kind in computed.items():
            if kind == "table" or table.startswith(("gpkg", "rtree")):
                raise Problem(_COMPUTED.format(name=name, table=excerpt(table)))
        if not any(str(row[1]).lower() == "gpkg_geometry_columns" for row in schema):
            return []
        rows = [row for row in database.execute(_LAYERS) if str(row[0]).lower() not in computed]
    layers = []
    for table, column, kind, authority, code, definition in rows:
        crs = f"{authority}:{code}" if parse_crs(f"{authority}:{code}") else str(definition)
        shown = name if len(rows) == 1 else f"{name}/{excerpt(table, 60)}"
        layers.append(StoredLayer(shown, _geometry(str(kind)), partial(_load, shown, data, table, column, crs, note)))
    return layers


@contextmanager
def _opened(name: str, data: bytes) -> Iterator[tuple[str, sqlite3.Connection]]:
    """A scratch copy, because SQLite and GDAL both look for files beside a database and may write there."""
    with _gdal.scratch_copy({".gpkg": data}) as path:
        try:
            with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                yield f"GPKG:{path}", database
        except (sqlite3.Error, UnicodeError):
            raise damaged(name) from None


def _geometry(declared: str) -> Geometry | None:
    endings = {
        Geometry.POINTS: ("POINT",),
        Geometry.LINES: ("STRING", "CURVE"),
        Geometry.POLYGONS: ("POLYGON", "SURFACE"),
    }
    return next((geometry for geometry, ends in endings.items() if declared.upper().endswith(ends)), None)


def _quoted(identifier: object) -> str:
    return '"' + str(identifier).replace('"', '""') + '"'


def _load(
    name: str, data: bytes, table: str, column: str, crs: str, note: Finding | None, attribute: str | None, warn: Warn
) -> Features:
    def headings() -> list[str]:
        with _opened(name, data) as (source, _):
            return _gdal.read_headings(source, name, layer=table)

    def columns(wanted: Sequence[str], rows: int | None) -> list[list[str]]:
        with _opened(name, data) as (source, _):
            return _gdal.read_columns(source, name, wanted, rows, layer=table)

    if note:
        warn(note)
    with _opened(name, data) as (source, database):
        rows, filled = database.execute(f"SELECT count(*), count({_quoted(column)}) FROM {_quoted(table)}").fetchone()
        check_count(name, rows, features.MAX_FEATURES, features.FEATURES)
        shapes = _gdal.read_shapes(source, name, table)
    # GDAL gives a null shape for one that it cannot parse, and trusts a stored count of features.
    if len(shapes) != rows or shapely.is_geometry(shapes).sum() != filled:
        raise damaged(name)
    attributes = _Table(headings, columns)
    return Features(_Parsed(shapes), attributes.labels(attribute), crs, False, attributes, "GeoPackage")
