"""A map in metres, with north and a scale. Whatever is drawn is cut to the frame and simplified to its resolution.

drawing = Map("en", [site.area], title=Text("Rice", "水稻"))
drawing.raster(pixels, transform)
drawing.area(missed, HATCH, Text("Missed", "漏标"))
drawing.line(path_m, SOLID, Text("Actual path", "实际路径"))
drawing.points(samples_m, CIRCLE, Text("Samples", "采样点"))
svg = drawing.svg()
"""

from __future__ import annotations

import copy
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from scoring.evidence.picture import MARGIN, WIDTH, Picture, Point, round_step
from scoring.evidence.styles import BLANK, DARK, Marker, Style
from scoring.text import Text

_FRAME_WIDTH = WIDTH - 2 * MARGIN
_MIN_FRAME_HEIGHT, _MAX_FRAME_HEIGHT = 140, 380
_PADDING = 14
_SCALE_ROW = 26
_MAX_VERTICES = 4000
_RASTER_PIXELS_PER_UNIT = 1.5
_MAX_RASTER_BYTES = 110_000


class Map:
    """Shows all of `around`: shapely geometries, or arrays of [easting, northing] rows.

    `turn` turns the ground clockwise by that many radians, so that a slanting field can fill the frame.
    """

    def __init__(self, language: str, around: Iterable[Any], title: Text | None = None, turn: float = 0) -> None:
        self._turn = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
        points = np.vstack([_coordinates(part) for part in around] + [np.empty((0, 2))]) @ self._turn
        low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(2), np.zeros(2))
        width_m, height_m = np.maximum(high - low, 1.0)
        self._scale = float(min((_FRAME_WIDTH - 2 * _PADDING) / width_m, (_MAX_FRAME_HEIGHT - 2 * _PADDING) / height_m))
        self._height = max(_MIN_FRAME_HEIGHT, round(height_m * self._scale) + 2 * _PADDING)
        self._middle_m = (low + high) / 2
        self._picture = Picture(language, MARGIN + self._height + _SCALE_ROW, title)

    def area(self, geometry: Any, style: Style, label: Text | str | None = None) -> None:
        """Fills the polygons of `geometry`, which must not overlap. A style with no fill draws their outlines."""
        self._picture.key(style, label)
        polygons = _parts(shapely.transform(geometry, self._place), shapely.GeometryType.POLYGON)
        self._fill(_parts(self._cut(shapely.make_valid(polygons)), shapely.GeometryType.POLYGON), style)

    def line(self, line: Any, style: Style, label: Text | str | None = None) -> None:
        """`line` is an array of points, or a geometry; of polygons, the edges are drawn."""
        self._picture.key(style, label)
        if not isinstance(line, shapely.Geometry):
            points = _coordinates(line)
            line = shapely.LineString(points if len(points) > 1 else None)
        placed = shapely.transform(line, self._place)
        rings = shapely.get_rings(_parts(placed, shapely.GeometryType.POLYGON))
        lines = [*rings, *_parts(placed, shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING)]
        traces = [piece for one in lines for piece in _without_far_points(shapely.get_coordinates(one))]
        self._picture.lines(_simplified(traces, least=2), style)

    def points(self, points: Any, marker: Marker, label: Text | str | None = None) -> None:
        self._picture.key(marker, label)
        placed = self._place(_coordinates(points))
        self._picture.markers(_listed(np.unique(placed[self._in_frame(placed)].round(1), axis=0)), marker)

    def label(self, point: ArrayLike, text: Text | str) -> None:
        """Writes beside a point, on the side where there is room."""
        placed = self._place(_coordinates(point))
        for x, y in _listed(placed[self._in_frame(placed)]):
            if x < WIDTH * 0.7:
                self._picture.text(x + 8, y, text, backed=True)
            else:
                self._picture.text(x - 8, y, text, "end", backed=True)

    def raster(self, pixels: NDArray[np.uint8], transform: Iterable[float]) -> None:
        """Lays down a grey, RGB or RGBA image (rows, columns[, bands]). It hides what was drawn before.

        `transform` is (a, b, c, d, e, f) as in rasterio: easting = a × column + b × row + c, and northing likewise.
        """
        source = Image.fromarray(pixels)
        image = self._resampled(source.convert("RGBA"), transform, _RASTER_PIXELS_PER_UNIT)
        flat = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image)
        for quality in (75, 50, 30, 15, 5):
            data = io.BytesIO()
            flat.convert("L" if source.mode == "L" else "RGB").save(data, "JPEG", quality=quality, optimize=True)
            if data.tell() <= _MAX_RASTER_BYTES:
                break
        self._picture.image(MARGIN, MARGIN, _FRAME_WIDTH, self._height, data.getvalue(), "image/jpeg")

    def cells(
        self, mask: NDArray[np.bool_], transform: Iterable[float], style: Style, label: Text | str | None = None
    ) -> None:
        """Fills the true cells of a grid, which is placed as in `raster`."""
        from rasterio.features import shapes

        self._picture.key(style, label)
        shown = np.asarray(self._resampled(Image.fromarray(mask.astype(np.uint8) * 255), transform, 1)) > 127
        found = shapes(shown.astype(np.uint8), mask=shown)
        rings = [np.array(ring) + MARGIN for shape, _ in found for ring in shape["coordinates"]]
        self._picture.area(_simplified(rings, least=4, tolerance=0.75), style)

    def key(self, look: Style | Marker, label: Text | str) -> None:
        self._picture.key(look, label)

    def note(self, text: Text | str) -> None:
        self._picture.note(text)

    def svg(self) -> str:
        picture = copy.deepcopy(self._picture)
        picture.frame(MARGIN, MARGIN, _FRAME_WIDTH, self._height)
        y = MARGIN + self._height + _SCALE_ROW / 2 + 1
        length_m = round_step(60 / self._scale)
        length = length_m * self._scale
        picture.box(MARGIN, y - 3, length / 2, 6, DARK)
        picture.box(MARGIN + length / 2, y - 3, length / 2, 6, BLANK)
        picture.text(MARGIN + length + 6, y, Text("{n:g} m", "{n:g} 米").format(n=length_m))
        x = WIDTH - MARGIN - 7
        arrow = np.array([(0, 9), (5, -8), (0, -4), (-5, -8)]) @ self._turn * (1, -1) + (x, y)
        picture.area([_listed(arrow)], DARK)
        picture.text(x - 11, y, Text("N", "北"), "end")
        return picture.svg()

    def _place(self, metres: NDArray[np.float64]) -> NDArray[np.float64]:
        middle = (WIDTH / 2, MARGIN + self._height / 2)
        return np.asarray((metres @ self._turn - self._middle_m) * (self._scale, -self._scale) + middle)

    def _in_frame(self, placed: NDArray[np.float64]) -> Any:
        return ((placed >= MARGIN) & (placed <= (WIDTH - MARGIN, MARGIN + self._height))).all(axis=1)

    def _cut(self, geometries: Any) -> Any:
        return shapely.intersection(geometries, shapely.box(0, 0, WIDTH, self._height + 2 * MARGIN))

    def _fill(self, polygons: Any, style: Style) -> None:
        rings = shapely.get_rings(polygons)
        longest = rings[np.argsort(-shapely.length(rings), kind="stable")[:_MAX_VERTICES]]
        self._picture.area(_simplified([shapely.get_coordinates(ring) for ring in longest], least=4), style)

    def _resampled(self, image: Image.Image, transform: Iterable[float], density: float) -> Image.Image:
        """`image` on a grid that fills the frame, with `density` pixels to a unit."""
        a, b, c, d, e, f = tuple(transform)[:6]
        corner, across, down = self._place(np.array([[c, f], [c + a, f + d], [c + b, f + e]]))
        forward = np.column_stack([across - corner, down - corner, corner - MARGIN]) * density
        # Sampling alone would skip most pixels of a large image, so it is averaged down first.
        factor = max(1, int(1 / np.hypot(*forward[:, :2]).max()))
        backward = np.linalg.inv(np.vstack([forward, (0, 0, 1)]))[:2] / factor
        size = (round(_FRAME_WIDTH * density), round(self._height * density))
        return image.reduce(factor).transform(
            size, Image.Transform.AFFINE, backward.ravel().tolist(), Image.Resampling.BILINEAR
        )


