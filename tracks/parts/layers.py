"""A survey's vector layers: for each, the team's file, the true one, and what is measured between them.

The files are opened in `layer_work`, which is imported only when there is one to open.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scoring.compounds import ListOf, LonLat
from scoring.fields import FileForm, FileSlot, Measure, Need, ReferenceFile, ReferenceValue, Ruling
from scoring.kinds import Count, Number
from scoring.measuring import Given, Measured, Measurement
from scoring.readers._layer_keys import LAYER_KEYS
from scoring.text import Text

LAYER = FileForm(
    "layer",
    Text("Shapefile (loose or zipped), GeoJSON or GeoPackage", "Shapefile（可压缩为 zip）、GeoJSON 或 GeoPackage"),
    (".shp", ".zip", ".geojson", ".json", ".gpkg", ".geojsons", ".geojsonl", ".geojsonseq"),
    read_as=LAYER_KEYS,
)

TARGET_AREA = ReferenceValue(
    "target_area", Text("Corners of the target area", "目标区域边界点"), ListOf(LonLat(), length=4)
)
CABBAGE_AREA = ReferenceValue(
    "cabbage_area", Text("Corners of the cabbage area", "甘蓝监测区边界点"), ListOf(LonLat(), least=3), optional=True
)
TOLERANCE = ReferenceValue(
    "tolerance_m",
    Text("Radius of the tolerance circle", "容差圆半径"),
    Number(above=0, most=100, unit="m", usual=(0, 2)),
)
DUPLICATE_POINTS = Ruling(
    "duplicate_points",
    Text("Several points in one circle", "同一容差圆内有多个识别点"),
    {
        "ignore": Text(
            "A circle that holds any point is one hit. Only a point in no circle is a false alarm.",
            "圆内有识别点即计一次识别成功；只有不在任何圆内的点才算误报。",
        ),
        "false_alarm": Text(
            "Points and circles are paired one to one, as many as can be. Every other point is a false alarm.",
            "识别点与容差圆按最大匹配一一配对；其余识别点均算误报。",
        ),
    },
    Text(
        "The rules call a point in a circle a success and one outside a false alarm, but do not say what a second "
        "point in the same circle is.",
        "规则规定圆内为识别成功、圆外为误报，但未说明同一圆内的第二个点如何计。",
    ),
)

_PERCENT = Number(most=100, unit="%")
_MU = Number(unit="mu")


class SurveyLayer:
    """`cues` are the words that point to it in a name. A layer whose name also has one of `unless` is another one.

    In a layer of several classes, one that is named by `cues` or `includes` counts, and one named by `excludes` does
    not. `siblings` are the layers that it could be swapped with.
    """

    measurement: Measurement
    siblings: Sequence[SurveyLayer] = ()

    def __init__(
        self,
        name: str,
        label: Text,
        cues: tuple[str, ...],
        unless: tuple[str, ...],
        includes: tuple[str, ...] = (),
        excludes: tuple[str, ...] = (),
    ) -> None:
        self.name, self.label, self.cues, self.unless = name, label, cues, unless
        self.includes, self.excludes = includes, excludes
        file_label = Text("{layer} layer", "{layer}图层").format(layer=label)
        self.file = FileSlot(name, file_label, LAYER, self._check, Need.OPTIONAL, cues, unless=unless)
        self.truth = ReferenceFile(name, Text("{layer}: true layer", "{layer}标准图层").format(layer=label), LAYER)

    def _measure(self, ending: str, label: Text, kind: Any, *, confidential: bool = False) -> Measure[Any]:
        name = f"{self.name}_{ending}"
        return Measure(name, label.format(layer=self.label), kind, confidential, shown_only=kind is not _PERCENT)

    def _check(self, given: Given) -> Text:
        from tracks.parts import layer_work

        return layer_work.describe(self, given)


class AreaLayer(SurveyLayer):
    """Polygons, measured by IoU within the target area."""

    def __init__(
        self,
        name: str,
        label: Text,
        cues: tuple[str, ...],
        unless: tuple[str, ...],
        includes: tuple[str, ...] = (),
        excludes: tuple[str, ...] = (),
    ) -> None:
        super().__init__(name, label, cues, unless, includes, excludes)
        self.iou_pct = self._measure("iou_pct", Text("{layer}: IoU", "{layer}交并比（IoU）"), _PERCENT)
        # Beside a high IoU, a team's area is the true area.
        stated = Text("{layer}: area handed in", "{layer}提交图层面积")
        self.area_mu = self._measure("area_mu", stated, _MU, confidential=True)
        self.true_mu = self._measure("true_mu", Text("{layer}: true area", "{layer}标准面积"), _MU, confidential=True)
        self.measurement = Measurement(
            name,
            version=2,
            take=self._take,
            yields=(self.iou_pct, self.area_mu, self.true_mu),
            needs=(self.file,),
            also=(self.truth, TARGET_AREA, CABBAGE_AREA),
        )

    def _take(self, given: Given) -> Measured:
        from tracks.parts import layer_work

        return layer_work.take_overlap(self, given)


class PointLayer(SurveyLayer):
    """Points, measured by F1 within the cabbage area. The counts would tell how many true points there are."""

    def __init__(
        self,
        name: str,
        label: Text,
        cues: tuple[str, ...],
        unless: tuple[str, ...],
        includes: tuple[str, ...] = (),
        excludes: tuple[str, ...] = (),
    ) -> None:
        super().__init__(name, label, cues, unless, includes, excludes)
        self.f1_pct = self._measure("f1_pct", Text("{layer}: F1 score", "{layer}识别 F1 值"), _PERCENT)
        self.tp, self.fp, self.fn = (
            self._measure(ending, count, Count(), confidential=True)
            for ending, count in (
                ("tp", Text("{layer}: hits (TP)", "{layer}识别成功数（TP）")),
                ("fp", Text("{layer}: false alarms (FP)", "{layer}误报数（FP）")),
                ("fn", Text("{layer}: misses (FN)", "{layer}漏报数（FN）")),
            )
        )
        self.measurement = Measurement(
            name,
            version=2,
            take=self._take,
            yields=(self.f1_pct, self.tp, self.fp, self.fn),
            needs=(self.file,),
            also=(self.truth, TARGET_AREA, CABBAGE_AREA, TOLERANCE, DUPLICATE_POINTS),
        )

    def _take(self, given: Given) -> Measured:
        from tracks.parts import layer_work

        return layer_work.take_detections(self, given)


def _alike(*layers: SurveyLayer) -> None:
    """Gives each layer's measurement the others' true layers too, so that it can tell when two were swapped."""
    for layer in layers:
        layer.siblings = [each for each in layers if each is not layer]
        truths = [each.truth for each in layer.siblings]
        layer.measurement = replace(layer.measurement, also=(*layer.measurement.also, *truths), added={2: truths})


def check_truths(layers: Sequence[SurveyLayer], given: Given) -> None:
    """Raises `Problem` unless every true layer is fit to score against."""
    from tracks.parts import layer_work

    # A rule file may have removed some.
    layer_work.check_truths([each for each in layers if each.truth in given], given)
