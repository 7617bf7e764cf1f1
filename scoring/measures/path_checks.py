"""What the referees should know about a path. None of it costs points."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding
from scoring.measures import _monitor
from scoring.measures.polyline import Polyline
from scoring.measures.tracking import STRIDE_M
from scoring.readers.path import GnssPath
from scoring.site import Floats
from scoring.text import SENTENCES, Text

MIN_DECIMALS = 7
MAX_RETURN_M = 10
MIN_COVERED = 0.9
MAX_MONITOR_M = _monitor.MAX_APART_M

_SAMPLE = 2_000


def check_precision(path: GnssPath) -> Iterator[Finding]:
    if path.decimals < MIN_DECIMALS:
        message = Text(
            "{name} has coordinates good to only {decimals} decimals of a degree: a grid of about {cm:,.0f} cm under a "
            "tolerance of 2.5 cm. Export it with 7 or more.",
            "{name} 的坐标只精确到小数点后 {decimals} 位，分辨率约 {cm:,.0f} 厘米，而允许误差为 2.5 厘米。"
            "请保留 7 位以上小数重新导出。",
        )
        yield Finding("low_precision", message.format(name=path.name, decimals=path.decimals, cm=path.grid_m * 100))


def check_bounds(actual: GnssPath, field: shapely.Polygon) -> Iterator[Finding]:
    shapely.prepare(field)
    outside = actual.metres[~shapely.intersects_xy(field, actual.metres)]
    farthest = _farthest(outside, field) if len(outside) else 0
    # Rounding alone can put a point that is on the edge just over it.
    if farthest > max(actual.grid_m, 0.01):
        message = Text(
            "The actual path leaves the field by up to {m:,.2f} m.", "实际作业路径超出比赛场地，最远 {m:,.2f} 米。"
        )
        yield Finding("out_of_bounds", message.format(m=farthest))


def _farthest(points: Floats, field: shapely.Polygon) -> float:
    extremes = shapely.get_coordinates(shapely.convex_hull(shapely.LineString(np.vstack([points, points[:1]]))))
    return float(shapely.distance(field, shapely.points(np.vstack([extremes, _some(points)]))).max())


def check_return(actual: GnssPath) -> Iterator[Finding]:
    apart = float(np.hypot(*(actual.metres[-1] - actual.metres[0])))
    if apart > MAX_RETURN_M:
        message = Text("The actual path ends {m:,.1f} m from its start.", "实际作业路径的终点距起点 {m:,.1f} 米。")
        yield Finding("not_returned", message.format(m=apart))


def check_covered(covered: float, causes: Sequence[Text] = ()) -> Iterator[Finding]:
    if covered < MIN_COVERED:
        message = Text(
            "Only {percent} % of the planned straight passes were driven.", "实际只驶过规划直线段的 {percent}%。"
        )
        yield Finding("plan_not_covered", SENTENCES.join([message.format(percent=int(covered * 100)), *causes]))


def check_copied(plan: GnssPath, actual: GnssPath) -> Iterator[Finding]:
    """Compares the coordinates at the precision of the coarser file, so a copy saved in another form is still one."""
    decimals = min(plan.decimals, actual.decimals)
    driven = np.unique(_cells(_some(actual.written), decimals))
    # A value that ends in 5 may have been rounded either way.
    planned = np.concatenate([_cells(plan.written - nudge, decimals) for nudge in (0, 10.0 ** -(decimals + 3))])
    met = driven[np.searchsorted(driven, planned).clip(max=len(driven) - 1)] == planned
    share = len(np.unique(planned[met])) / len(driven)
    # On an 11 cm grid, an honest run meets most of a dense plan's points.
    if share >= (0.9 if decimals >= MIN_DECIMALS else 0.99):
        message = Text(
            "{name} repeats the coordinates of the plan. Check that it is the recorded path.",
            "{name} 与规划路径的坐标相同。请核实它是否为实际记录的路径。",
        )
        yield Finding("same_as_plan", message.format(name=actual.name))


def _cells(written: Floats, decimals: int) -> NDArray[np.int64]:
    """One number for each position on the grid. It repeats only after 2^26 steps, which is kilometres."""
    x, y = (np.floor(written * 10.0**decimals + 0.5001).astype(np.int64) & (2**26 - 1)).T
    cells: NDArray[np.int64] = x * 2**26 + y
    return cells


def _some(points: Floats) -> Floats:
    return points[:: len(points) // _SAMPLE + 1]


def check_monitor(actual: GnssPath, monitor: GnssPath) -> Iterator[Finding]:
    """Without a plan or a work area: all of both logs is compared."""
    yield from _monitor.mismatch(_monitor.compare(actual, monitor))


def mean_distance(path: Floats, other: Floats) -> float:
    """From `path`, evenly by distance, to the nearest place on `other` that was driven the same way."""
    own, theirs = Polyline.through(path, STRIDE_M), Polyline.through(other, STRIDE_M)
    probes = own.stations(max(own.length / _SAMPLE, STRIDE_M))
    feet, _ = _monitor.Stations(theirs).feet(own.at(probes), own.headings(probes))
    return float(np.abs(feet - own.at(probes)).mean())
