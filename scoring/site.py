"""The ground that a track is run on, in metres of its WGS84 UTM zone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer

from scoring.compounds import Position
from scoring.findings import Problem
from scoring.text import Text

Floats = NDArray[np.float64]

SQUARE_METRES_PER_MU = 10_000 / 15
MAX_SITE_WIDTH_M = 5_000


@lru_cache(maxsize=8)
def _to_utm(epsg: int) -> Transformer:
    return Transformer.from_crs(4326, epsg, always_xy=True)


@dataclass(frozen=True)
class Site:
    """`area` is the polygon of the corners that the site was made from; `longitude` and `latitude` are its middle."""

    epsg: int
    longitude: float
    latitude: float
    area: shapely.Polygon

    @classmethod
    def around(cls, corners: Sequence[Position]) -> Site:
        """Raises `Problem` if the corners, in their order, do not outline an area."""
        longitude, latitude = (float(mean) for mean in np.array(corners, dtype=float).mean(axis=0))
        epsg = (32600 if latitude >= 0 else 32700) + int((longitude + 180) // 6) % 60 + 1
        return cls(epsg, longitude, latitude, cls(epsg, longitude, latitude, shapely.Polygon()).outline(corners))

    def metres(self, degrees: ArrayLike | Sequence[Position]) -> Floats:
        """Rows of [longitude, latitude] as rows of [easting, northing]; infinite where the projection fails."""
        points = np.asarray(degrees, dtype=float).reshape(-1, 2)
        return np.column_stack(_to_utm(self.epsg).transform(points[:, 0], points[:, 1]))

    def outline(self, corners: Sequence[Position]) -> shapely.Polygon:
        """The polygon through `corners`. Raises `Problem` if it crosses itself, is empty or is far too large."""
        points = self.metres(corners)
        if not np.isfinite(points).all() or np.ptp(points, axis=0).max() > MAX_SITE_WIDTH_M:
            raise Problem(
                Text(
                    "The corners lie more than {most} m apart. Check each for a typing error.",
                    "角点之间相距超过 {most} 米。请逐个检查是否录入有误。",
                ).format(most=MAX_SITE_WIDTH_M)
            )
        polygon = shapely.Polygon(points)
        if not polygon.is_valid or polygon.area < 1:
            raise Problem(
                Text(
                    "The corners do not outline an area. List them in order around its edge.",
                    "这些角点不能围成一块区域。请沿边界依次列出。",
                )
            )
        return polygon
