"""The shapes of a .shp, read by geopandas once its records have proved whole. Heights and measures are passed over."""

from __future__ import annotations

import struct

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers import _gdal, features
from scoring.readers.crs import Shapes
from scoring.readers.features import Geometry, damaged
from scoring.readers.rings import nest
from scoring.text import Text

Records = NDArray[np.int64]
"""A row for each record: where it starts, and the length of its content, in bytes."""

# The same kind of shape with heights is 10 more, and with measures 20 more.
_NULL, _POINT, _LINE, _POLYGON, _MULTIPOINT, _MULTIPATCH = 0, 1, 3, 5, 8, 31
_FLAT = {_POINT: Geometry.POINTS, _MULTIPOINT: Geometry.POINTS, _LINE: Geometry.LINES, _POLYGON: Geometry.POLYGONS}
GEOMETRY = {kind + more: geometry for kind, geometry in _FLAT.items() for more in (0, 10, 20)}

_VERTEX = 16
# GDAL compares every two rings of a feature.
_MOST_RINGS_FOR_GDAL = 1000

_SOLIDS = Text(
    "{name} holds 3D solids (multipatch). Export it as plain polygons.",
    "{name} 是三维多面体（MultiPatch）图层。请导出为普通面图层。",
)
_TURNED_HOLES = Text(
    "Features of {name} have an inner ring that turns the same way as the ring around it: {count}. It was read as a "
    "hole.",
    "{name} 中有 {count} 个要素的内环与外环方向相同，已按孔洞读取。",
)


def shapes_as_wkb(shp: bytes, records: Records, name: str, warn: Warn) -> list[bytes | None]:
    """None for a null shape. Raises `Problem` for a record that is not whole."""
    return list(shapely.to_wkb(_shapes(shp, records, name, warn)))


def _shapes(shp: bytes, records: Records, name: str, warn: Warn) -> Shapes:
    if not len(records):
        return np.empty(0, object)
    kinds, parts, vertices = _checked(shp, records, name)
    features.check_count(name, vertices.sum(), features.MAX_VERTICES, features.VERTICES)
    rings = np.where(kinds == _POLYGON, parts, 0)
    flat = np.frombuffer(shp, np.uint8).copy()
    flat[records[:, 0] + 8] = kinds
    # GDAL trusts the index, so it gets one of the records that were checked.
    index = (records // 2).astype(">u4").tobytes()
    shx = shp[:24] + struct.pack(">i", 50 + len(index) // 2) + shp[28:100] + index
    with _gdal.scratch_copy({".shp": flat.tobytes(), ".shx": shx}) as path:
        shapes = _gdal.read_shapes(path, name, rings="DEFAULT" if rings.max() <= _MOST_RINGS_FOR_GDAL else "SKIP")
    if len(shapes) != len(records):
        raise damaged(name)
    if (short := shapely.get_num_coordinates(shapes) < vertices).any():
        raise damaged(name, int(short.argmax()))
    if (several := np.flatnonzero(rings > 1)).size:
        features._check_coordinates(shapes, name)
        shapes[several] = _with_holes(shapes[several], name, warn)
    return shapes


def _numbers(shp: bytes, starts: NDArray[np.int64], form: str = "<u4") -> NDArray[np.int64]:
    """The 4-byte integer at each of `starts`."""
    everywhere: NDArray[np.uint32] = np.ndarray(len(shp) - 3, form, shp, strides=(1,))
    return everywhere[np.minimum(starts, len(shp) - 4)].astype(np.int64)


def _checked(shp: bytes, records: Records, name: str) -> tuple[NDArray[np.int64], ...]:
    """Each record's kind, parts and vertices. These must account for its length: GDAL reads on where they do not."""
    starts, lengths = records[:, 0] + 8, records[:, 1]
    kinds = _numbers(shp, starts)
    if (kinds == _MULTIPATCH).any():
        raise Problem(_SOLIDS.format(name=name))
    broken, kinds = ~np.isin(kinds, (_NULL, *GEOMETRY)), kinds % 10
    simple = [kinds == _NULL, kinds == _POINT, kinds == _MULTIPOINT]
    first_count = _numbers(shp, starts + 36)
    parts = np.select(simple, [0, 0, 0], first_count)
    vertices = np.select(simple, [0, 1, first_count], _numbers(shp, starts + 40))
    ends = np.select(simple, [np.minimum(lengths, 44), 4, 40], 44 + 4 * parts) + _VERTEX * vertices
    broken |= ends > lengths
    # Heights and measures each add a number a vertex, and a range unless it is a point. A few writers pad with zeros.
    spare, extra = lengths - ends, np.select(simple[:2], [0, 8], 16 + 8 * vertices)
    for each in np.flatnonzero((spare > 0) & (spare != extra) & (spare != 2 * extra)):
        broken[each] |= any(shp[starts[each] + ends[each] : starts[each] + lengths[each]])
    # A copy that broke off leaves zeros, which lie outside the record's own bounds.
    for each in np.flatnonzero(~broken & (vertices > 0) & ~simple[1] & (_numbers(shp, starts + ends - 4) == 0)):
        west, south, east, north = struct.unpack_from("<4d", shp, starts[each] + 4)
        last = shp[starts[each] + ends[each] - _VERTEX : starts[each] + ends[each]]
        broken[each] = not any(last) and not (west <= 0 <= east and south <= 0 <= north)
    if broken.any():
        raise damaged(name, int(broken.argmax()))
    return kinds, parts, vertices


def _with_holes(shapes: Shapes, name: str, warn: Warn) -> Shapes:
    """Of features with several rings. GDAL fills a hole that pokes out of its shell, which leaves an invalid shape."""
    unsettled = ~shapely.is_valid(shapes) | (shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION)
    for index in np.flatnonzero(unsettled):
        rings = shapely.get_rings(shapely.get_parts(shapes[index]))
        nested = nest(rings, name)[0]
        shapes[index] = shapely.MultiPolygon([shapely.Polygon(rings[each[0]], rings[each[1:]]) for each in nested])
    polygons, owners = shapely.get_parts(shapes, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    shells, anticlockwise = np.searchsorted(polygon, polygon), shapely.is_ccw(rings)
    turned = np.flatnonzero((shells != np.arange(len(rings))) & (anticlockwise == anticlockwise[shells]))
    turned = turned[shapely.area(shapely.polygons(rings[turned])) > 0] if turned.size else turned
    if count := len(np.unique(owners[polygon[turned]])):
        warn(Finding("rings_repaired", _TURNED_HOLES.format(name=name, count=count)))
    return shapes
