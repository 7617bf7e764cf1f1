"""The picture of a mosaic's gaps."""

from __future__ import annotations

import numpy as np
import shapely
from affine import Affine
from rasterio.features import rasterize

from scoring.evidence.maps import Map
from scoring.evidence.styles import BOLD, CROSS_HATCH
from scoring.exact import fixed, from_float
from scoring.measures.coverage import Coverage
from scoring.site import SQUARE_METRES_PER_MU
from scoring.text import Text


def draw_gaps(coverage: Coverage, area: shapely.Polygon, title: Text, language: str) -> str:
    height, width = coverage.missing.shape
    west, south, east, north = coverage.bounds
    transform = Affine((east - west) / width, 0, west, 0, (south - north) / height, north)
    inside = rasterize([area], (height, width), transform=transform, dtype="uint8") > 0
    covered = from_float(coverage.pct)
    lost_mu = from_float(area.area * (1 - coverage.pct / 100) / SQUARE_METRES_PER_MU)

    drawing = Map(language, [area], title)
    drawing.raster(np.where(coverage.missing[..., None], np.uint8(255), coverage.colour), transform)
    lost = Text("Lost: {pct} %, {mu} mu", "丢失 {pct}%，{mu} 亩").format(pct=fixed(100 - covered), mu=fixed(lost_mu))
    drawing.cells(coverage.missing & inside, transform, CROSS_HATCH, lost)
    drawing.line(area, BOLD, Text("Target area", "目标区域"))
    return drawing.svg()
