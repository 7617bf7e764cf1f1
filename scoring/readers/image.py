"""Reads any accepted image as 8-bit colour, a window at a time. Where it lies is `georeference`'s job."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.io import DatasetReader
from rasterio.windows import Window

from scoring.findings import Problem
from scoring.readers._levels import Levels, is_no_light, levels_of
from scoring.readers.image_sidecars import read_auxiliary
from scoring.readers.raster import damaged, decoding, open_raster
from scoring.readers.sidecars import sidecars
from scoring.text import Text

Bytes = NDArray[np.uint8]
Mask = NDArray[np.bool_]

_WINDOW_PIXELS = 2_000_000
_WHITE_SAMPLES = 12
_SAMPLED_PIXELS = 300_000
_RGB = (ColorInterp.red, ColorInterp.green, ColorInterp.blue)


@dataclass(frozen=True)
class Pixels:
    """`colour` is [band, row, column] with one band or three. `absent` is transparent, masked or nodata."""

    colour: Bytes
    absent: Mask


@contextmanager
def open_image(path: Path) -> Iterator[Image]:
    """Raises `Problem`, here or on any read, for a file that is damaged, past a limit or no image."""
    with ExitStack() as files:
        dataset, orientation = files.enter_context(open_raster(path))
        beside = sidecars(path)
        mask = files.enter_context(open_raster(beside[".msk"]))[0] if ".msk" in beside else None
        if mask is not None and mask.shape != dataset.shape:
            message = Text(
                "The mask {mask} is not the size of {name}. Export them again together.",
                "掩膜文件 {mask} 与 {name} 的尺寸不一致。请一并重新导出。",
            )
            raise Problem(message.format(mask=beside[".msk"].name, name=path.name))
        with decoding(path):
            yield Image(path, dataset, orientation, mask)


class Image:
    """Rows and columns are those of the file, before any EXIF `orientation`. Overviews are never read."""

    def __init__(self, path: Path, dataset: DatasetReader, orientation: int, mask: DatasetReader | None) -> None:
        self.path, self.dataset, self.orientation, self._mask = path, dataset, orientation, mask
        self.height: int = dataset.height
        self.width: int = dataset.width
        self.auxiliary = read_auxiliary(sidecars(path))
        self._nodata = dataset.nodata if self.auxiliary.nodata is None else self.auxiliary.nodata
        self._floating = np.dtype(dataset.dtypes[0]).kind == "f"

        roles = list(dataset.colorinterp)
        self._alpha = [roles.index(ColorInterp.alpha, 1) + 1] if ColorInterp.alpha in roles[1:] else []
        others = [band for band in dataset.indexes if band not in self._alpha]
        named = [roles.index(role) + 1 for role in _RGB if role in roles]
        self._bands = named if len(named) == 3 else others[: 3 if len(others) >= 3 else 1]
        self._palette = self._read_palette() if roles[0] == ColorInterp.palette else None
        flags = dataset.mask_flag_enums[0]
        self._inner_mask = MaskFlags.per_dataset in flags and MaskFlags.alpha not in flags
        if self._floating and len(self._bands) == 1:
            message = Text(
                "{name} holds one band of decimal values, like an elevation model. Hand in the visible-light image.",
                "{name} 只有一个浮点波段，像是高程模型。请提交可见光影像。",
            )
            raise Problem(message.format(name=path.name))

    @property
    def marks_absence(self) -> bool:
        """Whether the file has an alpha band, a mask or a nodata value."""
        clear_entries = self._palette is not None and not self._palette[3].all()
        masked = self._inner_mask or self._mask is not None
        return bool(self._alpha) or masked or self._nodata is not None or clear_entries

    @property
    def shown_size(self) -> tuple[int, int]:
        """Width and height as a browser shows the photo."""
        return (self.height, self.width) if self.orientation >= 5 else (self.width, self.height)

    def from_shown(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Rows of [x, y] in the photo as a browser shows it, as [column, row] of the file."""
        x, y = points.T[::-1] if self.orientation >= 5 else points.T
        x = self.width - x if self.orientation in (2, 3, 7, 8) else x
        y = self.height - y if self.orientation in (3, 4, 6, 7) else y
        return np.column_stack([x, y])

    def windows(self) -> Iterator[tuple[slice, list[slice]]]:
        """Bands of rows from the top, each with its stretches of columns, cut so that no block is decoded twice."""
        block_rows, block_columns = self.dataset.block_shapes[0]
        rows = block_rows * max(1, _WINDOW_PIXELS // (block_rows * self.width))
        columns = block_columns * max(1, _WINDOW_PIXELS // (rows * block_columns))
        stretches = [slice(left, min(left + columns, self.width)) for left in range(0, self.width, columns)]
        for top in range(0, self.height, rows):
            yield slice(top, min(top + rows, self.height)), stretches

    def read(self, rows: slice, columns: slice) -> Pixels:
        values, absent = self._raw(rows, columns)
        if self._palette is not None:
            painted = self._palette.take(values[0], axis=1, mode="clip")
            return Pixels(painted[:3], absent | (painted[3] == 0))
        return Pixels(self._levels.as_bytes(values), absent)

    def _raw(self, rows: slice, columns: slice) -> tuple[NDArray[Any], Mask]:
        window = Window.from_slices(rows, columns)
        raw = self.dataset.read(self._bands + self._alpha, window=window)
        values = raw[: len(self._bands)]
        absent = raw[-1] == 0 if self._alpha else np.zeros(raw.shape[1:], bool)
        if self._nodata is not None:
            absent |= self._is_nodata(values).all(axis=0)
        if self._floating:
            absent |= ~np.isfinite(values).all(axis=0)
        if values.dtype not in (np.uint8, np.uint16):
            absent |= is_no_light(values).all(axis=0)
        if self._inner_mask:
            absent |= self.dataset.read_masks(1, window=window) == 0
        if self._mask is not None:
            with decoding(Path(self._mask.name)):
                absent |= ~self._mask.read(window=window).any(axis=0)
        return values, absent

    def probe(self) -> None:
        """Decodes the last pixel, which shows a cut-off photo or an unknown compression without reading a mosaic."""
        self.dataset.read(1, window=Window(self.width - 1, self.height - 1, 1, 1))

    def _is_nodata(self, values: NDArray[Any]) -> Mask:
        whole = not self._floating and float(self._nodata).is_integer()
        with np.errstate(over="ignore"):
            return np.asarray(values == (int(self._nodata) if whole else self._nodata))

    def _read_palette(self) -> Bytes:
        try:
            entries = self.dataset.colormap(1)
        except ValueError:
            raise damaged(self.path) from None
        return np.array([entries[index] for index in range(len(entries))]).T.astype(np.uint8)

    @cached_property
    def _levels(self) -> Levels:
        bits = self.dataset.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", "")
        white = 2 ** int(bits) - 1 if bits in map(str, range(1, 16)) else None
        if self.dataset.dtypes[0] == "uint8":
            return Levels(white or 255)
        corners = np.hstack(
            [
                self.dataset.read(self._bands, window=Window(column, row, 1, 1))[:, 0]
                for row in (0, self.height - 1)
                for column in (0, self.width - 1)
            ]
        )
        windows = list(self.windows())
        for some in (windows[:: max(1, len(windows) // _WHITE_SAMPLES)], windows):
            step = 1 + sum(rows.stop - rows.start for rows, _ in some) * self.width // _SAMPLED_PIXELS
            sample = np.hstack([self._sample(rows, each, step) for rows, stretches in some for each in stretches])
            if levels := levels_of(sample, corners, floating=self._floating, white=white):
                return levels
        return Levels(white or 65_535)

    def _sample(self, rows: slice, columns: slice, step: int) -> NDArray[np.float64]:
        """[band, pixel] of every `step`th pixel that has a value in each band."""
        values, absent = self._raw(rows, columns)
        values = values.reshape(len(values), -1)[:, np.flatnonzero(~absent)[::step]]
        usable = ~is_no_light(values) if self._nodata is None else ~(is_no_light(values) | self._is_nodata(values))
        return values[:, usable.all(axis=0)].astype(float)
