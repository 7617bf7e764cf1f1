"""Puts points in the order in which they were driven. Direction decides which pass a stretch belongs to."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from scoring.findings import Finding, Warn
from scoring.readers.path.source import Points, Source
from scoring.readers.times import NotATime, read_times
from scoring.site import Floats
from scoring.text import Text

_TIMES_LOOKED_AT = 200
_CLOCK_RESETS = 2


def driving_order(source: Source, points: Points, warn: Warn) -> NDArray[np.intp]:
    """By the points' numbers; without those, as in the file unless its times plainly say otherwise."""
    rows = np.arange(len(points.xy))
    numbers = _numbers(points.numbers)
    if numbers is None or not np.ptp(numbers):
        keys, by = _disordered_times(points.times), Text("times", "时间")
    elif (np.diff(numbers) > 0).all():
        return rows
    elif len(first_rows := np.unique(numbers, return_index=True)[1]) < len(rows):
        message = Text(
            "{place}: this number was used before. The points were taken in the file's order.",
            "{place}：该序号已出现过。已按文件中的先后顺序读取各点。",
        )
        repeated = int(np.setdiff1d(rows, first_rows)[0])
        warn(Finding("numbers_repeat", message.format(place=points.place(source, repeated))))
        return rows
    else:
        keys, by = numbers, Text("numbers", "序号")
    if keys is None:
        return rows
    message = Text(
        "{place}: this point is out of order. The points were sorted by their {by}.",
        "{place}：该点顺序有误。已按{by}重新排列各点。",
    )
    descents = np.diff(keys) < 0
    warn(Finding("points_reordered", message.format(place=points.place(source, int(descents.argmax()) + 1), by=by)))
    # In a log written newest first, points that share a time are reversed too.
    return np.lexsort((-rows if (np.diff(keys) <= 0).all() else rows, keys))


def _numbers(texts: Sequence[str]) -> Floats | None:
    joined = " ".join(texts)
    # Plain digits, the usual case, are read four times faster in one piece.
    if joined.encode().translate(None, b" ").isdigit() and joined.count(" ") == len(texts) - 1 and all(texts):
        return np.fromstring(joined, np.int64, sep=" ").astype(float)
    try:
        numbers = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return numbers if len(numbers) and np.isfinite(numbers).all() else None


def _disordered_times(texts: Sequence[str]) -> Floats | None:
    """All the times, if a sample of them runs backwards more often than a reset clock would explain."""
    sample = _seconds(texts[:-1][:: len(texts) // _TIMES_LOOKED_AT + 1])
    if sample is None:
        return None
    back, on = (np.diff(sample) < 0).sum(), (np.diff(sample) > 0).sum()
    return _seconds(texts) if back > _CLOCK_RESETS and 4 * back > on else None


def _seconds(texts: Sequence[str]) -> Floats | None:
    try:
        return np.array(read_times(texts).seconds, dtype=float) if texts else None
    except NotATime:
        return None
