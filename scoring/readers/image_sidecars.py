"""Reads the small text files beside an image: its world file, `.prj` and `.aux.xml`."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from affine import Affine

from scoring.findings import Problem
from scoring.readers.text import MEGABYTE, fold, read_text
from scoring.text import Text

MAX_SIDECAR_BYTES = 16 * MEGABYTE

_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".jgw", ".jpgw", ".pgw", ".wld")


@dataclass(frozen=True)
class Auxiliary:
    """What an `.aux.xml` says. As in a GIS, it overrides the image's own tags."""

    transform: Affine | None = None
    crs: str | None = None
    nodata: float | None = None


def read_auxiliary(beside: Mapping[str, Path]) -> Auxiliary:
    """Takes three values by pattern. No XML parser sees the file, so no entity or link in it is followed."""
    path = beside.get(".aux.xml")
    if path is None or path.stat().st_size == 0:
        return Auxiliary()
    text = read_text(path, MAX_SIDECAR_BYTES)
    if not re.search(r"</PAMDataset>|<PAMDataset\s*/>", text):
        raise _unreadable(path)
    transform, nodata = _element(text, "GeoTransform"), _element(text, "NoDataValue")
    return Auxiliary(
        Affine.from_gdal(*_numbers(transform.split(","), 6, path)) if transform else None,
        _element(text, "SRS") or _element(text, "WKT"),
        _number(nodata, path) if nodata else None,
    )


def read_world_file(beside: Mapping[str, Path]) -> Affine | None:
    for suffix in _WORLD_FILES:
        if path := beside.get(suffix):
            words = fold(read_text(path, MAX_SIDECAR_BYTES)).replace(",", ".").split()
            a, d, b, e, x, y = _numbers(words, 6, path)
            # A world file gives the middle of the first pixel, not its corner.
            return Affine(a, b, x - (a + b) / 2, d, e, y - (d + e) / 2)
    return None


def read_projection(beside: Mapping[str, Path]) -> str:
    path = beside.get(".prj")
    return read_text(path, MAX_SIDECAR_BYTES) if path and path.stat().st_size else ""


def _element(text: str, name: str) -> str | None:
    found = re.search(rf"<{name}(?:\s[^<>]*)?>([^<]*)</{name}>", text)
    return html.unescape(found[1]).strip() if found else None


def _numbers(words: list[str], count: int, path: Path) -> list[float]:
    numbers = [_number(word, path) for word in words[:count]]
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise _unreadable(path)
    return numbers


def _number(word: str, path: Path) -> float:
    try:
        return float(word)
    except ValueError:
        raise _unreadable(path) from None


def _unreadable(path: Path) -> Problem:
    message = Text(
        "{name}, which belongs to the image, cannot be read. Export the image again with the files beside it.",
        "图像的附属文件 {name} 无法读取。请连同附属文件重新导出图像。",
    )
    return Problem(message.format(name=path.name))
