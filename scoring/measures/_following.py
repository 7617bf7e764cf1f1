"""Says which planned pass a machine is following at each station of its path, and where it is reversing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.measures.passes import Leg, Plan
from scoring.measures.polyline import HEADING_OVER_M, Mask, Plane, Polyline, Rows, runs_of
from scoring.site import Floats

SAME_DIRECTION_DEGREES = 15
MIN_FOLLOWED_M = 2.0
MAX_AGAINST_M = 0.2
MAX_GAP_M = 10.0
SPACING_M = 0.2
NO_PASS = -1
NEAR_COPY_M = 0.25
ON_PASS_M = 0.5

_TIE_M = 0.005
_ONE_LINE_M = 0.025
_TURN_DEGREES, _TURN_WITHIN_M, _TOUCHES_M = 20, 10, 4.5
_ON_BEND_M = 1.0
_CUSP_WITHIN_M, _BACKING_ASIDE_M = 20, 1.0


@dataclass(frozen=True)
class Passes:
    """The passes as arrays. `copies` lists for each the others that lie along it, in either direction."""

    starts: Plane
    directions: Plane
    lengths: Floats
    copies: Sequence[Rows]

    @classmethod
    def of(cls, legs: Sequence[Leg]) -> Passes:
        starts, directions, sizes = np.array([(leg.start, leg.direction, leg.length) for leg in legs], complex).T
        ends, copies = starts + directions * sizes, []
        for index, leg in enumerate(legs):
            rows = np.flatnonzero(np.abs((directions * leg.direction.conjugate()).real) > 0.99)
            first, last = leg.frame(starts[rows]), leg.frame(ends[rows])
            shared = np.array([first.real, last.real]).clip(0, leg.length)
            aside = first.imag + (shared - first.real) * (last - first).imag / (last - first).real
            near = (np.ptp(shared, axis=0) >= MIN_FOLLOWED_M) & (np.abs(aside).max(axis=0) <= NEAR_COPY_M)
            copies.append(rows[near & (rows != index)])
        return cls(starts, directions, sizes.real, copies)

    def frame(self, points: Plane, which: Rows) -> Plane:
        """Each point in the frame of its own pass."""
        return (points - self.starts[which]) * self.directions[which].conjugate()

    def abreast(self, local: Plane, which: Rows) -> Mask:
        abreast: Mask = (which != NO_PASS) & (local.real >= 0) & (local.real <= self.lengths[which])
        return abreast


@dataclass(frozen=True)
class Following:
    """For each station: the pass, or `NO_PASS`; the place in its frame; and how the machine travels there.

    `against` is along a pass that was planned the other way. `unplanned` is parallel to a pass, but on no planned line.
    """

    followed: Rows
    local: Plane
    against: Mask
    reversing: Mask
    unplanned: Mask


def follow(plan: Plan, passes: Passes, line: Polyline, stations: Floats) -> Following:
    points, headings = line.at(stations), line.headings(stations)
    (same, opposite), (to_same, to_opposite) = _nearest(plan.passes, points, headings, SAME_DIRECTION_DEGREES)
    # Where the plan goes out and back on one line, rounding must not decide which of the two is nearer.
    nearer = (to_opposite < to_same - _ONE_LINE_M) & passes.abreast(passes.frame(points, opposite), opposite)
    against = _against(np.where(nearer, opposite, NO_PASS), to_opposite)
    followed, distance = np.where(against, opposite, same), np.where(against, to_opposite, to_same)
    local = passes.frame(points, followed)
    followed[~passes.abreast(local, followed)] = NO_PASS

    # On a planned bend the heading sweeps past that of passes which are not being followed at all.
    off = np.flatnonzero((followed != NO_PASS) & (distance > ON_PASS_M))
    to_bend = _nearest(plan.bends, points[off], headings[off], 2 * SAME_DIRECTION_DEGREES)[1].min(axis=0)
    followed[off[to_bend < np.minimum(distance[off] / 2, _ON_BEND_M)]] = NO_PASS

    _drop_blind_gaps(followed, local.imag, line, stations)
    _drop_brief_stretches(followed, local.imag, headings)
    to_either = np.minimum(to_same, to_opposite)
    either = np.where(to_either > _BACKING_ASIDE_M, NO_PASS, np.where(nearer, opposite, same))
    reversing = _reversing(passes, either, points, headings)
    return Following(followed, local, against, reversing, (followed != NO_PASS) & (to_either > ON_PASS_M))


def step_lengths(line: Polyline, stations: Floats) -> Floats:
    """For each station, the length of the step between the two nodes on either side of it."""
    steps = np.append(np.diff(line.along), 0.0)
    return steps[np.searchsorted(line.along, stations, side="right") - 1]


def run_numbers(labels: Rows | Mask) -> Rows:
    """Numbers the runs of equal labels from 0, and gives each row the number of its run."""
    return np.concatenate([[0], (labels[1:] != labels[:-1]).cumsum()])


def run_lengths(labels: Rows | Mask) -> Floats:
    """For each station, the length in metres of its run of equal labels."""
    runs = run_numbers(labels)
    return np.bincount(runs)[runs].astype(np.float64) * SPACING_M


def _nearest(legs: Sequence[Leg], points: Plane, headings: Plane, within_degrees: float) -> tuple[Rows, Floats]:
    """The nearest leg and the distance to it: in row 0 of those in each point's direction, in row 1 of the opposite."""
    nearest, least = np.full((2, len(points)), NO_PASS), np.full((2, len(points)), np.inf)
    east, north = headings.real.copy(), headings.imag.copy()
    for index, leg in enumerate(legs if len(points) else ()):
        alike = east * leg.direction.real + north * leg.direction.imag
        rows = np.flatnonzero(np.abs(alike) >= math.cos(math.radians(within_degrees)))
        distance = leg.distance(points[rows])
        places = rows + (alike[rows] < 0) * len(points)
        nearer = distance < least.ravel()[places] - _TIE_M
        nearest.ravel()[places[nearer]], least.ravel()[places[nearer]] = index, distance[nearer]
    return nearest, least


