"""The picture of where a team's log and the organiser's differ."""

import numpy as np
import shapely

from scoring.evidence._field_map import DOTTED, ground_map, stretches, with_length
from scoring.evidence.styles import Style
from scoring.measures._monitor import Comparison
from scoring.measures.polyline import to_rows
from scoring.measures.tracking import STRIDE_M
from scoring.text import Text

_BOTH = Style(stroke="#777", width=0.6)
_APART = Style(width=2.2)
_ONLY_MONITOR = Style(stroke="#999", width=2.8)
_OVER_M = 5


def draw_logs(language: str, title: Text, ground: tuple[shapely.Polygon, shapely.Polygon], logs: Comparison) -> str:
    team, monitor = logs.team, logs.monitor
    drawing = ground_map(language, title, ground, to_rows(np.concatenate([team.points, monitor.points])))
    # Over a few metres, so that a single noisy fix is no difference.
    window = round(_OVER_M / STRIDE_M)
    means = np.convolve(np.nan_to_num(logs.distances), np.ones(window) / window)[window // 2 :][: len(team.points)]
    apart = (means > logs.allowed_m) & ~np.isnan(logs.distances)
    far = Text("Over {cm:.1f} cm apart", "相距超过 {cm:.1f} 厘米").format(cm=logs.allowed_m * 100)
    for log, chosen, style, label in (
        (monitor, monitor.lacking, _ONLY_MONITOR, Text("Only in the organiser's log", "仅监测路径有")),
        (team, team.logged & ~team.lacking & ~apart, _BOTH, Text("No difference found", "未发现差异")),
        (team, team.lacking & ~apart, DOTTED, Text("Only in the team's log", "仅参赛队的路径有")),
        (team, apart, _APART, far),
    ):
        if chosen.any():
            drawing.line(stretches(log.points, chosen), style, with_length(label, chosen.sum() * STRIDE_M))
    if logs.apart_m is not None:
        note = Text(
            "On average {cm:.1f} cm apart along the passes, with a sideways offset of {offset:.0f} cm between the "
            "antennas removed.",
            "扣除两天线间 {offset:.0f} 厘米的横向偏移后，两者在直线段上平均相距 {cm:.1f} 厘米。",
        )
        drawing.note(note.format(cm=logs.apart_m * 100, offset=abs(logs.left_m) * 100))
    return drawing.svg()
