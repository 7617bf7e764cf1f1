"""Classes each cell of the grid as tilled or not. It never sees the target figure, so it cannot lean toward it.

Colours are logarithms, in which exposure, white balance and shadow are offsets. A first guess on 0.5 m blocks finds
what differs from the ground around the work area. The two classes then teach a linear rule for the 0.1 m cells.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from scoring.findings import Problem
from scoring.measures.grid import CELL_M, Grid, Mask, cells
from scoring.measures.rectify import View
from scoring.measures.unshade import unshade
from scoring.site import Floats
from scoring.text import Text

UNKNOWN, TILLED, UNTILLED = 0, 1, 2

LEAST_PATCH_M2 = 1
LEAST_TILLED_WIDTH_M = 0.7
LEAST_CONTRAST = 0.06

_BLOCK = 5
_MEDIAN_BLOCKS = 5
_BLOCK_M = _BLOCK * CELL_M
_LEAST_SURROUND_M2 = 20
_LIGHT_REACH_M = 2
_SMOOTHING_CELLS = (0.7, 1.5, 3)
# Distances between the classes, in standard deviations within them.
_CLEAR, _DOUBTFUL = 5, 4
_DOUBTFUL_SURROUND_SHARE = 0.1
_DOUBTFUL_LIGHT = 0.5
_MOST_SHADOW_SHARE = 0.5
_EDGE_BLOCKS = 4
_LEAST_EDGE_STEP = 0.3
# Brightness, red against green, and blue against both.
_OPPONENT = np.array([[1, 1, 1], [3, -3, 0], [-1.5, -1.5, 3]], np.float32).T / 3
_BRIGHTNESS, _HUE = np.array([1.0, 0, 0]), np.array([0, 1.0, 1.0])


class Doubt(Enum):
    NOTHING_TILLED = auto()
    LOW_CONTRAST = auto()
    UNEVEN_LIGHT = auto()
    TAKEN_FOR_SHADOW = auto()
    MIXED_SURROUND = auto()
    NO_SURROUND = auto()


@dataclass(frozen=True)
class Tillage:
    tilled: Mask
    doubts: tuple[Doubt, ...]
    unsure: Mask | None = None
    aligned: View | None = None


@dataclass(frozen=True)
class _Rule:
    """`colour @ weights − offset` is 0 for the mean of the cover and 1 for the mean of the soil."""

    weights: Floats
    offset: float
    step: Floats
    separation: float

    @classmethod
    def learn(cls, colours: Floats, soil: Mask, cover: Mask) -> _Rule:
        """Fisher's discriminant: it gives little weight to what varies within a class, such as wheel marks."""
        cover_mean, soil_mean = colours[cover].mean(axis=0), colours[soil].mean(axis=0)
        spread = (np.cov(colours[cover].T, bias=True) + np.cov(colours[soil].T, bias=True)) / 2
        weights = np.linalg.solve(spread + 1e-4 * np.eye(3), soil_mean - cover_mean)
        squared = max(float(weights @ (soil_mean - cover_mean)), 1e-9)
        return cls(weights / squared, float(weights @ cover_mean) / squared, soil_mean - cover_mean, squared**0.5)

    @property
    def half_tilled(self) -> float:
        """The soilness of a cell that is half soil. Light mixes before the logarithm, so this is not 0.5."""
        ratios = np.exp(self.step @ np.linalg.inv(_OPPONENT))
        return float(np.clip(np.log((1 + ratios) / 2) @ _OPPONENT @ self.weights, 0.35, 0.65))

    def soilness(self, colours: NDArray[np.floating]) -> Floats:
        return np.asarray(colours @ self.weights - self.offset)


