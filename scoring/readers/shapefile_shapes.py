"""Turns the records of a .shp into WKB. Heights and measures are passed over."""

from __future__ import annotations

import struct
from itertools import pairwise

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers import features
from scoring.readers.features import WKB_LINE, WKB_MULTI, WKB_POINT, WKB_POLYGON, Geometry, counted, damaged
from scoring.readers.rings import nest
from scoring.text import Text

Records = NDArray[np.int64]
"""A row for each record: where it starts, and the length of its content, in bytes."""

_NULL, _MULTIPATCH = 0, 31
_POINT, _MULTIPOINT, _LINE, _POLYGON = (1, 11, 21), (8, 18, 28), (3, 13, 23), (5, 15, 25)
GEOMETRY = {
    **dict.fromkeys(_POINT + _MULTIPOINT, Geometry.POINTS),
    **dict.fromkeys(_LINE, Geometry.LINES),
    **dict.fromkeys(_POLYGON, Geometry.POLYGONS),
}

_VERTEX = 16
_BEFORE_PARTS = 44
_POINT_LENGTHS = (20, 28, 36)
_WKB_POINT = struct.pack("<BI", 1, WKB_POINT)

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
    if shapes := _plain_points(shp, records):
        features.check_count(name, len(shapes), features.MAX_VERTICES, features.VERTICES)
        return shapes
    vertices = turned = 0
    for index, (start, length) in enumerate(records.tolist()):
        content = shp[start + 8 : start + 8 + length]
        kind = int.from_bytes(content[:4], "little")
        if kind == _MULTIPATCH:
            raise Problem(_SOLIDS.format(name=name))
        try:
            parts = _parts(kind, content)
        except (ValueError, struct.error):
            raise damaged(name, index) from None
        vertices += sum(map(len, parts)) // _VERTEX
        features.check_count(name, vertices, features.MAX_VERTICES, features.VERTICES)
        if not parts:
            shapes.append(None)
        elif kind in _POINT:
            shapes.append(_WKB_POINT + parts[0])
        elif kind in _MULTIPOINT:
            points = [_WKB_POINT + parts[0][at : at + _VERTEX] for at in range(0, len(parts[0]), _VERTEX)]
            shapes.append(counted(WKB_POINT + WKB_MULTI, points))
        elif kind in _LINE:
            lines = [struct.pack("<BI", 1, WKB_LINE) + _sized(part) for part in parts]
            shapes.append(counted(WKB_LINE + WKB_MULTI, lines))
        elif len(parts) == 1:
            shapes.append(counted(WKB_POLYGON, [_sized(parts[0])]))
        else:
            polygons, has_turned_hole = _polygons(parts, name, index)
            shapes.append(polygons)
            turned += has_turned_hole
    if turned:
        warn(Finding("rings_repaired", _TURNED_HOLES.format(name=name, count=turned)))
    return shapes


def _plain_points(shp: bytes, records: Records) -> list[bytes | None]:
    """All the records at once if each is a whole point, as in most large layers of points; else none."""
    starts, lengths = records.T
    if not np.isin(lengths, _POINT_LENGTHS).all():
        return []
    contents = sliding_window_view(np.frombuffer(shp, np.uint8), 4 + _VERTEX)[starts + 8]
    if not np.isin(contents.view("<u4")[:, 0], _POINT).all():
        return []
    wkb = np.hstack([np.tile(np.frombuffer(_WKB_POINT, np.uint8), (len(contents), 1)), contents[:, 4:]])
    return list(wkb.view(f"V{wkb.shape[1]}").ravel().tolist())


def _parts(kind: int, content: bytes) -> list[bytes]:
    """The vertices of each part. Raises `ValueError` unless the record's counts account for its length."""
    if kind == _NULL:
        if any(content[_BEFORE_PARTS:]):
            raise ValueError("a null shape with vertices")
        return []
    if kind in _POINT:
        first, count, starts = 4, 1, (0,)
    elif kind in _MULTIPOINT:
        first, count, starts = 40, struct.unpack_from("<I", content, 36)[0], (0,)
    elif kind in GEOMETRY:
        parts, count = struct.unpack_from("<2I", content, 36)
        first, starts = _BEFORE_PARTS + 4 * parts, struct.unpack_from(f"<{parts}I", content, _BEFORE_PARTS)
    else:
        raise ValueError("no kind of shape")
    end = first + _VERTEX * count
    # Heights and measures each add a number a vertex, and a range unless it is a point. A few writers pad with zeros.
    extra = 8 if kind in _POINT else 16 + 8 * count
    if len(content) != end and (
        len(content) < end or (len(content) - end not in (extra, 2 * extra) and any(content[end:]))
    ):
        raise ValueError("not the length of its vertices")
    if kind in _POINT:
        return [content[first:end]]
    if count and (starts[:1] != (0,) or any(one > other for one, other in pairwise((*starts, count)))):
        raise ValueError("parts out of order")
    if count and not any(content[end - _VERTEX : end]) and not _holds_origin(content):
        raise ValueError("zeros where a copy broke off")
    limits = [first + _VERTEX * start for start in (*starts, count)]
    return [content[start:stop] for start, stop in pairwise(limits) if start < stop]


def _holds_origin(content: bytes) -> bool:
    west, south, east, north = struct.unpack_from("<4d", content, 4)
    return bool(west <= 0 <= east and south <= 0 <= north)


def _sized(vertices: bytes) -> bytes:
    return struct.pack("<I", len(vertices) // _VERTEX) + vertices


def _polygons(parts: list[bytes], name: str, index: int) -> tuple[bytes, bool]:
    """The rings of one record as a multipolygon, and whether a hole turns the same way as its shell."""
    points = np.frombuffer(b"".join(parts), "<f8").reshape(-1, 2)
    if not features.is_possible(points).all():
        raise damaged(name, index)
    sizes = np.array([len(part) // _VERTEX for part in parts])
    # GEOS takes no ring of under four vertices.
    repeats = np.repeat(np.where(sizes < 4, 4, 1), sizes)
    owners = np.repeat(np.arange(len(parts)), sizes)
    rings = shapely.linearrings(np.repeat(points, repeats, axis=0), indices=np.repeat(owners, repeats))
    polygons, has_turned_hole = nest(rings, name)
    listed = [counted(WKB_POLYGON, [_sized(parts[ring]) for ring in polygon]) for polygon in polygons]
    return counted(WKB_POLYGON + WKB_MULTI, listed), has_turned_hole
