"""The two things that matter in a shapefile's .dbf: which records are deleted, and one column of text."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_DESCRIPTOR = 32


@dataclass(frozen=True)
class Attributes:
    deleted: NDArray[np.bool_]
    labels: Sequence[str] | None


def read_attributes(dbf: bytes, count: int, column: str | None, code_page: str) -> Attributes | None:
    """None unless `dbf` is a whole table of `count` records. `code_page` is the text of the .cpg."""
    if len(dbf) < _DESCRIPTOR:
        return None
    rows, start, width = struct.unpack_from("<IHH", dbf, 4)
    if rows != count or start < _DESCRIPTOR or width == 0 or start + rows * width > len(dbf):
        return None
    table = np.frombuffer(dbf, np.uint8, rows * width, start).reshape(rows, width)
    if not np.isin(table[:, 0], tuple(b" *\0")).all():
        return None
    span = _span(dbf[:start], column) if column else None
    labels = _decoded([row.tobytes().strip(b" \0") for row in table[:, span]], code_page) if span else None
    return Attributes(table[:, 0] == ord("*"), labels)


def _span(header: bytes, column: str) -> slice | None:
    offset = 1
    for at in range(_DESCRIPTOR, len(header) - _DESCRIPTOR + 1, _DESCRIPTOR):
        name, width = header[at : at + 11].partition(b"\0")[0], header[at + 16]
        if name.strip().lower() == column.lower().encode():
            return slice(offset, offset + width)
        offset += width
    return None


def _decoded(cells: Sequence[bytes], code_page: str) -> list[str]:
    """A lone GBK character can also be valid UTF-8, so the .cpg and then the whole column decide."""
    says_gbk = "936" in code_page or "GB" in code_page.upper()
    for encoding in ("gb18030", "utf-8") if says_gbk else ("utf-8", "gb18030"):
        try:
            return [cell.decode(encoding) for cell in cells]
        except UnicodeDecodeError:
            continue
    return [cell.decode("latin-1") for cell in cells]
