"""Compares a team's log with that of the organiser's receiver. Clocks may differ, so places are matched, not times."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from scoring.findings import Finding
from scoring.measures._counting import Drive, inside
from scoring.measures._following import MAX_GAP_M, step_lengths
from scoring.measures.polyline import Mask, Plane, Polyline, Rows, to_plane, to_rows
from scoring.measures.tracking import STRIDE_M
from scoring.readers.path import GnssPath
from scoring.site import Floats
from scoring.text import SENTENCES, Text

MAX_SIDEWAYS_M, MAX_ALONG_M = 0.5, 3.0
MAX_APART_M = 0.05
MAX_MISSING = 0.1

_HEADING_WORTH_M = 1.5
_FIT_PROBES, _SCATTER_PROBES = 1_000, 5_000
_ROUGH_M = 0.05
_SAME_PLACE_M = MAX_SIDEWAYS_M + 0.3
_REACH_M = MAX_ALONG_M + MAX_SIDEWAYS_M
_SCATTER_STEP_M = 1.0
_WANDERS_M = 0.02
_REVERSES_M = 12
_TEAM_LACKS = Text(
    "The team's file lacks {percent} % of what the receiver logged in the work area.",
    "作业区域内的监测路径有 {percent}% 在参赛队的文件中缺失。",
)
_MONITOR_LACKS = Text(
    "The receiver's log lacks {percent} % of the team's path in the work area.",
    "参赛队在作业区域内的路径有 {percent}% 在监测路径中缺失。",
)


@dataclass(frozen=True)
class Log:
    """A path at stations `STRIDE_M` apart. `lacking` marks those in the work area that the other log does not have,
    and `share` is how much of it the other lacks."""

    points: Plane
    logged: Mask
    lacking: Mask
    share: float


@dataclass(frozen=True)
class Comparison:
    """`left_m` is how far to the left the monitor's antenna sits. With that offset removed, `distances` part the logs
    at the team's stations along the passes, and are NaN at its others. Their mean may be `allowed_m`."""

    team: Log
    monitor: Log
    distances: Floats
    left_m: float
    allowed_m: float

    @property
    def apart_m(self) -> float | None:
        known = self.distances[~np.isnan(self.distances)]
        return float(known.mean()) if len(known) else None


def scatter_m(metres: Floats) -> float:
    """The standard deviation of a log's sideways noise, from fourth differences, to which steering adds next to none.

    Neighbouring fixes share much of their error, so fixes a metre apart are tried too.
    """
    points = _moving(metres)
    lag = _fixes_in(points, _SCATTER_STEP_M)
    scatter = max(_scatter_at(points, 1), _scatter_at(points, lag))
    if scatter < _WANDERS_M:
        return scatter
    # A receiver this noisy wanders slowly too. So does a machine, which is why no more than a doubling is believed.
    return float(np.clip(_scatter_at(points, 3 * lag), scatter, 2 * scatter))


