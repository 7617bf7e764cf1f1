"""Values that are unlikely, or that move a whole division. They quote other teams, so only officials see them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby
from typing import Any

from judging.entry._plausible import doubts_about, stands_apart
from judging.standings.results import TeamResult, TrackResults
from scoring.admission import is_ranked
from scoring.exact import fixed
from scoring.fields import TIME, Field
from scoring.findings import Finding
from scoring.formulas._comparing import _Figures
from scoring.pool import Figure, Pool, run_time
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.standings import rank_track
from scoring.text import COMMA, SENTENCES, Text
from scoring.working import Term, num

IMPLAUSIBLE = "implausible"
_FAR_POINTS = 1

_SETS_THE_MARK = Text(
    "This run's {symbol} of {value} is far from the other teams' {low} to {high}.",
    "本次上场的 {symbol} 为 {value}，与其他队伍的 {low}～{high} 相差悬殊。",
)
_FIGURE_FROM = Text("figure from “{labels}”", "由“{labels}”算得的数值")
_MOVES = Text(
    "It moves the other teams' totals, by up to {points} points.", "它使其他队伍的总分随之变动，最多达 {points} 分。"
)


@dataclass(frozen=True)
class Doubt:
    """`value` is what is doubted. A review holds while that does, however the other teams' values change."""

    result: TeamResult
    finding: Finding
    value: Any


def doubts_of(results: TrackResults) -> Iterator[Doubt]:
    """About the runs that a judge has confirmed. A run is held against those of its round."""
    rulebook = results.setup.rulebook
    for _, grouped in groupby(results.teams, lambda result: result.team["division"]):
        division = list(grouped)
        teams = [each for each in division if each.row.sheet]
        marks, runs = _far_marks(rulebook, teams), [each for team in division for each in team.runs]
        for result in (each for each in runs if is_ranked(rulebook, each.row.run)):
            rivals = [each for team in teams for each in team.runs if each.round == result.round and each is not result]
            doubts = list(_of_values(rulebook, result, [each.row.run for each in rivals if _is_scored(each)]))
            mark = marks.get(result.run_id)
            if mark and (shift := _largest_shift(rulebook, teams, result)) >= _FAR_POINTS:
                # A doubted time says more than the mark that it sets.
                told = next((each for each in doubts if each.finding.field == mark.finding.field), mark)
                message = SENTENCES.join((told.finding.message, _MOVES.format(points=fixed(shift))))
                doubts = [replace(told, finding=replace(told.finding, message=message))] + [
                    each for each in doubts if each is not told
                ]
            yield from doubts


def _of_values(rulebook: Rulebook, result: TeamResult, rivals: Sequence[Run]) -> Iterator[Doubt]:
    run = result.row.run
    for source in rulebook.inputs:
        if found := doubts_about(rulebook, source, run, rivals):
            yield Doubt(result, Finding(IMPLAUSIBLE, SENTENCES.join(found), source.name), source.kind.dump(run[source]))
    for measure in rulebook.measures:
        if measure in run and (found := list(measure.kind.doubts(run[measure]))):
            message = Text(": ", "：").join((measure.label, SENTENCES.join(found)))
            yield Doubt(result, Finding(IMPLAUSIBLE, message, measure.name), measure.kind.dump(run[measure]))


class _WatchedPool(Pool):
    """Notes the figures whose extremes a rulebook scores everybody against. A place is not moved by an outlier."""

    def __init__(self, ranked: Sequence[Run]) -> None:
        super().__init__(ranked)
        self.spans: dict[str, Figure] = {}
        self.bests: dict[str, Figure] = {}

    def span(self, run: Run, *, points: int, base: int = 0, by: Figure = run_time, symbol: str = "T") -> Term:
        self.spans[symbol] = by
        return super().span(run, points=points, base=base, by=by, symbol=symbol)

    def best(self, by: Figure, symbol: str) -> Term:
        self.bests[symbol.removesuffix("max")] = by
        return super().best(by, symbol)


@dataclass(frozen=True)
class _Mark:
    """The figure of each of the `runs` that are compared, and whether they are scored against the `largest`."""

    symbol: str
    runs: Sequence[tuple[Fraction, TeamResult]]
    largest: bool
    needs: Sequence[Field[Any]] = ()


def _is_scored(result: TeamResult) -> bool:
    return bool(result.row.sheet or result.round_sheet)


def _marks(rulebook: Rulebook, ranked: Sequence[TeamResult]) -> Iterator[_Mark]:
    """Those of a plug-in's Python, then those of the formulas, round by round."""
    pool = _WatchedPool([each.row.run for each in ranked])
    for run in pool.ranked:
        rulebook.score(run, pool)
    for symbol, by in (pool.spans | pool.bests).items():
        counted = [each for each in ranked if each.row.run.finished or symbol in pool.bests]
        runs = [(num(figure).value, each) for each in counted if (figure := by(each.row.run)) is not None]
        for largest in (True, False) if symbol in pool.spans else (True,):
            yield _Mark(symbol, runs, largest, [TIME] if by is run_time else [])
    scopes = pool.shared.get(rulebook.formulas, {}).values()
    rounds = {index: each.peers for scope in scopes for index, each in (scope.rounds or {0: scope}).items()}
    for index, peers in rounds.items():
        named = {each.team["name"]: each.runs[index] for each in ranked if index < len(each.runs)}
        for figures in (each for each in peers.gathered.values() if isinstance(each, _Figures)):
            runs = [(Fraction(value), named[name]) for value, names in figures.teams.items() for name in names]
            yield from (_Mark(symbol, runs, largest, figures.needs) for largest, symbol in figures.marks.items())


def _far_marks(rulebook: Rulebook, ranked: Sequence[TeamResult]) -> dict[int, Doubt]:
    """By run: an extreme that the others are scored against, and that lies far from them."""
    found = {}
    for mark in (each for each in _marks(rulebook, ranked) if each.runs):
        figures = sorted(mark.runs, key=lambda pair: pair[0])
        value, result = figures[-1 if mark.largest else 0]
        others = [figure for figure, each in figures if each is not result]
        if stands_apart(value, others):
            is_time = list(mark.needs) == [TIME] and result.row.run.get(TIME) == value
            name = mark.symbol or _FIGURE_FROM.format(labels=COMMA.join(each.label for each in mark.needs))
            words = {"value": fixed(value), "low": fixed(others[0]), "high": fixed(others[-1])}
            field = TIME.name if is_time else mark.symbol or "+".join(each.name for each in mark.needs)
            finding = Finding(IMPLAUSIBLE, _SETS_THE_MARK.format(symbol=name, **words), field)
            found[result.run_id] = Doubt(result, finding, TIME.kind.dump(value) if is_time else str(value))
    return found


def _largest_shift(rulebook: Rulebook, teams: Sequence[TeamResult], without: TeamResult) -> Fraction:
    """How far any other team's total would move if this run had not been made."""
    rivals = [each.row for each in teams if each.team_id != without.team_id]
    now = {row.run.team: row.sheet.total.value for row in rivals if row.sheet}
    own = next(each.row.run for each in teams if each.team_id == without.team_id)
    own = replace(own, rounds=tuple(None if n == without.round else run for n, run in enumerate(own.rounds, 1)))
    rows = rank_track(rulebook, [*(row.run for row in rivals), *([own] if own.counting_rounds else [])])
    shifts = [abs(row.sheet.total.value - now[row.run.team]) for row in rows if row.sheet and row.run.team in now]
    return max(shifts, default=Fraction(0))
