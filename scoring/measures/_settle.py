"""Turns each patch's soilness into a verdict that keeps to the borders that the image shows."""

from __future__ import annotations

import numpy as np
from scipy import ndimage
from scipy.spatial import KDTree

from scoring.measures._ground import Ground
from scoring.measures._patches import Flags
from scoring.measures.grid import CELL_M, Mask, cells
from scoring.site import Floats

_BORDER_CELLS = 15
_LEAST_SHARPNESS = 0.4
_RARE_M2 = 40
_NEIGHBOURS = 10
# Distances from the nearest common colours. Part of a machine must be strange, and its shadow need only be rare.
_RARE, _STRANGE = 2, 5


def hidden_ground(ground: Ground, area: Floats) -> Mask:
    """The cells under a small thing whose colour is rare in the patches' `area`: a machine, or its shadow."""
    patches, region = ground.patches, ground.regions(3)
    most = _RARE_M2 / CELL_M**2
    colours = np.c_[ground.colour, patches.levels(region, ground.raw[:, 0, 0])] / (0.12, 0.04, 0.04, 0.1)
    common = colours[np.searchsorted(area.cumsum(), np.arange(0.5, area.sum(), most / _NEIGHBOURS))]
    small, rarity = np.bincount(region, patches.area)[region] < most, np.zeros(len(region))
    rarity[small] = KDTree(common).query(colours[small], [min(_NEIGHBOURS, len(common))])[0][:, 0]
    rare, strange = (ndimage.grey_opening((rarity > each)[patches.number], cells(1)) for each in (_RARE, _STRANGE))
    if not strange.any():
        return np.asarray(strange)
    things, _ = ndimage.label(ndimage.grey_closing(rare, cells(2)))
    solid = np.isin(things, things[strange])
    return np.asarray(ndimage.maximum_filter(solid, cells(0.7)))


def settled(ground: Ground, likely: Floats, hidden: Flags, told: Floats) -> Flags:
    """The patches of soil, by how `likely` each is. `told` runs from −1 (a referee's cover) to 1 (a referee's soil).

    A border between the classes costs dearly where the image shows none. `hidden` patches follow their neighbours.
    """
    patches = ground.patches
    shown = np.hypot(ground.sizes, 6 * (likely[patches.other] - likely[patches.one]))
    unseen = np.where(hidden[patches.one] | hidden[patches.other], 0.2, 1 / (1 + (shown / 1.7) ** 3))
    return patches.divided(np.tanh(4 * (likely - 0.5)) * ~hidden + 10 * told, 0.1 + _BORDER_CELLS * unseen)


def without_soft_parts(ground: Ground, soil: Flags) -> Flags:
    """A part whose colour changes over metres at its border is a shadow, a damp spot or thin growth."""
    patches = ground.patches
    colour = ground.colour @ ground.white
    for _ in range(2):
        part, border = patches.parts(soil), patches.border(soil)
        one, other, length = patches.one[border], patches.other[border], patches.length[border]
        wide = patches.spread(colour, (~border).astype(float), 14)
        whole = wide[other] - wide[one]
        size = np.linalg.norm(whole, axis=1) + 1e-9
        at_once = (ground.raw[border, 0] @ ground.white * whole).sum(axis=1) / size
        margin = np.tile(length * (at_once - _LEAST_SHARPNESS * size), 2)
        soft = (np.bincount(part[np.r_[one, other]], margin, part.max() + 1) < 0)[part]
        # Both sides of a border are soft alike. Soil gives way first, since tillage has to show itself.
        if not (soft & soil).any():
            return np.asarray(soil | soft)
        soil = soil & ~soft
    return soil
