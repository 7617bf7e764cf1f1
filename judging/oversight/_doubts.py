"""Values that are unlikely, or that move a whole division. They quote other teams, so only officials see them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from judging.entry._plausible import doubts_about, stands_apart
from judging.standings.results import TeamResult, TrackResults
from scoring.admission import is_ranked
from scoring.exact import fixed
from scoring.fields import TIME
from scoring.findings import Finding
from scoring.pool import Figure, Pool, run_time
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.standings import rank_track
from scoring.text import SENTENCES, Text
from scoring.working import Term, num

IMPLAUSIBLE = "implausible"
_FAR_POINTS = 1

_SETS_THE_MARK = Text(
    "This run's {symbol} of {value} is far from the other teams' {low} to {high}.",
    "本次上场的 {symbol} 为 {value}，与其他队伍的 {low}～{high} 相差悬殊。",
)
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
    divisions: dict[tuple[str | None, int | None], list[TeamResult]] = {}
    for result in results.runs:
        divisions.setdefault((result.team["division"], result.round), []).append(result)
    for division in divisions.values():
        teams = [result for result in division if is_ranked(rulebook, result.row.run)]
        ranked = [result for result in teams if result.row.sheet or result.round_sheet]
        marks = {} if rulebook.has_rounds else _far_marks(rulebook, ranked)
        for result in teams:
            rivals = [each for each in ranked if each is not result]
            doubts = list(_of_values(rulebook, result, [each.row.run for each in rivals]))
            mark = marks.get(result.run_id)
            if mark and (shift := _largest_shift(rulebook, rivals)) >= _FAR_POINTS:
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


def _far_marks(rulebook: Rulebook, ranked: Sequence[TeamResult]) -> dict[int, Doubt]:
    """By run: an extreme that the others are scored against, and that lies far from them."""
    pool, found = _WatchedPool([each.row.run for each in ranked]), {}
    for run in pool.ranked:
        rulebook.score(run, pool)
    for symbol, by in (pool.spans | pool.bests).items():
        counted = [each for each in ranked if each.row.run.finished or symbol in pool.bests]
        figures = [(num(figure).value, each) for each in counted if (figure := by(each.row.run)) is not None]
        figures.sort(key=lambda pair: pair[0])
        for value, result in figures[-1:] + (figures[:1] if symbol in pool.spans else []):
            others = [figure for figure, each in figures if each is not result]
            if stands_apart(value, others):
                words = {"value": fixed(value), "low": fixed(others[0]), "high": fixed(others[-1])}
                field = TIME.name if by is run_time else symbol
                finding = Finding(IMPLAUSIBLE, _SETS_THE_MARK.format(symbol=symbol, **words), field)
                found[result.run_id] = Doubt(result, finding, TIME.kind.dump(value) if by is run_time else str(value))
    return found


def _largest_shift(rulebook: Rulebook, rivals: Sequence[TeamResult]) -> Fraction:
    """How far any of their totals would move if they were alone in the division."""
    now = {each.row.run.team: each.row.sheet.total.value for each in rivals if each.row.sheet}
    alone = rank_track(rulebook, [each.row.run for each in rivals])
    return max(abs(row.sheet.total.value - now[row.run.team]) for row in alone if row.sheet)