def _scatter_at(points: Plane, lag: int) -> float:
    if len(points) <= 20 * lag:
        return 0.0
    rows = np.arange(0, len(points) - 4 * lag, len(points) // _SCATTER_PROBES + 1)
    a, b, c, d, e = (points[rows + n * lag] for n in range(5))
    sideways = ((a - 4 * b + 6 * c - 4 * d + e) * np.exp(-1j * np.angle(d - b))).imag
    # For white noise this bend is independent of the fourth difference, so leaving out turns biases nothing.
    bend = np.abs(2 * a - b - 2 * c - d + 2 * e)
    return float(np.median(np.abs(sideways[bend <= np.median(bend)])) / 0.6745 / np.sqrt(70))


def precision_m(path: GnssPath) -> float:
    """The mean sideways error that the log's own noise and rounding explain."""
    return max(0.8 * scatter_m(path.metres), path.grid_m / 4)


def compare(
    actual: GnssPath, monitor: GnssPath, work_area: shapely.Polygon | None = None, drive: Drive | None = None
) -> Comparison:
    """Without `drive`, every straight stretch is taken for a pass."""
    precision = precision_m(monitor)
    rough = precision > _ROUGH_M
    ours = Stations(drive.line if drive else Polyline.through(actual.metres, STRIDE_M), work_area)
    theirs = Stations(Polyline.through(_averaged(monitor.metres) if rough else monitor.metres, STRIDE_M), work_area)
    same_place_m = _SAME_PLACE_M + 3 * precision
    team, organiser = ours.against(theirs, same_place_m, rough), theirs.against(ours, same_place_m, rough)

    on_passes, lanes = ours.straight & ours.within, ours.headings
    if drive:
        rows = np.searchsorted(drive.stations, ours.stations).clip(max=len(drive.stations) - 1)
        on_passes = drive.counts[rows] & ours.logged
        lanes = drive.passes.directions[drive.following.followed[rows]] * np.where(drive.following.against[rows], -1, 1)
    distances, left_m = np.full(len(ours.points), np.nan), 0.0
    probes = np.flatnonzero(on_passes & ~team.lacking)
    if len(probes):
        some = probes[:: len(probes) // _FIT_PROBES + 1]
        along_m, left_m, swings = _offset(ours.points[some], ours.headings[some], lanes[some], theirs)
        offsets = (ours.headings if swings else lanes) * (along_m + 1j * left_m)
        # In reverse gear the offset points the other way.
        for gear, rows in ((1, np.flatnonzero(on_passes)), (-1, np.flatnonzero(on_passes & ours.may_reverse()))):
            aside, nearest, found = theirs.beside(ours.points[rows] + gear * offsets[rows], ours.headings[rows])
            # Far off, a line that the team's log has too is another lane. One that it lacks is this lane, moved.
            found &= ~team.lacking[rows] | organiser.lacking[nearest]
            distances[rows[found]] = np.fmin(distances[rows[found]], np.abs(aside[found]))
    return Comparison(team, organiser, distances, left_m, max(MAX_APART_M, 3 * precision))


def mismatch(comparison: Comparison) -> Iterator[Finding]:
    found = []
    if comparison.apart_m is not None and comparison.apart_m > comparison.allowed_m:
        apart = Text(
            "Along the passes the two are on average {cm:.1f} cm apart, with the antenna's offset removed; "
            "{allowed:.1f} cm is allowed.",
            "扣除天线安装偏移后，两者在直线段上平均相距 {cm:.1f} 厘米，允许值为 {allowed:.1f} 厘米。",
        )
        found.append(apart.format(cm=comparison.apart_m * 100, allowed=comparison.allowed_m * 100))
    for log, lacks in ((comparison.monitor, _TEAM_LACKS), (comparison.team, _MONITOR_LACKS)):
        if log.share > MAX_MISSING:
            found.append(lacks.format(percent=math.ceil(log.share * 100)))
    if found:
        differs = Text(
            "The actual path differs from the path of the organiser's receiver.", "实际作业路径与主办方监测路径不一致。"
        )
        yield Finding("monitor_mismatch", SENTENCES.join([differs, *found]))


class Stations:
    """One of the two paths, ready to be searched."""

    def __init__(self, line: Polyline, work_area: shapely.Polygon | None = None) -> None:
        from scipy.spatial import KDTree

        self.line, self.stations = line, line.stations(STRIDE_M)
        self.points, self.headings = line.at(self.stations), line.headings(self.stations)
        steps = step_lengths(line, self.stations)
        self.logged: Mask = steps <= MAX_GAP_M
        self._bridged = steps > 3 * max(1.0, float(np.median(np.diff(line.along, prepend=0))))
        self.within = self.logged & (inside(work_area, self.points) if work_area else True)
        # Only here must both antennas draw the same line. In a turn they do not.
        behind, ahead = line.at(self.stations - _REACH_M), line.at(self.stations + _REACH_M)
        self.straight: Mask = np.abs(behind + ahead - 2 * self.points) < 0.6
        self._tree = KDTree(self._described(self.points, self.headings))

    def against(self, other: Stations, same_place_m: float, rough: bool) -> Log:
        from scipy.spatial import KDTree

        aside, nearest, abreast = other._nearest(self.points, self.headings)
        lacking = ~abreast | (np.abs(aside) > same_place_m) | ~other.logged[nearest]
        loose = np.flatnonzero(lacking & (~self.straight | rough))
        if other.logged.any():
            to_other = KDTree(to_rows(other.points[other.logged])).query(to_rows(self.points[loose]))[0]
            lacking[loose] = to_other > _REACH_M
        lacking &= self.within
        # Ground that was driven twice and logged once shows only in the length. Noise would lengthen a rough log.
        surplus = 0 if rough else int((self.straight & self.within).sum() - other.within.sum())
        return Log(self.points, self.logged, lacking, max(int(lacking.sum()), surplus) / max(int(self.within.sum()), 1))

    def beside(self, points: Plane, headings: Plane) -> tuple[Floats, Rows, Mask]:
        """How far to the left of each point this path runs, at which station, and whether it was recorded there."""
        aside, nearest, abreast = self._nearest(points, headings)
        return aside, nearest, abreast & self.logged[nearest] & ~self._bridged[nearest]

    def may_reverse(self) -> Mask:
        """The stations on a short leg between two places where the path doubles back."""
        cusps = np.concatenate([[-np.inf], self.stations[self.headings == 0], [np.inf]])
        return np.diff(cusps)[np.searchsorted(cusps, self.stations) - 1] <= _REVERSES_M

    def feet(self, points: Plane, headings: Plane) -> tuple[Plane, Rows]:
        """The place on this path that matches each point, and the station at it."""
        nearest = self._tree.query(self._described(points, headings))[1]
        ahead = ((points - self.points[nearest]) * self.headings[nearest].conjugate()).real
        return self.line.at(self.stations[nearest] + ahead.clip(-STRIDE_M, STRIDE_M)), nearest

    def _nearest(self, points: Plane, headings: Plane) -> tuple[Floats, Rows, Mask]:
        feet, nearest = self.feet(points, headings)
        local = (feet - points) * headings.conjugate()
        alike = (self.headings[nearest] * headings.conjugate()).real > 0.5
        return local.imag, nearest, alike & (np.abs(local.real) <= STRIDE_M)

    @staticmethod
    def _described(points: Plane, headings: Plane) -> Floats:
        """A place that was driven the same way is preferred: a shift by a whole lane must not look like a match."""
        return np.hstack([to_rows(points), to_rows(headings * _HEADING_WORTH_M)])


def _offset(points: Plane, headings: Plane, lanes: Plane, monitor: Stations) -> tuple[float, float, bool]:
    """The antenna's place that fits best: ahead, to the left, and whether it swings with the direction of travel.

    It does on a machine that steers with its wheels. One that slips sideways keeps facing along the lane.
    """

    def fit(along_m: float, left_m: float, swings: bool) -> tuple[float, float, float, bool]:
        moved = points + (headings if swings else lanes) * (along_m + 1j * left_m)
        aside, _, found = monitor.beside(moved, headings)
        if not found.any():
            return np.inf, along_m, left_m, swings
        better = float(np.clip(left_m + np.median(aside[found]), -MAX_SIDEWAYS_M, MAX_SIDEWAYS_M))
        misfit = np.where(found, np.abs(aside + left_m - better), np.inf).clip(max=MAX_SIDEWAYS_M)
        return float(misfit.mean()), along_m, better, swings

    left_m = fit(0, 0, True)[2]
    coarse = np.linspace(-MAX_ALONG_M, MAX_ALONG_M, 13).tolist()
    _, along_m, left_m, swings = min(fit(along, left_m, swings) for along in coarse for swings in (True, False))
    fine = (along_m + np.linspace(-0.25, 0.25, 5)).clip(-MAX_ALONG_M, MAX_ALONG_M).tolist()
    return min(fit(along, left_m, swings) for along in fine)[1:]


def _moving(metres: Floats) -> Plane:
    points = to_plane(metres)
    return points[np.flatnonzero(np.diff(points, prepend=np.inf))]


def _fixes_in(points: Plane, distance_m: float) -> int:
    """How many fixes a moving machine logs in that distance."""
    # Over one fix noise passes for speed, and over many a turn hides it. So the first lag that goes far enough decides.
    for lag in (each for each in (1, 5, 20, 100) if each == 1 or 10 * each < len(points)):
        every = len(points) // _SCATTER_PROBES + 1
        travelled = float(np.percentile(np.abs(points[lag::every] - points[:-lag:every]), 75))
        if travelled >= 5 * distance_m:
            break
    return int(np.clip(round(distance_m * lag / max(travelled, 1e-9)), 1, 100))


def _averaged(metres: Floats) -> Floats:
    """Means of a metre or so of fixes: a rough receiver's noise would otherwise pass for driving."""
    points = _moving(metres)
    starts = np.arange(0, len(points), _fixes_in(points, 1.5 * _SCATTER_STEP_M))
    means: Floats = np.add.reduceat(to_rows(points), starts) / np.diff(starts, append=len(points))[:, None]
    return means
