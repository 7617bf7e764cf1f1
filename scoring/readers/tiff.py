"""Walks a TIFF's directories without decoding a pixel.

GDAL reports a cut-off file only when it reaches the cut, and takes a cut-off mask for no mask at all.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
MAX_DIRECTORIES = 256
MAX_BLOCKS = 4_000_000

_ORIENTATION = 274
_OFFSETS_AND_SIZES = ((273, 279), (324, 325))
_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}
_WANTED = {_ORIENTATION, *(tag for pair in _OFFSETS_AND_SIZES for tag in pair)}

_Tags = dict[int, NDArray[np.uint64]]


class BrokenTiffError(Exception):
    """Something that the file refers to is not in it."""


def inspect_tiff(path: Path) -> int:
    """The orientation tag. Raises `BrokenTiffError` unless every directory, tag and block lies inside the file."""
    orientations = []
    with path.open("rb") as file:
        walker = _Walker(file, path.stat().st_size)
        for tags in walker.directories():
            orientations.append(int(tags[_ORIENTATION][0]) if _ORIENTATION in tags else 1)
            for offsets, sizes in _OFFSETS_AND_SIZES:
                if offsets in tags and sizes in tags:
                    walker.check_blocks(tags[offsets], tags[sizes])
    if not orientations:
        raise BrokenTiffError
    return orientations[0]


class _Walker:
    def __init__(self, file: BinaryIO, size: int) -> None:
        self._file, self._size = file, size
        head = self._bytes(0, 4)
        self._order = "<" if head.startswith(b"II") else ">"
        self._word, self._count_bytes = (8, 8) if b"+" in head else (4, 2)

    def directories(self) -> Iterator[_Tags]:
        at = self._number(self._word, self._word)
        for _ in range(MAX_DIRECTORIES):
            if at == 0:
                return
            count, entry_bytes = self._number(at, self._count_bytes), 4 + 2 * self._word
            if count > 1000:
                raise BrokenTiffError
            first = at + self._count_bytes
            end = first + count * entry_bytes
            yield {tag: values for entry in range(first, end, entry_bytes) for tag, values in self._entry(entry)}
            at = self._number(end, self._word)
        raise BrokenTiffError

    def check_blocks(self, offsets: NDArray[np.uint64], sizes: NDArray[np.uint64]) -> None:
        if len(offsets) != len(sizes) or (offsets.astype(float) + sizes).max() > self._size:
            raise BrokenTiffError

    def _entry(self, at: int) -> Iterator[tuple[int, NDArray[np.uint64]]]:
        tag, each = self._number(at, 2), _TYPE_BYTES.get(self._number(at + 2, 2), 1)
        count, start = self._number(at + 4, self._word), at + 4 + self._word
        if count * each > self._word:
            start = self._number(start, self._word)
        if start + count * each > self._size or (tag in _WANTED and count > MAX_BLOCKS):
            raise BrokenTiffError
        if tag in _WANTED and count:
            yield tag, np.frombuffer(self._bytes(start, count * each), f"{self._order}u{each}").astype(np.uint64)

    def _number(self, at: int, size: int) -> int:
        return int.from_bytes(self._bytes(at, size), "little" if self._order == "<" else "big")

    def _bytes(self, at: int, size: int) -> bytes:
        if at + size > self._size:
            raise BrokenTiffError
        self._file.seek(at)
        return self._file.read(size)