def classify(grid: Grid, after: View, before: View | None, samples: NDArray[np.uint8] | None = None) -> Tillage:
    """Raises `Problem` if there is neither a before image nor any ground around the work area to compare with."""
    if samples is not None and (samples == TILLED).any() and (samples == UNTILLED).any():
        colours = _colours(after, None, 1.5).astype(float)
        tilled = _Rule.learn(colours, samples == TILLED, samples == UNTILLED).soilness(colours) > 0.5
        return Tillage(_tidied(np.where(samples == UNKNOWN, tilled, samples == TILLED), grid.inside), ())
    seen = _middles(after.seen & before.seen if before else after.seen)
    inside, blocks = _middles(grid.inside) & seen, _blocks(_colours(after, before, 0))
    flat = unshade(blocks, seen)
    surround, doubts = _surround(_middles(grid.inside), seen), []
    if surround.sum() * _BLOCK_M**2 < _LEAST_SURROUND_M2:
        if before is None:
            raise _nothing_to_compare()
        surround, doubts = _least_changed(flat + blocks[seen].mean(axis=0), inside), [Doubt.NO_SURROUND]

    soil = _first_guess(flat - np.median(flat[surround], axis=0), inside, surround)
    if soil is None:
        return Tillage(np.zeros(grid.shape, bool), (Doubt.NOTHING_TILLED, *doubts))
    used = inside | surround
    soil, told_by_colour = _by_colour_alone(blocks, soil, used)
    for smoothing in _SMOOTHING_CELLS:
        smooth = _colours(after, before, smoothing)
        rule, light = _with_local_light(_middles(smooth).astype(float), soil, used)
        if rule.separation >= _CLEAR:
            break
    tilled = rule.soilness(smooth) - _enlarged(light, grid.shape) > rule.half_tilled
    soil = _middles(tilled)
    # A border that the image after the run does not show is that of a shadow in the image before it.
    edge_step = _edge_step(rule.soilness(_blocks(_colours(after, None, 0)) if before else blocks), soil, seen)
    if not _excess(soil, inside, surround) or edge_step < _LEAST_EDGE_STEP:
        return Tillage(np.zeros(grid.shape, bool), (Doubt.NOTHING_TILLED, *doubts))
    if _is_grey(rule.step) and soil[inside].mean() < _MOST_SHADOW_SHARE and not _stops_at_edge(soil, inside, seen):
        return Tillage(np.zeros(grid.shape, bool), (Doubt.TAKEN_FOR_SHADOW, *doubts))

    signs = {
        Doubt.LOW_CONTRAST: rule.separation < _DOUBTFUL,
        Doubt.UNEVEN_LIGHT: not told_by_colour and np.ptp(np.percentile(light[inside], (1, 99))) > _DOUBTFUL_LIGHT,
        Doubt.MIXED_SURROUND: soil[surround].mean() > _DOUBTFUL_SURROUND_SHARE,
    }
    return Tillage(_tidied(tilled, grid.inside), (*doubts, *(doubt for doubt, found in signs.items() if found)))


def _colours(after: View, before: View | None, smoothing: float) -> NDArray[np.float32]:
    logs = np.log(ndimage.gaussian_filter(after.colour, (smoothing, smoothing, 0)) + 2)
    return np.asarray(logs @ _OPPONENT - (_colours(before, None, smoothing) if before else 0))


