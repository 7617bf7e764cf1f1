"""A shapefile's .dbf. It is read apart from the shapes, so that no attribute can block them."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.readers import _gdal
from scoring.readers.features import _Table

_HEADER = 32
# In this encoding GDAL hands over the bytes as they are. It would take GBK with no .cpg for Western text.
_UNDECODED = "ISO-8859-1"


@dataclass(frozen=True)
class Attributes:
    deleted: NDArray[np.bool_]
    labels: Sequence[str] | None


def read_attributes(dbf: bytes, count: int, column: str | None, code_page: str) -> Attributes | None:
    """None unless `dbf` is a whole table of `count` records. `code_page` is the text of the .cpg."""
    deleted = _deleted(dbf, count)
    if deleted is None:
        return None
    live = _table(dbf, code_page, "").labels(column)
    if live is None:
        return Attributes(deleted, None)
    labels = np.full(count, "", object)
    labels[~deleted] = live
    return Attributes(deleted, labels.tolist())


def _deleted(dbf: bytes, count: int) -> NDArray[np.bool_] | None:
    """Which records are marked as deleted. None unless `dbf` is a whole table of `count` records."""
    if len(dbf) < _HEADER:
        return None
    rows, start, width = struct.unpack_from("<IHH", dbf, 4)
    if rows != count or start < _HEADER or width == 0 or start + rows * width > len(dbf):
        return None
    marks = np.frombuffer(dbf, np.uint8, rows * width, start)[::width]
    return marks == ord("*") if np.isin(marks, tuple(b" *\0")).all() else None


def _table(dbf: bytes, code_page: str, name: str) -> _Table:
    """Of the records that are not deleted."""
    stored: dict[str, str] = {}

    def headings() -> list[str]:
        with _gdal.scratch_copy({".dbf": dbf}) as path:
            found = _gdal.read_headings(path, name, encoding=_UNDECODED)
        stored.update(zip(_decoded(found, code_page), found, strict=True))
        return list(stored)

    def columns(wanted: Sequence[str], rows: int | None) -> list[list[str]]:
        with _gdal.scratch_copy({".dbf": dbf}) as path:
            found = _gdal.read_columns(path, name, [stored[each] for each in wanted], rows, encoding=_UNDECODED)
        return [_decoded(column, code_page) for column in found]

    return _Table(headings, columns)


def _decoded(cells: Sequence[str], code_page: str) -> list[str]:
    """A lone GBK character can also be valid UTF-8, so the .cpg and then the whole column decide."""
    says_gbk = "936" in code_page or "GB" in code_page.upper()
    for encoding in ("gb18030", "utf-8") if says_gbk else ("utf-8", "gb18030"):
        try:
            return [cell.encode(_UNDECODED).decode(encoding).strip() for cell in cells]
        except UnicodeError:
            continue
    return list(cells)
