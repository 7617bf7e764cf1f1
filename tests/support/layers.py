"""Synthetic vector layers. Shapes are given in metres east and north of a site's first corner."""

import json
import math
import sqlite3
import struct
import warnings
import zipfile
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from pyogrio import raw
from pyproj import CRS, Transformer

from scoring.readers.layer import Geometry, read_layer
from scoring.site import Site

DRIVERS = {".shp": "ESRI Shapefile", ".gpkg": "GPKG", ".geojson": "GeoJSON"}


@dataclass(frozen=True)
class Plot:
    """A 100 × 80 m site, turned by `degrees` about its first corner."""

    longitude: float = 116.02
    latitude: float = 39.03
    degrees: float = 0

    @property
    def epsg(self):
        return (32600 if self.latitude >= 0 else 32700) + int((self.longitude + 180) // 6) + 1

    def coordinates(self, points, crs=None):
        cos, sin = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        origin = Transformer.from_crs(4326, self.epsg, always_xy=True).transform(self.longitude, self.latitude)
        utm = np.asarray(points, dtype=float).reshape(-1, 2) @ np.array([[cos, sin], [-sin, cos]]) + origin
        return np.column_stack(Transformer.from_crs(self.epsg, crs or self.epsg, always_xy=True).transform(*utm.T))

    def placed(self, shapes, crs=None):
        """`shapes` in `crs`, by default the site's UTM zone."""
        return shapely.transform(shapes, lambda points: self.coordinates(points, crs))

    def corners(self, west=0, south=0, east=100, north=80):
        return self.coordinates([(west, south), (east, south), (east, north), (west, north)], 4326).round(11).tolist()

    @property
    def site(self):
        return Site.around(self.corners())


PLOT = Plot()
SITE = PLOT.site


def write_layer(path, shapes, crs=4326, *, plot=PLOT, **options):
    """Writes `shapes` in `crs`, in the format that the suffix of `path` names."""
    return write_as_given(path, plot.placed(np.array(shapes, dtype=object), crs), crs, **options)


def write_as_given(path, shapes, crs, *, columns=None, kind=None, **options):
    """Declares `crs` without projecting anything. `columns` maps an attribute's name to its values."""
    columns = columns or {"id": range(len(shapes))}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        raw.write(
            path,
            shapely.to_wkb(np.array(shapes, dtype=object)),
            [np.array(list(values)) for values in columns.values()],
            list(columns),
            driver=DRIVERS[path.suffix],
            geometry_type=kind or "Unknown",
            crs=CRS(crs).to_wkt() if crs else None,
            **options,
        )
    return path


def write_open_geopackage(path, plot=PLOT):
    """Five points, of which two were deleted in two edits that are still in the -wal file."""
    write_layer(path, [shapely.Point(n, n) for n in range(1, 6)], plot=plot, layer="a")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript("PRAGMA journal_mode = WAL; DELETE FROM a WHERE fid = 5; DELETE FROM a WHERE fid = 4")
        copied = parts_of(path)
    for name, data in copied.items():
        path.with_name(name).write_bytes(data)
    return path


def write_rings(path, records, *, measured=False):
    """A lone .shp in UTM with these rings, exactly as given. GDAL's writer would close and turn them."""
    kind, body = 25 if measured else 5, b""
    for number, rings in enumerate(records, 1):
        points = PLOT.coordinates([point for ring in rings for point in ring])
        starts = np.cumsum([0, *map(len, rings)])[:-1]
        content = struct.pack("<i4d2i", kind, *points.min(axis=0), *points.max(axis=0), len(rings), len(points))
        content += starts.astype("<i4").tobytes() + points.astype("<f8").tobytes()
        content += bytes(16 + 8 * len(points)) if measured else b""
        body += struct.pack(">2i", number, len(content) // 2) + content
    path.write_bytes(struct.pack(">i20xi", 9994, 50 + len(body) // 2) + struct.pack("<2i64x", 1000, kind) + body)
    path.with_suffix(".prj").write_text(CRS(PLOT.epsg).to_wkt("WKT1_ESRI"))
    return path


def geojson(shapes, crs=4326):
    listed = [
        {"type": "Feature", "properties": {"名称": "田"}, "geometry": json.loads(shapely.to_geojson(shape))}
        for shape in PLOT.placed(np.array(shapes, dtype=object), crs)
    ]
    return {"type": "FeatureCollection", "features": listed}


def parts_of(path, stem=None):
    """The files of a shapefile as members of a zip."""
    return {(stem or path.stem) + part.suffix: part.read_bytes() for part in path.parent.glob(f"{path.stem}.*")}


def write_zip(path, members, *, encoding=None, method=zipfile.ZIP_DEFLATED):
    """With `encoding`, names are written in it and left unmarked, as Chinese Windows and macOS do."""

    class Unmarked(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode(encoding), self.flag_bits

    with zipfile.ZipFile(path, "w") as file:
        for name, data in members.items():
            file.writestr(Unmarked(name) if encoding else name, data, method)
    return path


def read(path, geometry=Geometry.POLYGONS, site=SITE, **options):
    """The layer, and the codes of its warnings."""
    found = []
    layer = read_layer(Path(path), site, geometry, found.append, **options)
    return layer, [warning.code for warning in found]


def assert_covers(layer, shapes):
    """The layer is valid and covers the ground of `shapes`, to a hundredth of a square metre."""
    assert shapely.is_valid(layer.shapes).all()
    expected = PLOT.placed(shapely.union_all(shapes))
    assert shapely.union_all(layer.shapes).symmetric_difference(expected).area < 0.01
