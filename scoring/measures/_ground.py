"""What the images show of each patch of a field, as numbers that a rule can be learnt from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from scoring.measures._align import grain
from scoring.measures._patches import Colours, Flags, Numbers, Patches, opponent, whitening
from scoring.measures.rectify import View
from scoring.site import Floats

_NEAR_CELLS = 5
_WELL_LIT = 100


@dataclass(frozen=True)
class Ground:
    """`colour`, `texture` and `change` (from before the run) are [patch, feature].

    `steps` is [border, image, band], in the deviations that `white` gives; `raw` has them as measured. The
    second image, if there is one, is the change. A tiller's edge shows in both, but the cover's own texture only in
    the first and a shadow from before the run only in the second: so a border's size is that of its smaller step.
    """

    patches: Patches
    white: Floats
    steps: Floats
    sizes: Floats
    raw: Floats
    openness: Floats
    colour: Floats
    texture: Floats
    change: Floats | None
    correlation: Floats | None

    @cached_property
    def kept(self) -> Flags | None:
        """The patches whose fine texture is as it was before the run."""
        if self.correlation is None:
            return None
        evened = self.patches.spread(self.correlation, self.openness, 8)
        return np.asarray(evened > max(0.2, np.quantile(evened, 0.95) / 2))

    @property
    def greenness(self) -> Floats:
        """Green over the mean of red and blue. Plants have it, straw too; soil of any shade has hardly any."""
        return np.asarray(-0.75 * self.colour[:, 1] - 0.5 * self.colour[:, 2])

    def regions(self, least: float, *barriers: Floats) -> Numbers:
        """A change of 1 in one of the patches' `barriers` counts as a step of a deviation."""
        changes = [(each[self.patches.other] - each[self.patches.one])[:, None] for each in barriers]
        steps = np.dstack([self.steps, *(np.broadcast_to(each, self.steps.shape[:2]) for each in changes)])
        return self.patches.regions(steps, least)

    @classmethod
    def survey(cls, after: View, aligned: View | None) -> Ground:
        colours = opponent(after.colour)
        patches = Patches.cut(colours)
        steps = [patches.steps(colours)]
        if aligned:
            changes = colours - opponent(aligned.colour)
            both = patches.mean(aligned.seen) > 0.9
            steps.append(np.where((both[patches.one] & both[patches.other])[:, None], patches.steps(changes), steps[0]))
        raw = np.stack(steps, axis=1)
        colour = patches.mean(colours)
        # In the dark, a level lost to compression is a large step of hue.
        light = np.exp((colour[patches.one, 0] + colour[patches.other, 0]) / 2)
        damped = raw.copy()
        damped[..., 1:] *= np.minimum(1, light / _WELL_LIT)[:, None, None]
        white = whitening(damped[np.arange(len(raw)), np.linalg.norm(damped, axis=2).argmin(axis=1)])
        sizes = np.linalg.norm(damped @ white, axis=2).min(axis=1)
        openness = 1 / (1 + (sizes / 2.5) ** 4)

        def near(*values: Floats) -> Floats:
            return patches.spread(np.column_stack(values), openness, _NEAR_CELLS)

        texture = near(*(patches.mean(_roughness(colours[..., 0], width)) for width in (1, 3)))
        colour = patches.spread(colour, openness, _NEAR_CELLS / 2)
        change = correlation = None
        if aligned:
            one, other = grain(after), grain(aligned)
            change = patches.spread(patches.mean(changes), openness, _NEAR_CELLS / 2)
            shared, energy = near(patches.mean(one * other), patches.mean(one**2 + other**2) / 2).T
            correlation = shared / (energy + 1e-6)
        return cls(patches, white, damped @ white, sizes, raw, openness, colour, texture, change, correlation)


def _roughness(brightness: Colours, width: int) -> Colours:
    """Of detail about `width` cells wide. The opening takes out the ridge that a border makes."""
    detail = ndimage.uniform_filter(brightness, width) - ndimage.uniform_filter(brightness, 2 * width + 1)
    return np.asarray(ndimage.grey_opening(ndimage.uniform_filter(np.log(np.abs(detail) + 0.003), 5), 7 + 2 * width))
