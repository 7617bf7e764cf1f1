"""Opens a survey's layers and measures them. `layers` declares them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import shapely

from scoring.evidence.layers import draw_detections, draw_overlap
from scoring.exact import from_float, half_up
from scoring.fields import FileSlot, ReferenceFile
from scoring.findings import Finding, Problem
from scoring.measures.detections import Detections, by_circle, inside, one_to_one
from scoring.measures.overlap import ground, overlap
from scoring.measuring import Evidence, Given, Measured
from scoring.readers._classes import Subject
from scoring.readers.layer import Geometry, Layer, read_layer
from scoring.reading import Reading
from scoring.site import SQUARE_METRES_PER_MU, Floats, Site
from scoring.text import Text
from tracks.parts import _layer_doubts
from tracks.parts.layers import (
    CABBAGE_AREA,
    DUPLICATE_POINTS,
    TARGET_AREA,
    TOLERANCE,
    AreaLayer,
    PointLayer,
    SurveyLayer,
)

_T = TypeVar("_T")

_EMPTY_TRUTH = Text(
    "{name} has nothing in the area that is scored, so no team could be measured against it. Check the file and the "
    "corners.",
    "{name} 在计分区域内没有任何内容，无法作为评分依据。请检查文件和边界点。",
)
_TRUTH_OUTSIDE = Text(
    "{name} has points outside the cabbage area: {count}, the first being no. {first}, {distance:.2f} m out. Remove "
    "them, or correct cabbage_area.",
    "{name} 中有 {count} 个点在甘蓝监测区之外，首个是第 {first} 个点，超出 {distance:.2f} 米。"
    "请删除这些点，或更正 cabbage_area。",
)
_NOTHING_INSIDE = Text(
    "Nothing in {name} lies in the area that is scored. Check that it is the right file.",
    "{name} 的内容全部在计分区域之外。请确认文件是否正确。",
)


class _Survey:
    """The ground of a survey. A layer is on the site if it is near either area."""

    def __init__(self, given: Given) -> None:
        with given.blaming(TARGET_AREA):
            site = Site.around(given[TARGET_AREA])
        with given.blaming(CABBAGE_AREA):
            self.cabbage = site.outline(given[CABBAGE_AREA]) if CABBAGE_AREA in given else site.area
        self.target = site.area
        self.site = replace(site, area=shapely.union(self.target, self.cabbage).convex_hull)


def describe(layer: SurveyLayer, given: Given) -> Text:
    found = _read(layer, layer.file, given, _Survey(given).site if TARGET_AREA in given else None, given.show)
    if isinstance(layer, PointLayer):
        one, many = Text("1 point", "1 个点"), Text("{count:,} points", "{count:,} 个点")
    else:
        one, many = Text("1 polygon", "1 个面"), Text("{count:,} polygons", "{count:,} 个面")
    return one if len(found.shapes) == 1 else many.format(count=len(found.shapes))


def check_truths(layers: Sequence[SurveyLayer], given: Given) -> None:
    survey = _Survey(given)
    for layer in layers:
        (_true_points if isinstance(layer, PointLayer) else _true_ground)(layer, given, survey)


def take_overlap(layer: AreaLayer, given: Given) -> Measured:
    survey = _Survey(given)
    true = _true_ground(layer, given, survey)
    shapes = _read(layer, layer.file, given, survey.site).shapes
    found = overlap(ground(shapes, survey.target), true)
    if len(shapes) and found.stated.is_empty:
        _warn_nothing_inside(layer, given)
    others = _other_truths(layer, given, survey, _true_ground)
    _warn_of_doubt(layer, given, _layer_doubts.about_ground(found, shapes, survey.target, others))
    figures = {
        layer.iou_pct: from_float(found.iou_pct),
        layer.area_mu: from_float(found.stated.area / SQUARE_METRES_PER_MU),
        layer.true_mu: from_float(true.area / SQUARE_METRES_PER_MU),
    }
    title = Text("{layer}: agreed, missed and surplus ground", "{layer}：一致、漏标与多标区域").format(
        layer=layer.label
    )
    return Measured(figures, [Evidence(layer.name, title, partial(draw_overlap, found, survey.target, title))])


def take_detections(layer: PointLayer, given: Given) -> Measured:
    survey, tolerance_m = _Survey(given), float(given[TOLERANCE])
    true = _true_points(layer, given, survey)
    points = _read(layer, layer.file, given, survey.site).points
    reported = points[inside(points, survey.cabbage)]
    if len(points) and not len(reported):
        _warn_nothing_inside(layer, given)
    found = _matched(reported, true, given)
    others = _other_truths(layer, given, survey, _true_points)
    _warn_of_doubt(layer, given, _layer_doubts.about_points(reported, true, tolerance_m, float(found.f1_pct), others))
    figures = {
        layer.f1_pct: half_up(found.f1_pct),
        layer.tp: len(found.hits),
        layer.fp: len(found.false_alarms),
        layer.fn: len(found.misses),
    }
    title = Text("{layer}: hits, misses and false alarms", "{layer}：识别成功、漏报与误报").format(layer=layer.label)
    draw = partial(draw_detections, found, survey.cabbage, tolerance_m, len(points) - len(reported), title)
    return Measured(figures, [Evidence(layer.name, title, draw)])


def _matched(reported: Floats, true: Floats, given: Given) -> Detections:
    return (by_circle if given[DUPLICATE_POINTS] == "ignore" else one_to_one)(reported, true, float(given[TOLERANCE]))


def _read(
    layer: SurveyLayer,
    file: FileSlot | ReferenceFile,
    given: Given,
    site: Site | None,
    show: Callable[[Reading], None] | None = None,
) -> Layer:
    geometry = Geometry.POINTS if isinstance(layer, PointLayer) else Geometry.POLYGONS
    subject = Subject(layer.cues, layer.includes, layer.excludes)
    with given.reading(file) as path:
        return read_layer(
            path,
            site,
            geometry,
            given.warn,
            cues=layer.cues,
            unless=layer.unless,
            subject=subject,
            read_as=given.read_as(file),
            show=show,
        )


def _other_truths(
    layer: SurveyLayer, given: Given, survey: _Survey, read: Callable[[SurveyLayer, Given, _Survey], _T]
) -> Iterator[_T]:
    """What is wrong with one of them is for its own measurement to say."""
    for other in layer.siblings:
        with suppress(Problem):
            if other.truth in given:
                yield read(other, replace(given, warnings=[]), survey)


def _true_ground(layer: SurveyLayer, given: Given, survey: _Survey) -> shapely.Geometry:
    true = ground(_read(layer, layer.truth, given, survey.site).shapes, survey.target)
    with given.reading(layer.truth) as path:
        if true.is_empty:
            raise Problem(_EMPTY_TRUTH.format(name=path.name))
    return true


def _true_points(layer: SurveyLayer, given: Given, survey: _Survey) -> Floats:
    found = _read(layer, layer.truth, given, survey.site)
    outside = ~inside(found.points, survey.cabbage)
    with given.reading(layer.truth) as path:
        if not len(outside):
            raise Problem(_EMPTY_TRUTH.format(name=path.name))
        if outside.any():
            first = outside.argmax()
            distance = survey.cabbage.distance(found.shapes[first])
            raise Problem(
                _TRUTH_OUTSIDE.format(name=path.name, count=outside.sum(), first=first + 1, distance=distance)
            )
    return found.points


def _warn_nothing_inside(layer: SurveyLayer, given: Given) -> None:
    with given.reading(layer.file) as path:
        given.warn(Finding("nothing_inside", _NOTHING_INSIDE.format(name=path.name)))


def _warn_of_doubt(layer: SurveyLayer, given: Given, code: str | None) -> None:
    if code:
        with given.reading(layer.file) as path:
            given.warn(_layer_doubts.warning(code, path.name))
