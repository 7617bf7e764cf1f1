"""Compares the ground that was left untilled with the characters of the target figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import rasterize
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from scoring.findings import Problem
from scoring.measures.grid import Grid, Mask, cells
from scoring.text import Text

LEAST_STROKE_M = 1
REACH_M = 5
MAX_CHARACTERS = 500

_SQUARE = 400
_MOST_OUTSIDE = 0.01

Labels = NDArray[np.int32]
_Box = tuple[slice, ...]


@dataclass(frozen=True)
class Likeness:
    """Shares from 0 to 1. `boxes` and `shapes` hold the IoU of each character."""

    tilled: float
    match: float
    boxes: tuple[float, ...]
    shapes: tuple[float, ...]

    @property
    def points(self) -> float:
        """Unrounded, by the published weights: for weighing a doubt. The rulebook gives the points that count."""
        return self.tilled * float(30 * np.mean(self.shapes) + 30 * np.mean(self.boxes) + 40 * self.match)


def characters(grid: Grid, features: Sequence[shapely.Geometry], names: Sequence[str]) -> Labels:
    """Numbers each cell by its character, from 1; 0 is the background.

    Features of the same name are one character, and so are nameless ones that touch.
    """
    drawn = zip(features, range(1, len(features) + 1), strict=True)
    owner = rasterize(drawn, grid.shape, transform=grid.transform, dtype="int32")
    covered = owner > 0
    if not covered.any() or (covered & ~grid.inside).sum() > _MOST_OUTSIDE * covered.sum():
        raise Problem(
            Text(
                "The figure does not lie inside the work area. Check the layer and the work area's corners.",
                "目标图形不在作业区域内。请核对图层和作业区域边界点。",
            )
        )
    covered &= grid.inside
    named = np.array([False, *map(bool, names)])[owner]
    touching, count = ndimage.label(covered & ~named, np.ones((3, 3)))
    name_numbers = np.unique(["", *names], return_inverse=True)[1]
    group = np.where(named, count + name_numbers[owner], touching)[covered]
    size = len(name_numbers) + group.max() + 1
    links = coo_array((np.ones(len(group), bool), (owner[covered], len(name_numbers) + group)), shape=(size, size))
    labels = np.zeros(grid.shape, np.int32)
    labels[covered] = (
        1 + np.unique(connected_components(links, directed=False)[1][owner[covered]], return_inverse=True)[1]
    )
    if labels.max() > MAX_CHARACTERS or not (grid.inside & ~covered).any():
        message = Text(
            "The figure must be 1 to {most} characters with ground to till around them. Draw the characters alone, and "
            "name the parts of each in an attribute “char”.",
            "目标图形应为 1～{most} 个字符，且周围留有待耕区域。请只绘制字符，并用“char”属性标明各部分所属的字符。",
        )
        raise Problem(message.format(most=MAX_CHARACTERS))
    return labels


def compare(grid: Grid, target: Labels, tilled: Mask) -> Likeness:
    return likeness(target, grid.inside, tilled)


def likeness(target: Labels, inside: Mask, tilled: Mask) -> Likeness:
    """As `compare`, from the work area's cells alone."""
    # One cell more on each side, so that a strip along the edge is no wider for being mirrored there.
    window = tuple(slice(max(0, side.start - 1), side.stop + 1) for side in _box(inside))
    target, inside, tilled = target[window], inside[window], tilled[window]
    untilled = inside & ~tilled
    distance, nearest = ndimage.distance_transform_edt(target == 0, return_indices=True)
    strokes = ndimage.grey_opening(untilled, cells(LEAST_STROKE_M))
    left = np.where(strokes & (distance <= cells(REACH_M)), target[tuple(nearest)], 0)
    boxes, shapes = [], []
    pairs = zip(ndimage.find_objects(target), ndimage.find_objects(left, target.max()), strict=True)
    for number, (wanted, found) in enumerate(pairs, 1):
        boxes.append(_box_iou(wanted, found) if found else 0)
        shapes.append(_iou(_squared(target[wanted] == number), _squared(left[found] == number)) if found else 0)
    background = inside & (target == 0)
    return Likeness(float(tilled[background].mean()), _iou(untilled, target > 0), tuple(boxes), tuple(shapes))


def fits_better_turned(grid: Grid, target: Labels, tilled: Mask) -> bool:
    """Whether a quarter or half turn would match far better, as when a photo's corners start at the wrong one."""
    box = _box(grid.inside)
    wanted, found = _squared(target[box] > 0), _squared((grid.inside & ~tilled)[box])
    return max(_iou(wanted, np.rot90(found, turns)) for turns in (1, 2, 3)) > _iou(wanted, found) + 0.2


def _box(mask: Mask) -> _Box:
    box: _Box = ndimage.find_objects(mask.astype(np.uint8))[0]
    return box


def _iou(one: Mask, other: Mask) -> float:
    return float((one & other).sum() / max(1, (one | other).sum()))


def _box_iou(one: _Box, other: _Box) -> float:
    shared = np.prod([max(0, min(a.stop, b.stop) - max(a.start, b.start)) for a, b in zip(one, other, strict=True)])
    both = sum(np.prod([side.stop - side.start for side in box]) for box in (one, other))
    return float(shared / (both - shared))


def _squared(mask: Mask) -> Mask:
    rows, columns = (((np.arange(_SQUARE) + 0.5) * size / _SQUARE).astype(int) for size in mask.shape)
    return np.asarray(mask[np.ix_(rows, columns)])
