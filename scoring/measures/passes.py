"""Finds the straight passes of a planned path, which may be dense or only waypoints, and fits a line to each."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scoring.findings import Problem
from scoring.measures.polyline import Mask, Plane, Polyline, runs_of
from scoring.site import Floats
from scoring.text import Text

MIN_PASS_M = 5.0
MAX_PIECES = 10_000

_STRIDE_M = 0.25
_FIT_SPACING_M = 0.05
_END_M = 1.0
_EXACT_TOLERANCE_M, _NOISY_TOLERANCE_M, _MAX_TOLERANCE_M = 0.03, 0.15, 0.6
_EXACT_NOISE_M = 0.005
_MAX_CURVE_RADIUS_M = 500
_GENTLE_DEGREES = 35
_ALIKE_CHORDS = 2.2
_LONG_CHORD_M = 25


@dataclass(frozen=True)
class Leg:
    """A directed piece of line. `direction` is a unit vector."""

    start: complex
    direction: complex
    length: float

    @classmethod
    def between(cls, start: complex, end: complex) -> Leg:
        length = abs(end - start)
        return cls(start, (end - start) / length if length else 1, length)

    @property
    def end(self) -> complex:
        return self.start + self.direction * self.length

    def frame(self, points: Plane) -> Plane:
        """`points` as the distance along this line + i × the distance to its left."""
        return (points - self.start) * self.direction.conjugate()

    def distance(self, points: Plane) -> Floats:
        local = self.frame(points)
        distances: Floats = np.abs(local - local.real.clip(0, self.length))
        return distances


@dataclass(frozen=True)
class Plan:
    """`bends` are the chords of everything else: turns, curves and pieces too short to be a pass."""

    passes: list[Leg]
    bends: list[Leg]


def find_passes(metres: Floats, grid_m: float = 0) -> Plan:
    """`grid_m` is the step to which the coordinates were rounded. Raises `Problem` if the plan has no pass."""
    line = Polyline.through(metres, _STRIDE_M)
    nodes = line.points[line.nodes]
    noise = _noise(nodes)
    base = _EXACT_TOLERANCE_M if noise < _EXACT_NOISE_M else _NOISY_TOLERANCE_M
    tolerance = min(max(base, 6 * noise, 1.7 * grid_m), _MAX_TOLERANCE_M)
    plan = Plan([], [])
    corners = _corners(nodes, tolerance)
    for (first, last), curved in zip(pairwise(corners), _on_curves(np.diff(nodes[corners])), strict=True):
        chord = Leg.between(complex(nodes[first]), complex(nodes[last]))
        fitted = None if curved else _fit(chord, line.points[line.nodes[first] : line.nodes[last] + 1], tolerance)
        (plan.passes if fitted else plan.bends).append(fitted or chord)
    if not plan.passes:
        raise Problem(
            Text(
                "The plan has no straight pass of 5 m or more. Check that it is the planned path, and complete.",
                "规划路径中没有长度达到 5 米的直线段。请确认文件是完整的规划路径。",
            )
        )
    return plan


def _noise(nodes: Plane) -> float:
    """The sideways scatter of the points, from how the turn angle changes, which is 0 on a line or an arc.

    The median is by length, so the long legs of a waypoint plan outweigh its corners.
    """
    steps = np.diff(nodes)
    if len(steps) < 10:
        return 0.0
    lengths = np.abs(steps)
    windows = np.lib.stride_tricks.sliding_window_view(lengths, 3)
    scatter = np.abs(np.diff(np.angle(steps[1:] / steps[:-1]))) * windows.min(axis=1) / 3
    scatter[(windows.max(axis=1) >= MIN_PASS_M / 2)] = 0
    order = np.argsort(scatter)
    weights = lengths[1:-1][order].cumsum()
    return float(scatter[order][np.searchsorted(weights, weights[-1] / 2)])


def _corners(nodes: Plane, tolerance: float) -> list[int]:
    """Douglas-Peucker, after which corners that only split a straight are taken out again."""
    corners, ends = [0], [len(nodes) - 1]
    while ends:
        departure, row = _worst(nodes, corners[-1], ends[-1])
        if departure > tolerance:
            ends.append(row)
        else:
            corners.append(ends.pop())
        if len(corners) + len(ends) > MAX_PIECES:
            message = Text(
                "The plan has over {most:,} corners. Check that it is the planned path, with its points in order.",
                "规划路径的拐点超过 {most:,} 个。请确认文件是规划路径，且各点顺序正确。",
            )
            raise Problem(message.format(most=MAX_PIECES), code="limit")
    kept = corners[:1]
    for corner, following in pairwise(corners[1:]):
        if _worst(nodes, kept[-1], following)[0] > tolerance:
            kept.append(corner)
    return [*kept, corners[-1]]


def _worst(nodes: Plane, first: int, last: int) -> tuple[float, int]:
    """How far the nodes depart from their chord, sideways or by going back along it, and where to split them."""
    if last - first < 2:
        return 0.0, first
    chord = Leg.between(complex(nodes[first]), complex(nodes[last]))
    local = chord.frame(nodes[first : last + 1])
    aside = np.abs(local - local.real.clip(0, chord.length))
    back = np.maximum.accumulate(local.real) - local.real
    if aside.max() >= back.max() or aside.max() > _MAX_TOLERANCE_M:
        return float(aside.max()), first + int(aside.argmax())
    row = int(back.argmax())
    return float(back.max()), first + (row if first + row < last else int(local.real.argmax()))


def _on_curves(chords: Plane) -> Mask:
    """Which chords stand in a run of alike ones that keeps turning gently the same way: a curve given as waypoints."""
    curved, lengths = np.zeros(len(chords), bool), np.abs(chords)
    if len(chords) < 3:
        return curved
    # Turn n leads into chord n, and turn n + 1 out of it.
    turns = np.pad(np.angle(chords[1:] * chords[:-1].conjugate(), deg=True), 1)
    ways = np.sign(turns).astype(int) * (np.abs(turns) <= _GENTLE_DEGREES)
    alike = np.maximum(lengths[1:], lengths[:-1]) <= _ALIKE_CHORDS * np.minimum(lengths[1:], lengths[:-1])
    links, sharpness = ways[1:-1] * alike, np.abs(turns[1:-1]) / (lengths[1:] + lengths[:-1] + _STRIDE_M)
    for first, last in zip(*runs_of(links), strict=True):
        keeps_turning = last - first > 1 or links[first] in (ways[first], ways[last + 1])
        # A few long legs follow a boundary from corner to corner.
        if not links[first] or not keeps_turning or (last - first < 3 and lengths[first:last].min() > _LONG_CHORD_M):
            continue
        run = np.ones(last + 1 - first, bool)
        for end, step in ((first, 1), (last, -1)) if last - first > 1 else ():
            # Where a straight meets its curve, the corner is at most half as sharp as the curve's own.
            meets = end - (step < 0)
            is_straight = lengths[end] > 1.25 * lengths[end + step] and sharpness[meets] < 0.7 * sharpness[meets + step]
            run[end - first] = not is_straight
        curved[first : last + 1] |= run
    return curved


def _fit(chord: Leg, points: Plane, tolerance: float) -> Leg | None:
    """Least squares, weighted by length and blind to the ends that already turn. None if short or curved."""
    if chord.length < MIN_PASS_M - 0.02:
        return None
    local = chord.frame(points)
    along = np.linspace(0, chord.length, int(chord.length / _FIT_SPACING_M) + 1)
    aside = np.interp(along, np.maximum.accumulate(local.real), local.imag)
    middle = (along >= _END_M) & (along <= chord.length - _END_M)
    if _is_curve(along[middle], aside[middle], len(points)):
        return None
    good = middle
    for _ in range(2):
        slope, offset = _regression(along[good], aside[good])
        residual = np.abs(aside - (offset + slope * along))
        on_line = residual <= min(4.5 * np.median(residual[middle]) + 0.003, tolerance)
        good = middle & on_line if (middle & on_line).sum() > 1 else middle
    ends = along[on_line][[0, -1]] if on_line.any() else along[[0, -1]]
    start, end = chord.start + chord.direction * (ends + 1j * (offset + slope * ends))
    fitted = Leg.between(complex(start), complex(end))
    return fitted if fitted.length >= MIN_PASS_M - 0.02 - 2 * _FIT_SPACING_M else None


def _regression(x: Floats, y: Floats) -> tuple[float, float]:
    centred = x - x.mean()
    slope = float((centred * y).sum() / (centred * centred).sum())
    return slope, float(y.mean() - slope * x.mean())


def _is_curve(along: Floats, aside: Floats, recorded: int) -> bool:
    """Whether this is the chord of a wide arc: it bows, and by far more than its points scatter."""
    span = along[-1] - along[0]
    shape = (2 * (along - along.mean()) / span) ** 2
    slope, offset = _regression(along, aside)
    flat = aside - (offset + slope * along)
    bow, level = _regression(shape, flat)
    scatter = float(np.std(flat - (level + bow * shape)))
    return recorded > 4 and abs(bow) > max(span**2 / (8 * _MAX_CURVE_RADIUS_M), 2.5 * scatter, 0.005)
