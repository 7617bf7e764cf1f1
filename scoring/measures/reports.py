"""Gives each reported position to the nearest target, by distance on the WGS84 ellipsoid."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod

from scoring.compounds import Position
from scoring.exact import from_float

_WGS84 = Geod(ellps="WGS84")


@dataclass(frozen=True)
class Nearest:
    """`target` is an index. Of targets that are equally near, it is the first."""

    target: int
    distance_m: Fraction


def nearest_targets(reports: Sequence[Position], targets: Sequence[Position]) -> list[Nearest]:
    # To a micrometre, so that the last bits of a float never decide between two targets.
    distances = [_sight(report, targets)[1].round(6) for report in reports]
    return [Nearest(int(each.argmin()), from_float(float(each.min()))) for each in distances]


def metres_from(origin: Position, points: Sequence[Position]) -> NDArray[np.float64]:
    """Rows of [east, north], true in distance and bearing from `origin`."""
    bearings, distances = _sight(origin, points)
    return np.column_stack([np.sin(bearings) * distances, np.cos(bearings) * distances])


def _sight(origin: Position, points: Sequence[Position]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    longitudes, latitudes = np.array(points, dtype=float).reshape(-1, 2).T.tolist()
    count = len(longitudes)
    bearings, _, distances = _WGS84.inv([float(origin[0])] * count, [float(origin[1])] * count, longitudes, latitudes)
    return np.radians(bearings), np.array(distances, dtype=float)
