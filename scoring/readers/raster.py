"""Opens one image file with GDAL, within limits and with nothing else in its reach."""

from __future__ import annotations

import os
import shutil
import struct
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import rasterio
from PIL.Image import Exif
from PIL.JpegImagePlugin import JpegImageFile
from PIL.PngImagePlugin import PngImageFile
from rasterio._err import CPLE_BaseError, CPLE_OutOfMemoryError
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from scoring.findings import Problem
from scoring.readers import _jpeg
from scoring.readers.text import MEGABYTE, check_size
from scoring.readers.tiff import SIGNATURES, BrokenTiffError, inspect_tiff
from scoring.text import Text

MAX_IMAGE_BYTES = 16_384 * MEGABYTE
MAX_PIXELS = 4_000_000_000
MAX_PHOTO_PIXELS = 400_000_000
MAX_SIDE = 200_000
MAX_BANDS = 16
MAX_BLOCK_BYTES = 256 * MEGABYTE
MAX_BLOCK_ROW_PIXELS = 256_000_000

_DRIVERS = {**dict.fromkeys(SIGNATURES, "GTiff"), b"\xff\xd8\xff": "JPEG", b"\x89PNG\r\n\x1a\n": "PNG"}
_GDAL_ERRORS = (RasterioError, CPLE_BaseError, CRSError, UnicodeError, BrokenTiffError)
_BAD_HEADER = (OSError, EOFError, SyntaxError, ValueError, TypeError, LookupError, ArithmeticError, struct.error)
_GDAL_OPTIONS = {
    # GDAL would open sidecars with any driver, and some formats name further files. We read sidecars ourselves.
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    # Otherwise what is missing from a cut-off JPEG is filled with grey.
    "GDAL_ERROR_ON_LIBJPEG_WARNING": "TRUE",
    "GDAL_CACHEMAX": 64 * MEGABYTE,
}
_EXIF_ORIENTATION = 0x0112
_MAX_THREADS = 4
_MAX_THREADED_BLOCK_PIXELS = 1024**2


@contextmanager
def open_raster(path: Path) -> Iterator[tuple[DatasetReader, int]]:
    """The dataset and its EXIF orientation (1 to 8). Raises `Problem` for a file that is damaged or past a limit."""
    check_size(path, MAX_IMAGE_BYTES)
    driver = _driver(path)
    with rasterio.Env(**_GDAL_OPTIONS), decoding(path), warnings.catch_warnings(), ExitStack() as scratch:
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        source = _mended(path, scratch) if driver == "JPEG" else path.absolute()
        orientation = inspect_tiff(path) if driver == "GTiff" else _photo_orientation(source, driver)
        with rasterio.open(source, driver=driver) as dataset:
            _check_limits(dataset, path.name)
            _refuse_links(dataset, path.name)
            threads = _threads(dataset)
        with rasterio.open(source, driver=driver, **threads) as dataset:
            yield dataset, orientation if 1 <= orientation <= 8 else 1


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Turns GDAL's failures in the block into a `Problem` that names `path`, unless the machine is at fault."""
    try:
        yield
    except _GDAL_ERRORS as error:
        if isinstance(error, CPLE_OutOfMemoryError) or isinstance(error.__cause__, CPLE_OutOfMemoryError):
            raise MemoryError from error
        # GDAL reports a failing disk as it does a damaged file. A plain read tells them apart.
        with path.open("rb") as file:
            while file.read(MEGABYTE):
                pass
        raise damaged(path) from error


def damaged(path: Path) -> Problem:
    message = Text(
        "{name} is damaged or was not copied in full. Copy or export it again.",
        "{name} 已损坏或未复制完整。请重新复制或导出。",
    )
    return Problem(message.format(name=path.name))


