"""Cuts an image of a field into patches about half a metre wide, and joins them into regions.

Cloud, drying and growth change the ground's colour gradually or at random. A tiller leaves a sharp step that keeps its
direction along a whole border. So patches are joined until only such borders are left.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow
from scipy.sparse.linalg import spsolve
from skimage.segmentation import watershed

from scoring.site import Floats

Colours = NDArray[np.float32]
Flags = NDArray[np.bool_]
Numbers = NDArray[np.intp]

# Brightness, red against green, and blue against both.
_OPPONENT = np.array([[1, 1, 1], [3, -3, 0], [-1.5, -1.5, 3]], np.float32).T / 3
# Differences below these are rounding and compression, however smooth the ground is.
_FAINTEST = np.array([0.008, 0.008, 0.008])
_BLOCK, _SLOPE_BLOCKS = 4, 7


def opponent(colour: Colours) -> Colours:
    """Logarithms, in which exposure, white balance and shadow are offsets."""
    return np.asarray(np.log(colour + 2) @ _OPPONENT)


def whitening(differences: NDArray[np.floating]) -> Floats:
    """The matrix that gives ordinary `differences` a deviation of 1 in every direction. Edges do not count."""
    if not len(differences):
        return np.diag(1 / _FAINTEST)
    kept = differences
    for _ in range(3):
        matrix = np.linalg.inv(
            np.linalg.cholesky((kept[:, :, None] * kept[:, None]).mean(axis=0) + np.diag(_FAINTEST**2))
        ).T
        size = np.linalg.norm(differences @ matrix, axis=1)
        kept = differences[size <= np.quantile(size, 0.9)]
    return np.asarray(matrix)


@dataclass(frozen=True)
class Patches:
    """`number` is each cell's patch. Border k lies between patches `one[k]` and `other[k]`, and is `length[k]` long."""

    number: Numbers
    area: Floats
    one: Numbers
    other: Numbers
    length: Floats

    @classmethod
    def cut(cls, colours: Colours) -> Patches:
        white = colours @ whitening((colours[::7, 4::7] - colours[::7, :-4:7]).reshape(-1, 3)).astype(np.float32)
        slope = sum(ndimage.gaussian_gradient_magnitude(white[..., band], 1) ** 2 for band in range(3))
        lowest = slope == ndimage.minimum_filter(slope, 5)
        number = watershed(slope, ndimage.label(lowest)[0]).astype(np.intp) - 1
        pairs = [(a[a != b], b[a != b]) for a, b in ((number[1:], number[:-1]), (number[:, 1:], number[:, :-1]))]
        one, other = np.concatenate(pairs, axis=1)
        one, other, which = _distinct(one, other)
        return cls(number, np.bincount(number.ravel()).astype(float), one, other, np.bincount(which).astype(float))

    def mean(self, values: NDArray[Any]) -> Floats:
        """Of cells' `values`, [row, column] or [row, column, band], in each patch."""
        if values.ndim == 3:
            return np.column_stack([self.mean(values[..., band]) for band in range(values.shape[2])])
        return np.asarray(np.bincount(self.number.ravel(), values.ravel()) / self.area)

    def steps(self, colours: Colours) -> Floats:
        """The change of colour across each border, less the gentle slope that the light makes there."""
        means, places = self.mean(colours), self.mean(np.moveaxis(np.indices(self.number.shape, np.int16), 0, -1))
        steps = means[self.other] - means[self.one]
        blocks = ndimage.uniform_filter(colours, (_BLOCK, _BLOCK, 1))[_BLOCK // 2 :: _BLOCK, _BLOCK // 2 :: _BLOCK, 0]
        at = ((places[self.one] + places[self.other]) / 2 / _BLOCK - 0.5).T
        for axis in (0, 1):
            slopes = np.diff(blocks, axis=axis, append=blocks.take([-1], axis)) / _BLOCK
            gentle = ndimage.map_coordinates(ndimage.median_filter(slopes, _SLOPE_BLOCKS), at, order=1, mode="nearest")
            steps[:, 0] -= gentle * (places[self.other, axis] - places[self.one, axis])
        return np.asarray(steps)

    def spread(self, values: Floats, openness: Floats, reach: float) -> Floats:
        """Evens out the patches' `values` over about `reach` cells, across each border as far as it is open."""
        count = len(self.area)
        links = sparse.coo_array((openness * self.length * reach**2 / 6, (self.one, self.other)), shape=(count, count))
        links = (links + links.T).tocsr()
        total = self.area + links.sum(axis=1)
        links = (sparse.diags_array(1 / total) @ links).astype(np.float32)
        evened = values.reshape(count, -1).astype(np.float32)
        own = evened * (self.area / total).astype(np.float32)[:, None]
        for _ in range(round(5 * reach)):
            evened = own + links @ evened
        return np.asarray(evened.reshape(values.shape), float)

    def regions(self, steps: Floats, least: float) -> Numbers:
        """Each patch's region. `steps` is [border, image, band]; a border stays if it is over `least` in each image."""
        region = np.arange(len(self.area))
        one, other, length, sums = self.one, self.other, self.length, steps * self.length[:, None, None]
        for limit in least * np.minimum(1, np.linspace(0.3, 1.5, 24)):
            if not len(one):
                break
            # A short border may be chance, and needs a higher step.
            cost = np.linalg.norm(sums, axis=2).min(axis=1) / length / (1 + 4 / np.sqrt(length))
            cheapest = np.full(region.max() + 1, np.inf)
            np.minimum.at(cheapest, one, cost)
            np.minimum.at(cheapest, other, cost)
            joins = (cost < limit) & ((cost == cheapest[one]) | (cost == cheapest[other]))
            joined = _joined(one[joins], other[joins], len(cheapest))
            region, one, other = joined[region], joined[one], joined[other]
            left = one != other
            sums = (sums * np.sign(other - one)[:, None, None])[left]
            one, other, which = _distinct(one[left], other[left])
            length, sums = _summed(which, length[left]), _summed(which, sums)
        return region

    def levels(self, region: Numbers, steps: Floats) -> Floats:
        """Each patch's brightness rebuilt from the `steps` between regions alone, and so without the light."""
        one, other, count = region[self.one], region[self.other], region.max() + 1
        if count == 1:
            return np.zeros(len(region))
        rows = np.tile(np.arange(len(one)), 2)
        across = sparse.csr_array((np.repeat([-1.0, 1.0], len(one)), (rows, np.r_[one, other])), (len(one), count))
        weighted = across.T * self.length
        return np.asarray(spsolve((weighted @ across + 1e-6 * sparse.eye_array(count)).tocsc(), weighted @ steps))[
            region
        ]

    def divided(self, gain: Floats, cost: Floats) -> Flags:
        """The patches whose `gain` for each cell, less the `cost` for each cell of their outline, is greatest."""
        count = len(self.area)
        source, sink, every = count, count + 1, np.arange(count)
        starts = np.r_[self.one, self.other, np.where(gain > 0, source, every)]
        ends = np.r_[self.other, self.one, np.where(gain > 0, every, sink)]
        widths = np.r_[np.tile(cost * self.length, 2), np.abs(gain) * self.area]
        pipes = sparse.csr_array((np.ceil(4 * widths).astype(np.int32), (starts, ends)), (count + 2, count + 2))
        spare = (pipes - maximum_flow(pipes, source, sink).flow) > 0
        return np.isin(every, breadth_first_order(spare, source, return_predecessors=False))

    def border(self, chosen: Flags) -> Flags:
        return np.asarray(chosen[self.one] != chosen[self.other])

    def parts(self, chosen: Flags) -> Numbers:
        """Numbers the connected parts of the `chosen` patches, and of the others."""
        alike = ~self.border(chosen)
        return _joined(self.one[alike], self.other[alike], len(chosen))

    def pooled(self, region: Numbers, values: NDArray[Any]) -> Floats:
        """For each patch, the mean of `values` over its region."""
        return np.asarray((np.bincount(region, values * self.area) / np.bincount(region, self.area))[region])


def _joined(one: Numbers, other: Numbers, count: int) -> Numbers:
    links = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.intp)


def _distinct(one: Numbers, other: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """Each pair once, with the smaller number first, and which of those each given pair is."""
    keys, which = np.unique(np.minimum(one, other) << 32 | np.maximum(one, other), return_inverse=True)
    return keys >> 32, keys & 0xFFFFFFFF, which


def _summed(which: Numbers, values: Floats) -> Floats:
    sums = np.zeros((which.max(initial=-1) + 1, *values.shape[1:]))
    np.add.at(sums, which, values)
    return sums
