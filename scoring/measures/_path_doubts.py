"""Warns where a tracking error looks more like a misunderstanding than like the machine's steering."""

from collections.abc import Iterator

import numpy as np

from scoring.findings import Finding
from scoring.measures._counting import Drive, Verdict
from scoring.measures._following import MAX_GAP_M, MIN_FOLLOWED_M, ON_PASS_M, SPACING_M, step_lengths
from scoring.measures._monitor import Comparison, precision_m, scatter_m
from scoring.measures.polyline import Plane, to_plane
from scoring.readers.path import GnssPath
from scoring.site import Floats
from scoring.text import SENTENCES, Text

_NOISY_M, _EXACT_M = 0.002, 0.0008
_STEADY_M, _STEADY_SHARE = 0.1, 0.8
_MOST_BRIDGED = 0.4
_MONITOR_FAULT_M = 0.02


def check_swapped(planned: GnssPath, actual: GnssPath) -> Iterator[Finding]:
    """A plan may be a recorded drive, but then the actual path is as noisy."""
    if _is_waypoints(planned) or scatter_m(planned.metres) <= max(_NOISY_M, planned.grid_m / 2):
        return
    if _is_waypoints(actual) or scatter_m(actual.metres) < _EXACT_M:
        message = Text(
            "The plan, {plan}, scatters like a receiver's log, and {actual} looks like a plan. Check that the two "
            "files are not swapped.",
            "规划路径 {plan} 带有实测记录才有的抖动，而 {actual} 像是规划结果。请检查两个文件是否放反。",
        )
        yield Finding("paths_swapped", message.format(plan=planned.name, actual=actual.name))


def _is_waypoints(path: GnssPath) -> bool:
    steps = np.abs(np.diff(to_plane(path.metres)))
    return bool(steps[steps > MAX_GAP_M / 2].sum() > 0.5 * steps.sum())


def why_not_covered(drive: Drive) -> list[Text]:
    """The causes other than driving too little."""
    causes, undriven_m = [], np.abs(np.diff(drive.undriven)).sum()
    if drive.metres(Verdict.GAP) > undriven_m / 4:
        gaps = Text(
            "The log has {m:,.0f} m of gaps over 10 m, which do not count as driven.",
            "记录中超过 10 米的中断共 {m:,.0f} 米，不算驶过。",
        )
        causes.append(gaps.format(m=drive.metres(Verdict.GAP)))
    copied = np.array([len(each) > 0 for each in drive.passes.copies])
    if drive.passes.lengths[copied].sum() > undriven_m / 2:
        causes.append(
            Text(
                "The plan holds near copies of its passes. One drive covers one of them, and E is taken from the "
                "nearest, so it may be too small.",
                "规划路径中有几乎重合的直线段。驶过一次只算完成其中一条；E 按最近的一条计算，可能偏小。",
            )
        )
    return causes


