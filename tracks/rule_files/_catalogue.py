"""The measures that a rule file can ask for: every one of the built-in rulebooks', with all that it brings along."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from scoring.fields import FileSlot, FixedRuling, Need
from scoring.findings import Finding
from scoring.formulas.declare import Value
from scoring.measuring import Evidence, Given, Measurement
from scoring.run import Run
from scoring.text import Text
from tracks.parts import layers, reference_maps
from tracks.registry import get_rulebook


@dataclass(frozen=True)
class Kit:
    """Its files, inputs, reference and rulings are those that its `measurements` name."""

    measurements: Sequence[Measurement]
    warnings: Mapping[str, Text] = field(default_factory=dict)
    fixed_rulings: Sequence[FixedRuling] = ()
    values: Sequence[Value] = ()
    check: Callable[[Run], Iterable[Finding]] | None = None
    check_reference: Callable[[Given], None] | None = None
    draw_reference: Callable[[Given], Evidence | None] | None = None
    layer: layers.SurveyLayer | None = None


def _of_a_layer(make: type[layers.SurveyLayer], name: str, label: Text) -> Kit:
    from tracks.rulebooks import uav_survey

    layer = make(name, label, (name.lower(), label.zh, label.en.lower()), ())
    own = 1 if make is layers.AreaLayer else 2
    return Kit(
        [layer.measurement],
        {code: words for code, words in uav_survey.RULEBOOK.warnings.items() if code != "missing_layer"},
        uav_survey.FIXED_RULINGS[own : own + 1],
        check_reference=partial(layers.check_truths, [layer]),
        layer=layer,
    )


def _coverage(name: str, label: Text) -> Kit:
    from tracks.parts import mosaic

    draw = partial(reference_maps.survey_map, ())
    return Kit([mosaic.COVERAGE], fixed_rulings=[mosaic.COVERAGE_RULING], draw_reference=draw)


def _tracking(name: str, label: Text) -> Kit:
    from tracks.parts import tillage

    return Kit(
        [tillage.tracking(tillage.DRAFT_SAMPLING)],
        tillage.PATH_WARNINGS,
        tillage.PATH_RULINGS,
        check_reference=tillage.check_ground,
        draw_reference=reference_maps.tillage_map,
    )


def _figure(name: str, label: Text) -> Kit:
    from tracks.parts import figure

    values = [each for each in get_rulebook("tillage-pattern", 1).values if figure.PATTERN in each.uses]
    hooks = (figure.check, figure.check_reference, reference_maps.tillage_map)
    return Kit([figure.MEASUREMENT], figure.WARNINGS, figure.RULINGS, values, *hooks)


def _cabin(log: str, name: str, label: Text) -> Kit:
    from tracks.parts import cabin

    (logged,) = (each for each in cabin.MEASUREMENTS if each.name == log)
    both = [each for each in cabin.MEASUREMENTS if each.yields == logged.yields]
    return Kit(both, cabin.WARNINGS, cabin.FIXED_RULINGS[2:3], check=cabin.check)


def _reports(name: str, label: Text) -> Kit:
    search = get_rulebook("evac-search", 1)
    hooks = (search.check, search.check_reference, search.draw_reference)
    return Kit(search.measurements, search.warnings, search.fixed_rulings[:2], search.values, *hooks)


def _fish(name: str, label: Text) -> Kit:
    survey = get_rulebook("fish-survey", 1)
    return Kit(
        survey.measurements, survey.warnings, survey.fixed_rulings[1:2], survey.values, None, survey.check_reference
    )


CATALOGUE: dict[str, tuple[Text, Callable[[str, Text], Kit]]] = {
    "overlap": (Text("Overlap of two area layers", "面图层的交并比"), partial(_of_a_layer, layers.AreaLayer)),
    "detections": (Text("Points found in a layer", "点图层的识别 F1 值"), partial(_of_a_layer, layers.PointLayer)),
    "coverage": (Text("Coverage of an orthomosaic", "正射影像覆盖率"), _coverage),
    "tracking": (Text("Tracking error of a path", "路径跟踪误差"), _tracking),
    "figure": (Text("A figure left in tilled ground", "耕作图案"), _figure),
    "temperature": (Text("Time within a band of temperature", "温度合格时长占比"), partial(_cabin, "temperature_log")),
    "noise": (Text("Noise", "噪声"), partial(_cabin, "noise_log")),
    "vibration": (Text("Peak vibration", "振动极值"), partial(_cabin, "vibration_log")),
    "reports": (Text("Reported positions against targets", "上报坐标与目标的比对"), _reports),
    "fish": (Text("Fish species, counts and sizes", "鱼种、数量与体尺"), _fish),
}
"""By kind: its label, and what makes its kit from a name and a label."""


def required_files(kit: Kit) -> Iterator[FileSlot]:
    """The survey lets a team leave a file out, at a price that only its own rules state."""
    for each in kit.measurements if kit.check is None else ():
        yield from (replace(slot, need=Need.ALWAYS) for slot in each.needs if isinstance(slot, FileSlot))


def fields_of(measurements: Iterable[Measurement]) -> list[Any]:
    return list(dict.fromkeys(used for each in measurements for used in (*each.needs, *each.also, *each.unless)))