def _coordinates(part: Any) -> NDArray[np.float64]:
    points = np.asarray(shapely.get_coordinates(part) if isinstance(part, shapely.Geometry) else part, dtype=float)
    rows = points.reshape(-1, 2)
    return np.asarray(rows[np.isfinite(rows).all(axis=1)])


def _parts(geometries: Any, *types: Any) -> Any:
    parts = shapely.get_parts(geometries)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return parts[np.isin(shapely.get_type_id(parts), types) & ~shapely.is_empty(parts)]


def _without_far_points(points: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """The pieces of a line near the frame. A wild fix would otherwise cost a renderer millions of dashes."""
    if np.abs(points).max() <= 2 * WIDTH:
        return [points]
    cut = shapely.clip_by_rect(shapely.LineString(points), -MARGIN, -MARGIN, WIDTH + MARGIN, WIDTH)
    return [shapely.get_coordinates(piece) for piece in _parts(cut, shapely.GeometryType.LINESTRING)]


def _listed(points: NDArray[np.float64]) -> list[Point]:
    return [(x, y) for x, y in points.tolist()]


def _simplified(traces: Sequence[NDArray[np.float64]], least: int, tolerance: float = 0.25) -> list[list[Point]]:
    """The traces in `_MAX_VERTICES` points in all. One that is too thin to keep `least` points stays as a stroke."""
    lines = np.array([shapely.LineString(_spaced(trace)) for trace in traces], dtype=object)
    lines = lines[np.argsort(-shapely.length(lines), kind="stable")[: _MAX_VERTICES // (least + 1)]]
    while True:
        lines = shapely.simplify(lines, tolerance, preserve_topology=False)
        if shapely.get_num_coordinates(lines).sum() <= _MAX_VERTICES:
            return [_listed(shapely.get_coordinates(line)) for line in lines]
        tolerance *= 1.6


def _spaced(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Drops points that lie on the one before, and bounds what is left, since simplifying can take quadratic time."""
    moved = np.diff((points * 4).round(), axis=0).any(axis=1)
    kept = points[np.concatenate([[True], moved])]
    return np.vstack([kept[:: len(kept) // (10 * _MAX_VERTICES) + 1], points[-1:]])
