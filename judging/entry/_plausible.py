"""Which entered values are possible but unlikely. A judge is asked about one, and it is never refused.

The tablet asks the same offline (static/js/entry/plausible.js), from `likely_range` and `APART`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from statistics import median_high, median_low
from typing import Any

from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Control, Input
from scoring.kinds import Count, Duration, Number
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text

APART = {"times_median": 3, "times_nearest": 1.5, "least_gap": 10}
_SHORTEST_SHARE, _LONGEST_TIMES, _QUICKEST_COUNT_S = 20, 2, 5
_LONGEST_SCALE = 100

_LOW = Text("{value} is unusually low: less than {bound} is rare here.", "{value} 异常偏小：本赛道很少低于 {bound}。")
_HIGH = Text("{value} is unusually high: more than {bound} is rare here.", "{value} 异常偏大：本赛道很少超过 {bound}。")
_APART = Text("{value} is far from the other teams' {low} to {high}.", "{value} 与其他队伍的 {low}～{high} 相差悬殊。")


def likely_range(rulebook: Rulebook, source: Input[Any]) -> tuple[int, int] | None:
    """What the time limit makes likely for a duration or a tally, or for each in a list. A `usual` range goes first."""
    kind, places = (source.kind.item, source.kind.length or 1) if isinstance(source.kind, ListOf) else (source.kind, 1)
    if not isinstance(kind, Duration | Count) or kind.usual or not rulebook.limit_s:
        return None
    if isinstance(kind, Count):
        return (0, rulebook.limit_s // _QUICKEST_COUNT_S) if source.control is Control.TALLY else None
    longest = rulebook.limit_s * _LONGEST_TIMES
    # Only a duration that cannot be 0 is a whole piece of work.
    return -longest if kind.above is None else rulebook.limit_s // (_SHORTEST_SHARE * places), longest


def is_compared(source: Input[Any]) -> bool:
    """Whether the input is held against the other teams' values. Any mark on a judge's scale is a likely one."""
    kind = source.kind
    if not isinstance(kind, Number | Count) or kind.usual or source.confidential:
        return False
    is_mark = kind.most is not None and kind.most <= _LONGEST_SCALE
    return kind.least is not None and kind.least >= 0 and not is_mark


def stands_apart(value: Fraction, others: Sequence[Fraction]) -> bool:
    """Beyond all the others, and either a multiple of their median or further from them than they are apart."""
    if len(others) < 2 or min(others) <= value <= max(others):
        return False
    if value > max(others):
        to_median, to_nearest = (value, median_high(others)), (value, max(others))
    else:
        to_median, to_nearest = (median_low(others), value), (min(others), value)
    far = len(others) > 2 and to_nearest[0] - to_nearest[1] > max(others) - min(others)
    return to_median[0] > APART["times_median"] * to_median[1] or (
        far and to_nearest[0] > Fraction(APART["times_nearest"]) * to_nearest[1]
    )


def doubts_about(rulebook: Rulebook, source: Input[Any], run: Run, rivals: Sequence[Run]) -> list[Text]:
    """`rivals` are the other ranked runs of the division. Only a finisher's time counts, so only that is doubted."""
    if source not in run or (source is TIME and not run.finished):
        return []
    found = [*source.kind.doubts(run[source]), *_unlikely(rulebook, source, run[source])]
    if not found and is_compared(source):
        others = [each[source] for each in rivals if source in each and (source is not TIME or each.finished)]
        found += _among(source, run[source], others)
    return [Text(": ", "：").join((source.label, doubt)) for doubt in found]


def _unlikely(rulebook: Rulebook, source: Input[Any], value: Any) -> Iterator[Text]:
    if (likely := likely_range(rulebook, source)) is None:
        return
    kind = source.kind
    item, values = (kind.item, value) if isinstance(kind, ListOf) else (kind, [value])
    for index, each in enumerate(values):
        if not likely[0] <= each <= likely[1]:
            sentence, bound = (_LOW, likely[0]) if each < likely[0] else (_HIGH, likely[1])
            doubt = sentence.format(value=item.show(each), bound=item.show(bound))
            yield Text(": ", "：").join((kind.label(index), doubt)) if isinstance(kind, ListOf) else doubt


def _among(source: Input[Any], value: Fraction, others: Sequence[Fraction]) -> Iterator[Text]:
    if not stands_apart(value, others):
        return
    gap = min(abs(value - each) for each in others)
    # A robot may well count nothing, and small counts and short times differ by large factors.
    if isinstance(source.kind, Count) and value < min(others):
        return
    if gap >= APART["least_gap"] or not isinstance(source.kind, Count | Duration):
        yield _APART.format(value=source.kind.show(value), low=plain(min(others)), high=source.kind.show(max(others)))
