"""Learns from one scene what its soil and its cover look like.

Ground that is probably cover gives the first examples. The rule that is learnt sees how a patch looks and never where
it lies, so an example that was wrong is outvoted by the ground that looks like it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from sklearn.ensemble import RandomForestClassifier

from scoring.measures._ground import Ground
from scoring.measures._patches import Flags, Numbers
from scoring.site import Floats

GREENER = 0.02

_EXAMPLES = 1500
_REACH_CELLS = 6
_STANDING = 0.45
# Cover is no commoner in the work area than among the hints, so its soilness against them is a half at most.
_NOT_COVER = 0.58
_DISCREDITED = 0.03
_FEW = 0.05


@dataclass(frozen=True)
class _Looks:
    """`features` is [patch, feature], and `blur` the least difference in each that means anything."""

    features: Floats
    blur: Floats

    @classmethod
    def of(cls, ground: Ground, region: Numbers | None = None, lit: bool = False) -> _Looks:
        """Hue and texture, which hardly depend on the light.

        `region` adds brightness as rebuilt from the steps between regions, and `lit` brightness as it was seen.
        """
        colours = [each for each in (ground.colour, ground.change) if each is not None]
        columns = [(ground.greenness, 0.005), *((hue, 0.006) for each in colours for hue in each.T[1:])]
        columns += [(each, 0.08) for each in (*ground.texture.T, ground.correlation) if each is not None]
        if region is not None:
            columns += [(ground.patches.levels(region, rise), 0.02) for rise in ground.raw[..., 0].T]
        if lit:
            columns += [(each[:, 0], 0.06) for each in colours]
        return cls(np.column_stack([values for values, _ in columns]), np.array([least for _, least in columns]))

    def soilness(self, soil: Floats, cover: Floats, seed: int) -> Floats:
        """How likely each patch is to be soil, from examples drawn by the weights `soil` and `cover`."""
        if not soil.any() or not cover.any():
            return np.full(len(soil), float(soil.any()))
        chance = np.random.default_rng(seed)
        drawn = np.concatenate([chance.choice(len(each), _EXAMPLES, p=_shares(each)) for each in (cover, soil)])
        examples = self.features[drawn] + self.blur * chance.normal(size=(len(drawn), len(self.blur)))
        covers, soils = np.split(examples, 2)
        # Trees split on one feature at a time. Fisher's discriminant gives them the best mixture as one more.
        mixture = np.linalg.solve(np.cov(covers.T) + np.cov(soils.T), soils.mean(axis=0) - covers.mean(axis=0))
        # Patches at a border are blends. With none among the examples, they would all go to the more varied class.
        examples = examples + 0.45 * chance.random((len(drawn), 1)) ** 3 * (examples[::-1] - examples)
        forest = RandomForestClassifier(12, min_samples_leaf=20, max_features=3, random_state=seed)
        forest.fit(np.c_[examples, examples @ mixture], np.repeat([0, 1], _EXAMPLES))
        return np.asarray(forest.predict_proba(np.c_[self.features, self.features @ mixture])[:, 1])


@dataclass(frozen=True)
class Learner:
    """Has each patch's cells in the work area, around it, in the target's characters and in a referee's samples."""

    ground: Ground
    inside: Floats
    around: Floats
    figure: Floats
    told_soil: Floats
    told_cover: Floats

    @cached_property
    def kept_share(self) -> float | None:
        """The share of the work area whose texture is as before the run. None if that tells no ground from any."""
        share = 0 if self.ground.kept is None else float(np.average(self.ground.kept, weights=self.inside))
        return share if 0 < share < 1 - _FEW else None

    @cached_property
    def _bare(self) -> Flags:
        greenness = self.ground.patches.spread(self.ground.greenness, self.ground.openness, 10)
        return np.asarray(greenness < np.average(greenness, weights=self.inside) - GREENER)

    def first_guess(self) -> Floats | None:
        """The mean of several ways to start. None if nothing points at any cover."""
        ground, patches = self.ground, self.ground.patches
        barriers = [] if ground.kept is None else [3 * ground.kept.astype(float)]
        region = ground.regions(1.1, *barriers)
        if self.told_soil.any() and self.told_cover.any():
            return self._from_samples(region)
        hints = self._hints(region)
        if not hints.any() or (not self.around.any() and ground.kept is None and hints.sum() < _FEW):
            return None
        by_hue = self._evened(_Looks.of(ground).soilness(self.inside, hints, 0))
        guesses = [(2 * (by_hue - _NOT_COVER) + 0.5).clip(0, 1)]
        for seed, (least, lit) in enumerate(((1.1, True), (1.5, False), (2.0, False))):
            region = ground.regions(least, *barriers, 7 * by_hue)
            looks = _Looks.of(ground, region, lit)
            soil = patches.pooled(region, looks.soilness(self.inside, self._hints(region) + 1e-3 * hints, seed))
            guesses.append(self._learnt(looks, soil > _NOT_COVER, seed))
        if ground.kept is not None and self.kept_share:
            guesses.append(self._learnt(_Looks.of(ground), ~ground.kept, 0))
        return np.asarray(np.mean(guesses, axis=0))

    def second_guess(self, guess: Floats, soil: Flags) -> Floats:
        """Learnt from all of the `soil` that the first `guess` led to, and from all the rest."""
        ground = self.ground
        region = ground.regions(1.5, 4 * guess)
        ways = _Looks.of(ground), _Looks.of(ground, region), _Looks.of(ground, region, lit=True)
        likely = np.mean([self._learnt(looks, soil, seed) for seed, looks in enumerate(ways)], axis=0)
        return np.asarray((3 * likely + ground.patches.pooled(region, likely)) / 4)

    def _hints(self, region: Numbers) -> Floats:
        """Weights on probable cover: ground that kept its texture, characters that stand out, and the surround."""
        ground, patches = self.ground, self.ground.patches
        credit = np.where(self._bare, _DISCREDITED, 1)
        unchanged = np.zeros(len(region))
        if ground.kept is not None:
            share = np.average(ground.kept, weights=self.inside)
            enough = min(1, share / _FEW)
            unchanged = max(_FEW, 1 - share) * enough * _shares(self.inside * ground.kept)
            credit *= np.where(ground.kept, 1, max(_DISCREDITED, 1 - enough))
        # The target points at a region only if the image itself shows a border around it.
        standing = credit * _shares(self.figure) * (patches.pooled(region, self.figure / patches.area) > _STANDING)
        # A few such regions may be chance.
        standing *= min(1, standing.sum() / 0.3)
        surround = (1.1 - standing.sum()) * credit * _shares(self.around)
        return np.asarray(unchanged + standing + surround + _shares(self.told_cover))

    def _from_samples(self, region: Numbers) -> Floats:
        """A sample also speaks for the region that it lies in."""
        ground = self.ground
        soil, cover = (
            _shares(told) + _shares(ground.patches.area * ground.patches.pooled(region, told))
            for told in (self.told_soil, self.told_cover)
        )
        ways = _Looks.of(ground), _Looks.of(ground, region)
        return self._evened(np.mean([looks.soilness(soil, cover, 0) for looks in ways], axis=0))

    def _learnt(self, looks: _Looks, soil: Flags, seed: int) -> Floats:
        """Patches at a border are the likeliest to be wrong, and count for little."""
        patches = self.ground.patches
        border, weight = patches.border(soil), np.ones(len(soil))
        weight[patches.one[border]] = weight[patches.other[border]] = 0.1
        soils = _shares(weight * self.inside * soil) + _shares(self.told_soil) / 2
        covers = _shares(weight * (self.inside + self.around / 3) * ~soil) + _shares(self.told_cover) / 2
        return self._evened(looks.soilness(soils, covers, seed))

    def _evened(self, likely: Floats) -> Floats:
        return self.ground.patches.spread(likely, self.ground.openness, _REACH_CELLS)


def _shares(weights: Floats) -> Floats:
    return np.asarray(weights / (weights.sum() or 1))
