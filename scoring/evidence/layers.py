"""Pictures of a team's layer against the true one."""

import shapely

from scoring.evidence.maps import Map
from scoring.evidence.styles import CIRCLE, CROSS, DARK, DASHED, GREY, HATCH, TRIANGLE
from scoring.exact import fixed, from_float
from scoring.measures.detections import Detections
from scoring.measures.overlap import Overlap
from scoring.site import SQUARE_METRES_PER_MU
from scoring.text import Text


def draw_overlap(found: Overlap, area: shapely.Polygon, title: Text, language: str) -> str:
    drawing = Map(language, [area], title)
    missed, surplus = shapely.difference(found.true, found.stated), shapely.difference(found.stated, found.true)
    for ground, style, label in (
        (found.agreed, GREY, Text("Agreed {mu} mu", "一致 {mu} 亩")),
        (surplus, HATCH, Text("Surplus {mu} mu", "多标 {mu} 亩")),
        (missed, DARK, Text("Missed {mu} mu", "漏标 {mu} 亩")),
    ):
        drawing.area(ground, style, label.format(mu=fixed(from_float(ground.area / SQUARE_METRES_PER_MU))))
    drawing.line(area, DASHED, Text("Target area", "目标区域"))
    working = Text(
        "IoU = {agreed:.2f} ÷ ({agreed:.2f} + {surplus:.2f} + {missed:.2f}) ≈ {iou} %, in m²",
        "IoU = {agreed:.2f} ÷ ({agreed:.2f} + {surplus:.2f} + {missed:.2f}) ≈ {iou}%（单位：平方米）",
    )
    iou = fixed(from_float(found.iou_pct))
    drawing.note(working.format(agreed=found.agreed.area, surplus=found.surplus_m2, missed=found.missed_m2, iou=iou))
    return drawing.svg()


def draw_detections(
    found: Detections, area: shapely.Polygon, tolerance_m: float, ignored: int, title: Text, language: str
) -> str:
    drawing = Map(language, [area], title)
    for points, marker, label in (
        (found.hits, CIRCLE, Text("Hits (TP) {n}", "识别成功（TP）{n}")),
        (found.misses, TRIANGLE, Text("Misses (FN) {n}", "漏报（FN）{n}")),
        (found.false_alarms, CROSS, Text("False alarms (FP) {n}", "误报（FP）{n}")),
    ):
        drawing.points(points, marker, label.format(n=len(points)))
    drawing.line(area, DASHED, Text("Cabbage area", "甘蓝监测区"))
    drawing.note(
        Text.of("F1 = 2 × {tp} ÷ (2 × {tp} + {fp} + {fn}) ≈ {f1} %").format(
            tp=len(found.hits), fp=len(found.false_alarms), fn=len(found.misses), f1=fixed(found.f1_pct)
        )
    )
    drawing.note(
        Text("Tolerance {r:g} m; the marks are not to scale.", "容差圆半径 {r:g} 米，符号未按比例绘制。").format(
            r=tolerance_m
        )
    )
    if ignored:
        drawing.note(Text("Points ignored outside the area: {n}.", "区域外 {n} 个点不计。").format(n=ignored))
    return drawing.svg()
