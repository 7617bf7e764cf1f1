"""What the layer formats share: their limits, and features as they are stored, before they are placed or repaired."""

from __future__ import annotations

import struct
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Problem, Warn
from scoring.readers.crs import Shapes
from scoring.readers.text import MEGABYTE
from scoring.site import Floats
from scoring.text import Text

MAX_FILE_BYTES = 200 * MEGABYTE
MAX_FEATURES = 1_000_000
MAX_VERTICES = 5_000_000
MAX_POINTS = 1_000_000
_MAX_COORDINATE = 1e9

WKB_POINT, WKB_LINE, WKB_POLYGON, WKB_COLLECTION = 1, 2, 3, 7
WKB_MULTI = 3

FEATURES = Text("features", "个要素")
VERTICES = Text("vertices", "个顶点")


class Geometry(Enum):
    """The value is the dimension."""

    POINTS = 0
    LINES = 1
    POLYGONS = 2

    @property
    def label(self) -> Text:
        return (Text("points", "点"), Text("lines", "线"), Text("polygons", "面"))[self.value]


class _Table:
    """A layer's attributes as text, each read only when it is asked for. Those that cannot be read are empty."""

    def __init__(
        self,
        headings: Callable[[], Sequence[str]] = tuple,
        columns: Callable[[Sequence[str], int | None], list[list[str]]] = lambda headings, rows: [],
    ) -> None:
        self._headings, self._columns = headings, columns
        self._read: dict[str, list[str]] = {}
        self.unreadable = False

    @cached_property
    def headings(self) -> Sequence[str]:
        return self._attempt(self._headings)

    def column(self, heading: str) -> list[str]:
        if heading not in self._read:
            self._read[heading] = next(iter(self._attempt(lambda: self._columns([heading], None))), [])
        return self._read[heading]

    def labels(self, attribute: str | None) -> list[str] | None:
        """The column of that name in any letter case, if there is one."""
        found = [each for each in self.headings if each.strip().lower() == attribute.lower()] if attribute else []
        return self.column(found[0]) or None if found else None

    def first_rows(self, headings: Sequence[str], count: int) -> list[tuple[str, ...]]:
        return list(zip(*self._attempt(lambda: self._columns(headings, count)), strict=True)) if headings else []

    def _attempt(self, read: Callable[[], Sequence[Any]]) -> Sequence[Any]:
        try:
            return read()
        except Problem:
            self.unreadable = True
            return ()


class _Parsed(Sequence[bytes | None]):
    """Shapes that stand for their WKB."""

    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes

    def __len__(self) -> int:
        return len(self.shapes)

    def __getitem__(self, index: Any) -> Any:
        return shapely.to_wkb(self.shapes[index])


@dataclass(frozen=True)
class Features:
    """WKB for each feature (None for a null shape), the attribute that was asked for, and the declared system."""

    wkb: Sequence[bytes | None]
    labels: Sequence[str] | None
    crs: str | None
    wgs84_by_default: bool = False
    table: _Table = field(default_factory=_Table, compare=False)
    form: str = ""


@dataclass(frozen=True)
class StoredLayer:
    """One of the layers in a file. `geometry` is None where only reading tells; `load` takes an attribute's name."""

    name: str
    geometry: Geometry | None
    load: Callable[[str | None, Warn], Features]


def damaged(name: str, feature: int | None = None) -> Problem:
    """`feature` counts from 0."""
    if feature is None:
        message = Text(
            "{name} is damaged or was cut short. Export it again.", "{name} 已损坏或未拷贝完整。请重新导出。"
        )
        return Problem(message.format(name=name))
    message = Text(
        "Feature {number} of {name} has a damaged shape: its type or a coordinate cannot be read. "
        "Export the layer again.",
        "{name} 的第 {number} 个要素已损坏，其图形类型或坐标无法读取。请重新导出图层。",
    )
    return Problem(message.format(name=name, number=feature + 1))


def check_count(name: str, count: int, most: int, things: Text) -> None:
    if count > most:
        message = Text(
            "{name} has more than {most:,} {things}. Simplify the layer and export it again.",
            "{name} 超过 {most:,} {things}的上限。请简化图层后重新导出。",
        )
        raise Problem(message.format(name=name, most=most, things=things), code="limit")


def counted(kind: int, parts: list[bytes]) -> bytes:
    """The WKB of a line, a polygon or a collection, from its parts."""
    return struct.pack("<BII", 1, kind, len(parts)) + b"".join(parts)


def is_possible(points: Floats) -> NDArray[np.bool_]:
    """Whether each row could be a place on the earth in some coordinate system."""
    return np.asarray((np.abs(points) < _MAX_COORDINATE).all(axis=1))


def label_of(value: object) -> str:
    return "" if value is None or value != value else str(value).strip()


@contextmanager
def quietly() -> Iterator[None]:
    """GDAL and GEOS remark on what is checked and reported here in the user's own language."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def shapes_of(features: Features, name: str) -> Shapes:
    """A geometry for each feature, with its rings closed; None only where the file has a null shape."""
    if isinstance(features.wkb, _Parsed):
        shapes = features.wkb.shapes
    else:
        shapes = np.empty(len(features.wkb), dtype=object)
        shapes[:] = [_mended(wkb, name, index) if wkb else None for index, wkb in enumerate(features.wkb)]
    _check_coordinates(shapes, name)
    return shapes


def _check_coordinates(shapes: Shapes, name: str) -> None:
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    check_count(name, len(points), MAX_VERTICES, VERTICES)
    if not (np.abs(points) < _MAX_COORDINATE).all():
        raise damaged(name, owners[~is_possible(points)][0])


def _mended(wkb: bytes, name: str, index: int) -> shapely.Geometry:
    try:
        with quietly():
            shape = shapely.from_wkb(wkb, on_invalid="fix")
            return _with_short_rings(wkb, 0)[0] if shape is None else shape
    except (ValueError, NotImplementedError, struct.error, RecursionError, shapely.errors.GEOSException):
        raise damaged(name, index) from None


def _with_short_rings(wkb: bytes, at: int) -> tuple[shapely.Geometry, int]:
    """GEOS drops a whole feature for one ring of a single point. Padded, that ring is merely invalid."""
    order, kind, count = struct.unpack_from("<BII", wkb, at)
    at += 9
    if order != 1 or kind not in (WKB_POLYGON, WKB_POLYGON + WKB_MULTI, WKB_COLLECTION):
        raise ValueError("not polygons in little-endian WKB")
    parts = []
    for _ in range(count):
        if kind == WKB_POLYGON:
            (size,) = struct.unpack_from("<I", wkb, at)
            ring = np.frombuffer(wkb, "<f8", 2 * size, at + 4).reshape(-1, 2)
            parts += [np.vstack([ring, ring[:1], ring[:1], ring[:1]])] if size else []
            at += 4 + 16 * size
        else:
            part, at = _with_short_rings(wkb, at)
            parts.append(part)
    if kind == WKB_POLYGON and parts:
        return shapely.Polygon(parts[0], parts[1:]), at
    return shapely.GeometryCollection(parts), at
