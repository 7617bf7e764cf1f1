"""The pictures behind the tracking error."""

from collections.abc import Sequence

import numpy as np
import shapely

from scoring.evidence._field_map import DOTTED, ground_map, stretches, with_length
from scoring.evidence.charts import Axis, Chart
from scoring.evidence.maps import Map
from scoring.evidence.styles import CIRCLE, DASHED, PALE, SQUARE, THIN, TRIANGLE, Style
from scoring.measures._counting import Drive, Verdict
from scoring.measures.polyline import Mask, to_rows
from scoring.measures.tracking import Tracking
from scoring.site import Floats
from scoring.text import Text

_PLANNED = Style(stroke="#ddd", width=2)
_PROFILE = Style(stroke="#aaa", width=0.7)
_ALLOWED = Style(width=THIN.width, fill=PALE.fill)
_UNDRIVEN = Style(stroke="#555", width=1.1, dash="4 2.5")
_LEAST_SHOWN_M = 1.0
_VERDICTS = {
    Verdict.AGAIN: (
        Style(stroke="#555", width=4.5),
        Text("Left out: reversing, repeats", "不计：倒车或重复驶过"),
    ),
    Verdict.NO_PASS: (Style(stroke="#999", width=2.6), Text("Left out: turns and crossings", "不计：转弯与横穿")),
    Verdict.OUTSIDE: (Style(stroke="#888", width=0.6), Text("Left out: off the work area", "不计：作业区域之外")),
    Verdict.GAP: (DOTTED, Text("Left out: gaps in the log", "不计：记录中断")),
    Verdict.COUNTS: (Style(width=0.6), Text("Counts", "计入")),
    Verdict.AGAINST_PLAN: (Style(width=2.2), Text("Counts, against the plan's direction", "计入，方向与规划相反")),
}


def draw_paths(
    language: str,
    title: Text,
    ground: tuple[shapely.Polygon, shapely.Polygon],
    paths: tuple[Floats, Floats],
    tracking: Tracking,
    tolerance_cm: float,
) -> str:
    """`ground` is the field and the work area; `paths` are the planned and the actual."""
    planned, actual = paths
    drawing = ground_map(language, title, ground, actual)
    drawing.line(planned, _PLANNED, Text("Planned", "规划路径"))
    if tracking.drive:
        _draw_verdicts(drawing, tracking.drive)
    else:
        drawing.line(actual, THIN, Text("Actual", "实际路径"))
    drawing.points(actual[:1], SQUARE, Text("Start", "起点"))
    over = _over(tracking, tolerance_cm)
    # Numbers go under the markers, so that none hides a sample.
    for number in (1, *range(10, len(over) + 1, 10)):
        drawing.label(tracking.sample_points[number - 1], str(number))
    within_label, over_label = _sample_labels(tolerance_cm)
    drawing.points(tracking.sample_points[~over], CIRCLE, within_label)
    drawing.points(tracking.sample_points[over], TRIANGLE, over_label)
    return drawing.svg()


def _draw_verdicts(drawing: Map, drive: Drive) -> None:
    undriven = np.abs(np.diff(drive.undriven))[:, 0]
    if (shown := undriven >= _LEAST_SHOWN_M).any():
        lines = shapely.MultiLineString([to_rows(ends) for ends in drive.undriven[shown]])
        drawing.line(lines, _UNDRIVEN, with_length(Text("Planned, not driven", "已规划但未驶过"), undriven.sum()))
    for verdict, (style, label) in _VERDICTS.items():
        if drive.metres(verdict) >= _LEAST_SHOWN_M:
            lines = stretches(drive.points, drive.verdicts == verdict)
            drawing.line(lines, style, with_length(label, drive.metres(verdict)))


def draw_profile(
    language: str, title: Text, tracking: Tracking, tolerance_cm: float, error_cm: str, mean_cm: str | None = None
) -> str:
    across = Axis(Text("Distance along the straight passes (m)", "沿直线作业段的累计距离（米）"), include=(0,))
    up = Axis(
        Text("Error (cm); left of the pass is positive", "横向偏差（厘米），偏左为正"),
        include=(-tolerance_cm, tolerance_cm),
    )
    chart = Chart(language, across, up, title)
    chart.band(-tolerance_cm, tolerance_cm, _ALLOWED, Text("Allowed", "允许范围"))
    chart.line(tracking.profile[:, 0], tracking.profile[:, 1] * 100, _PROFILE, Text("Actual path", "实际路径"))
    for sign in (1, -1):
        # Two hours of profile cover the band, so its edges are drawn on top.
        chart.level(sign * tolerance_cm, THIN)
        chart.level(sign * float(error_cm), DASHED, Text("±E = {e} cm", "±E = {e} 厘米").format(e=error_cm))
    over = _over(tracking, tolerance_cm)
    for rows, marker, label in zip((~over, over), (CIRCLE, TRIANGLE), _sample_labels(tolerance_cm), strict=True):
        chart.markers(tracking.samples[rows, 0], tracking.samples[rows, 1] * 100, marker, label)
    if mean_cm:
        chart.note(Text("Mean over the whole length: {cm} cm.", "全程平均误差：{cm} 厘米。").format(cm=mean_cm))
    return chart.svg()


def _over(tracking: Tracking, tolerance_cm: float) -> Mask:
    """As the errors are printed, to 0.01 cm."""
    return np.abs(tracking.samples[:, 1]) * 100 >= tolerance_cm + 0.005


def _sample_labels(tolerance_cm: float) -> Sequence[Text]:
    label = Text("Sample {sign} {cm:g} cm", "采样点 {sign} {cm:g} 厘米")
    return [label.format(sign=sign, cm=tolerance_cm) for sign in "≤>"]
