"""Decides which stations of a path count toward the tracking error, and how much of the plan they cover."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import shapely

from scoring.measures._following import (
    MAX_GAP_M,
    MIN_FOLLOWED_M,
    NO_PASS,
    ON_PASS_M,
    SPACING_M,
    Following,
    Passes,
    follow,
    run_lengths,
    run_numbers,
    step_lengths,
)
from scoring.measures.passes import Plan
from scoring.measures.polyline import Mask, Plane, Polyline, Rows, runs_of
from scoring.site import Floats

MAX_ASIDE_M = 5.0

_CELL_M = SPACING_M / 2
_FREE = np.iinfo(np.intp).max
_CROSSES_SLOPE = 0.05
_COVER_REACH_M = 1.0
_MOST_COPIES = 16


class Verdict(IntEnum):
    COUNTS = 0
    AGAINST_PLAN = 1
    """Counts too."""
    NO_PASS = 2
    """A turn, a curve or a crossing."""
    OUTSIDE = 3
    AGAIN = 4
    """Reversing, or along a metre that has counted already."""
    GAP = 5


@dataclass(frozen=True)
class Drive:
    """A path at stations `SPACING_M` apart, each with its verdict. `undriven` has rows of [start, end]."""

    line: Polyline
    stations: Floats
    points: Plane
    passes: Passes
    following: Following
    verdicts: Rows
    covered: float
    undriven: Plane

    @property
    def counts(self) -> Mask:
        return self.verdicts <= Verdict.AGAINST_PLAN

    def metres(self, verdict: Verdict) -> float:
        return float((self.verdicts == verdict).sum() * SPACING_M)


def judge(plan: Plan, line: Polyline, work_area: shapely.Polygon) -> Drive:
    passes, stations = Passes.of(plan.passes), line.stations(SPACING_M)
    points, following = line.at(stations), follow(plan, passes, line, stations)
    within, gap = inside(work_area, points), step_lengths(line, stations) > MAX_GAP_M
    on_a_pass = following.followed != NO_PASS
    beside = on_a_pass & (np.abs(following.local.imag) <= MAX_ASIDE_M)
    # Farther off, the machine is crossing the field. If that or gaps are all there is, the error is what it is.
    driving = next((each for each in (beside & ~gap, on_a_pass & ~gap) if (each & within).any()), on_a_pass)

    cells = _Cells(passes)
    first, backing = _first_drives(cells, following, driving, within)
    verdicts = np.select(
        [first & within & following.against, first & within, gap, ~within, driving | following.reversing],
        [Verdict.AGAINST_PLAN, Verdict.COUNTS, Verdict.GAP, Verdict.OUTSIDE, Verdict.AGAIN],
        Verdict.NO_PASS,
    )
    # Reversing adds nothing to the error, but a pass that was planned for it has been driven.
    as_planned = backing & ~following.against & (np.abs(following.local.imag) <= ON_PASS_M)
    driven = _driven(cells, following, points, driving & ~gap & (~backing | as_planned), first, gap)
    planned = inside(work_area, cells.points)
    covered = float(driven[planned].mean()) if planned.any() else 1.0
    return Drive(line, stations, points, passes, following, verdicts, covered, cells.stretches(planned & ~driven))


def inside(area: shapely.Polygon, points: Plane) -> Mask:
    shapely.prepare(area)
    within: Mask = shapely.intersects_xy(area, points.real, points.imag)
    return within


class _Cells:
    """All the passes cut into short cells, and numbered one after the other."""

    def __init__(self, passes: Passes) -> None:
        self.passes = passes
        self._sizes = np.ceil(passes.lengths / _CELL_M).astype(np.intp)
        self._firsts = self._sizes.cumsum() - self._sizes
        self._passes = np.repeat(np.arange(len(self._sizes)), self._sizes)
        along = (np.arange(len(self._passes)) - self._firsts[self._passes] + 0.5) * _CELL_M
        self.points: Plane = passes.starts[self._passes] + passes.directions[self._passes] * along

    def at(self, which: Rows, along: Floats) -> Rows:
        cells: Rows = self._firsts[which] + (along / _CELL_M).astype(np.intp).clip(0, self._sizes[which] - 1)
        return cells

    def under(self, which: Rows, along: Floats) -> Rows:
        """The two cells that a station stands for, as two rows."""
        return np.array([self.at(which, along - _CELL_M / 2), self.at(which, along + _CELL_M / 2)])

    def stretches(self, chosen: Mask) -> Plane:
        starts, ends = runs_of(np.where(chosen, self._passes, NO_PASS))
        return np.column_stack([self.points[starts], self.points[ends - 1]])[chosen[starts]]


def _first_drives(cells: _Cells, following: Following, driving: Mask, within: Mask) -> tuple[Mask, Mask]:
    """The stations that are the first on their metre of a pass, and those at which the machine backs up."""
    followed, along, aside = following.followed, following.local.real, following.local.imag
    labels = np.where(driving, followed, NO_PASS)
    stretches, lengths = run_numbers(labels), run_lengths(labels)
    starts, ends = runs_of(labels)
    off = np.abs(aside) > ON_PASS_M
    # A whole lane that is driven close beside the one before looks like reversing, but is the error to be measured.
    whole_lane = off & (lengths >= 0.9 * cells.passes.lengths[followed])
    backing = following.reversing & ~whole_lane
    crossing = np.abs(aside[ends - 1] - aside[starts])[stretches] > _CROSSES_SLOPE * lengths
    # What may only be the way to somewhere else leaves the metre to any other drive, even a later one.
    turns = stretches + len(starts) * np.select([off & ~within, crossing | following.reversing], [2, 1], 0)

    rows = np.flatnonzero(driving & ~backing)
    earliest = np.full(len(cells.points), _FREE)
    for under in cells.under(followed[rows], along[rows]):
        np.minimum.at(earliest, under, turns[rows])
    first = np.zeros(len(labels), bool)
    first[rows] = earliest[cells.at(followed[rows], along[rows])] % len(starts) == stretches[rows]
    # A second drive gets no scraps that the first has left.
    scraps = run_lengths(np.where(first, stretches, NO_PASS)) < np.minimum(MIN_FOLLOWED_M, lengths / 4)
    return first & ~scraps, backing


def _driven(cells: _Cells, following: Following, points: Plane, driving: Mask, first: Mask, gap: Mask) -> Mask:
    """Which cells were driven. A station covers one pass: its own or, if that has had its drive, a near copy."""
    followed, along, passes = following.followed, following.local.real, cells.passes
    driven = np.zeros(len(cells.points), bool)
    driven[cells.under(followed[driving], along[driving])] = True

    spare = np.flatnonzero(driving & ~first & ~following.reversing)
    copies = np.full((len(passes.copies), _MOST_COPIES), NO_PASS)
    for index, each in enumerate(passes.copies):
        copies[index, : len(each)] = each[:_MOST_COPIES]
    for column in copies.T[(copies != NO_PASS).any(axis=0)]:
        copy = column[followed[spare]]
        local = passes.frame(points[spare], copy)
        free = np.flatnonzero(passes.abreast(local, copy) & ~driven[cells.at(copy, local.real)])
        # Of several drives over one free cell, one takes it and the others go on to the next copy.
        drives = run_numbers(driving)[spare[free]]
        earliest = np.full(len(driven), _FREE)
        for under in cells.under(copy[free], local.real[free]):
            np.minimum.at(earliest, under, drives)
        driven |= earliest != _FREE
        spare = np.delete(spare, free[earliest[cells.at(copy[free], local.real[free])] == drives])

    # A machine begins to turn before a pass ends, and its heading is taken over 2 m.
    edges = np.flatnonzero(driving[1:] != driving[:-1])
    ends = (edges + driving[edges + 1])[~gap[edges] & ~gap[edges + 1]]
    for shift in np.arange(-_COVER_REACH_M, _COVER_REACH_M + _CELL_M / 4, _CELL_M / 2):
        driven[cells.at(followed[ends], along[ends] + shift)] = True
    return driven