def _driver(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(8)
    for signature, driver in _DRIVERS.items():
        if head.startswith(signature):
            return driver
    message = Text(
        "{name} is not a TIFF, JPEG or PNG image. Export it in one of these formats.",
        "{name} 不是 TIFF、JPEG 或 PNG 图像。请导出为其中一种格式。",
    )
    raise Problem(message.format(name=path.name))


def _mended(path: Path, scratch: ExitStack) -> Path:
    """The JPEG itself, or a copy without the harmless oddities at which libjpeg warns."""
    found = _jpeg.patches(path)
    if found is None:
        raise damaged(path)
    sure, doubtful = found
    if not sure and not doubtful:
        return path.absolute()
    copy = Path(shutil.copyfile(path, Path(scratch.enter_context(tempfile.TemporaryDirectory()), "photo.jpg")))
    _jpeg.write(copy, sure)
    if doubtful:
        try:
            with rasterio.open(copy, driver="JPEG") as dataset:
                _check_limits(dataset, path.name)
                dataset.read(1, window=Window(dataset.width - 1, dataset.height - 1, 1, 1))
        except _GDAL_ERRORS:
            _jpeg.write(copy, doubtful)
    return copy


def _photo_orientation(path: Path, driver: str) -> int:
    """An orientation that cannot be read counts as upright, as it does in a browser."""
    exif = Exif()
    with warnings.catch_warnings(), path.open("rb") as file:
        warnings.simplefilter("ignore")
        try:
            exif.load((JpegImageFile if driver == "JPEG" else PngImageFile)(file).info.get("exif", b""))
            return int(exif.get(_EXIF_ORIENTATION, 1))
        except _BAD_HEADER as error:
            # Pillow's own errors have no number. A failing disk must not leave a photo lying on its side.
            if isinstance(error, OSError) and error.errno:
                raise
            return 1


def _check_limits(dataset: DatasetReader, name: str) -> None:
    most = MAX_PIXELS if dataset.driver == "GTiff" else MAX_PHOTO_PIXELS
    if dataset.width * dataset.height > most or max(dataset.shape) > MAX_SIDE:
        message = Text(
            "{name} has {width:,} × {height:,} pixels; the limit is {most:,} in all and {side:,} a side. "
            "Export it at a lower resolution.",
            "{name} 为 {width:,} × {height:,} 像素，上限为总计 {most:,}、单边 {side:,}。请降低分辨率后重新导出。",
        ).format(name=name, width=dataset.width, height=dataset.height, most=most, side=MAX_SIDE)
        raise Problem(message, code="limit")
    if not 0 < dataset.count <= MAX_BANDS or dataset.dtypes[0].startswith("complex"):
        message = Text(
            "{name} is not an ordinary image of 1 to {most} bands. Export it as RGB.",
            "{name} 不是 1～{most} 个波段的普通图像。请导出为 RGB 图像。",
        )
        raise Problem(message.format(name=name, most=MAX_BANDS), code="limit")
    rows, columns = dataset.block_shapes[0]
    block_bytes = rows * columns * dataset.count * np.dtype(dataset.dtypes[0]).itemsize
    if block_bytes > MAX_BLOCK_BYTES or rows * dataset.width > MAX_BLOCK_ROW_PIXELS:
        message = Text(
            "{name} is stored in blocks of {columns:,} × {rows:,} pixels, which are too large to read. "
            "Export it with tiles of 256 or 512 pixels.",
            "{name} 的分块为 {columns:,} × {rows:,} 像素，过大而无法读取。请按 256 或 512 像素分块重新导出。",
        )
        raise Problem(message.format(name=name, rows=rows, columns=columns), code="limit")


def _threads(dataset: DatasetReader) -> dict[str, int]:
    """Decompression is most of the work on a mosaic. Each thread holds a block, so large blocks get none."""
    rows, columns = dataset.block_shapes[0]
    pays = dataset.driver == "GTiff" and dataset.compression and rows * columns <= _MAX_THREADED_BLOCK_PIXELS
    return {"num_threads": min(_MAX_THREADS, os.cpu_count() or 1)} if pays else {}


def _refuse_links(dataset: DatasetReader, name: str) -> None:
    """GDAL opens the file that this tag names as soon as it is asked for a mask."""
    if any(key.upper() == "OVERVIEW_FILE" for key in dataset.tags(ns="OVERVIEWS")):
        message = Text(
            "{name} refers to another file for its overviews. Export it again as one self-contained image.",
            "{name} 的金字塔指向另一个文件。请重新导出为独立完整的图像。",
        )
        raise Problem(message.format(name=name))
