"""Opens the tillage track's paths and measures them. Only a job imports this module."""

from collections.abc import Iterable
from fractions import Fraction

import shapely

from scoring.exact import fixed, from_float, half_up
from scoring.fields import FileSlot
from scoring.findings import Finding, Problem
from scoring.measures import path_checks
from scoring.measures.passes import Plan, find_passes
from scoring.measures.polyline import Polyline
from scoring.measures.tracking import STRIDE_M, measure_tracking
from scoring.measuring import Evidence, Given, Measured
from scoring.readers.path import GnssPath, read_path
from scoring.site import Site
from scoring.text import Text
from tracks.parts import tillage

_CORNER_SLACK_M = 0.5
_MAP_TITLE = Text("Planned path, actual path and samples", "规划路径、实际路径与采样点")
_PROFILE_TITLE = Text("Tracking error along the straight passes", "直线作业段的横向偏差")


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
    path, plan = _read_plan(given, tillage.site_of(given))
    summary = Text("{points:,} points, {passes:,} straight passes", "{points:,} 个点，{passes:,} 条直线段")
    return summary.format(points=len(path.metres), passes=len(plan.passes))


def describe_driven(given: Given, slot: FileSlot) -> Text:
    path = _read(given, slot, tillage.site_of(given))
    summary = Text("{points:,} points, {length:,.0f} m long", "{points:,} 个点，全长 {length:,.0f} 米")
    return summary.format(points=len(path.metres), length=Polyline.through(path.metres, STRIDE_M).length)


def take_tracking(given: Given) -> Measured:
    site = tillage.site_of(given)
    work_area = _work_area(given, site)
    planned, plan = _read_plan(given, site)
    actual = _read(given, tillage.ACTUAL_PATH, site)
    assert given.chance is not None
    with given.blaming(tillage.ACTUAL_PATH):
        tracking = measure_tracking(plan, actual.metres, work_area, tillage.SAMPLE_COUNT, given.chance)
        _warn(given, path_checks.check_bounds(actual, site.area))
        _warn(given, path_checks.check_return(actual))
        _warn(given, path_checks.check_covered(tracking.covered))
        _warn(given, path_checks.check_copied(planned, actual))
    if tillage.MONITOR_PATH in given:
        with given.blaming(tillage.MONITOR_PATH):
            _warn(given, path_checks.check_monitor(actual, _read(given, tillage.MONITOR_PATH, site)))

    samples_cm = tuple(from_float(abs(error) * 100) for error in tracking.samples[:, 1].tolist())
    error_cm = half_up(sum(samples_cm, Fraction(0)) / len(samples_cm))
    tolerance_cm = float(tillage.TOLERANCE_CM.value)

    def draw_map(language: str) -> str:
        from scoring.evidence.paths import draw_paths

        paths = (planned.metres, actual.metres)
        return draw_paths(language, _MAP_TITLE, (site.area, work_area), paths, tracking, tolerance_cm)

    def draw_errors(language: str) -> str:
        from scoring.evidence.paths import draw_profile

        return draw_profile(language, _PROFILE_TITLE, tracking, tolerance_cm, fixed(error_cm))

    return Measured(
        {tillage.TRACKING_ERROR: error_cm, tillage.TRACKING_SAMPLES: samples_cm},
        [Evidence("paths", _MAP_TITLE, draw_map), Evidence("tracking_error", _PROFILE_TITLE, draw_errors)],
    )


def _work_area(given: Given, site: Site) -> shapely.Polygon:
    with given.blaming(tillage.WORK_AREA):
        return site.outline(given[tillage.WORK_AREA])


def _read(given: Given, slot: FileSlot, site: Site) -> GnssPath:
    with given.reading(slot) as file:
        path = read_path(file, site, given.warn)
        # The organiser's receiver is compared only to half a metre.
        _warn(given, () if slot.from_organiser else path_checks.check_precision(path))
    return path


def _read_plan(given: Given, site: Site) -> tuple[GnssPath, Plan]:
    path = _read(given, tillage.PLANNED_PATH, site)
    with given.blaming(tillage.PLANNED_PATH):
        return path, find_passes(path.metres, path.grid_m)


def _warn(given: Given, findings: Iterable[Finding]) -> None:
    for finding in findings:
        given.warn(finding)
