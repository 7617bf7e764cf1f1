"""Seeded synthetic fields on the figure's grid, with the mask of what was truly tilled.

They have what `images.Scene` lacks: rough cover, soil that dries, lanes that end raggedly, and a second flight.
"""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
import shapely
from PIL import Image
from scipy import ndimage
from skimage.transform import SimilarityTransform, warp

from scoring.measures.figure import characters, compare
from scoring.measures.grid import Grid
from scoring.measures.rectify import View
from scoring.measures.tilled import classify
from tracks.parts.figure_images import _doubts

# Strokes as (x0, y0, x1, y1) in a unit square.
CHARACTERS = {
    "王": [(0, 1, 1, 1), (0.1, 0.5, 0.9, 0.5), (0, 0, 1, 0), (0.5, 0, 0.5, 1)],
    "山": [(0, 0, 1, 0), (0, 0, 0, 0.6), (1, 0, 1, 0.6), (0.5, 0, 0.5, 1)],
    "日": [(0.1, 0, 0.1, 1), (0.9, 0, 0.9, 1), (0.1, 0, 0.9, 0), (0.1, 0.5, 0.9, 0.5), (0.1, 1, 0.9, 1)],
    "大": [(0, 0.65, 1, 0.65), (0.5, 1, 0.5, 0.55), (0.5, 0.55, 0.05, 0), (0.5, 0.55, 0.95, 0)],
    "上": [(0, 0, 1, 0), (0.4, 0, 0.4, 1), (0.4, 0.6, 0.9, 0.6)],
    "F": [(0, 0, 0, 1), (0, 1, 1, 1), (0, 0.5, 0.7, 0.5)],
}
# The colour, the depth of the rows, and the unevenness of the hue.
COVERS = {
    "grass": ((84, 122, 62), 0.02, 0.05),
    "stubble": ((150, 142, 104), 0.07, 0.03),
    "hay": ((134, 140, 114), 0.14, 0.02),
    "straw": ((196, 178, 116), 0.05, 0.02),
}
SOILS = {"dry": (172, 158, 140), "grey": (136, 130, 126), "dark": (84, 68, 56), "red": (140, 92, 66)}


def noise(chance, shape, cells):
    """Smooth over about `cells` (a number, or one for rows and one for columns), with a deviation of 1."""
    coarse = chance.normal(size=(np.divide(shape, cells) + 2).astype(int)).astype(np.float32)
    return np.asarray(Image.fromarray(coarse).resize(shape[::-1], Image.BICUBIC)) / 0.8


def cover_texture(name, chance, shape):
    colour, rows, hue = COVERS[name]
    y, x = np.indices(shape)
    turn = chance.uniform(0, np.pi)
    phase = (x * np.cos(turn) + y * np.sin(turn)) / chance.uniform(1.2, 2.5) + 2 * noise(chance, shape, 60)
    light = rows * np.sin(phase) + sum(0.035 * noise(chance, shape, cells) for cells in (1.5, 4, 15, 90))
    green = hue * (noise(chance, shape, 70) + noise(chance, shape, 6) / 2)
    return colour * np.exp(light[..., None] + green[..., None] * (-0.5, 0.3, -0.6))


def soil_texture(name, chance, shape):
    light = sum(0.022 * noise(chance, shape, cells) for cells in (1.3, (3, 40), 100))
    return SOILS[name] * np.exp(light[..., None] + 0.01 * noise(chance, shape, 50)[..., None] * (1, 0, -1))


