"""Classes each cell of the grid as tilled or not, and says how else the images could be read.

The image is cut into patches and regions (`_patches`), soil and cover are learnt from the scene itself (`_learn`), and
their border is placed to the cell (`_borders`). The target only points at examples of cover; it draws no border.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from scoring.findings import Problem
from scoring.measures._align import align
from scoring.measures._borders import missed_strips, soil_share
from scoring.measures._ground import Ground
from scoring.measures._learn import GREENER, Learner
from scoring.measures._marks import without_marks
from scoring.measures._patches import Flags
from scoring.measures._settle import hidden_ground, settled, without_soft_parts
from scoring.measures.grid import CELL_M, Grid, Mask, cells
from scoring.measures.rectify import View
from scoring.site import Floats
from scoring.text import Text

UNKNOWN, TILLED, UNTILLED = 0, 1, 2

LEAST_PATCH_M2 = 1
LEAST_TILLED_WIDTH_M = 0.7
LEAST_CONTRAST = 0.06

_SURROUND_M = (0.5, 5)
_LEAST_SURROUND_M2 = 20
_LEANING = 0.12
_HARDLY_TILLED = 0.1
_EDGE_SHARES = (0.43, 0.57)


class Doubt(Enum):
    NOTHING_TILLED = auto()
    LOW_CONTRAST = auto()
    UNEVEN_LIGHT = auto()
    TAKEN_FOR_SHADOW = auto()
    MIXED_SURROUND = auto()
    NO_SURROUND = auto()


@dataclass(frozen=True)
class Tillage:
    """`rivals` are masks that the images would also bear, and `unsure` is where they differ or the ground is hidden.

    `aligned` is the image from before the run, if it could be laid over the one after it.
    """

    tilled: Mask
    doubts: tuple[Doubt, ...]
    unsure: Mask | None = None
    aligned: View | None = None
    rivals: tuple[Mask, ...] = ()


def classify(
    grid: Grid, after: View, before: View | None, samples: NDArray[np.uint8] | None = None, figure: Mask | None = None
) -> Tillage:
    """`samples` holds a referee's `TILLED` or `UNTILLED` for some cells, and `figure` the target's characters.

    Raises `Problem` if nothing shows what untilled ground looks like.
    """
    samples = np.full(grid.shape, UNKNOWN, np.uint8) if samples is None else samples
    figure = np.zeros(grid.shape, bool) if figure is None else figure
    clean = without_marks(after)
    aligned = align(clean, before) if before else None
    ground = Ground.survey(clean, aligned)
    patches = ground.patches
    if not len(patches.length):
        return Tillage(np.zeros(grid.shape, bool), (Doubt.NOTHING_TILLED,))
    near, far = (ndimage.maximum_filter(grid.inside, 2 * cells(each) + 1) for each in _SURROUND_M)
    places = grid.inside, after.seen & far & ~near, figure, samples == TILLED, samples == UNTILLED
    learner = Learner(ground, *(patches.mean(each) * patches.area for each in places))
    if (guess := learner.first_guess()) is None:
        raise _nothing_to_compare()
    hidden = hidden_ground(ground, learner.inside + learner.around) & (samples == UNKNOWN)
    under, told = patches.mean(hidden) > 0.5, (learner.told_soil - learner.told_cover) / patches.area

    def verdict(likely: Floats) -> Flags:
        soil = settled(ground, likely, under, told)
        return soil if told.any() else without_soft_parts(ground, soil)

    first = verdict(guess)
    likely = learner.second_guess(guess, first)
    soil = verdict(likely)
    if not told.any() and _is_shadow(learner, soil):
        return Tillage(
            np.zeros(grid.shape, bool), (Doubt.TAKEN_FOR_SHADOW,), grid.inside & soil[patches.number], aligned
        )
    # These keep their soft parts, so that dropping one by mistake cannot pass in silence.
    others = [
        first,
        *(settled(ground, (guess + likely) / 2 + leaning, under, told) for leaning in (-_LEANING, _LEANING)),
    ]
    if under.any():
        others.append(settled(ground, likely, np.zeros_like(under), told))

    rough = ~_without_small_patches(~_without_small_patches(soil[patches.number]))
    share = np.where(samples == UNKNOWN, _to_the_cell(grid, after, clean, rough, hidden), samples == TILLED)
    tilled = _tidied(share > 0.5, grid.inside)
    # Slivers along a border are left out: its place is doubted by the other shares.
    changes = [ndimage.grey_opening((other != soil)[patches.number], 7) for other in others]
    rivals = [_tidied(share > level, grid.inside) for level in _EDGE_SHARES]
    rivals += [_tidied(np.where(where, ~rough, tilled), grid.inside) for where in changes if where.any()]
    unsure = grid.inside & np.any([hidden, *changes], axis=0)
    return Tillage(tilled, _doubts(learner, patches.mean(tilled) > 0.5, soil), unsure, aligned, tuple(rivals))


def _to_the_cell(grid: Grid, after: View, clean: View, rough: Mask, hidden: Mask) -> NDArray[np.floating]:
    """Each cell's share of soil. The first pass mends the colours that the second takes from either side."""
    # A wheel mark along a border would move it, but the hue under the mark still tells the sides apart.
    colour = after.colour * ((clean.colour.sum(axis=-1) + 1) / (after.colour.sum(axis=-1) + 1))[..., None]
    share = soil_share(colour, np.where(hidden, rough, soil_share(colour, rough) > 0.5))
    share[missed_strips(after.colour, rough & grid.inside, ~rough & after.seen)] = 0
    return np.where(hidden, rough, share)


