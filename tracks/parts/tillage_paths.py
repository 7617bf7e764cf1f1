"""Opens the tillage track's paths and measures them. Only a job imports this module."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import shapely

from scoring.exact import fixed, from_float, half_up
from scoring.fields import FileSlot
from scoring.findings import Finding, Problem
from scoring.measures import _monitor, _path_doubts, path_checks
from scoring.measures._counting import judge
from scoring.measures.passes import Plan, find_passes
from scoring.measures.polyline import Polyline
from scoring.measures.tracking import STRIDE_M, measure_tracking
from scoring.measuring import Evidence, Given, Measured
from scoring.readers.path import GnssPath, read_path
from scoring.run import Run
from scoring.site import Site
from scoring.text import Text
from tracks.parts import tillage

_CORNER_SLACK_M = 0.5
_UNLUCKY_POINTS = 10
_MAP_TITLE = Text("Planned path, actual path and samples", "规划路径、实际路径与采样点")
_PROFILE_TITLE = Text("Tracking error along the straight passes", "直线作业段的横向偏差")
_LOGS_TITLE = Text("The team's log beside the organiser's", "实际作业路径与主办方监测路径的对比")
_OF_MONITOR = Text("{title} (from the organiser's receiver)", "{title}（按主办方监测路径）")
_NO_MONITOR = Text(
    "The run is to be scored from the organiser's receiver, but its path has not been handed in. Hand it in, or have "
    "the run scored from the team's own path.",
    "本次上场改按主办方监测路径计分，但该文件尚未提交。请提交该文件，或改回按参赛队的路径计分。",
)


def check_ground(given: Given) -> None:
    site = tillage.site_of(given)
    if not site.area.buffer(_CORNER_SLACK_M).covers(_work_area(given, site)):
        with given.blaming(tillage.WORK_AREA):
            raise Problem(
                Text(
                    "The work area does not lie inside the field. Check both lists of corners.",
                    "作业区域不在比赛场地之内。请核对两组边界点。",
                )
            )


def describe_plan(given: Given) -> Text:
    path = _read(given, tillage.PLANNED_PATH, _site_if_known(given))
    with given.blaming(tillage.PLANNED_PATH):
        plan = find_passes(path.metres, path.grid_m)
    summary = Text("{points:,} points, {passes:,} straight passes", "{points:,} 个点，{passes:,} 条直线段")
    return summary.format(points=len(path.metres), passes=len(plan.passes))


def describe_driven(given: Given, slot: FileSlot) -> Text:
    path = _read(given, slot, _site_if_known(given))
    summary = Text("{points:,} points, {length:,.0f} m long", "{points:,} 个点，全长 {length:,.0f} 米")
    return summary.format(points=len(path.metres), length=Polyline.through(path.metres, STRIDE_M).length)


def take_tracking(given: Given) -> Measured:
    site = tillage.site_of(given)
    work_area = _work_area(given, site)
    from_monitor = bool(given.get(tillage.FROM_MONITOR))
    source = tillage.MONITOR_PATH if from_monitor else tillage.ACTUAL_PATH
    if source not in given:
        raise Problem(_NO_MONITOR, field=source.name, code="missing")
    planned, driven = _read(given, tillage.PLANNED_PATH, site), _read(given, source, site, scored=True)
    with given.blaming(tillage.PLANNED_PATH):
        _warn(given, _path_doubts.check_swapped(planned, driven))
        plan = find_passes(planned.metres, planned.grid_m)
    stratified = "stratified" in (given.get(tillage.DRAFT_SAMPLING), given.get(tillage.PATTERN_SAMPLING))
    assert given.chance is not None
    with given.blaming(source):
        tracking = measure_tracking(plan, driven.metres, work_area, tillage.SAMPLE_COUNT, given.chance, stratified)
        assert tracking.drive
        samples_cm = tuple(from_float(abs(error) * 100) for error in tracking.samples[:, 1].tolist())
        error_cm = half_up(sum(samples_cm, Fraction(0)) / len(samples_cm))
        mean_cm = from_float(float(abs(tracking.profile[:, 1]).mean()) * 100)
        _warn(given, path_checks.check_bounds(driven, site.area))
        _warn(given, path_checks.check_return(driven))
        _warn(given, path_checks.check_covered(tracking.covered, _path_doubts.why_not_covered(tracking.drive)))
        _warn(given, path_checks.check_copied(planned, driven))
        _warn(given, _path_doubts.check_drive(tracking.drive))
        _warn(given, _check_luck(error_cm, mean_cm))

    with given.blaming(tillage.MONITOR_PATH):
        if from_monitor:
            comparison = _compare_with_own(given, site, plan, work_area, driven)
            _warn(given, _path_doubts.check_scored_monitor(driven, tracking.drive, comparison))
        elif tillage.MONITOR_PATH in given:
            comparison = _monitor.compare(driven, _read(given, tillage.MONITOR_PATH, site), work_area, tracking.drive)
        else:
            comparison = None
        _warn(given, _monitor.mismatch(comparison) if comparison else ())

    tolerance_cm, ground = float(tillage.TOLERANCE_CM.value), (site.area, work_area)
    map_title, profile_title = (
        _OF_MONITOR.format(title=each) if from_monitor else each for each in (_MAP_TITLE, _PROFILE_TITLE)
    )

    def draw_map(language: str) -> str:
        from scoring.evidence.paths import draw_paths

        return draw_paths(language, map_title, ground, (planned.metres, driven.metres), tracking, tolerance_cm)

    def draw_errors(language: str) -> str:
        from scoring.evidence.paths import draw_profile

        return draw_profile(language, profile_title, tracking, tolerance_cm, fixed(error_cm), fixed(mean_cm))

    def draw_comparison(language: str) -> str:
        from scoring.evidence._logs import draw_logs

        assert comparison
        return draw_logs(language, _LOGS_TITLE, ground, comparison)

    return Measured(
        {tillage.TRACKING_ERROR: error_cm, tillage.TRACKING_MEAN: mean_cm, tillage.TRACKING_SAMPLES: samples_cm},
        [
            Evidence("paths", map_title, draw_map),
            Evidence("tracking_error", profile_title, draw_errors),
            *([Evidence("monitor", _LOGS_TITLE, draw_comparison)] if comparison else []),
        ],
    )


def _check_luck(error_cm: Fraction, mean_cm: Fraction) -> Iterator[Finding]:
    sampled, whole = (
        max(Fraction(0), tillage.accuracy(Run({tillage.TRACKING_ERROR: each}, "")).value)
        for each in (error_cm, mean_cm)
    )
    if abs(sampled - whole) >= _UNLUCKY_POINTS:
        message = Text(
            "The 50 samples give E = {error} cm and S1 = {sampled}. The mean over the whole length, {mean} cm, would "
            "give {whole}.",
            "50 个采样点得出 E = {error} 厘米，S1 = {sampled}；按全程平均误差 {mean} 厘米计算则为 {whole}。",
        )
        figures = {"error": fixed(error_cm), "mean": fixed(mean_cm), "sampled": sampled, "whole": whole}
        yield Finding("unlucky_sample", message.format(**figures))


def _compare_with_own(
    given: Given, site: Site, plan: Plan, work_area: shapely.Polygon, monitor: GnssPath
) -> _monitor.Comparison | None:
    """The team's own file only shows why the monitor counts. Nothing that is wrong with it may stop the score."""
    if tillage.ACTUAL_PATH in given:
        with suppress(Problem, ArithmeticError, LookupError, ValueError):
            own = _read(replace(given, warnings=[]), tillage.ACTUAL_PATH, site)
            drive = judge(plan, Polyline.through(own.metres, STRIDE_M), work_area)
            return _monitor.compare(own, monitor, work_area, drive)
    return None


def _site_if_known(given: Given) -> Site | None:
    """A team may try its files before there is a reference."""
    return tillage.site_of(given) if tillage.FIELD in given else None


def _work_area(given: Given, site: Site) -> shapely.Polygon:
    with given.blaming(tillage.WORK_AREA):
        return site.outline(given[tillage.WORK_AREA])


def _read(given: Given, slot: FileSlot, site: Site | None, *, scored: bool = False) -> GnssPath:
    with given.reading(slot) as file:
        path = read_path(file, site, given.warn, given.read_as(slot), given.show, planned=slot is tillage.PLANNED_PATH)
        # A comparison allows for the precision of the organiser's receiver. A score cannot.
        _warn(given, () if slot.from_organiser and not scored else path_checks.check_precision(path))
    return path


def _warn(given: Given, findings: Iterable[Finding]) -> None:
    for finding in findings:
        given.warn(finding)
