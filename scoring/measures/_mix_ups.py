"""Tells a layer that was misunderstood from one that is merely poor. It changes no figure.

Each test asks whether one simple change would turn a bad result into a good one. Ground is sampled, so that the cost
does not grow with the detail of an outline.
"""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from scoring.measures.detections import by_circle
from scoring.measures.overlap import Overlap
from scoring.site import Floats

GOOD_PCT = 95

_GRID = 256
_EDGE_SAMPLES = 300
_NEAR_EDGE_M = 0.5
_VOTERS, _NEIGHBOURS, _LEAST_HITS = 200, 12, 5
_FLOOD_RATIO, _LEAST_FLOOD = 5, 50


def is_far_better(pct: float, than: float) -> bool:
    """Whether a result is good, and makes up for most of what `than` lost."""
    return pct >= 75 and 100 - pct < (100 - than) / 3


def is_inverse(found: Overlap, area: shapely.Polygon) -> bool:
    """The team's ground avoids the true ground, and stops where that begins."""
    if found.stated.is_empty or found.agreed.area > 0.15 * min(found.true.area, found.stated.area):
        return False
    edge = _edge_points(found.true, area)
    return bool(edge.size and _near(found.stated.boundary, edge).mean() > 0.6)


def has_background(found: Overlap, shapes: NDArray[np.object_], area: shapely.Polygon) -> bool:
    """The team's ground fills the area, or goes on beyond the true outline where its own `shapes` have a seam."""
    if found.iou_pct > 85 or found.agreed.area < 0.9 * found.true.area:
        return False
    if found.stated.area > 0.97 * area.area:
        return True
    edge = _edge_points(found.true, area)
    rings = shapely.multilinestrings(shapely.get_rings(shapely.get_parts(shapes)))
    return bool(edge.size and (_near(rings, edge) & ~_near(found.stated.boundary, edge)).mean() > 0.6)


def ground_is_shifted(found: Overlap, area: shapely.Polygon) -> bool:
    if found.stated.is_empty or not 0.5 < found.stated.area / found.true.area < 2:
        return False
    west, south, east, north = shapely.total_bounds([found.stated, found.true])
    step = max(east - west, north - south) / _GRID
    x, y = np.meshgrid(np.arange(west + step / 2, east, step), np.arange(south + step / 2, north, step))
    shapely.prepare([found.stated, found.true, area])
    stated, true = (shapely.contains_xy(each, x, y) for each in (found.stated, found.true))
    size = np.multiply(x.shape, 2)
    one, other = (np.fft.rfft2(each, size.tolist(), (0, 1)) for each in (stated, true))
    peak = np.array(np.unravel_index(np.fft.irfft2(one * other.conj(), size.tolist(), (0, 1)).argmax(), size))
    # The grid finds a large shift whatever else is wrong; the centroids find one that is smaller than a cell.
    middles = shapely.get_coordinates(shapely.centroid([found.stated, found.true]))
    for dx, dy in (((peak + size // 2) % size - size // 2)[::-1] * step, middles[0] - middles[1]):
        seen, moved = shapely.contains_xy(area, x + dx, y + dy), shapely.contains_xy(found.stated, x + dx, y + dy)
        agreed = (moved & true).sum()
        # What the shift took out of the area is not held against it, but most of both layers must take part.
        whole = agreed > 0.6 * max(stated.sum(), true.sum())
        if whole and is_far_better(100 * agreed / ((moved | true) & seen).sum(), _iou_pct(stated, true, seen)):
            return True
    return False


def points_are_shifted(reported: Floats, true: Floats, tolerance_m: float, f1_pct: float) -> bool:
    """Each true point votes for the offsets of the reported ones near it, or near it once the middles are aligned."""
    if min(len(reported), len(true)) < _LEAST_HITS:
        return False
    voters, tree = true[:: len(true) // _VOTERS + 1], KDTree(reported)
    for start in (np.zeros(2), np.median(reported, axis=0) - np.median(true, axis=0)):
        nearest = tree.query(voters + start, min(_NEIGHBOURS, len(reported)))[1]
        offsets = (reported[nearest] - voters[:, None]).reshape(-1, 2)
        votes = KDTree(offsets).query_ball_point(offsets, tolerance_m)
        moved = by_circle(reported - offsets[max(votes, key=len)].mean(axis=0), true, tolerance_m)
        if len(moved.hits) >= _LEAST_HITS and float(moved.f1_pct) >= max(60, f1_pct + (100 - f1_pct) / 2, f1_pct + 15):
            return True
    return False


def is_flood(reported: Floats, true: Floats) -> bool:
    """So many points that they mark something else, such as every plant or every pixel."""
    return len(reported) > max(_FLOOD_RATIO * len(true), len(true) + _LEAST_FLOOD)


def _iou_pct(one: NDArray[np.bool_], other: NDArray[np.bool_], seen: NDArray[np.bool_]) -> float:
    return float(100 * (one & other & seen).sum() / max(1, ((one | other) & seen).sum()))


def _edge_points(ground: shapely.Geometry, area: shapely.Polygon) -> NDArray[np.object_]:
    """Evenly along the outline of `ground`, but not where the area has cut it."""
    points = shapely.line_interpolate_point(ground.boundary, np.linspace(0, 1, _EDGE_SAMPLES), normalized=True)
    return np.asarray(points[~_near(area.boundary, points)])


def _near(lines: shapely.Geometry, points: NDArray[np.object_]) -> NDArray[np.bool_]:
    shapely.prepare(lines)
    return np.asarray(shapely.dwithin(lines, points, _NEAR_EDGE_M))