def _is_shadow(learner: Learner, soil: Flags) -> bool:
    """Whether what was taken for soil kept its texture and its hue, so that only the light on it has changed."""
    ground, soils, covers = learner.ground, learner.inside * soil, (learner.inside + learner.around) * ~soil
    if ground.kept is None or not soils.any() or not covers.any() or np.average(ground.kept, weights=soils) < 0.6:
        return False
    return _is_grey(np.average(ground.colour, 0, soils) - np.average(ground.colour, 0, covers))


def _is_grey(step: Floats) -> bool:
    return bool(np.hypot(*step[1:]) < max(LEAST_CONTRAST / 2, abs(step[0]) / 6))


def _doubts(learner: Learner, tilled: Flags, soil: Flags) -> tuple[Doubt, ...]:
    """What the rivals cannot show, because they would all be wrong alike. `soil` reaches beyond the work area."""
    ground = learner.ground
    soils, covers = learner.inside * tilled, (learner.inside + learner.around / 3) * ~soil
    if soils.sum() < _HARDLY_TILLED * learner.inside.sum():
        return (Doubt.NOTHING_TILLED,)
    if not covers.any():
        return (Doubt.LOW_CONTRAST,)

    def step(values: Floats) -> Floats:
        return np.asarray(np.average(values, 0, soils) - np.average(values, 0, covers))

    if ground.kept is not None and step(ground.kept.astype(float)) < -0.5:
        return ()
    greener = -step(ground.greenness)
    no_surround = learner.around.sum() * CELL_M**2 < _LEAST_SURROUND_M2
    soil_around = not no_surround and np.average(soil, weights=learner.around) > 0.5
    off_target = np.abs(learner.inside * ~tilled - learner.figure).sum() > 0.4 * learner.figure.sum()
    signs = {
        Doubt.NO_SURROUND: no_surround,
        Doubt.MIXED_SURROUND: greener < (GREENER if soil_around else -GREENER),
        Doubt.UNEVEN_LIGHT: off_target and _is_grey(step(ground.colour)),
    }
    return tuple(doubt for doubt, found in signs.items() if found)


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
            "The image shows no ground around the work area, so tilled ground cannot be told from untilled. Add an "
            "image from before the run that lines up with it, or use one that shows a few metres more on each side.",
            "图像中没有作业区域以外的地面，无法区分已耕与未耕。请补交能与之对齐的作业前图像，或改用四周多出数米的图像。",
        )
    )