def _middles(values: NDArray[Any]) -> NDArray[Any]:
    return values[_BLOCK // 2 :: _BLOCK, _BLOCK // 2 :: _BLOCK]


def _blocks(colours: NDArray[np.float32]) -> Floats:
    """The median takes out wheel marks, furrows and tufts, and keeps the edges of anything wider."""
    means = _middles(ndimage.uniform_filter(colours, (3, 3, 1)))
    return np.asarray(ndimage.median_filter(means, (_MEDIAN_BLOCKS, _MEDIAN_BLOCKS, 1)), float)


def _enlarged(blocks: Floats, shape: tuple[int, int]) -> Floats:
    rows, columns = (
        np.minimum(np.arange(size) // _BLOCK, most - 1) for size, most in zip(shape, blocks.shape, strict=True)
    )
    return np.asarray(ndimage.uniform_filter(blocks[np.ix_(rows, columns)], _BLOCK))


def _surround(inside: Mask, seen: Mask) -> Mask:
    """The outer half of the ground seen around the work area: the machine turns on the inner."""
    distance = ndimage.distance_transform_edt(~inside)
    around = seen & (distance > 1)
    return np.asarray(around & (distance >= np.median(distance[around])) if around.any() else around)


def _least_changed(change: Floats, inside: Mask) -> Mask:
    """Brightness counts for little here, since the exposure may differ between the shots."""
    size = np.linalg.norm(change * (_HUE + _BRIGHTNESS / 3), axis=-1)
    return np.asarray(inside & (size <= np.percentile(size[inside], 3)))


def _first_guess(flat: Floats, inside: Mask, surround: Mask) -> Mask | None:
    """A change of hue is preferred to one of brightness, which a shadow also makes."""
    excess = partial(_excess, inside=inside, surround=surround)
    by_hue = _differing(flat * _HUE, inside)
    by_brightness = max((_differing(np.maximum(sign * flat[..., :1], 0), inside) for sign in (-1, 1)), key=excess)
    soil = by_hue if excess(by_hue) > excess(by_brightness) / 2 else by_brightness
    return soil if excess(soil) else None


def _excess(soil: Mask, inside: Mask, surround: Mask) -> float:
    """How much commoner `soil` is in the work area than around it; 0 if it could be what the field was like anyway."""
    within, around = soil[inside].mean(), soil[surround].mean()
    enough = (soil & inside).sum() * _BLOCK_M**2 >= LEAST_PATCH_M2
    return float(within - around) if enough and within > 2 * around else 0


def _differing(difference: Floats, inside: Mask) -> Mask:
    """The blocks that are nearer to the chief difference than to none.

    Blocks weigh by their difference, so that one tilled pass outweighs the faint remains of a wide shadow.
    """
    size = np.linalg.norm(difference, axis=-1)
    found = size > LEAST_CONTRAST
    for _ in range(3):
        if not (taken := found & inside).any():
            return np.zeros_like(inside)
        step = np.quantile(difference[taken], 0.5, axis=0, weights=size[taken], method="inverted_cdf")
        if np.linalg.norm(step) < LEAST_CONTRAST:
            return np.zeros_like(inside)
        found = difference @ step > step @ step / 2
    return np.asarray(found)


def _by_colour_alone(blocks: Floats, soil: Mask, used: Mask) -> tuple[Mask, bool]:
    """Mends the guess, if one rule for the whole field tells the classes apart whatever the light."""
    mended = soil
    for _ in range(3):
        rule = _Rule.learn(blocks, mended & used, ~mended & used)
        mended = rule.soilness(blocks) > 0.5
        if not _has_both(mended, used):
            return soil, False
    return (mended, True) if rule.separation >= _CLEAR and not _is_grey(rule.step) else (soil, False)


def _with_local_light(colours: Floats, soil: Mask, used: Mask) -> tuple[_Rule, Floats]:
    """A rule, and what the light adds to its soilness at each block. Each is worked out in turn from the other."""
    reach = _LIGHT_REACH_M / _BLOCK_M
    for _ in range(4):
        expected = np.where(soil[..., None], colours[soil & used].mean(axis=0), colours[~soil & used].mean(axis=0))
        light = ndimage.gaussian_filter(colours - expected, (reach, reach, 0))
        rule = _Rule.learn(colours - light, soil & used, ~soil & used)
        soil = rule.soilness(colours - light) > 0.5
        if not _has_both(soil, used):
            break
    return rule, light @ rule.weights


def _edge_step(soilness: Floats, soil: Mask, seen: Mask) -> float:
    """How much of the classes' difference is made in one step at their border: little, for shade or wheel marks."""
    soil = ndimage.median_filter(soil, _MEDIAN_BLOCKS)
    border = seen & (ndimage.binary_dilation(soil) & ndimage.binary_dilation(~soil))
    return float(soilness[border & soil].mean() - soilness[border & ~soil].mean()) if _has_both(soil, border) else 0


def _is_grey(step: Floats) -> bool:
    return bool(np.linalg.norm(step * _HUE) < abs(step[0]) / 4)


def _stops_at_edge(soil: Mask, inside: Mask, seen: Mask) -> bool:
    """Tillage runs up to the work area's edge and ends there. A shadow takes no notice of it."""
    within = inside & ~ndimage.binary_erosion(inside, iterations=_EDGE_BLOCKS)
    beyond = seen & ~inside & ndimage.binary_dilation(inside, iterations=_EDGE_BLOCKS)
    return not beyond.any() or bool(soil[within].mean() > 1.5 * soil[beyond].mean() + 0.02)


def _has_both(soil: Mask, used: Mask) -> bool:
    return bool(soil[used].any() and not soil[used].all())


def _tidied(tilled: Mask, inside: Mask) -> Mask:
    """Drops small patches of either class, and tilled lines too narrow for a tiller: those are wheel marks."""
    tilled = inside & ~_without_small_patches(inside & ~tilled)
    tilled = ndimage.grey_opening(tilled, cells(LEAST_TILLED_WIDTH_M))
    return inside & ~_without_small_patches(inside & ~_without_small_patches(tilled))


def _without_small_patches(mask: Mask) -> Mask:
    patches, _ = ndimage.label(mask)
    return np.asarray(mask & (np.bincount(patches.ravel()) >= round(LEAST_PATCH_M2 / CELL_M**2))[patches])


def _nothing_to_compare() -> Problem:
    return Problem(
        Text(
            "The image shows no ground around the work area, so tilled ground cannot be told from untilled. Add the "
            "image from before the run, or use one that shows a few metres more on each side.",
            "图像中没有作业区域以外的地面，无法区分已耕与未耕。请补交作业前图像，或改用四周多出数米的图像。",
        )
    )
