"""What the maps of a tillage run share."""

import numpy as np
import shapely

from scoring.evidence.maps import Map
from scoring.evidence.styles import DASHED, Style
from scoring.measures.polyline import Mask, Plane, runs_of, to_plane, to_rows
from scoring.site import Floats
from scoring.text import Text

DOTTED = Style(width=1.3, dash="1.2 2.6")

_WORK_AREA = Style(stroke="none", fill="#f1f1f1")
_MAX_BEYOND_FIELD_M = 60


def ground_map(language: str, title: Text, ground: tuple[shapely.Polygon, shapely.Polygon], path: Floats) -> Map:
    """The field and the work area, with room for as much of `path` as stays near them."""
    field, work_area = ground
    in_view = path[shapely.intersects_xy(field.buffer(_MAX_BEYOND_FIELD_M), path)]
    # Square to the frame the field is largest, and some fifty lanes need all the room there is.
    sides = np.diff(to_plane(shapely.get_coordinates(shapely.oriented_envelope(field))))
    turn = float(np.angle(sides[0] ** 4)) / 4
    drawing = Map(language, [field, in_view], title, turn)
    drawing.area(work_area, _WORK_AREA, Text("Work area", "作业区域"))
    drawing.line(field, DASHED, Text("Field", "场地边界"))
    return drawing


def stretches(points: Plane, chosen: Mask) -> shapely.MultiLineString:
    """Each run of chosen points, up to the point after it."""
    runs = [points[start : end + 1] for start, end in np.transpose(runs_of(chosen)) if chosen[start]]
    return shapely.MultiLineString([to_rows(run) for run in runs if len(run) > 1])


def with_length(label: Text, metres: float) -> Text:
    return Text("{label} ({m:,.0f} m)", "{label}（{m:,.0f} 米）").format(label=label, m=metres)
