"""When the turns that are left will start, if the track keeps its pace. Nothing here reads a clock or the database."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_low

_RECENT_GAPS = 5
_SHORTEST_GAP = timedelta(seconds=30)
_LONGEST_GAP = timedelta(hours=3)


@dataclass(frozen=True)
class Turn:
    """A heat, or a run that is in none. It `waits` while none of its runs has begun."""

    planned: datetime | None
    began: datetime | None
    waits: bool


@dataclass(frozen=True)
class Forecast:
    """`starts` has a moment, or None, for each of `turns`. `gap` is the time from one start to the next."""

    turns: Sequence[Turn]
    starts: Sequence[datetime | None]
    gap: timedelta | None

    def late(self, now: datetime) -> timedelta | None:
        """How far behind its plan the next turn is, given that it has not begun by `now`. None without a plan."""
        for turn, start in zip(self.turns, self.starts, strict=True):
            if turn.waits and turn.planned and start:
                return max(start, now) - turn.planned
        return None

    def end(self, now: datetime) -> datetime | None:
        """When the last turn will be over. None if none waits, or the pace is unknown."""
        starts = [start for start in self.starts if start]
        return max(starts[-1] + self.gap, now + len(starts) * self.gap) if starts and self.gap else None


def forecast(turns: Sequence[Turn]) -> Forecast:
    """No turn is expected before its planned time, which its teams were told. So a planned break takes up delay."""
    planned = _gaps([turn.planned for turn in turns if turn.planned])
    usual = median_low(planned) if planned else None
    real = _real_gap(turns, usual)
    last = max(
        (turn for turn in turns if turn.began), key=lambda turn: turn.began or 0, default=Turn(None, None, False)
    )
    before, planned_before = last.began, last.planned
    starts: list[datetime | None] = []
    for turn in turns:
        if not turn.waits:
            starts.append(None)
            continue
        gap = real or usual
        if gap and not real and turn.planned and planned_before and turn.planned >= planned_before:
            gap = min(gap, turn.planned - planned_before)
        paced = before + gap if before and gap is not None else None
        before, planned_before = max(filter(None, (turn.planned, paced)), default=None), turn.planned
        starts.append(before)
    return Forecast(turns, starts, real or usual)


def _gaps(moments: Sequence[datetime]) -> list[timedelta]:
    """Starts that come together are of runs side by side, and a long gap is a night."""
    return [b - a for a, b in pairwise(sorted(moments)) if _SHORTEST_GAP <= b - a <= _LONGEST_GAP]


def _real_gap(turns: Sequence[Turn], usual: timedelta | None) -> timedelta | None:
    """The middle one of the last few, so that one mishap sets no pace. It takes two to overrule a plan."""
    begun = sorted(((turn.began, turn.planned) for turn in turns if turn.began), key=lambda pair: pair[0])
    gaps = [
        gap
        for (began, planned), (next_began, next_planned) in pairwise(begun)
        if not (usual and planned and next_planned and next_planned - planned > 2 * usual)
        for gap in _gaps([began, next_began])
    ]
    return median_low(gaps[-_RECENT_GAPS:]) if len(gaps) >= (2 if usual else 1) else None
