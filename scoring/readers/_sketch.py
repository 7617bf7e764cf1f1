"""Small maps of what a file holds, for the desk. They show the file alone, in metres from its own corner."""

from __future__ import annotations

import numpy as np
import shapely
from pyproj import CRS

from scoring.readers.crs import Shapes
from scoring.reading import Sketch
from scoring.site import Floats

_METRES_PER_DEGREE = 111_200
_MOST_DOTS, _MOST_RINGS, _MOST_VERTICES = 400, 60, 600


def in_metres(points: Floats, crs: CRS | None) -> Floats:
    """Near enough for a picture. With no `crs`, numbers that could be degrees within one field are taken as such."""
    moved = points - points.min(axis=0)
    if crs.is_geographic if crs else np.abs(points).max() <= 360 and moved.max() < 1:
        moved *= _METRES_PER_DEGREE * np.array([abs(np.cos(np.radians(points[0, 1]))), 1])
    return np.asarray(moved.round(2))


def sketch(shapes: Shapes, crs: CRS | None) -> Sketch | None:
    """Some of the points, or the longest rings of the polygons."""
    if not len(shapes):
        return None
    if shapely.get_dimensions(shapes[0]) == 0:
        points = shapely.get_coordinates(shapes[:: len(shapes) // _MOST_DOTS + 1])
        return Sketch("map", dots=in_metres(points, crs).tolist())
    rings = shapely.get_rings(shapely.get_parts(shapes))
    rings = rings[np.argsort(-shapely.length(rings), kind="stable")[:_MOST_RINGS]]
    rings = shapely.transform(rings, lambda points: in_metres(points, crs))
    tolerance = max(shapely.total_bounds(rings).max() / 500, 0.01)
    while shapely.get_num_coordinates(lines := shapely.simplify(rings, tolerance)).sum() > _MOST_VERTICES:
        tolerance *= 2
    return Sketch("map", [shapely.get_coordinates(line).tolist() for line in lines])
