"""A map of casualties, decoys and a team's reports."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
import shapely

from scoring.compounds import Position
from scoring.evidence.maps import Map
from scoring.evidence.styles import CIRCLE, CROSS, DOT, PALE, SQUARE, TRIANGLE
from scoring.exact import fixed
from scoring.measures.reports import metres_from
from scoring.text import Text

_MAP_BEYOND_TARGETS_M = 150


def reports_map(
    language: str,
    title: Text,
    *,
    casualties: Sequence[Position],
    decoys: Sequence[Position],
    reports: Sequence[tuple[Position, int | None]],
    errors_m: Mapping[int, Fraction],
    reach_m: int,
    note: Text | None = None,
) -> str:
    """Each report comes with the index of its target, casualties first. `errors_m` is by the same index."""
    targets = metres_from(casualties[0], [*casualties, *decoys])
    points = metres_from(casualties[0], [position for position, _ in reports])
    owners = np.array([-1 if target is None else target for _, target in reports], dtype=int)
    circles = shapely.union_all(shapely.buffer(shapely.points(targets), reach_m))
    shown = shapely.dwithin(circles.envelope, shapely.points(points), _MAP_BEYOND_TARGETS_M)

    drawing = Map(language, [circles, points[shown]], title)
    drawing.area(circles, PALE, Text("Within {m} m", "{m} 米以内").format(m=reach_m))
    for index, target in enumerate(targets[: len(casualties)]):
        error = Text.of(f"{fixed(errors_m[index])} m") if index in errors_m else Text("missed", "漏报")
        drawing.label(target, Text("{n}: {error}", "{n} 号：{error}").format(n=index + 1, error=error))
    drawing.points(targets[: len(casualties)], CIRCLE, Text("Casualty", "伤员"))
    drawing.points(targets[len(casualties) :], SQUARE, Text("Decoy", "干扰目标"))
    drawing.points(points[(owners >= 0) & (owners < len(casualties))], DOT, Text("Report of a casualty", "命中伤员"))
    drawing.points(points[owners >= len(casualties)], TRIANGLE, Text("Report of a decoy", "误报干扰目标"))
    drawing.points(points[owners < 0], CROSS, Text("Report of nothing", "未命中任何目标"))
    if not shown.all():
        drawing.note(Text("Reports beyond this map: {n}.", "另有 {n} 个上报坐标在图外。").format(n=int((~shown).sum())))
    if note:
        drawing.note(note)
    return drawing.svg()
