"""The survey's areas and layers, with where each team's layer agrees with the true one."""

from __future__ import annotations

import shapely

from scoring.exact import from_float
from scoring.measures.detections import inside
from scoring.measures.overlap import _polygons, ground, overlap
from scoring.measuring import Given
from scoring.readers.layer import Layer
from scoring.site import SQUARE_METRES_PER_MU, Site
from scoring.text import Text
from tracks.geometry._package import RESULT, TEAM, Package
from tracks.geometry._subject import Subject
from tracks.parts import layer_work
from tracks.parts.layers import CABBAGE_AREA, AreaLayer, PointLayer
from tracks.rulebooks.uav_survey import LAYERS

_HANDED_IN = Text("{layer}: handed in", "{layer}提交图层")
_COMPARED = Text("{layer}: agreed, missed and surplus", "{layer}一致、漏标与多标")
_MATCHED = Text("{layer}: hits, misses and false alarms", "{layer}识别成功、漏报与误报")
_GROUNDS = [Text("Agreed", "一致"), Text("Missed", "漏标"), Text("Surplus", "多标")]
_POINTS = [Text("Hit", "识别成功"), Text("Miss", "漏报"), Text("False alarm", "误报")]


def site_of(given: Given) -> Site:
    return layer_work._Survey(given).site


def add_reference(package: Package, reference: Subject, site: Site) -> None:
    given, survey = reference.given, layer_work._Survey(reference.given)
    package.add(Text("Target area", "目标区域"), [survey.target], {})
    if CABBAGE_AREA in given:
        package.add(Text("Cabbage area", "甘蓝监测区"), [survey.cabbage], {})
    for layer in LAYERS:
        if layer.truth in given:
            with reference.attempt(layer.truth.label):
                package.add(layer.truth.label, layer_work._read(layer, layer.truth, given, site).shapes, {})


def add_run(package: Package, subject: Subject, site: Site) -> None:
    for layer in (each for each in LAYERS if each.file in subject.given):
        with subject.attempt(layer.file.label):
            found = layer_work._read(layer, layer.file, subject.given, site)
            package.add(_HANDED_IN.format(layer=layer.label), found.shapes, {TEAM: subject.run.team})
            name = (_MATCHED if isinstance(layer, PointLayer) else _COMPARED).format(layer=layer.label)
            with subject.attempt(name):
                subject.require(layer.measurement)
                if isinstance(layer, PointLayer):
                    _add_matches(package, name, subject, layer, found)
                elif isinstance(layer, AreaLayer):
                    _add_overlap(package, name, subject, layer, found)


def _add_overlap(package: Package, name: Text, subject: Subject, layer: AreaLayer, stated: Layer) -> None:
    survey = layer_work._Survey(subject.given)
    found = overlap(ground(stated.shapes, survey.target), layer_work._true_ground(layer, subject.given, survey))
    subject.confirm({layer.iou_pct: from_float(found.iou_pct)})
    grounds = [found.agreed, _polygons(found.true - found.stated), _polygons(found.stated - found.true)]
    areas_mu = [float(from_float(each.area / SQUARE_METRES_PER_MU)) for each in grounds]
    package.add(name, grounds, {TEAM: subject.run.team, RESULT: _GROUNDS, Text("Area (mu)", "面积（亩）"): areas_mu})


def _add_matches(package: Package, name: Text, subject: Subject, layer: PointLayer, stated: Layer) -> None:
    survey = layer_work._Survey(subject.given)
    reported = stated.points[inside(stated.points, survey.cabbage)]
    found = layer_work._matched(reported, layer_work._true_points(layer, subject.given, survey), subject.given)
    subject.confirm({layer.tp: len(found.hits), layer.fn: len(found.misses), layer.fp: len(found.false_alarms)})
    for points, result in zip((found.hits, found.misses, found.false_alarms), _POINTS, strict=True):
        package.add(name, shapely.points(points), {TEAM: subject.run.team, RESULT: result})
