"""Takes a path's points as written, and puts them in order on the site."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers.crs import SITE_MARGIN_M, WGS84, place
from scoring.readers.path.forms import read_points
from scoring.readers.path.order import driving_order
from scoring.readers.path.source import Points, Source
from scoring.site import Floats, Site
from scoring.text import Text

STRAY_M = 5_000
METRES_PER_DEGREE = 111_320

_MOST_DECIMALS = 9
_SAMPLE = 500

_NO_FIX = Text(
    "{place}: there is no position fix. {count:,} such point(s) were left out.",
    "{place}：没有定位结果。已略去 {count:,} 个这样的点。",
)
_STRAY = Text(
    "{place}: the point is over 5 km from the field. {count:,} such point(s) were left out.",
    "{place}：该点距场地超过 5 千米。已略去 {count:,} 个这样的点。",
)
_SKIPPED = Text(
    "{place}: this holds no usable position. {count:,} such line(s) were left out.",
    "{place}：没有可用的坐标。已略去 {count:,} 行这样的内容。",
)
_CUT_SHORT = Text(
    "{place}: the file breaks off after this point. Any unfinished record was left out. Check that the copy is whole.",
    "{place}：文件在该点之后中断，未写完的记录已略去。请确认文件已完整拷贝。",
)
_TOO_FEW = Text(
    "{name} has {count} different position(s), too few for a path. Export the whole path again.",
    "{name} 只有 {count} 个不同的位置，不足以构成路径。请重新导出完整的路径。",
)
_IMPOSSIBLE = Text(
    "{x:.12g}, {y:.12g} is not a longitude and a latitude. Correct or delete this point, or export the path again.",
    "{x:.12g}, {y:.12g} 不是有效的经纬度。请改正或删除该点，或重新导出路径。",
)


@dataclass(frozen=True)
class GnssPath:
    """Rows of [easting, northing] in the order driven, and the same rows as the file has them, east first.

    `decimals` is how many decimals of a degree the coordinates carry, or are worth if written in other units.
    """

    name: str
    metres: Floats
    written: Floats
    decimals: int

    @property
    def grid_m(self) -> float:
        """The step between two positions that the file can tell apart."""
        return METRES_PER_DEGREE * 10.0**-self.decimals


def read_path(path: Path, site: Site, warn: Warn) -> GnssPath:
    """Raises `Problem` for a bad record, fewer than two positions, or a path that never comes near the site."""
    source, points = read_points(path, (site.longitude, site.latitude))
    source.check_count(len(points.xy))
    if source.skipped:
        where = source.place(source.skipped[0])
        warn(Finding("lines_skipped", _SKIPPED.format(place=where, count=len(source.skipped))))
    if source.cut_short and len(points.xy):
        warn(Finding("cut_short", _CUT_SHORT.format(place=points.place(source, len(points.xy) - 1))))

    def without(rows: NDArray[np.intp], unwanted: NDArray[np.bool_], code: str, message: Text) -> NDArray[np.intp]:
        if unwanted.any():
            where = points.place(source, int(rows[unwanted.argmax()]))
            warn(Finding(code, message.format(place=where, count=int(unwanted.sum()))))
        return rows[~unwanted]

    rows = driving_order(source, points, warn)
    x, y = points.xy[rows].T
    rows = without(rows, np.isnan(x) | ((x == 0) & (y == 0)), "no_fix", _NO_FIX)
    _require_movement(source, points.xy[rows])
    written, metres, in_degrees = _placed(source, points, rows, site, warn)
    near = np.hypot(*(metres - site.area.centroid.coords[0]).T) < STRAY_M
    without(rows, ~near, "stray_points", _STRAY)
    written, metres = written[near], metres[near]
    _require_movement(source, written)
    decimals = _decimals(written * 60) + 2 if points.in_minutes else _decimals(written) + (0 if in_degrees else 5)
    return GnssPath(source.name, metres, written, decimals)


def _require_movement(source: Source, xy: Floats) -> None:
    if not len(xy) or (xy == xy[0]).all():
        raise Problem(_TOO_FEW.format(name=source.name, count=min(len(xy), 1)))


def _placed(
    source: Source, points: Points, rows: NDArray[np.intp], site: Site, warn: Warn
) -> tuple[Floats, Floats, bool]:
    """The coordinates east first, the same in metres, and whether they were degrees."""
    xy = points.xy[rows]
    sample = xy[:: len(xy) // _SAMPLE + 1]
    in_degrees = bool(np.median(np.abs(sample)) <= 360)
    if in_degrees:
        sample = _nearest_degrees(xy, site)
    _, placement = place(shapely.points(sample), WGS84 if in_degrees else None, site, source.name, warn)
    written = xy[:, ::-1] if placement.swapped else xy
    impossible = (np.abs(written[:, 0]) > 180) | (np.abs(written[:, 1]) > 90)
    if in_degrees and impossible.any():
        row = int(impossible.argmax())
        what = _IMPOSSIBLE.format(x=written[row, 0], y=written[row, 1])
        raise Problem(what).within(points.place(source, int(rows[row])))
    return written, placement.metres(xy, site), in_degrees


def _nearest_degrees(xy: Floats, site: Site) -> Floats:
    """The few points that decide whether the path reaches the site; one wild fix must not."""
    stretch = (np.cos(np.radians(site.latitude)), 1)
    reach = (SITE_MARGIN_M + site.area.length) / METRES_PER_DEGREE
    distances = [np.hypot(*((each - (site.longitude, site.latitude)) * stretch).T) for each in (xy, xy[:, ::-1])]
    distance = min(distances, key=np.min)
    near = xy[distance <= distance.min() + reach]
    return np.vstack([xy[distance.argmin()], near[:: len(near) // _SAMPLE + 1]])


def _decimals(values: Floats) -> int:
    """The coarsest grid that nearly all values lie on.

    Counting digits would be wrong both ways: JSON drops trailing zeros, and a fixed format pads with them.
    """
    distinct = np.unique(values[:: len(values) // _SAMPLE + 1])
    for decimals in range(_MOST_DECIMALS):
        scaled = distinct * 10.0**decimals
        if (np.abs(scaled - scaled.round()) < 1e-12 * 10.0**decimals + np.abs(scaled) * 1e-15).mean() > 0.9:
            return decimals
    return _MOST_DECIMALS