def _against(opposite: Rows, distance: Floats) -> Mask:
    """A stretch that keeps within 0.2 m on the whole stays with the pass where it swings wider."""
    runs = run_numbers(opposite)
    sizes, close = np.bincount(runs), distance <= MAX_AGAINST_M
    mean = np.bincount(runs, np.where(opposite == NO_PASS, 0, distance)) / sizes
    whole = (mean <= MAX_AGAINST_M) | (2 * np.bincount(runs, close) >= sizes)
    against: Mask = (opposite != NO_PASS) & (whole[runs] | close)
    return against & (run_lengths(against) >= MIN_FOLLOWED_M - 1e-9)


def _drop_blind_gaps(followed: Rows, aside: Floats, line: Polyline, stations: Floats) -> None:
    """A gap in the log is bridged by a chord. Across a turn that chord was never driven, and must not count.

    It counts if the same pass is followed on both sides of it, or if it keeps its distance from the pass.
    """
    steps = np.diff(line.along)
    margin = round(HEADING_OVER_M / 2 / SPACING_M) + 1
    labels = np.pad(followed, margin + 1, constant_values=NO_PASS)
    for node in np.flatnonzero(steps > max(HEADING_OVER_M, 2 * np.median(steps) if len(steps) else 0)):
        first, last = np.searchsorted(stations, line.along[node : node + 2])
        gap = slice(first, last)
        before, after = labels[first], labels[last + 2 * margin + 1]
        if before == after != NO_PASS:
            continue
        seen = aside[gap][followed[gap] != NO_PASS]
        drift = np.ptp(seen) if len(seen) else 0
        if drift > min(NEAR_COPY_M, 0.02 * len(seen) * SPACING_M):
            followed[gap] = NO_PASS


def _drop_brief_stretches(followed: Rows, aside: Floats, headings: Plane) -> None:
    """Drops what follows a pass for under 2 m, and the part of an unplanned turn that sweeps past its direction."""
    # Passes that overlap on one line are one pass to a machine that drives along it.
    hands_over = (followed[1:] != NO_PASS) & (followed[:-1] != NO_PASS) & (np.abs(np.diff(aside)) < NEAR_COPY_M)
    breaks = (np.diff(followed) != 0) & ~hands_over
    starts, ends = runs_of(np.concatenate([[0], breaks.cumsum()]))
    lengths = (ends - starts) * SPACING_M
    swept = np.abs(np.angle(headings[ends - 1] * headings[starts].conjugate(), deg=True))
    apart = np.minimum.reduceat(np.abs(aside), starts) > ON_PASS_M
    turning = (swept > _TURN_DEGREES) & (lengths < np.where(apart, _TURN_WITHIN_M, _TOUCHES_M))
    followed[np.repeat(turning | (lengths < MIN_FOLLOWED_M - 1e-9), ends - starts)] = NO_PASS


def _reversing(passes: Passes, nearest: Rows, points: Plane, headings: Plane) -> Mask:
    """A path does not show which way the machine faces, but it shows where it goes to and fro on one pass.

    There the first way is forward, unless the machine goes clearly farther the other way: it backed up to the start.
    """
    lines = np.array([min([index, *copies]) for index, copies in enumerate(passes.copies)])[nearest]
    aside = passes.frame(points, lines).imag
    ways = np.where((headings * passes.directions[lines].conjugate()).real > 0, 1, -1)
    labels = np.where(passes.abreast(passes.frame(points, nearest), nearest), (lines + 1) * ways, 0)
    starts, ends = runs_of(labels)
    kept = (labels[starts] != 0) & ((ends - starts) * SPACING_M >= 1)
    starts, ends = starts[kept], ends[kept]
    reversing = np.zeros(len(points), bool)
    if not len(starts):
        return reversing
    left, met = ends[:-1] - 1, starts[1:]
    joined = (lines[left] == lines[met]) & ((met - left) * SPACING_M <= _CUSP_WITHIN_M)
    on_pass = np.minimum(np.abs(aside[left]), np.abs(aside[met])) <= ON_PASS_M
    joined &= (ways[left] == ways[met]) | (on_pass & (np.abs(aside[left] - aside[met]) <= ON_PASS_M))
    visits = np.concatenate([[0], (~joined).cumsum()])
    as_first = ways[starts] == ways[starts[runs_of(visits)[0]]][visits]
    first_leads = np.bincount(visits, (ends - starts) * np.where(as_first, 1.25, -1)) >= 0
    for run in np.flatnonzero(as_first != first_leads[visits]):
        reversing[starts[run] : ends[run]] = True
    return reversing