def check_drive(drive: Drive) -> Iterator[Finding]:
    counted_m = drive.counts.sum() * SPACING_M
    if (against_m := drive.metres(Verdict.AGAINST_PLAN)) >= MIN_FOLLOWED_M:
        message = Text(
            "{m:,.0f} m of the passes were driven against their planned direction. They count all the same.",
            "有 {m:,.0f} 米直线段的行驶方向与规划相反，仍照常计入。",
        )
        yield Finding("against_plan", message.format(m=against_m))

    errors, headings = _errors(drive)
    far = np.abs(errors) > ON_PASS_M
    if offset_m := _steady_offset(errors, headings):
        message = Text(
            "Nearly all of the error is a steady offset of about {cm:,.0f} cm. Check that the plan and the log are for "
            "the same base station and the same point of the machine.",
            "误差几乎全部来自约 {cm:,.0f} 厘米的固定偏移。"
            "请确认规划路径与实际记录使用同一基准站，且对应农机上的同一位置。",
        )
        yield Finding("steady_offset", message.format(cm=offset_m * 100))
    elif far.sum() * SPACING_M >= MIN_FOLLOWED_M and np.median(np.abs(errors)) < ON_PASS_M / 2:
        message = Text(
            "{m:,.0f} m of what counts is over 0.5 m from its pass, unlike the rest. Check on the map that this is "
            "working travel, and not the way to the start or a lane that the plan lacks.",
            "计入的路段中有 {m:,.0f} 米偏离直线段超过 0.5 米，与其余路段明显不同。"
            "请对照路径图确认它属于作业行驶，而不是驶向起点的路段或规划中没有的作业行。",
        )
        yield Finding("far_from_pass", message.format(m=far.sum() * SPACING_M))

    unplanned_m = (drive.following.unplanned & np.isin(drive.verdicts, [Verdict.AGAIN, Verdict.NO_PASS])).sum()
    unplanned_m *= SPACING_M
    # The way out and the way home are each about as long as a pass.
    if unplanned_m > max(counted_m / 10, 2 * drive.passes.lengths.max()):
        message = Text(
            "{m:,.0f} m were driven along the lanes but on no planned pass, and are not measured. Check that the plan "
            "is complete.",
            "有 {m:,.0f} 米沿作业行方向的行驶不在任何规划直线段上，未参与计算。请确认规划路径是否完整。",
        )
        yield Finding("unplanned_passes", message.format(m=unplanned_m))

    usual_m = np.median(np.diff(drive.line.along))
    steps = step_lengths(drive.line, drive.stations)[drive.counts]
    bridged = ((steps > max(MIN_FOLLOWED_M, 3 * usual_m)) & (steps <= MAX_GAP_M)).mean()
    if bridged > _MOST_BRIDGED:
        message = Text(
            "{percent:.0f} % of what counts lies in gaps of the log. They were bridged by straight lines, so E may be "
            "too small.",
            "计入的路段有 {percent:.0f}% 处于记录中断处，已用直线连接，E 可能偏小。",
        )
        yield Finding("many_gaps", message.format(percent=bridged * 100))


def check_scored_monitor(monitor: GnssPath, drive: Drive, comparison: Comparison | None) -> Iterator[Finding]:
    """An antenna that is off the machine's centre line cannot be told from steady steering beside the pass."""
    doubts, aside_m = [], abs(float(_errors(drive)[0].mean()))
    # A team's log that the monitor bears out settles which of the two it is.
    if comparison and comparison.apart_m is not None and comparison.apart_m <= comparison.allowed_m:
        aside_m = abs(comparison.left_m)
    if aside_m >= _MONITOR_FAULT_M:
        offset = Text(
            "The organiser's path keeps {cm:,.0f} cm to one side. If its antenna is off the machine's centre line, "
            "that is part of E.",
            "主办方监测路径整体偏向一侧 {cm:,.0f} 厘米。若其天线不在农机中心线上，该偏移已被计入 E。",
        )
        doubts.append(offset.format(cm=aside_m * 100))
    if (noise_m := precision_m(monitor)) >= _MONITOR_FAULT_M:
        noise = Text(
            "The organiser's receiver is good to only about {cm:,.0f} cm, and that is part of E.",
            "主办方监测设备自身误差约 {cm:,.0f} 厘米，已被计入 E。",
        )
        doubts.append(noise.format(cm=noise_m * 100))
    if doubts:
        yield Finding("monitor_doubtful", SENTENCES.join(doubts))


def _errors(drive: Drive) -> tuple[Floats, Plane]:
    """At the stations that count: the error to the left of the way of travel, and that way."""
    following, counts = drive.following, drive.counts
    ways = np.where(following.against[counts], -1, 1)
    return following.local.imag[counts] * ways, drive.passes.directions[following.followed[counts]] * ways


def _steady_offset(errors: Floats, headings: Plane) -> float | None:
    """The size of a shift on the machine, on the ground or both, if that explains the errors."""
    size = float(np.abs(errors).mean())
    if size < _STEADY_M:
        return None
    causes = np.column_stack([np.ones(len(errors)), headings.real, headings.imag])
    rest = errors - causes @ np.linalg.lstsq(causes, errors, rcond=1e-3)[0]
    return size if np.abs(rest).mean() <= (1 - _STEADY_SHARE) * size else None
