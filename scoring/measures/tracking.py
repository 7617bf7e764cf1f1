"""The tracking error: how far the actual path runs beside the planned pass that it is following."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np
import shapely

from scoring.findings import Problem
from scoring.measures._counting import MAX_ASIDE_M, Drive, judge
from scoring.measures._following import MIN_FOLLOWED_M, SAME_DIRECTION_DEGREES, SPACING_M
from scoring.measures.passes import Plan
from scoring.measures.polyline import Polyline, to_rows
from scoring.site import Floats
from scoring.text import Text

__all__ = ["MAX_ASIDE_M", "MIN_FOLLOWED_M", "SAME_DIRECTION_DEGREES", "STRIDE_M", "Tracking", "measure_tracking"]

STRIDE_M = 0.5


@dataclass(frozen=True)
class Tracking:
    """Errors are in metres, positive to the left of the pass. Distances count only the stretches that count.

    `profile` has rows of [distance, error] all along them; `samples` has such a row for each of `sample_points`.
    `covered` is the share of the passes' length in the work area that was driven. `drive` says what counted, and why.
    """

    samples: Floats
    sample_points: Floats
    profile: Floats
    covered: float
    drive: Drive | None = None


def measure_tracking(
    plan: Plan, actual: Floats, work_area: shapely.Polygon, count: int, chance: float, stratified: bool = False
) -> Tracking:
    """`chance`, in [0, 1), places the samples: one in each equal part, and at the same place in all unless
    `stratified`. Raises `Problem` if no stretch counts."""
    drive = judge(plan, Polyline.through(actual, STRIDE_M), work_area)
    followed, local = drive.following.followed, drive.following.local
    rows = np.flatnonzero(drive.counts)
    if not len(rows):
        raise Problem(
            Text(
                "No stretch of the actual path follows a planned straight pass inside the work area, so there is no "
                "tracking error to measure. Check that both paths belong to this run.",
                "实际作业路径在作业区域内没有任何一段沿规划直线段行驶，无法计算跟踪误差。请确认两个路径文件都属于本次比赛。",
            )
        )

    # In the plan's order, so that the samples fall on the same ground in whatever order it was driven.
    rows = rows[np.lexsort((local.real[rows], followed[rows]))]
    places = (np.arange(count) + (_lots(chance, count) if stratified else chance)) * len(rows) / count
    sampled = rows[np.minimum(places.astype(int), len(rows) - 1)]
    onward = np.where(drive.following.against[sampled], -SPACING_M, SPACING_M)
    distances = drive.stations[sampled] + (places % 1 - 0.5) * onward
    found = np.array([drive.line.recorded_at(distance) for distance in distances])
    return Tracking(
        samples=np.column_stack([places * SPACING_M, drive.passes.frame(found, followed[sampled]).imag]),
        sample_points=to_rows(found),
        profile=np.column_stack([(np.arange(len(rows)) + 0.5) * SPACING_M, local.imag[rows]]),
        covered=drive.covered,
        drive=drive,
    )


def _lots(chance: float, count: int) -> Floats:
    """From a hash, because a library's random numbers may change with its version."""
    digests = (hashlib.sha256(f"{float(chance).hex()} {n}".encode()).digest() for n in range(count))
    return np.array([int.from_bytes(digest[:6]) / 2**48 for digest in digests])
