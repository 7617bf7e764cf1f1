"""The share of an area that lies under real pixels of a mosaic."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.measures.collar import Collar, Ints, Runs
from scoring.readers.georeference import ToPixels
from scoring.readers.image import Bytes, Image, Mask, Pixels

COLLAR_LEVELS = 12

_TINT_LEVELS = 3
_PREVIEW_SIDE = 480
_PREVIEW_MARGIN = 0.06
_STRIP_PIXELS = 2_000_000
_OUTLINE_STEP_M = 50
_REAL, _BLANKISH, _HOLE = 0, 1, 2


@dataclass(frozen=True)
class Coverage:
    """`colour` [row, column, band] and `missing` sample the mosaic over `bounds` (west, south, east, north).

    `_tinted_pct` of the area was lost as a collar that is not grey, and so may be badly exposed ground.
    """

    pct: float
    bounds: tuple[float, float, float, float]
    colour: Bytes
    missing: Mask
    _tinted_pct: float = 0


def measure_coverage(image: Image, to_pixels: ToPixels, area: shapely.Polygon) -> Coverage:
    """`to_pixels` takes the site's metres to [column, row].

    Within the image a pixel counts by its middle, so a mosaic clipped to the area covers it all.
    """
    outline = shapely.transform(area.segmentize(_OUTLINE_STEP_M), to_pixels)
    preview = _Preview(image, to_pixels, area)
    collar = Collar(image.height, preview.size)
    inside_px = holes_px = 0
    for top, classes in _strips(image, preview):
        spans = _Spans(outline, top, *classes.shape)
        blankish, holes = Runs.of(classes != _REAL), Runs.of(classes == _HOLE)
        in_holes = spans.inside(holes)
        # A hole counts wherever it is, so the collar is left only the rest of each run.
        counted = np.bincount(blankish.holding(holes.starts), in_holes, len(blankish.starts)).astype(np.int64)
        probes = preview.within(slice(top, top + len(classes)))
        rows, columns = preview.rows[probes] - top, preview.columns[probes]
        preview.missing[probes] = classes[rows, columns] == _HOLE
        collar.add(blankish, len(classes), spans.inside(blankish) - counted, probes, rows * blankish.stride + columns)
        inside_px, holes_px = inside_px + spans.total, holes_px + int(in_holes.sum())

    in_frame = outline.intersection(shapely.box(0, 0, image.width, image.height)).area / outline.area
    real = 1 - (holes_px + collar.weight) / inside_px if inside_px else 0
    missing = (preview.missing | collar.probes_inside).reshape(preview.shape)
    tinted = collar.probes_inside & ~preview.missing & (np.ptp(preview.colour, axis=1) >= _TINT_LEVELS)
    tinted_pct = (
        100 * shapely.contains_xy(outline, preview.columns[tinted], preview.rows[tinted]).sum() / preview.in_area
    )
    return Coverage(
        100 * in_frame * real, preview.bounds, preview.colour.reshape(*preview.shape, 3), missing, tinted_pct
    )


def _strips(image: Image, preview: _Preview) -> Iterator[tuple[int, Bytes]]:
    """The class of every pixel, in strips of whole rows, each with the number of its first row."""
    step = max(1, _STRIP_PIXELS // image.width)
    for rows, stretches in image.windows():
        classes = np.empty((rows.stop - rows.start, image.width), np.uint8)
        for columns in stretches:
            pixels = image.read(rows, columns)
            classes[:, columns] = classify_pixels(pixels, pure_is_hole=not image.marks_absence)
            preview.paint(rows, columns, pixels)
        for top in range(0, len(classes), step):
            yield rows.start + top, classes[top : top + step]


def classify_pixels(pixels: Pixels, *, pure_is_hole: bool) -> Bytes:
    """0 for a real pixel, 1 for one that may be collar, 2 for a hole.

    A collar runs on through holes: whatever colour lies hidden under them must not matter.
    """
    brightest, darkest = pixels.colour.max(axis=0), pixels.colour.min(axis=0)
    hole = pixels.absent | (brightest == 0) | (darkest == 255) if pure_is_hole else pixels.absent
    blankish = (brightest <= COLLAR_LEVELS) | (darkest >= 255 - COLLAR_LEVELS) | hole
    return np.asarray(blankish.view(np.uint8) + hole.view(np.uint8))


class _Spans:
    """For each row of a strip, the columns whose middles lie inside an outline."""

    def __init__(self, outline: shapely.Polygon, top: int, height: int, width: int) -> None:
        ring = shapely.get_coordinates(outline.exterior)
        (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
        y = top + np.arange(height)[:, None] + 0.5
        crosses = (y0 <= y) != (y1 <= y)
        x = np.where(crosses, x0 + (y - y0) * (x1 - x0) / np.where(y1 == y0, 1, y1 - y0), np.inf)
        limits = np.ceil(np.sort(x, axis=1)[:, : crosses.sum(axis=1).max()] - 0.5).clip(0, width).astype(np.int64)
        self._firsts, self._ends = limits[:, 0::2], limits[:, 1::2]
        self.total = int((self._ends - self._firsts).sum())

    def inside(self, runs: Runs) -> Ints:
        row, start = np.divmod(runs.starts, runs.stride)
        end = start + runs.ends - runs.starts
        overlap = np.minimum(end[:, None], self._ends[row]) - np.maximum(start[:, None], self._firsts[row])
        return np.asarray(overlap.clip(0).sum(axis=1))


class _Preview:
    """Pixels sampled on a north-up grid around the area, for the evidence."""

    def __init__(self, image: Image, to_pixels: ToPixels, area: shapely.Polygon) -> None:
        west, south, east, north = area.bounds
        margin = _PREVIEW_MARGIN * max(east - west, north - south)
        step = (max(east - west, north - south) + 2 * margin) / _PREVIEW_SIDE
        x, y = np.meshgrid(
            np.arange(west - margin, east + margin, step), np.arange(north + margin, south - margin, -step)
        )
        self.bounds = (x[0, 0] - step / 2, y[-1, 0] - step / 2, x[0, -1] + step / 2, y[0, 0] + step / 2)
        self.shape, self.size = x.shape, x.size
        self.in_area = area.area / step**2
        at = np.nan_to_num(to_pixels(np.column_stack([x.ravel(), y.ravel()])), nan=-1)
        self.columns, self.rows = np.floor(at.clip(-1, (image.width, image.height))).astype(np.int64).T
        framed = np.flatnonzero((self.columns >= 0) & (self.columns < image.width))
        self._by_row = framed[np.argsort(self.rows[framed])]
        self._sorted_rows = self.rows[self._by_row]
        self.colour = np.full((self.size, 3), 255, np.uint8)
        self.missing: NDArray[np.bool_] = np.ones(self.size, bool)

    def within(self, rows: slice) -> Ints:
        first, end = np.searchsorted(self._sorted_rows, (rows.start, rows.stop))
        return self._by_row[first:end]

    def paint(self, rows: slice, columns: slice, pixels: Pixels) -> None:
        probes = self.within(rows)
        probes = probes[(self.columns[probes] >= columns.start) & (self.columns[probes] < columns.stop)]
        self.colour[probes] = pixels.colour[:, self.rows[probes] - rows.start, self.columns[probes] - columns.start].T
