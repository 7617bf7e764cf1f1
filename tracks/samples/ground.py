"""A made-up field, and its layers and aerial images. Shapes are in metres from its first corner."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import rasterio
import shapely
from affine import Affine
from numpy.typing import ArrayLike, NDArray
from pyogrio import raw
from pyproj import Transformer

from scoring.site import Floats

_EPSG = 32650
_AXES = Affine.translation(354_000, 3_896_000) @ Affine.rotation(12)


@cache
def _to_degrees() -> Transformer:
    return Transformer.from_crs(_EPSG, 4326, always_xy=True)


def _utm(points: ArrayLike) -> Floats:
    return np.column_stack(_AXES @ tuple(np.asarray(points, dtype=float).T))


def degrees(points: ArrayLike) -> Floats:
    return np.column_stack(_to_degrees().transform(*_utm(points).T)).round(9)


def corners(box: shapely.Polygon) -> list[list[float]]:
    west, south, east, north = box.bounds
    return [list(map(float, each)) for each in degrees([(west, south), (east, south), (east, north), (west, north)])]


def waves(chance: np.random.Generator, x: Floats, y: Floats, length_m: float) -> Floats:
    """Smooth noise with a deviation of about 1."""
    across, up = chance.normal(0, 2 * np.pi / length_m, (2, 4))
    phases = chance.uniform(0, 7, 4)
    total: Floats = np.sum([np.sin(a * x + b * y + c) for a, b, c in zip(across, up, phases, strict=True)], axis=0)
    return total / np.float64(2**0.5)


def roughened(shape: shapely.Geometry, chance: np.random.Generator, by_m: float, length_m: float) -> shapely.Geometry:
    """As traced by an unsteady hand."""

    def shaken(points: Floats) -> Floats:
        return points + by_m * np.column_stack([waves(chance, points[:, 0], points[:, 1], length_m) for _ in "xy"])

    return shapely.transform(shapely.segmentize(shape, length_m / 8), shaken).buffer(0)


def write_shapefile(path: Path, shapes: Sequence[shapely.Geometry]) -> Path:
    placed = shapely.transform(np.array(shapes, dtype=object), _utm)
    kind = "Point" if isinstance(shapes[0], shapely.Point) else "MultiPolygon"
    raw.write(
        path,
        shapely.to_wkb(placed),
        [np.arange(1, len(shapes) + 1)],
        ["id"],
        driver="ESRI Shapefile",
        geometry_type=kind,
        crs=f"EPSG:{_EPSG}",
    )
    return path


@dataclass(frozen=True)
class Camera:
    """Looks straight down on `view`, with north up."""

    view: shapely.Polygon
    pixel_m: float

    def shoot(self, path: Path, paint: Callable[[Floats, Floats], Floats], seen: shapely.Geometry) -> Path:
        """A GeoTIFF. `paint` gives [row, column, band] at the field's metres; what is not `seen` is masked."""
        west, south, east, north = shapely.transform(self.view, _utm).bounds
        transform = Affine(self.pixel_m, 0, west, 0, -self.pixel_m, north)
        height, width = int((north - south) / self.pixel_m) + 1, int((east - west) / self.pixel_m) + 1
        rows, columns = np.indices((height, width)) + 0.5
        x, y = (~_AXES @ transform) @ (columns, rows)
        layout = {"driver": "GTiff", "compress": "jpeg", "photometric": "ycbcr", "tiled": True, "dtype": "uint8"}
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
            rasterio.open(
                path, "w", count=3, height=height, width=width, transform=transform, crs=_EPSG, **layout
            ) as f,
        ):
            f.write(paint(x, y).clip(0, 255).astype(np.uint8).transpose(2, 0, 1))
            f.write_mask(within(seen, x, y))
        return path


def within(shape: shapely.Geometry, x: Floats, y: Floats) -> NDArray[np.bool_]:
    shapely.prepare(shape)
    return np.asarray(shapely.contains_xy(shape, x, y))
