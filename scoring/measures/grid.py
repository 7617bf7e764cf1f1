"""The 0.1 m grid on a work area's own axes, on which a tilled figure is judged."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from affine import Affine
from numpy.typing import NDArray
from rasterio.features import rasterize

from scoring.findings import Problem
from scoring.readers.georeference import apply
from scoring.site import Floats
from scoring.text import Text

CELL_M = 0.1
SURROUND_M = 9
MAX_WORK_AREA_SIDE_M = 280

Mask = NDArray[np.bool_]


def cells(length_m: float) -> int:
    return round(length_m / CELL_M)


@dataclass(frozen=True)
class Grid:
    """Covers `area` and the ground around it. `transform` takes [column, row] to the site's metres."""

    area: shapely.Polygon
    transform: Affine
    shape: tuple[int, int]

    @classmethod
    def over(cls, area: shapely.Polygon) -> Grid:
        """Columns run along the area's first side, and cell edges pass through its first corner."""
        corners = shapely.get_coordinates(area)
        east, north = corners[1] - corners[0]
        turn = Affine.rotation(math.degrees(math.atan2(north, east)))
        axes = Affine.translation(*corners[0]) @ turn @ Affine.scale(CELL_M, -CELL_M)
        placed = apply(~axes, corners).round()
        if np.ptp(placed, axis=0).max() > cells(MAX_WORK_AREA_SIDE_M):
            message = Text(
                "The work area is over {most} m long, too large for the figure score. Check its corners.",
                "作业区域边长超过 {most} 米，超出图案评分的范围。请检查边界点。",
            )
            raise Problem(message.format(most=MAX_WORK_AREA_SIDE_M), code="limit")
        first = placed.min(axis=0) - cells(SURROUND_M)
        width, height = placed.max(axis=0) + cells(SURROUND_M) - first
        return cls(area, axes @ Affine.translation(*first), (int(height), int(width)))

    @cached_property
    def inside(self) -> Mask:
        """The cells whose middles lie in the work area."""
        return np.asarray(rasterize([self.area], self.shape, transform=self.transform, dtype="uint8") > 0)

    def middles(self, rows: Floats, columns: Floats) -> Floats:
        """The middles of the cells at each of `rows` and each of `columns`, in the site's metres, row by row."""
        x, y = np.meshgrid(columns + 0.5, rows + 0.5)
        return apply(self.transform, np.column_stack([x.ravel(), y.ravel()]))
