"""The lines that score a team against the others in its division."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from scoring.fields import TIME, Ruling
from scoring.run import Run
from scoring.text import Text
from scoring.working import Operand, Term, num

Figure = Callable[[Run], Operand | None]

TIED_PLACES = Ruling(
    "tied_places",
    Text("Equal values on a line scored by place", "按名次计分时数值相同的处理"),
    {
        "dense": Text(
            "Equal values count once, so the best always gets full points and the worst gets 0.",
            "相同数值只占一个名次，因此最优者必得满分，最差者必得 0 分。",
        ),
        "shared": Text(
            "Equal values share the better place and the next places are skipped.",
            "相同数值并列较优名次，其后名次顺延空缺。",
        ),
    },
    Text(
        "The rules interpolate by place and promise the last team 0, but do not say what a tie does.",
        "规则按名次线性插值并规定最后一名得 0 分，但未说明并列时如何处理。",
    ),
)

NOT_A_FINISHER = Text("Only finishers score on this line.", "未完赛，此项得 0 分。")
_NO_FIGURE = Text("There is no figure for this line.", "缺少该项数据，此项得 0 分。")
ALL_EQUAL = Text("No other team has a different value: full points.", "没有数值不同的其他队伍，得满分。")


def run_time(run: Run) -> Fraction:
    return run[TIME]


class Pool:
    """The ranked runs of one division. Pass `by` as a named function: its values are gathered once for the pool."""

    def __init__(self, ranked: Sequence[Run]) -> None:
        self.ranked = tuple(ranked)
        self.finishers = tuple(run for run in ranked if run.finished)
        self._gathered: dict[tuple[Any, ...], Sequence[Fraction]] = {}
        self.shared: dict[object, Any] = {}
        """What a rulebook's formulas keep for as long as the pool lasts."""

    def span(self, run: Run, *, points: int, base: int = 0, by: Figure = run_time, symbol: str = "T") -> Term:
        """(max − x) ÷ (max − min) × points + base over the finishers; the smallest x is best."""
        own = by(run) if run.finished else None
        if own is None:
            return num(0).because(NOT_A_FINISHER)
        values = self._values(by, finishers_only=True)
        if values[0] == values[-1]:
            return num(points + base).because(ALL_EQUAL)
        most = num(values[-1]).named(f"{symbol}max", Text("largest among finishers", "完赛队伍最大值"), from_pool=True)
        least = num(values[0]).named(f"{symbol}min", Text("smallest among finishers", "完赛队伍最小值"), from_pool=True)
        share = (most - num(own).named(symbol)) / (most - least) * points
        return share + base if base else share

    def place(self, run: Run, *, points: int, by: Figure = run_time, finishers_only: bool = True) -> Term:
        """points × (n − 1 − i) ÷ (n − 1), where i of the n values are smaller. `by` gives None for no figure.

        The rulebook must declare the ruling `TIED_PLACES`.
        """
        if finishers_only and not run.finished:
            return num(0).because(NOT_A_FINISHER)
        own = by(run)
        if own is None:
            return num(0).because(_NO_FIGURE)
        values = self._values(by, finishers_only=finishers_only, once_each=run[TIED_PLACES] == "dense")
        if len(values) == 1:
            return num(points).because(ALL_EQUAL)
        count = num(len(values)).named("n", Text("values compared", "参与比较的数值个数"), from_pool=True)
        better = num(bisect_left(values, num(own).value)).named(
            "i", Text("values smaller than this team's", "小于本队数值的个数"), from_pool=True
        )
        return points * (count - 1 - better) / (count - 1)

    def best(self, by: Figure, symbol: str) -> Term:
        """The largest value among all ranked teams."""
        largest = self._values(by, finishers_only=False)[-1]
        return num(largest).named(symbol, Text("best among ranked teams", "参与排名队伍的最高值"), from_pool=True)

    def _values(self, by: Figure, *, finishers_only: bool, once_each: bool = False) -> Sequence[Fraction]:
        key = (by, finishers_only, once_each)
        if key not in self._gathered:
            figures = (by(run) for run in (self.finishers if finishers_only else self.ranked))
            values = [num(figure).value for figure in figures if figure is not None]
            self._gathered[key] = sorted(set(values) if once_each else values)
        return self._gathered[key]
