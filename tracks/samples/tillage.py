"""Tillage: a plan, the path that a tractor made of it, and aerial images of the figure that it left standing."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from scoring.site import Floats
from tracks.samples import ground
from tracks.samples.sample import Dice, Performance, Sample

_LANE_M, _LANES, _LENGTH_M = 1.8, 16, 52
_WORK_AREA = shapely.box(0, 0, _LENGTH_M, _LANES * _LANE_M)
_FIELD = _WORK_AREA.buffer(8, join_style="mitre")
_STROKES = {
    "丰": [[(5, 22), (21, 22)], [(7, 16), (19, 16)], [(3, 10), (23, 10)], [(13, 26), (13, 3)]],
    "年": [
        [(35, 26), (31, 19)],
        [(33.5, 22.5), (48, 22.5)],
        [(47, 16), (35, 16), (35, 10)],
        [(29, 10), (49, 10)],
        [(41.5, 22.5), (41.5, 3)],
    ],
}
_FIGURE = {
    char: shapely.MultiLineString(strokes).buffer(1.3, cap_style="flat", join_style="mitre")
    for char, strokes in _STROKES.items()
}
_STUBBLE, _SOIL = (186, 172, 112), (92, 70, 52)


class TillageDraft(Sample):
    def reference(self, folder: Path) -> dict[str, Any]:
        return {"field": ground.corners(_FIELD), "work_area": ground.corners(_WORK_AREA)}

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        run = _till(dice, folder)
        return Performance(run.inputs | {"interventions": dice.slips(4)}, run.files)


class TillagePattern(TillageDraft):
    def reference(self, folder: Path) -> dict[str, Any]:
        features = [
            {
                "type": "Feature",
                "properties": {"char": char},
                "geometry": shapely.transform(shape, ground.degrees).__geo_interface__,
            }
            for char, shape in _FIGURE.items()
        ]
        path = folder / "目标图形.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
        return super().reference(folder) | {"figure": path}

    def perform(self, dice: Dice, folder: Path, lots: Mapping[str, Any]) -> Performance:
        run = _till(dice, folder)
        # The tiller is lifted late in each lane, so the figure's edges are stepped.
        late_m = dice.between(1.3, 0.05, 2)
        figure = shapely.union_all(list(_FIGURE.values()))
        left = [
            shapely.affinity.translate(figure, (-1) ** lane * late_m * dice.uniform(0.3, 1))
            & shapely.box(0, lane * _LANE_M, _LENGTH_M, (lane + 1) * _LANE_M)
            for lane in range(_LANES)
        ]
        starts = [(dice.uniform(0, 40), dice.randrange(_LANES) * _LANE_M) for _ in range(dice.slips(4))]
        missed = [shapely.box(x, y, x + dice.uniform(5, 12), y + 0.8) for x, y in starts]
        tilled = _WORK_AREA - shapely.union_all([*left, *missed])
        camera, plot = ground.Camera(_FIELD, 0.15), dice.getrandbits(32)
        images = {
            slot: camera.shoot(folder / name, partial(_paint, plot, dice, soil), _FIELD)
            for slot, name, soil in (("before_image", "作业前.tif", None), ("after_image", "作业后.tif", tilled))
        }
        entries_s = [dice.randint(60, 500) for _ in range(dice.slips(3))]
        return Performance(run.inputs | {"entry_s": entries_s}, run.files | images)


def _till(dice: Dice, folder: Path) -> Performance:
    time_s, depth_cm = dice.between(5600, 2600), dice.between(6.5, 13.5)
    route = _route()
    along = np.arange(0, route.length, 0.3)
    points = shapely.get_coordinates(shapely.line_interpolate_point(route, along))
    wander_m = dice.between(0.11, 0.012, 3) * ground.waves(dice.arrays, along, along, 40)
    driven = points + np.outer(wander_m, (0, 1)) + dice.arrays.normal(0, 0.006, points.shape)
    return Performance(
        {"time_s": time_s, "depths_cm": [round(dice.gauss(depth_cm, 0.7), 1) for _ in range(20)]},
        {
            "planned_path": _write_path(folder / "规划路径.yaml", points[::3], time_s),
            "actual_path": _write_path(folder / "实际路径.yaml", driven, time_s),
        },
    )


def _route() -> shapely.LineString:
    """Up and down the lanes with a half circle between them, then home along the headland."""
    turn = np.linspace(0, np.pi, 12)
    points = [(-2.0, _LANE_M / 2)]
    for lane in range(_LANES - 1):
        end, outwards = (-2, -1) if lane % 2 else (_LENGTH_M + 2, 1)
        x, y = end + outwards * _LANE_M / 2 * np.sin(turn), (lane + 1 - np.cos(turn) / 2) * _LANE_M
        points += zip(x, y, strict=True)
    return shapely.LineString([*points, (-5, points[-1][1]), (-5, 0)])


def _write_path(path: Path, points: Floats, time_s: float) -> Path:
    """In the form that the rules print."""
    clocks = np.linspace(9 * 3600, 9 * 3600 + time_s, len(points)).tolist()
    records = (
        f"{n}: {x:.9f}, {y:.9f}, {t // 3600:02.0f}:{t // 60 % 60:02.0f}:{int(t % 60 * 10) / 10:04.1f}"
        for n, ((x, y), t) in enumerate(zip(ground.degrees(points).tolist(), clocks, strict=True), 1)
    )
    path.write_text("{" + ";\n".join(records) + "}\n", encoding="utf-8")
    return path


def _paint(plot: int, dice: Dice, tilled: shapely.Geometry | None, x: Floats, y: Floats) -> Floats:
    """The stubble follows from `plot`, and so is the same before and after."""
    stubble = np.random.default_rng(plot)
    growth = 1 + 0.04 * ground.waves(stubble, x, y, 14) + 0.03 * np.sin(y * 9) + stubble.normal(0, 0.04, x.shape)
    colour: Floats = growth[..., None] * _STUBBLE
    if tilled is not None:
        clods = 1 + 0.07 * np.sin(y * 2 * np.pi / _LANE_M) + dice.arrays.normal(0, 0.07, x.shape)
        colour = np.where(ground.within(tilled, x, y)[..., None], clods[..., None] * _SOIL, colour)
    return colour * dice.uniform(0.95, 1.05)
