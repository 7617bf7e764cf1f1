"""How well two polygon layers agree: the intersection over the union of the ground that each covers."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray


@dataclass(frozen=True)
class Overlap:
    """The team's ground, the true ground, and what they share. Each is a Polygon or a MultiPolygon."""

    stated: shapely.Geometry
    true: shapely.Geometry
    agreed: shapely.Geometry

    @property
    def missed_m2(self) -> float:
        return max(0.0, float(self.true.area - self.agreed.area))

    @property
    def surplus_m2(self) -> float:
        return max(0.0, float(self.stated.area - self.agreed.area))

    @property
    def iou_pct(self) -> float:
        agreed = float(self.agreed.area)
        return 100 * agreed / (agreed + self.missed_m2 + self.surplus_m2) if agreed else 0.0


def ground(shapes: NDArray[np.object_], area: shapely.Polygon) -> shapely.Geometry:
    """Valid polygons, merged so that overlaps count once, and clipped to `area`."""
    merged = shapely.disjoint_subset_union_all(shapes)
    shapely.prepare(area)
    return _polygons(merged if area.covers(merged) else shapely.intersection(merged, area))


def overlap(stated: shapely.Geometry, true: shapely.Geometry) -> Overlap:
    """Takes two results of `ground`."""
    return Overlap(stated, true, _polygons(shapely.intersection(stated, true)))


def _polygons(geometry: shapely.Geometry) -> shapely.Geometry:
    """Shapes that touch meet in lines and points, which are no ground."""
    if isinstance(geometry, shapely.Polygon | shapely.MultiPolygon):
        return geometry
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))
