"""The functions that score a run against its peers. Each gathers their figures once."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import partial
from typing import Any

from scoring.exact import Exact
from scoring.fields import TIME
from scoring.formulas._scope import Compiled, Scope
from scoring.formulas._trace import ONE, ZERO, Lacking, Trace, Undefined, chain, noted, step
from scoring.formulas._values import timed
from scoring.pool import ALL_EQUAL, NOT_A_FINISHER, TIED_PLACES
from scoring.text import COMMA, Text

_MOST_NAMED = 2
_LARGEST = {
    True: Text("largest among finishers: {teams}", "完赛队伍最大值：{teams}"),
    False: Text("largest among ranked teams: {teams}", "参与排名队伍的最高值：{teams}"),
}
_SMALLEST = {
    True: Text("smallest among finishers: {teams}", "完赛队伍最小值：{teams}"),
    False: Text("smallest among ranked teams: {teams}", "参与排名队伍的最低值：{teams}"),
}


class _Figures:
    """The figure `x` of each peer that has it. One for whom it has no value fails on its own account."""

    def __init__(self, scope: Scope, x: Compiled, finishers_only: bool) -> None:
        self.teams: dict[Exact, list[str]] = {}
        self.traces: dict[Exact, Trace] = {}
        self.finishers_only = finishers_only
        self.needs = x.needs
        self.marks: dict[bool, str] = {}
        """The symbol of each extreme that has been scored against, by whether it is the largest."""
        for peer in scope.peers.scopes:
            if peer.run.finished or not finishers_only:
                try:
                    trace = timed(x, peer)
                except Undefined:
                    continue
                self.teams.setdefault(trace.value, []).append(peer.run.team)
                self.traces.setdefault(trace.value, trace)
        self.distinct = sorted(self.teams)
        self.all = [value for value in self.distinct for _ in self.teams[value]]

    def extreme(self, symbol: str, *, largest: bool) -> Trace:
        self.marks[largest] = symbol
        value = self.distinct[-1 if largest else 0]
        source = self.traces[value]
        bare = Trace(value, data=source.data[0] if source.op == "line" else None)
        label = partial(self._label, (_LARGEST if largest else _SMALLEST)[self.finishers_only], self.teams[value])
        return step(bare, symbol and symbol + ("max" if largest else "min"), label, from_pool=True)

    @staticmethod
    def _label(words: Text, teams: list[str]) -> Text:
        named = COMMA.join(teams[:_MOST_NAMED])
        more = Text("{named} and {n} more", "{named} 等 {all} 队").format(
            named=named, n=len(teams) - _MOST_NAMED, all=len(teams)
        )
        return words.format(teams=named if len(teams) <= _MOST_NAMED else more)


def _figures(scope: Scope, x: Compiled, *, finishers_only: bool) -> _Figures:
    key = (x.work, finishers_only)
    if key not in scope.peers.gathered:
        scope.peers.gathered[key] = _Figures(scope, x, finishers_only)
    figures: _Figures = scope.peers.gathered[key]
    return figures


def span(symbol: str, x: Compiled, points: Compiled, base: Compiled) -> Callable[[Scope], Trace]:
    def work(scope: Scope) -> Trace:
        if not scope.run.finished:
            return noted(ZERO, NOT_A_FINISHER)
        own, k, least = timed(x, scope), points.work(scope), base.work(scope)
        figures = _figures(scope, x, finishers_only=True)
        if len(figures.distinct) == 1:
            return noted(chain("+", "+", k, least) if least.value else k, ALL_EQUAL)
        top, bottom = figures.extreme(symbol, largest=True), figures.extreme(symbol, largest=False)
        own = own if own.op == "step" else step(own, symbol, None)
        share = chain("*", "/*", chain("+", "-", top, own), chain("+", "-", top, bottom), k)
        return chain("+", "+", share, least) if least.value else share

    return work


def place(x: Compiled, points: Compiled, *, finishers_only: bool) -> Callable[[Scope], Trace]:
    def work(scope: Scope) -> Trace:
        if finishers_only and not scope.run.finished:
            return noted(ZERO, NOT_A_FINISHER)
        own, k, figures = timed(x, scope), points.work(scope), _figures(scope, x, finishers_only=finishers_only)
        values = figures.distinct if scope.run[TIED_PLACES] == "dense" else figures.all
        if len(values) == 1:
            return noted(k, ALL_EQUAL)
        count = step(Trace(len(values)), "n", Text("values compared", "参与比较的数值个数"), from_pool=True)
        smaller = Text("values smaller than this team's", "小于本队数值的个数")
        better = step(Trace(bisect_left(values, own.value)), "i", smaller, from_pool=True)
        result = chain("*", "*/", k, chain("+", "--", count, ONE, better), chain("+", "-", count, ONE))
        return Trace(result.value, "after", (own, result))

    return work


def extreme(symbol: str, x: Compiled, *, largest: bool) -> Callable[[Scope], Any]:
    def work(scope: Scope) -> Trace:
        figures = _figures(scope, x, finishers_only=False)
        try:
            timed(x, scope)
        except Lacking as lacking:
            if lacking.name == TIME.name or not figures.distinct:
                raise
        return figures.extreme(symbol, largest=largest)

    return work
