"""The search qualifier's targets and reports."""

from __future__ import annotations

import shapely

from scoring.measures.reports import nearest_targets
from scoring.measuring import Given
from scoring.site import Site
from scoring.text import Text
from tracks.geometry._package import NUMBER, RESULT, TEAM, Package
from tracks.geometry._subject import Subject
from tracks.parts import casualty_reports
from tracks.parts.casualty_reports import CASUALTIES, DECOYS, MEASUREMENTS, REACH_M, REPORTS, REPORTS_FILE

_NEAREST, _DISTANCE = Text("Nearest target", "最近目标"), Text("Distance (m)", "距离（米）")
_CASUALTY, _DECOY = Text("Casualty {n}", "伤员 {n}"), Text("Decoy {n}", "干扰目标 {n}")
_FOUND, _MISLED, _NOTHING = Text("Casualty", "命中伤员"), Text("Decoy", "命中干扰目标"), Text("Nothing", "未命中")
_HALF_SIDE_DEGREES = 0.001


def site_of(given: Given) -> Site:
    """This track has no corners, so the first casualty fixes the zone."""
    middle = shapely.Point(*map(float, given[CASUALTIES][0]))
    return Site.around(middle.buffer(_HALF_SIDE_DEGREES).envelope.exterior.coords[:4])


def add_reference(package: Package, reference: Subject, site: Site) -> None:
    for part in (CASUALTIES, DECOYS):
        if targets := reference.given.get(part):
            package.add(part.label, shapely.points(site.metres(targets)), {NUMBER: range(1, len(targets) + 1)})


def add_run(package: Package, subject: Subject, site: Site) -> None:
    given = subject.given
    with subject.attempt(REPORTS.label):
        reports = given.get(REPORTS) or (casualty_reports._read(given) if REPORTS_FILE in given else ())
        if not reports:
            return
        columns = {TEAM: subject.run.team, NUMBER: range(1, len(reports) + 1)}
        verdicts: dict[Text, object] = {RESULT: "", _NEAREST: "", _DISTANCE: float("nan")}
        with subject.attempt(Text("What each report hit", "各上报坐标的命中情况")):
            subject.require(next(each for each in MEASUREMENTS if each.is_due(given)))
            casualties, decoys = given[CASUALTIES], given[DECOYS]
            names = [
                kind.format(n=n + 1)
                for kind, targets in ((_CASUALTY, casualties), (_DECOY, decoys))
                for n in range(len(targets))
            ]
            nearest = nearest_targets(reports, [*casualties, *decoys])
            verdicts = {
                RESULT: [
                    _NOTHING if each.distance_m > REACH_M else _FOUND if each.target < len(casualties) else _MISLED
                    for each in nearest
                ],
                _NEAREST: [names[each.target] for each in nearest],
                _DISTANCE: [float(each.distance_m) for each in nearest],
            }
        package.add(REPORTS.label, shapely.points(site.metres(reports)), {**columns, **verdicts})
