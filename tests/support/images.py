"""Synthetic aerial images of a tilled figure, and a writer of images in every form."""

import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
import shapely
from affine import Affine
from PIL import Image
from pyproj import Transformer
from scipy import ndimage

from scoring.measuring import Given
from tracks.parts import figure, tillage

GREEN, STRAW, DRY_GRASS = (78, 122, 58), (196, 178, 116), (150, 140, 96)
DARK_SOIL, RED_SOIL, PALE_SOIL = (84, 66, 50), (128, 78, 54), (190, 168, 146)
DARK_STRAW = tuple(0.55 * level for level in STRAW)

SIDE_M = 40
WORK_AREA = shapely.box(0, 0, SIDE_M, SIDE_M)
LETTERS = (
    shapely.box(4, 28, 17, 32) | shapely.box(8.5, 8, 12.5, 32),
    shapely.box(24, 8, 28, 32) | shapely.box(24, 8, 36, 12),
)
BACKGROUND = WORK_AREA - shapely.union_all(LETTERS)


def write_image(path, bands, transform=None, crs=None, *, mask=None, palette=None, **options):
    """`bands` is [band, row, column]."""
    count, height, width = bands.shape
    shape = {"count": count, "height": height, "width": width, "dtype": bands.dtype}
    with warnings.catch_warnings(), rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True):
        warnings.simplefilter("ignore")
        with rasterio.open(path, "w", **{"driver": "GTiff", **shape, **options}, transform=transform, crs=crs) as file:
            if palette:
                file.write_colormap(1, palette)
            file.write(bands)
            if mask is not None:
                file.write_mask(mask)
    return path