@dataclass(frozen=True)
class Field:
    """`drawn` is right, mirrored, moved, strokes lost, half done, strips missed, inverted, none or untouched.

    `drying` is none, bands or gradual, and `around` is cover, headland (tilled at the lanes' ends) or bare.
    `cloud` is the light left in its shadow, and `spill_m` the width over which soil thins out at a border.
    """

    cover: str = "stubble"
    soil: str = "dry"
    text: str = "王F"
    drawn: str = "right"
    drying: str = "none"
    around: str = "cover"
    cloud: float = 1
    tractor: bool = False
    spill_m: float = 0.1
    pixel_m: float = 0.1
    flight: tuple = (1.2, -0.8, 1)
    size_m: tuple = (50, 36)
    stroke_m: float = 3
    seed: int = 0

    def make(self, covers=cover_texture, soils=soil_texture):
        """The grid, the target, the views after and before the run, and the true mask."""
        chance = np.random.default_rng(self.seed)
        grid = Grid.over(shapely.Polygon(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * self.size_m))
        target = characters(grid, self.shapes(), list(self.text))
        tilled = self._tilled(grid, target > 0, chance)
        cover, soil = covers(self.cover, chance, grid.shape), soils(self.soil, chance, grid.shape)
        if self.around == "bare":
            near = ndimage.maximum_filter(grid.inside, 1 + 20 * chance.integers(0, 5))
            cover = np.where(near[..., None], cover, soil[::-1, ::-1] * chance.uniform(0.9, 1.1))
        y, x = np.indices(grid.shape)
        wet = {"none": 0 * y, "bands": (y - 90) // (18 * chance.integers(2, 5)) % 2, "gradual": y / len(y)}[self.drying]
        soil = soil * (1 - chance.uniform(0.25, 0.4) * wet)[..., None]
        share = ndimage.gaussian_filter(tilled.astype(float), self.spill_m * 4)
        share = (share + share * (1 - share) * noise(chance, grid.shape, 2) * min(1, 2 * self.spill_m)).clip(0, 1)
        after = cover + share[..., None] * (soil - cover)
        if self.tractor:
            rows, columns = np.nonzero(ndimage.minimum_filter(tilled & grid.inside, 51))
            for at in chance.integers(len(rows), size=1) if len(rows) else ():
                top, left = rows[at] - 20, columns[at] - 25
                after[top : top + 30, left + 8 : left + 50] *= 0.4
                after[top + 18 : top + 40, left : left + 45] = (40, 90, 190) if self.seed % 2 else (185, 45, 35)
        middle = chance.uniform(0.2, 0.8, 2) * grid.shape
        within = 0.3 * len(y) - np.hypot(y - middle[0], (x - middle[1]) / 1.5)
        after = after * self.cloud ** ((1 + np.tanh(within / chance.uniform(20, 50)))[..., None] / 2 * (1.03, 1, 0.95))
        east, north, degrees = self.flight
        centre = SimilarityTransform(translation=np.divide(grid.shape[::-1], -2))
        flown = SimilarityTransform(scale=1.01, rotation=np.radians(degrees), translation=(10 * east, 10 * north))
        before = warp(cover, (centre + flown + centre.inverse).params, mode="reflect", preserve_range=True)
        return grid, target, self._shot(after, chance), self._shot(before, chance), tilled & grid.inside

    def shapes(self, lost=0):
        """The characters, each less its first `lost` strokes."""
        width, height = self.size_m[0] / len(self.text), self.size_m[1]
        return [
            shapely.multilinestrings(
                np.reshape(CHARACTERS[char][lost:], (-1, 2, 2)) * (0.6 * width, 0.55 * height)
                + ((place + 0.2) * width, 0.22 * height)
            ).buffer(self.stroke_m / 2, cap_style="square")
            for place, char in enumerate(self.text)
        ]

    def _tilled(self, grid, figure, chance):
        y = np.indices(grid.shape)[0]
        left = {
            "mirrored": figure[:, ::-1],
            "moved": np.roll(figure, chance.integers(10, 30, 2), (0, 1)),
            "strokes lost": characters(grid, self.shapes(lost=1), list(self.text)) > 0,
            "half done": figure | (y < len(y) * chance.uniform(0.35, 0.7)),
            "strips missed": figure | (y % 90 < chance.integers(3, 8)),
            "inverted": ~figure,
            "none": y < 0,
            "untouched": y >= 0,
        }.get(self.drawn, figure)
        worked = grid.inside.any(axis=1, keepdims=True) if self.around == "headland" else grid.inside
        tilled = worked & ~left
        for top in range(0, len(y), 18):
            tilled[top : top + 18] = np.roll(tilled[top : top + 18], round(chance.normal(0, 2)), axis=1)
        return tilled

    def _shot(self, colour, chance):
        """Through a lens that darkens the corners, at the camera's own exposure and resolution, as a JPEG."""
        shape = colour.shape[:2]
        y, x = np.indices(shape) / np.reshape(shape, (2, 1, 1)) - 0.5
        light = 1 - 0.3 * (x**2 + y**2) + chance.normal(0, 0.08) * x + chance.normal(0, 0.08) * y
        colour = colour * light[..., None] * chance.uniform(0.85, 1.1) * chance.normal(1, 0.025, 3)
        size = [round(side * 0.1 / self.pixel_m) for side in shape[::-1]]
        pixels = np.asarray(Image.fromarray(colour.clip(0, 255).astype(np.uint8)).resize(size, Image.BILINEAR))
        file = BytesIO()
        noisy = (pixels + chance.normal(0, 2.5, pixels.shape)).clip(0, 255).astype(np.uint8)
        Image.fromarray(noisy).save(file, "JPEG", quality=82)
        return View(np.asarray(Image.open(file).resize(shape[::-1], Image.BILINEAR), np.float32), np.ones(shape, bool))


def any_field(seed, covers=tuple(COVERS), soils=tuple(SOILS)):
    chance = np.random.default_rng([seed, 1])
    wrong = ["mirrored", "moved", "strokes lost", "half done", "strips missed", "none", "untouched"]
    return Field(
        cover=str(chance.choice(covers)),
        soil=str(chance.choice(soils)),
        text="".join(chance.choice(list(CHARACTERS), 2, replace=False)),
        drawn=str(chance.choice(["right"] * 9 + wrong)),
        drying=str(chance.choice(["none", "none", "bands", "gradual"])),
        around=str(chance.choice(["cover"] * 4 + ["headland", "bare"])),
        cloud=float(chance.choice([1, 1, 1, 0.7, 0.55])),
        tractor=chance.random() < 0.15,
        spill_m=float(chance.choice([0.05, 0.1, 0.1, 0.3])),
        pixel_m=float(chance.choice([0.07, 0.1, 0.1, 0.15])),
        flight=(*chance.normal(0, 1.5, 2), chance.normal(0, 1.2)),
        size_m=(60, 50),
        stroke_m=float(chance.choice([2.4, 3, 3.6])),
        seed=seed,
    )


def judged(scene, with_before):
    """How many points too many the classifier gives for what `Field.make` made, and whether that is warned."""
    grid, target, after, before, tilled = scene
    found = classify(grid, after, before if with_before else None, figure=target > 0)
    error = compare(grid, target, found.tilled).points - compare(grid, target, tilled).points
    return error, any(True for _ in _doubts(found, target, grid.inside))
