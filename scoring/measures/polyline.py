"""A path measured along its length. Points are complex numbers, easting + i × northing, in metres."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.findings import Problem
from scoring.site import Floats
from scoring.text import Text

Plane = NDArray[np.complex128]
Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]

MAX_LENGTH_M = 100_000
HEADING_OVER_M = 2.0


def to_plane(metres: Floats) -> Plane:
    return metres[:, 0] + 1j * metres[:, 1]


def to_rows(points: Plane) -> Floats:
    return np.column_stack([points.real, points.imag])


def runs_of(labels: NDArray[np.integer] | Mask) -> tuple[Rows, Rows]:
    """The start and the end (exclusive) of each run of equal labels."""
    changes = np.flatnonzero(labels[1:] != labels[:-1]) + 1
    return np.concatenate([[0], changes]), np.concatenate([changes, [len(labels)]])


def _nodes(points: Plane, stride_m: float) -> list[int]:
    """Each row that lies a stride from the node before. The point before a long step may be a waypoint, so it is a
    node however near, as is the last."""
    steps = np.abs(np.diff(points))
    leaps = np.append(steps >= 2 * stride_m, True)
    travelled = np.concatenate([[0], steps.cumsum()])
    # No row can be a stride away until that much has been travelled, so most are never looked at.
    earliest = np.searchsorted(travelled, travelled + stride_m - 1e-6)
    earliest -= leaps[earliest - 1]
    nodes, last, row = [0], points.item(0), max(earliest.item(0), 1)
    while row < len(points):
        point = points.item(row)
        if abs(point - last) >= stride_m or (point != last and leaps.item(row)):
            nodes.append(row)
            last, row = point, max(earliest.item(row), row + 1)
        else:
            row += 1
    return nodes


@dataclass(frozen=True)
class Polyline:
    """Length is taken between `nodes`, rows of `points` a stride apart. So the noise of a receiver adds none, whether
    the machine creeps or stands. `along` is the distance to each node."""

    points: Plane
    nodes: Rows
    along: Floats

    @classmethod
    def through(cls, metres: Floats, stride_m: float) -> Polyline:
        points = to_plane(metres)
        nodes = _nodes(points, stride_m)
        along = np.concatenate([[0], np.abs(np.diff(points[nodes])).cumsum()])
        if along[-1] > MAX_LENGTH_M:
            message = Text(
                "The path is {km:,.0f} km long, over the limit of {most} km. Check that its points are in order.",
                "路径长 {km:,.0f} 千米，超过 {most} 千米的上限。请检查各点的顺序是否正确。",
            )
            raise Problem(message.format(km=along[-1] / 1000, most=MAX_LENGTH_M // 1000), code="limit")
        return cls(points, np.array(nodes), along)

    @property
    def length(self) -> float:
        return float(self.along[-1])

    def stations(self, spacing_m: float) -> Floats:
        """The distances to the middles of equal pieces of the path."""
        return (np.arange(max(1, int(self.length / spacing_m))) + 0.5) * spacing_m

    def at(self, distances: Floats) -> Plane:
        return np.interp(distances, self.along, self.points[self.nodes])

    def headings(self, distances: Floats) -> Plane:
        """Unit vectors, taken over `HEADING_OVER_M`; 0 where the path doubles back within that."""
        half = HEADING_OVER_M / 2
        chord = self.at(distances + half) - self.at(distances - half)
        size = np.abs(chord)
        return np.where(size > 0.9 * half, chord / np.maximum(size, 1e-9), 0)

    def recorded_at(self, distance: float) -> complex:
        """As `at`, but between the two recorded points on either side, not between nodes."""
        node = min(int(np.searchsorted(self.along, distance, side="right")), len(self.nodes) - 1)
        points = self.points[self.nodes[node - 1] : self.nodes[node] + 1]
        chord = points[-1] - points[0]
        progress = ((points - points[0]) * chord.conjugate()).real / abs(chord)
        wanted = min(distance - self.along[node - 1], progress[-1])
        after = max(1, int((progress >= wanted).argmax()))
        return complex(np.interp(wanted, progress[after - 1 : after + 1], points[after - 1 : after + 1]))
