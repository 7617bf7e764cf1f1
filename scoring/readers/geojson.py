"""GeoJSON. geopandas is given its features and not the file: GDAL knows only UTF-8 and would follow a `crs` link."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from scoring.findings import Problem, Warn
from scoring.readers import features
from scoring.readers._gdal import cell_of
from scoring.readers.crs import Shapes
from scoring.readers.features import Features, StoredLayer, _Parsed, _Table
from scoring.readers.text import MEGABYTE, decode, fold
from scoring.text import Text

MAX_GEOJSON_BYTES = 100 * MEGABYTE

_KINDS = {name.lower(): name for each in ("Point", "LineString", "Polygon") for name in (each, f"Multi{each}")}
_MOST_ATTRIBUTES = 1000
# A sequence (RFC 8142) has this control character before each value.
_RECORD_SEPARATOR = re.compile(rb"\x1e(?=[\0\s]*[{\x1e])")
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#)[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_LAST_COMMA = re.compile(rf"({_STRING})|,(?=\s*[\]}}])")
_SPACE = re.compile(r"\s*")

_NOT_A_LAYER = Text(
    "{name} is not a shapefile, GeoJSON or GeoPackage. Check that it is the right file, and export it as one of these.",
    "{name} 不是 Shapefile、GeoJSON 或 GeoPackage。请确认文件是否正确，并导出为其中一种格式。",
)


def not_a_layer(name: str) -> Problem:
    return Problem(_NOT_A_LAYER.format(name=name))


def geojson_layer(name: str, fetch: Callable[[], bytes]) -> StoredLayer:
    return StoredLayer(name, None, partial(_load, name, fetch))


def _load(name: str, fetch: Callable[[], bytes], attribute: str | None, warn: Warn) -> Features:
    data = fetch()
    features.check_count(name, len(data), MAX_GEOJSON_BYTES, Text("bytes", "字节"))
    try:
        text = decode(_RECORD_SEPARATOR.sub(b" ", data), name)
    except Problem:
        raise not_a_layer(name) from None
    documents = _documents(text, name)
    listed = [feature for document in documents for feature in _features(document, name)]
    features.check_count(name, len(listed), features.MAX_FEATURES, features.FEATURES)
    table = _table([found if isinstance(found := _find(each, "properties"), dict) else {} for each in listed])
    labels = table.labels(attribute)
    labels = labels if labels and any(labels) else None
    return Features(_Parsed(_shapes(listed, name)), labels, _crs(documents[0]), True, table, "GeoJSON")


def _shapes(listed: Sequence[Any], name: str) -> Shapes:
    import geopandas

    tidied = []
    for index, feature in enumerate(listed):
        try:
            geometry = _member(feature, "geometry") if _kind(feature) in ("feature", "") else feature
            tidied.append({"geometry": None if geometry is None else _geometry(geometry), "properties": None})
        except (KeyError, TypeError, ValueError, IndexError, OverflowError, RecursionError):
            raise features.damaged(name, index) from None
    return np.array(geopandas.GeoDataFrame.from_features(tidied, columns=["geometry"]).geometry.array)


def _table(properties: Sequence[dict[str, Any]]) -> _Table:
    """Each feature may spell a heading in its own letter case."""

    def headings() -> list[str]:
        spelled: dict[str, str] = {}
        for key in dict.fromkeys(key for each in properties for key in each):
            spelled.setdefault(key.strip().lower(), key)
        return list(islice(spelled.values(), _MOST_ATTRIBUTES))

    def columns(wanted: Sequence[str], rows: int | None) -> list[list[str]]:
        return [[cell_of(_find(each, heading.strip())) for each in properties[:rows]] for heading in wanted]

    return _Table(headings, columns)


def _documents(text: str, name: str) -> list[Any]:
    """The file's JSON values: one, or one a line. Comments, last commas and full-width forms are tried second."""
    if not re.search(r"[{｛]", text[:4096]) or text.lstrip().startswith("<"):
        raise not_a_layer(name)
    try:
        try:
            return list(_values(text))
        except json.JSONDecodeError:
            tidied = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), fold(text))
            return list(_values(_LAST_COMMA.sub(r"\1", tidied)))
    except json.JSONDecodeError as error:
        message = Text(
            "{name} is not valid GeoJSON at line {line}, column {column}. It may have been cut short; export it again.",
            "{name} 第 {line} 行第 {column} 列不是有效的 GeoJSON，文件可能不完整。请重新导出。",
        )
        raise Problem(message.format(name=name, line=error.lineno, column=error.colno)) from None
    except (ValueError, RecursionError):
        raise features.damaged(name) from None


def _values(text: str) -> Iterator[Any]:
    decoder, text = json.JSONDecoder(), text.rstrip()
    value, at = decoder.raw_decode(text, len(text) - len(text.lstrip()))
    yield value
    while at < len(text) and (space := _SPACE.match(text, at)):
        value, at = decoder.raw_decode(text, space.end())
        yield value


def _member(parent: Any, key: str) -> Any:
    """In any letter case. Raises `KeyError` if it is absent."""
    if not isinstance(parent, dict):
        raise KeyError(key)
    return parent[key] if key in parent else {name.strip().lower(): value for name, value in parent.items()}[key]


def _find(parent: Any, *keys: str) -> Any:
    try:
        for key in keys:
            parent = _member(parent, key.lower())
    except KeyError:
        return None
    return parent


def _kind(item: Any) -> str:
    kind = _find(item, "type")
    return kind.strip().lower() if isinstance(kind, str) else ""


def _features(document: Any, name: str) -> list[Any]:
    if _kind(document) in ("feature", "geometrycollection", *_KINDS):
        return [document]
    listed = document if isinstance(document, list) else _find(document, "features")
    if not isinstance(listed, list) or not (_kind(document) == "featurecollection" or any(map(_kind, listed))):
        raise not_a_layer(name)
    return listed


def _crs(document: Any) -> str | None:
    code = _find(document, "crs", "properties", "code")
    named = f"EPSG:{code}" if code else _find(document, "crs", "properties", "name") or _find(document, "crs")
    return named if isinstance(named, str) else None


def _geometry(geometry: Any) -> dict[str, Any]:
    """As the standard spells it, and flat."""
    if _kind(geometry) == "geometrycollection":
        return {
            "type": "GeometryCollection",
            "geometries": [_geometry(each) for each in _member(geometry, "geometries")],
        }
    kind = _KINDS[_kind(geometry)]
    return {"type": kind, "coordinates": _coordinates(kind, _member(geometry, "coordinates"))}


def _coordinates(kind: str, listed: Any) -> Any:
    """GEOS takes no line of one position and no ring of under four, so those are padded."""
    if listed in ([], None):
        return []
    if kind == "Point":
        return _position(listed)
    if kind in ("LineString", "Ring"):
        positions = [_position(each) for each in listed]
        return positions + positions[:1] * (4 - len(positions))
    inner = "Ring" if kind == "Polygon" else kind.removeprefix("Multi")
    return [part for each in listed if each != [] and (part := _coordinates(inner, [*each]))]


def _position(position: Any) -> tuple[float, float]:
    if not isinstance(position, list) or isinstance(position[0], bool) or isinstance(position[1], bool):
        raise TypeError("a position is a list of numbers")
    x, y = float(position[0]), float(position[1])
    if x != x or y != y:
        raise ValueError("GEOS would take this for an empty point")
    return x, y
