"""The tillage tracks' ground, paths and samples."""

from __future__ import annotations

import shapely

from scoring.exact import from_float
from scoring.measures.passes import find_passes
from scoring.measures.tracking import measure_tracking
from scoring.measuring import Given
from scoring.readers.layer import Geometry, read_layer
from scoring.readers.path import GnssPath
from scoring.site import Site
from scoring.text import Text
from tracks.geometry._package import NAME, NUMBER, TEAM, Package
from tracks.geometry._subject import Subject
from tracks.parts import tillage, tillage_paths
from tracks.parts.figure import FIGURE
from tracks.parts.figure_images import FIGURE_CUES

_SAMPLES = Text("Samples", "采样点")
_LEFT, _RIGHT = Text("Left", "左"), Text("Right", "右")


def site_of(given: Given) -> Site:
    return tillage.site_of(given)


def add_reference(package: Package, reference: Subject, site: Site) -> None:
    given = reference.given
    package.add(Text("Field", "比赛场地"), [site.area], {})
    if tillage.WORK_AREA in given:
        with reference.attempt(tillage.WORK_AREA.label):
            package.add(Text("Work area", "作业区域"), [site.outline(given[tillage.WORK_AREA])], {})
    if FIGURE in given:
        with reference.attempt(FIGURE.label):
            layer = read_layer(given[FIGURE], site, Geometry.POLYGONS, given.warn, attribute="char", cues=FIGURE_CUES)
            package.add(FIGURE.label, layer.shapes, {NAME: list(layer.labels)} if layer.labels else {})


def add_run(package: Package, subject: Subject, site: Site) -> None:
    given, paths = subject.given, {}
    for slot in tillage.PATH_FILES:
        if slot in given:
            with subject.attempt(slot.label):
                paths[slot] = tillage_paths._read(given, slot, site)
                package.add(slot.label, [shapely.LineString(paths[slot].metres)], {TEAM: subject.run.team})
    source = tillage.MONITOR_PATH if given.get(tillage.FROM_MONITOR) else tillage.ACTUAL_PATH
    if tillage.PLANNED_PATH in paths and source in paths:
        with subject.attempt(_SAMPLES):
            _add_samples(package, subject, site, paths[tillage.PLANNED_PATH], paths[source], source.label)


def _add_samples(package: Package, subject: Subject, site: Site, plan: GnssPath, driven: GnssPath, of: Text) -> None:
    subject.require(tillage.TRACKING)
    given = subject.given
    assert given.chance is not None
    stratified = "stratified" in (given.get(tillage.DRAFT_SAMPLING), given.get(tillage.PATTERN_SAMPLING))
    passes, work_area = find_passes(plan.metres, plan.grid_m), site.outline(given[tillage.WORK_AREA])
    tracking = measure_tracking(passes, driven.metres, work_area, tillage.SAMPLE_COUNT, given.chance, stratified)
    errors_m = tracking.samples[:, 1].tolist()
    errors_cm = tuple(from_float(abs(error) * 100) for error in errors_m)
    subject.confirm({tillage.TRACKING_SAMPLES: errors_cm})
    columns = {
        TEAM: subject.run.team,
        NUMBER: range(1, len(errors_m) + 1),
        Text("Error (cm)", "误差（厘米）"): [float(error) for error in errors_cm],
        Text("Side of the pass", "偏向"): [_LEFT if error > 0 else _RIGHT for error in errors_m],
        Text("Taken from", "取自"): of,
    }
    package.add(_SAMPLES, shapely.points(tracking.sample_points), columns)
