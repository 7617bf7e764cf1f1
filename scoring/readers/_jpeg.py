"""Mends what libjpeg warns of in a sound JPEG, so that any warning that is left means damage.

The warnings cannot be sorted afterwards: libjpeg gives only a file's first, and a harmless one would hide the rest.
"""

from __future__ import annotations

import mmap
import re
from collections.abc import Iterator
from pathlib import Path

Patch = tuple[int, bytes]
"""Bytes to write at a place in the file. None changes its length."""

_MARKER = re.compile(rb"\xff[^\x00\xff]")
_LOST_SECTOR = re.compile(bytes(512) + rb"[^\x00\xff]")
_SEQUENTIAL, _RESTARTS = (0xC0, 0xC1), range(0xD0, 0xD8)
_HUFFMAN, _END, _SCAN, _JFIF, _ADOBE = 0xC4, 0xD9, 0xDA, 0xE0, 0xEE
_WHOLE_SCAN = bytes((0, 63, 0))
_FILL = b"\xff"
_MAX_MARKERS = 1_000_000
_MAX_PADDING = 2**16


def patches(path: Path) -> tuple[list[Patch], list[Patch]] | None:
    """Those that change no pixel, and those for zeros at the end of coded data, which may be padding or data.

    None if the file has no end, or a lost sector. A broken copy has zeros there, which decode without a warning.
    """
    sure: list[Patch] = []
    doubtful: list[Patch] = []
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        at, coded, sequential, flat_is_zeros = 2, False, False, False
        for _ in range(_MAX_MARKERS):
            found = _MARKER.search(data, at)
            if found is None:
                break
            start, marker = found.start(), found[0][1]
            if coded and sequential and not flat_is_zeros and _LOST_SECTOR.search(data, at, start):
                return None
            before = data[max(at, start - _MAX_PADDING) : start].rstrip(_FILL)
            if before and not coded and start - at <= _MAX_PADDING:
                sure.append((at, _FILL * (start - at)))
            elif coded and not (sequential and marker == _END):
                doubtful += _zeros(before, max(at, start - _MAX_PADDING))
            if marker == _END:
                return sure, doubtful
            coded, at = marker == _SCAN or marker in _RESTARTS, start + 2
            if marker not in _RESTARTS:
                body = data[at + 2 : at + int.from_bytes(data[at : at + 2])]
                sequential |= marker in _SEQUENTIAL
                flat_is_zeros |= marker == _HUFFMAN and _codes_flat_as_zeros(body)
                sure += [(at + 2 + offset, new) for offset, new in _in_segment(marker, body, sequential)]
                at += 2 + len(body)
    return None


def write(path: Path, listed: list[Patch]) -> None:
    with path.open("r+b") as file:
        for at, new in listed:
            file.seek(at)
            file.write(new)


def _zeros(coded: bytes, at: int) -> list[Patch]:
    kept = coded.rstrip(b"\0")
    # The zero after an FF is part of it.
    end = len(kept) + kept.endswith(_FILL)
    return [(at + end, _FILL * (len(coded) - end))] if len(coded) - end > 1 else []


def _codes_flat_as_zeros(tables: bytes) -> bool:
    """Whether the brightness table's first code ends a block. Only then can an encoder write a long run of zeros."""
    at = 0
    while at + 17 < len(tables):
        if tables[at] == 0x10:
            return tables[at + 17] == 0
        at += 17 + sum(tables[at + 1 : at + 17])
    return False


def _in_segment(marker: int, body: bytes, sequential: bool) -> Iterator[Patch]:
    """Each is the value that libjpeg goes on with after its warning."""
    if marker == _SCAN and sequential and len(body) > 3 and not body.endswith(_WHOLE_SCAN):
        yield len(body) - 3, _WHOLE_SCAN
    if marker == _JFIF and body.startswith(b"JFIF\0") and body[5:6] not in (b"", b"\1"):
        yield 5, b"\1"
    if marker == _ADOBE and body.startswith(b"Adobe") and body[11:12] > b"\2":
        yield 11, b"\1"
