"""Reported points against true ones, each with a circle of tolerance around it: hits, misses and false alarms."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial import KDTree

from scoring.findings import Problem
from scoring.site import Floats
from scoring.text import Text

MAX_PAIRS = 10_000_000

# A point on the circle is in it, though projecting moves it by nanometres.
_CIRCLE_SLACK_M = 1e-6
# A point on the area's edge is in it, though corners in degrees fix that edge only to a fraction of a millimetre.
_EDGE_SLACK_M = 1e-3


@dataclass(frozen=True)
class Detections:
    """`hits` and `misses` are true points (TP and FN); `false_alarms` are reported ones (FP)."""

    hits: Floats
    misses: Floats
    false_alarms: Floats

    @property
    def f1_pct(self) -> Fraction:
        twice_hit = 2 * len(self.hits)
        return Fraction(100 * twice_hit, twice_hit + len(self.false_alarms) + len(self.misses) or 1)


def inside(points: Floats, area: shapely.Polygon) -> NDArray[np.bool_]:
    widened = area.buffer(_EDGE_SLACK_M, join_style="mitre")
    shapely.prepare(widened)
    found: NDArray[np.bool_] = shapely.intersects_xy(widened, points[:, 0], points[:, 1])
    return found


def by_circle(reported: Floats, true: Floats, tolerance_m: float) -> Detections:
    """A circle that holds a point is a hit, and a point in no circle is a false alarm."""
    hit, placed = _has_neighbour(true, reported, tolerance_m), _has_neighbour(reported, true, tolerance_m)
    return Detections(true[hit], true[~hit], reported[~placed])


def one_to_one(reported: Floats, true: Floats, tolerance_m: float) -> Detections:
    """The largest matching of points to circles; every other point is a false alarm."""
    radius = tolerance_m + _CIRCLE_SLACK_M
    circles, points = KDTree(true), KDTree(reported)
    if len(true) * len(reported) > MAX_PAIRS and circles.count_neighbors(points, radius) > MAX_PAIRS:
        message = Text(
            "Too many points crowd the same places to be matched. Remove repeated points and export the layer again.",
            "同一位置聚集的点过多，无法逐一匹配。请删除重复点后重新导出图层。",
        )
        raise Problem(message, code="limit")
    pairs = circles.sparse_distance_matrix(points, radius, output_type="ndarray")
    graph = csr_array((np.ones(len(pairs), dtype=bool), (pairs["i"], pairs["j"])), shape=(len(true), len(reported)))
    partner = maximum_bipartite_matching(graph, perm_type="column")
    hit = partner >= 0
    return Detections(true[hit], true[~hit], np.delete(reported, partner[hit], axis=0))


def _has_neighbour(points: Floats, others: Floats, tolerance_m: float) -> NDArray[np.bool_]:
    distances, _ = KDTree(others).query(points, distance_upper_bound=tolerance_m + _CIRCLE_SLACK_M)
    near: NDArray[np.bool_] = np.isfinite(distances)
    return near
