"""Warnings for a survey layer whose result looks more like a misunderstanding than a poor run.

The team and the public read them, so they name no place, size, count or direction of the reference. They come with
the measure, never with the desk's check.
"""

from __future__ import annotations

from collections.abc import Iterable

import shapely

from scoring.findings import Finding
from scoring.measures import _mix_ups
from scoring.measures.detections import by_circle
from scoring.measures.overlap import Overlap, overlap
from scoring.readers.crs import Shapes
from scoring.site import Floats
from scoring.text import Text

_MESSAGES = {
    "looks_swapped": Text(
        "{name} seems to be another of the layers. Check that each file was handed in as the right one.",
        "{name} 像是另一个图层。请核对各文件是否提交到了对应的项目。",
    ),
    "looks_inverted": Text(
        "{name} seems to outline the ground around what is asked for. Check which class was exported.",
        "{name} 圈出的像是目标以外的区域。请核对导出的类别。",
    ),
    "looks_unfiltered": Text(
        "{name} seems to mark much more than what is asked for, such as its background. Check which classes were "
        "exported.",
        "{name} 像是把背景等非目标内容也标了进去。请核对导出的类别。",
    ),
    "looks_shifted": Text(
        "{name} seems to be shifted as a whole. Check its coordinate system and the position of the base station.",
        "{name} 像是存在整体偏移。请核对坐标系和基站坐标。",
    ),
    "looks_repeated": Text(
        "{name} seems to mark the same things several times over, and each further point is a false alarm. Check "
        "whether it was exported twice, or pixel by pixel.",
        "{name} 像是对同一目标标了多个点，多出的点均算误报。请核对是否重复导出或按像元导出。",
    ),
}


def about_ground(
    found: Overlap, shapes: Shapes, area: shapely.Polygon, others: Iterable[shapely.Geometry]
) -> str | None:
    """`others` are the true grounds of the other layers. They are read only if the result is poor."""
    if found.iou_pct >= _mix_ups.GOOD_PCT or found.stated.is_empty:
        return None
    if _mix_ups.is_inverse(found, area):
        return "looks_inverted"
    if _mix_ups.has_background(found, shapes, area):
        return "looks_unfiltered"
    alike = (other for other in others if 0.7 < other.area / found.stated.area < 1.4)
    if any(_mix_ups.is_far_better(overlap(found.stated, other).iou_pct, found.iou_pct) for other in alike):
        return "looks_swapped"
    return "looks_shifted" if _mix_ups.ground_is_shifted(found, area) else None


def about_points(
    reported: Floats, true: Floats, tolerance_m: float, f1_pct: float, others: Iterable[Floats]
) -> str | None:
    if f1_pct > 85 or not len(reported):
        return None
    own = float(by_circle(reported, true, tolerance_m).f1_pct)
    if _mix_ups.is_far_better(own, f1_pct):
        return "looks_repeated"
    if any(by_circle(reported, other, tolerance_m).f1_pct >= own + 40 for other in others):
        return "looks_swapped"
    if _mix_ups.is_flood(reported, true):
        return "looks_unfiltered"
    return "looks_shifted" if _mix_ups.points_are_shifted(reported, true, tolerance_m, own) else None


def warning(code: str, name: str) -> Finding:
    return Finding(code, _MESSAGES[code].format(name=name))
