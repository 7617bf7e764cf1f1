"""Puts an image on the work area's grid, by its georeference or by the pixels of the area's corners."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from scoring.findings import Problem
from scoring.measures.coverage import classify_pixels
from scoring.measures.grid import Grid, Mask
from scoring.readers.georeference import ToPixels
from scoring.readers.image import Image
from scoring.site import Floats
from scoring.text import Text

MAX_UNSEEN_PCT = 1

_FRINGE_CELLS = 3
_MAX_SAMPLED_PIXELS_PER_CELL = 8


@dataclass(frozen=True)
class View:
    """`colour` is [row, column, band] from 0 to 255. An unseen cell has the colour of the nearest seen one."""

    colour: NDArray[np.float32]
    seen: Mask


def perspective(area: shapely.Polygon, pixels: Floats) -> ToPixels:
    """Takes the site's metres to the photo in which the corners of `area` are at `pixels` ([x, y], y downward)."""
    corners = shapely.get_coordinates(area)[:-1]
    if len(pixels) != len(corners):
        message = Text(
            "has {count} corners, but the work area has {needed}. Give the pixel of each.",
            "共 {count} 个角点，但作业区域有 {needed} 个。请逐个填写其像素坐标。",
        )
        raise Problem(message.format(count=len(pixels), needed=len(corners)))
    outline = shapely.Polygon(pixels)
    # With y downward, a photo from above winds the other way round than the map.
    if not outline.is_valid or outline.area < 100 or outline.exterior.is_ccw == area.exterior.is_ccw:
        raise _out_of_order()
    origin, size = corners.mean(axis=0), np.ptp(corners, axis=0).max()
    matrix = _homography((corners - origin) / size, pixels)

    def to_pixels(metres: Floats) -> Floats:
        x, y, depth = matrix @ np.vstack([((metres - origin) / size).T, np.ones(len(metres))])
        return np.column_stack([x, y] / np.where(depth > 1e-6, depth, np.nan))

    if not np.isfinite(to_pixels(corners)).all():
        raise _out_of_order()
    return to_pixels


def rectify(image: Image, to_pixels: ToPixels, grid: Grid) -> View:
    """Raises `Problem` if the image does not show the work area: ground that was not seen cannot be judged."""
    height, width = grid.shape
    at = to_pixels(grid.middles(np.arange(height, dtype=float), np.arange(width, dtype=float)))
    framed = np.asarray(((at >= 0) & (at < (image.width, image.height))).all(axis=1))
    _require_work_area(framed.reshape(grid.shape), grid, image)
    first, last = at[framed].min(axis=0).astype(int), at[framed].max(axis=0).astype(int)
    pixels_per_cell = shapely.Polygon(to_pixels(shapely.get_coordinates(grid.area))).area / grid.inside.sum()
    window_per_cell = np.prod(last - first + 1.0) / len(at)
    factor = max(
        1, int(np.sqrt(pixels_per_cell)), int(np.ceil(np.sqrt(window_per_cell / _MAX_SAMPLED_PIXELS_PER_CELL)))
    )

    bands = _averaged(image, first, last + 1, factor)
    where = ((np.where(framed[:, None], at, first) - first) / factor - 0.5).T[::-1]
    *colours, blank = (ndimage.map_coordinates(b, where, order=1, mode="nearest").reshape(grid.shape) for b in bands)
    seen = ~_joined_to_edge((blank > 0.5) | ~framed.reshape(grid.shape), blank > 1.5)
    _require_work_area(seen, grid, image)
    colour = np.stack(colours, axis=-1)
    if not seen.all():
        # Beside a gap, colours are mixed with the gap's own.
        seen = ndimage.minimum_filter(seen, 2 * _FRINGE_CELLS + 1)
        colour = colour[tuple(ndimage.distance_transform_edt(~seen, return_distances=False, return_indices=True))]
    return View(colour, seen)


def _averaged(image: Image, first: NDArray[np.int64], end: NDArray[np.int64], factor: int) -> NDArray[np.float32]:
    """Red, green, blue and the pixel's class between two corners, as means over squares of `factor` pixels."""
    (left, top), (right, bottom) = first.tolist(), end.tolist()
    row_of, column_of = np.arange(bottom - top) // factor, np.arange(right - left) // factor
    sums = np.zeros((4, row_of[-1] + 1, column_of[-1] + 1), np.float32)
    for all_rows, stretches in image.windows():
        for all_columns in stretches:
            rows = slice(max(all_rows.start, top), min(all_rows.stop, bottom))
            columns = slice(max(all_columns.start, left), min(all_columns.stop, right))
            if rows.start >= rows.stop or columns.start >= columns.stop:
                continue
            pixels = image.read(rows, columns)
            stack = np.empty((4, *pixels.absent.shape), np.uint8)
            stack[:3], stack[3] = pixels.colour, classify_pixels(pixels, pure_is_hole=False)
            down, row_starts = np.unique(row_of[rows.start - top : rows.stop - top], return_index=True)
            across, column_starts = np.unique(column_of[columns.start - left : columns.stop - left], return_index=True)
            summed = stack if factor == 1 else np.add.reduceat(stack, column_starts, axis=2, dtype=np.uint32)
            summed = summed if factor == 1 else np.add.reduceat(summed, row_starts, axis=1)
            sums[:, down[0] : down[-1] + 1, across[0] : across[-1] + 1] += summed
    sums /= np.outer(np.bincount(row_of), np.bincount(column_of))
    return sums


def _joined_to_edge(blank: Mask, absent: Mask) -> Mask:
    """Absent cells, and black or white ones that reach the grid's edge: a mosaic's collar is no dark soil."""
    patches, _ = ndimage.label(np.pad(blank, 1, constant_values=True))
    return np.asarray((patches[1:-1, 1:-1] == patches[0, 0]) | absent)


def _require_work_area(seen: Mask, grid: Grid, image: Image) -> None:
    unseen_pct = 100 * (1 - seen[grid.inside].mean())
    if unseen_pct > MAX_UNSEEN_PCT:
        message = Text(
            "{name} does not show {pct:.0f} % of the work area. Use an image of the whole area; for a plain photo, "
            "check the corners' pixels.",
            "{name} 缺少作业区域 {pct:.0f}% 的画面。请使用覆盖整个作业区域的图像；如为普通照片，请核对角点的像素坐标。",
        )
        raise Problem(message.format(name=image.path.name, pct=unseen_pct))


def _homography(source: Floats, target: Floats) -> Floats:
    """By least squares. Three corners fix no perspective, and give an affine transform."""
    points = np.column_stack([source, np.ones(len(source))])
    if len(source) == 3:
        return np.vstack([np.linalg.solve(points, target).T, (0, 0, 1)])
    zeros = np.zeros_like(points)
    equations = np.block([[points, zeros, -source * target[:, :1]], [zeros, points, -source * target[:, 1:]]])
    return np.append(np.linalg.lstsq(equations, target.T.ravel())[0], 1).reshape(3, 3)


def _out_of_order() -> Problem:
    return Problem(
        Text(
            "These pixels do not outline the work area as it is seen from above. Give them in the order of the work "
            "area's corners, with x from the photo's left edge and y from its top.",
            "这些像素坐标与俯视的作业区域轮廓不符。请按作业区域边界点的顺序填写，x 自照片左边缘起算，y 自上边缘起算。",
        )
    )
