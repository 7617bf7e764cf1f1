"""Finds what connects to an image's edge, in one pass from top to bottom and without holding the image.

Marked pixels are kept as runs along rows. A patch stays open while it reaches the last row seen; after that it has
either met the edge or never will.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

Ints = NDArray[np.int64]

_EDGE, _ENCLOSED = 0, -1


@dataclass(frozen=True)
class Runs:
    """Stretches of marked pixels, as positions in rows of `stride` (one more than the width) laid end to end."""

    starts: Ints
    ends: Ints
    stride: int

    @classmethod
    def of(cls, marked: NDArray[np.bool_]) -> Runs:
        height, width = marked.shape
        line = np.zeros(height * (width + 1) + 1, bool)
        line[1:].reshape(height, width + 1)[:, :width] = marked
        changes = np.flatnonzero(line[1:] != line[:-1])
        return cls(changes[0::2], changes[1::2], width + 1)

    def holding(self, positions: Ints) -> Ints:
        """The run that holds each position, or −1."""
        run = np.searchsorted(self.starts, positions, side="right") - 1
        return np.where(positions < np.append(self.ends, 0)[run], run, -1)


class Collar:
    """Sums the weights of the runs that connect to the edge, side to side and not by corners.

    It also follows `probes` pixels, each named once to `add`, and says at the end which were in the collar.
    """

    def __init__(self, height: int, probes: int) -> None:
        self.weight = 0
        self._rows_left, self._at_top = height, True
        self._last_starts = self._last_ends = self._last_patches = np.zeros(0, np.int64)
        self._patch_weights: NDArray[Any] = np.zeros(1)
        self._probe_patches = np.full(probes, _ENCLOSED)

    @property
    def probes_inside(self) -> NDArray[np.bool_]:
        return np.asarray(self._probe_patches == _EDGE)

    def add(self, runs: Runs, rows: int, weights: Ints, probes: Ints, positions: Ints) -> None:
        """Takes the next `rows` rows. `probes` are the numbers of the followed pixels at `positions` among them."""
        self._rows_left -= rows
        nodes = np.arange(len(runs.starts)) + len(self._patch_weights)
        in_last_row = runs.starts >= (rows - 1) * runs.stride
        on_edge = (runs.starts % runs.stride == 0) | (runs.ends % runs.stride == runs.stride - 1)
        on_edge |= (self._at_top & (runs.starts < runs.stride)) | (in_last_row & (self._rows_left == 0))
        group = self._groups(runs, nodes, on_edge)

        # Groups that reach the last row become the open patches; the edge's group is patch 0.
        still_open = np.setdiff1d(group[nodes[in_last_row]], group[_EDGE])
        renumbered = np.full(group.max() + 1, _ENCLOSED)
        renumbered[np.append(group[_EDGE], still_open)] = np.arange(len(still_open) + 1)
        patch = renumbered[group]
        kept = patch != _ENCLOSED
        self._patch_weights = np.bincount(patch[kept], np.append(self._patch_weights, weights)[kept])
        self.weight = round(self._patch_weights[_EDGE])

        run = runs.holding(positions)
        self._probe_patches[probes[run >= 0]] = nodes[run[run >= 0]]
        waiting = np.flatnonzero(self._probe_patches > _EDGE)
        self._probe_patches[waiting] = patch[self._probe_patches[waiting]]

        self._last_starts = runs.starts[in_last_row] - rows * runs.stride
        self._last_ends = runs.ends[in_last_row] - rows * runs.stride
        self._last_patches, self._at_top = patch[nodes[in_last_row]], False

    def _groups(self, runs: Runs, nodes: Ints, on_edge: NDArray[np.bool_]) -> Ints:
        """The connected group of the edge, of each open patch and of each run, in that order."""
        first = np.searchsorted(np.append(self._last_ends, runs.ends), runs.starts - runs.stride, side="right")
        counts = np.searchsorted(np.append(self._last_starts, runs.starts), runs.ends - runs.stride) - first
        above = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        one = np.append(np.repeat(nodes, counts), nodes[on_edge])
        other = np.append(np.append(self._last_patches, nodes)[above], np.full(on_edge.sum(), _EDGE))
        size = len(self._patch_weights) + len(nodes)
        links = coo_array((np.ones(len(one), bool), (one, other)), shape=(size, size))
        return np.asarray(connected_components(links, directed=False)[1], np.int64)
