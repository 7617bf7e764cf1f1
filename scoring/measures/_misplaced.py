"""Finds reported positions that look written in the wrong way, rather than badly located."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from scoring.compounds import Position
from scoring.measures.reports import metres_from
from scoring.site import Floats
from scoring.text import SENTENCES, Text

_FAR_M = 100
_OFF_SITE_M = 20_000
_GCJ02_M = (100, 1500)
_TRIED_REPORTS, _MOST_REPORTS = 8, 200


def why_misplaced(reports: Sequence[Position], targets: Sequence[Position], reach_m: float) -> Text | None:
    """The likeliest cause. It tells of the targets, so it is for the referees alone."""
    if not reports:
        return None
    spots, points = metres_from(targets[0], targets), metres_from(targets[0], reports)
    tree = KDTree(spots)
    distances = tree.query(points)[0]
    astray = [report for report, distance in zip(reports, distances, strict=True) if distance > _OFF_SITE_M]
    swapped = [(latitude, longitude) for longitude, latitude in astray if abs(longitude) <= 90]
    if swapped and tree.query(metres_from(targets[0], swapped))[0].min() <= _OFF_SITE_M:
        return Text("Longitude and latitude look swapped.", "经度与纬度疑似写反。")
    if astray:
        off_site = Text("Reports that are not on the site at all: {n}.", "有 {n} 个上报坐标完全不在场地内。")
        return off_site.format(n=len(astray))
    if shift_m := _common_shift(points[:_MOST_REPORTS], spots, reach_m):
        moved = Text(
            "Moved together by {m:,.0f} m, the reports meet targets.", "将上报坐标整体平移 {m:,.0f} 米后可命中目标。"
        )
        datum = Text("GCJ-02 or BD-09 would explain that.", "疑似使用了 GCJ-02 或 BD-09 坐标。")
        return SENTENCES.join([moved.format(m=shift_m), *[datum] * (_GCJ02_M[0] < shift_m < _GCJ02_M[1])])
    if distances.min() > _FAR_M:
        return Text("No report is within {m} m of a target.", "所有上报坐标距目标都超过 {m} 米。").format(m=_FAR_M)
    return None


def _common_shift(points: Floats, spots: Floats, reach_m: float) -> float | None:
    """The shortest shift with which most reports meet targets, if many more are met than without it."""
    shifts = np.vstack([(0, 0), (spots - points[:_TRIED_REPORTS, None]).reshape(-1, 2)])
    distances, nearest = KDTree(spots).query(points + shifts[:, None])
    met = np.array([len(set(row[near <= reach_m])) for row, near in zip(nearest, distances, strict=True)])
    if met.max() < max(3, 0.6 * len(points), 2 * met[0] + 1):
        return None
    return float(np.hypot(*shifts[met == met.max()].T).min())
