"""The tracking error: how far the actual path runs beside the planned pass that it is following."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from scoring.findings import Problem
from scoring.measures.passes import Leg, Plan
from scoring.measures.polyline import HEADING_OVER_M, Mask, Plane, Polyline, Rows, runs_of, to_rows
from scoring.site import Floats
from scoring.text import Text

SAME_DIRECTION_DEGREES = 15
MIN_FOLLOWED_M = 2.0
MAX_ASIDE_M = 5.0
STRIDE_M = 0.5

_SPACING_M = 0.2
_NO_PASS = -1
_SAME_LINE_M = 0.25
_TURN_DEGREES, _TURN_WITHIN_M, _TURN_ASIDE_M = 20, 10, 0.5
_COVER_SPACING_M, _COVER_REACH_M = 0.25, 1.0


@dataclass(frozen=True)
class Tracking:
    """Errors are in metres, positive to the left of the pass. Distances count only the stretches that count.

    `profile` has rows of [distance, error] all along them; `samples` has such a row for each of `sample_points`.
    `covered` is the share of the passes' length in the work area that was driven.
    """

    samples: Floats
    sample_points: Floats
    profile: Floats
    covered: float


def measure_tracking(plan: Plan, actual: Floats, work_area: shapely.Polygon, count: int, chance: float) -> Tracking:
    """`chance`, in [0, 1), places the first sample. Raises `Problem` if no stretch counts."""
    shapely.prepare(work_area)
    line = Polyline.through(actual, STRIDE_M)
    stations = line.stations(_SPACING_M)
    points = line.at(stations)
    followed, local = _following(plan, line, stations)
    counts = (followed != _NO_PASS) & _inside(work_area, points)
    beside = (followed != _NO_PASS) & (np.abs(local.imag) <= MAX_ASIDE_M)
    if (counts & beside).any():
        # Farther off, the machine is crossing the field. If that is all it did, the error is what it is.
        counts &= beside
    rows = np.flatnonzero(counts)
    if not len(rows):
        raise Problem(
            Text(
                "No stretch of the actual path follows a planned straight pass inside the work area, so there is no "
                "tracking error to measure. Check that both paths belong to this run.",
                "实际作业路径在作业区域内没有任何一段沿规划直线段行驶，无法计算跟踪误差。请确认两个路径文件都属于本次比赛。",
            )
        )

    places = (np.arange(count) + chance) * len(rows) / count
    sampled = rows[np.minimum(places.astype(int), len(rows) - 1)]
    distances = stations[sampled] + (places % 1 - 0.5) * _SPACING_M
    found = np.array([line.recorded_at(distance) for distance in distances])
    errors = [plan.passes[index].frame(point).imag for index, point in zip(followed[sampled], found, strict=True)]
    # A pass along the edge of the work area is driven even if the machine keeps just outside.
    driven = counts | beside
    return Tracking(
        samples=np.column_stack([places * _SPACING_M, errors]),
        sample_points=to_rows(found),
        profile=np.column_stack([(np.arange(len(rows)) + 0.5) * _SPACING_M, local.imag[rows]]),
        covered=_covered(plan.passes, work_area, points[driven], followed[driven], local.imag[driven]),
    )


def _inside(area: shapely.Polygon, points: Plane) -> Mask:
    inside: Mask = shapely.intersects_xy(area, points.real, points.imag)
    return inside


def _following(plan: Plan, line: Polyline, stations: Floats) -> tuple[Rows, Plane]:
    """For each station, the pass that it follows and its place in that pass's frame."""
    points, headings = line.at(stations), line.headings(stations)
    followed, distance = _nearest(plan.passes, points, headings, SAME_DIRECTION_DEGREES)
    starts, directions, lengths = np.array([(leg.start, leg.direction, leg.length) for leg in plan.passes]).T
    local = (points - starts[followed]) * directions[followed].conjugate()
    followed[(local.real < 0) | (local.real > lengths.real[followed])] = _NO_PASS

    # On a planned bend the heading sweeps past that of passes which are not being followed at all.
    off = np.flatnonzero((followed != _NO_PASS) & (distance > _TURN_ASIDE_M))
    _, to_bend = _nearest(plan.bends, points[off], headings[off], 2 * SAME_DIRECTION_DEGREES)
    followed[off[to_bend < np.minimum(distance[off] / 2, _TURN_ASIDE_M)]] = _NO_PASS

    _drop_blind_gaps(followed, local.imag, line, stations)
    _drop_brief_stretches(followed, local.imag, headings)
    return followed, local