@dataclass(frozen=True)
class Scene:
    """A work area of `SIDE_M`, whose own metres start at `origin` and are turned by `angle` degrees.

    `shadow` is the light that is left under a cloud, and `penumbra_m` the softness of its edge.
    """

    cover: tuple = STRAW
    soil: tuple = DARK_SOIL
    shadow: float = 1
    penumbra_m: float = 2.5
    wheel_marks: bool = False
    gains: tuple = (1, 1, 1)
    texture: float = 0.05
    margin_m: float = 10
    pixel_m: float = 0.12
    seed: int = 0
    epsg: int = 32650
    origin: tuple = (415_170.0, 4_320_560.0)
    angle: float = 23

    @property
    def axes(self):
        return Affine.translation(*self.origin) @ Affine.rotation(self.angle)

    def degrees(self, points):
        to_degrees = Transformer.from_crs(self.epsg, 4326, always_xy=True)
        return np.column_stack(to_degrees.transform(*(self.axes @ tuple(np.transpose(points))))).round(10)

    def corners(self, margin=0):
        low, high = -margin, SIDE_M + margin
        return self.degrees([(low, low), (high, low), (high, high), (low, high)]).tolist()

    def render(self, x, y, tilled):
        """[row, column, band] at the work area's metres `x`, `y`. With `tilled` None it is the shot before the run."""
        ground, shot = np.random.default_rng(self.seed), np.random.default_rng([self.seed, tilled is None])
        growth = np.exp(_waves(ground, x, y, 12)[..., None] * (0.06, 0.04, 0.06))
        tufts = ndimage.gaussian_filter(ground.normal(size=x.shape), 1) * 3.5 * self.texture
        colour = np.multiply(self.cover, growth) * np.exp(tufts)[..., None]
        if tilled is not None:
            soil = 0.05 * _waves(shot, x, y, 15) + 0.05 * np.sin(y * 15) + shot.normal(0, self.texture, x.shape)
            soil = np.multiply(self.soil, np.exp(soil)[..., None])
            colour = np.where(shapely.contains_xy(tilled, x, y)[..., None], soil, colour)
            if self.wheel_marks:
                marks = (np.abs(y % 1.8 - 0.9) < 0.17) & (np.abs(x - SIDE_M / 2) < SIDE_M / 2 + 5) & (y > 0)
                colour = np.where((marks & (y < SIDE_M))[..., None], 0.4 * colour + 0.4 * soil, colour)
            colour = colour * self.gains
        middle = shot.uniform(5, SIDE_M - 5, 2)
        within = 15 + 2 * _waves(shot, x, y, 40) - np.hypot(x - middle[0], y - middle[1])
        cloud = (1 + np.tanh(within / self.penumbra_m)) / 2
        # Shade is lit by the sky, and so is bluer.
        light = np.power(self.shadow, cloud[..., None] * (1.05, 1, 0.9)) * (1 + 0.002 * (x - y))[..., None]
        blurred = ndimage.gaussian_filter(colour * light, (0.5, 0.5, 0))
        return (blurred + shot.normal(0, 2, blurred.shape)).clip(0, 255).astype(np.uint8)

    def geotiff(self, path, tilled):
        """North up, and masked beyond `margin_m` around the work area."""
        shown = WORK_AREA.buffer(self.margin_m, join_style="mitre")
        west, south, east, north = shapely.affinity.affine_transform(shown, self.axes.to_shapely()).bounds
        transform = Affine(self.pixel_m, 0, west, 0, -self.pixel_m, north)
        rows, columns = np.indices((int((north - south) / self.pixel_m) + 1, int((east - west) / self.pixel_m) + 1))
        x, y = (~self.axes @ transform) @ (columns + 0.5, rows + 0.5)
        bands, mask = self.render(x, y, tilled).transpose(2, 0, 1), shapely.contains_xy(shown, x, y)
        return write_image(path, bands, transform, self.epsg, mask=mask, compress="jpeg", photometric="ycbcr")

    def photo(self, path, tilled, orientation=1):
        """Writes an oblique photo, stored as a camera would for `orientation`, and returns its `image_corners`."""
        camera = np.array([[8.0, 0.9, 90], [0.5, -7.4, 400], [0.001, 0.002, 1]])
        rows, columns = np.indices((480, 560)) + 0.5
        x, y, depth = np.tensordot(np.linalg.inv(camera), [columns, rows, np.ones_like(rows)], 1)
        save_photo(path, self.render(x / depth, y / depth, tilled), orientation)
        u, v, depth = camera @ [[0, SIDE_M, SIDE_M, 0], [0, 0, SIDE_M, SIDE_M], [1, 1, 1, 1]]
        return np.column_stack([u / depth, v / depth]).round(1).tolist()

    def layer(self, path, shapes=LETTERS, names=None):
        features = [
            {
                "type": "Feature",
                "properties": {"char": names[index]} if names else {},
                "geometry": shape.__geo_interface__,
            }
            for index, shape in enumerate(shapely.transform(np.array(shapes), self.degrees))
        ]
        Path(path).write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return path

    def given(self, folder, tilled=BACKGROUND, *, before=True):
        """What the figure's measurement is given, with its files written into `folder`."""
        values = {
            tillage.FIELD: self.corners(10),
            tillage.WORK_AREA: self.corners(),
            figure.FIGURE: self.layer(folder / "figure.geojson"),
            figure.AFTER_IMAGE: self.geotiff(folder / "after.tif", tilled),
        }
        return Given(values | ({figure.BEFORE_IMAGE: self.geotiff(folder / "before.tif", None)} if before else {}))


def save_photo(path, shown, orientation):
    """Stores the pixels so that a browser, which obeys `orientation`, shows `shown`."""
    turn = Image.Transpose
    undo = {2: turn.FLIP_LEFT_RIGHT, 3: turn.ROTATE_180, 4: turn.FLIP_TOP_BOTTOM, 5: turn.TRANSPOSE}
    undo |= {6: turn.ROTATE_90, 7: turn.TRANSVERSE, 8: turn.ROTATE_270}
    image, exif = Image.fromarray(shown), Image.Exif()
    exif[0x0112] = orientation
    (image.transpose(undo[orientation]) if orientation in undo else image).save(path, exif=exif, quality=88)
    return path


def _waves(random, x, y, length_m):
    """Smooth noise with a deviation of about 1."""
    waves = zip(random.normal(0, 2 * np.pi / length_m, (6, 2)), random.uniform(0, 7, 6), strict=True)
    return sum(np.sin(across * x + up * y + phase) for (across, up), phase in waves) / 3**0.5
