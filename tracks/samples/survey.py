"""The drone survey: four paddies with lodged patches beside a cabbage bed with gaps and weeds."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from scoring.site import Floats
from tracks.samples import ground
from tracks.samples.sample import Dice, Performance, Sample

_TARGET, _CABBAGES = shapely.box(0, 0, 100, 70), shapely.box(76, 3, 97, 67)
_VIEW = _TARGET.buffer(5, join_style="mitre")
_NAMES = {"field": "田块", "rice": "水稻种植", "lodging": "倒伏", "gaps": "缺苗", "weeds": "杂草"}
_COLOURS = {"field": (120, 98, 72), "rice": (84, 132, 58), "lodging": (178, 176, 96)}
_TRACK = (158, 146, 116)
_TOLERANCE_M = 0.3


class UavSurvey(Sample):
    @cached_property
    def _areas(self) -> dict[str, list[shapely.Geometry]]:
        dice = self.truth()
        plots = [shapely.box(x, y, x + 34, y + 31) for x in (3, 39) for y in (3, 36)]
        paddies = [ground.roughened(plot, dice.arrays, 0.25, 30) for plot in plots]
        rice = [paddy.buffer(-0.9) for paddy in paddies[:3]]
        patches = [shapely.affinity.scale(each.centroid.buffer(dice.uniform(5, 7)), 1.5) for each in rice]
        lodging = [ground.roughened(patch, dice.arrays, 0.9, 16) for patch in patches]
        return {"field": [*paddies, _CABBAGES], "rice": rice, "lodging": lodging}

    @cached_property
    def _points(self) -> dict[str, list[shapely.Point]]:
        plants = self.truth().sample([(x, y) for x in range(78, 96, 2) for y in range(5, 66, 2)], 110)
        return {"gaps": list(shapely.points(plants[:60])), "weeds": list(shapely.points(np.add(plants[60:], 0.7)))}

    def reference(self, folder: Path) -> dict[str, Any]:
        areas = {"target_area": ground.corners(_TARGET), "cabbage_area": ground.corners(_CABBAGES)}
        return {**areas, "tolerance_m": _TOLERANCE_M, **_write_layers(folder, self._areas | self._points)}

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        layers = {
            name: [ground.roughened(shape, dice.arrays, dice.between(0.75, 0.05, 2), 10) for shape in shapes]
            for name, shapes in self._areas.items()
        }
        for name, points in self._points.items():
            found = dice.sample(points, len(points) - dice.slips(16))
            invented = [shapely.Point(dice.uniform(77, 96), dice.uniform(4, 66)) for _ in range(dice.slips(12))]
            layers[name] = [
                *(shapely.affinity.translate(point, dice.gauss(0, 0.07), dice.gauss(0, 0.07)) for point in found),
                *invented,
            ]
        unflown = shapely.Point(dice.choice([(-5, -5), (105, 75), (-5, 75)])).buffer(dice.between(42, 2))
        seen = ground.roughened(_VIEW.buffer(-1.5) - unflown, dice.arrays, 0.6, 15)
        mosaic = ground.Camera(_VIEW, 0.25).shoot(folder / "正射影像.tif", partial(self._paint, dice), seen)
        inputs = {"time_s": dice.between(6200, 3000), "flight_s": dice.between(1170, 720)}
        return Performance(inputs, {"orthomosaic": mosaic, **_write_layers(folder, layers)})

    def _paint(self, dice: Dice, x: Floats, y: Floats) -> Floats:
        colour = np.full((*x.shape, 3), _TRACK, dtype=float)
        for name, shapes in self._areas.items():
            colour[ground.within(shapely.union_all(shapes), x, y)] = _COLOURS[name]
        planted = _CABBAGES.buffer(-0.5) - shapely.MultiPoint(self._points["gaps"]).buffer(0.8, quad_segs=2)
        colour[ground.within(planted, x, y) & (np.cos(x * np.pi) > -0.3)] = (104, 158, 104)
        light = 1 + 0.04 * ground.waves(self.truth().arrays, x, y, 18) + dice.arrays.normal(0, 0.04, x.shape)
        colour *= light[..., None]
        return colour


def _write_layers(folder: Path, layers: Mapping[str, list[shapely.Geometry]]) -> dict[str, Path]:
    return {name: ground.write_shapefile(folder / f"{_NAMES[name]}.shp", shapes) for name, shapes in layers.items()}