def _nearest(legs: Sequence[Leg], points: Plane, headings: Plane, within_degrees: float) -> tuple[Rows, Floats]:
    """The nearest leg in each point's direction, and the distance to it."""
    nearest, least = np.full(len(points), _NO_PASS), np.full(len(points), np.inf)
    east, north = headings.real.copy(), headings.imag.copy()
    for index, leg in enumerate(legs if len(points) else ()):
        alike = east * leg.direction.real + north * leg.direction.imag
        rows = np.flatnonzero(alike >= math.cos(math.radians(within_degrees)))
        distance = leg.distance(points[rows])
        nearer = distance < least[rows]
        nearest[rows[nearer]], least[rows[nearer]] = index, distance[nearer]
    return nearest, least


def _drop_blind_gaps(followed: Rows, aside: Floats, line: Polyline, stations: Floats) -> None:
    """A gap in the log is bridged by a chord. Across a turn that chord was never driven, and must not count.

    It counts if the same pass is followed on both sides of it, or if it keeps its distance from the pass.
    """
    steps = np.diff(line.along)
    margin = round(HEADING_OVER_M / 2 / _SPACING_M) + 1
    labels = np.pad(followed, margin + 1, constant_values=_NO_PASS)
    for node in np.flatnonzero(steps > max(HEADING_OVER_M, 2 * np.median(steps) if len(steps) else 0)):
        first, last = np.searchsorted(stations, line.along[node : node + 2])
        gap = slice(first, last)
        before, after = labels[first], labels[last + 2 * margin + 1]
        if before == after != _NO_PASS:
            continue
        seen = aside[gap][followed[gap] != _NO_PASS]
        drift = np.ptp(seen) if len(seen) else 0
        if drift > min(_SAME_LINE_M, 0.02 * len(seen) * _SPACING_M):
            followed[gap] = _NO_PASS


def _drop_brief_stretches(followed: Rows, aside: Floats, headings: Plane) -> None:
    """Drops what follows a pass for under 2 m, and the part of an unplanned turn that sweeps past its direction."""
    # Passes that overlap on one line are one pass to a machine that drives along it.
    hands_over = (followed[1:] != _NO_PASS) & (followed[:-1] != _NO_PASS) & (np.abs(np.diff(aside)) < 0.1)
    breaks = (np.diff(followed) != 0) & ~hands_over
    starts, ends = runs_of(np.concatenate([[0], breaks.cumsum()]))
    lengths = (ends - starts) * _SPACING_M
    swept = np.abs(np.angle(headings[ends - 1] * headings[starts].conjugate(), deg=True))
    apart = np.minimum.reduceat(np.abs(aside), starts) > _TURN_ASIDE_M
    turning = (swept > _TURN_DEGREES) & (lengths < _TURN_WITHIN_M) & apart
    followed[np.repeat(turning | (lengths < MIN_FOLLOWED_M - 1e-9), ends - starts)] = _NO_PASS


def _covered(passes: Sequence[Leg], work_area: shapely.Polygon, points: Plane, followed: Rows, aside: Floats) -> float:
    directions = np.array([leg.direction for leg in passes])
    feet = points - 1j * directions[followed] * aside
    planned = driven = 0
    for leg in passes:
        probes = np.arange(_COVER_SPACING_M / 2, leg.length, _COVER_SPACING_M)
        probes = probes[_inside(work_area, leg.start + leg.direction * probes)]
        # A pass that is planned twice is covered by driving along either copy.
        local = leg.frame(feet[((directions * leg.direction.conjugate()).real > 0.99)[followed]])
        along = np.sort(local.real[np.abs(local.imag) < _SAME_LINE_M])
        reached = np.searchsorted(along, probes + _COVER_REACH_M) > np.searchsorted(along, probes - _COVER_REACH_M)
        planned, driven = planned + len(probes), driven + int(reached.sum())
    return driven / planned if planned else 1.0
