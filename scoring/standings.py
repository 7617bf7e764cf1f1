"""Scores and ranks a whole track at once. Pure and fast: every measure is already in the runs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from scoring.admission import is_ranked
from scoring.findings import Finding
from scoring.lines import Sheet, Unscorable
from scoring.pool import Pool
from scoring.rulebook import Rulebook, TieBreak
from scoring.run import Run, Status

_UNRANKED_ORDER = (Status.INCOMPLETE, Status.DNF, Status.DSQ, Status.DNS)


@dataclass(frozen=True)
class Row:
    """`tie_break` parted this team from a neighbour with the same total; `tied` means that none could."""

    run: Run
    sheet: Sheet | None = None
    rank: int | None = None
    tie_break: TieBreak | None = None
    tied: bool = False

    @property
    def status(self) -> Status:
        return Status.INCOMPLETE if self.run.problems else self.run.status

    @property
    def warnings(self) -> tuple[Finding, ...]:
        return (*self.run.warnings, *(self.sheet.warnings if self.sheet else ()))


def rank_track(rulebook: Rulebook, runs: Iterable[Run]) -> list[Row]:
    """Rows by division, then rank, then name: the order of `runs` changes nothing."""
    divisions: dict[str, list[Run]] = {}
    for run in sorted(runs, key=lambda run: (run.division or "", run.team)):
        divisions.setdefault(run.division or "", []).append(run)
    return [row for division in divisions.values() for row in _rank_division(rulebook, division)]


def _rank_division(rulebook: Rulebook, runs: Sequence[Run]) -> list[Row]:
    ranked: list[Run] = []
    unranked: list[Row] = []
    for run in runs:
        if is_ranked(rulebook, run) and not run.problems:
            ranked.append(run)
        else:
            unranked.append(Row(run))
    scored, unscorable = _score_all(rulebook, ranked)
    unranked = sorted([*unranked, *unscorable], key=lambda row: row.run.team)
    scored.sort(key=lambda pair: [-metric for metric in pair[0]])

    rows: list[Row] = []
    for index, (metrics, row) in enumerate(scored):
        neighbours = [scored[other][0] for other in (index - 1, index + 1) if 0 <= other < len(scored)]
        # The index of the first metric that differs: 0 is the total, 1 the first tie-break.
        depth = max((_first_difference(metrics, other) for other in neighbours if other != metrics), default=0)
        before = (rows[-1].rank or 0) if rows else 0
        rank = before if index and metrics == scored[index - 1][0] else (before if rulebook.dense_ranks else index) + 1
        tie_break = rulebook.ties[depth - 1] if depth else None
        rows.append(replace(row, rank=rank, tie_break=tie_break, tied=metrics in neighbours))
    return rows + sorted(unranked, key=lambda row: _UNRANKED_ORDER.index(row.status))


def _score_all(rulebook: Rulebook, runs: Sequence[Run]) -> tuple[list[tuple[list[Fraction], Row]], list[Row]]:
    """A team for which a line has no value is incomplete, and the others are scored again without it."""
    unscorable: list[Row] = []
    while True:
        pool, scored, faults = Pool(runs), [], {}
        for run in runs:
            try:
                scored.append(_score(rulebook, run, pool))
            except Unscorable as fault:
                faults[run.team] = fault
        if not faults:
            return scored, unscorable
        faults = {team: fault for team, fault in faults.items() if not fault.compares} or faults
        unscorable += [Row(replace(run, problems=(faults[run.team].finding,))) for run in runs if run.team in faults]
        runs = [run for run in runs if run.team not in faults]


def _score(rulebook: Rulebook, run: Run, pool: Pool) -> tuple[list[Fraction], Row]:
    sheet = rulebook.score(run, pool)
    if tuple(points.line for points in sheet.lines) != tuple(rulebook.lines):
        by_line = {points.line: points for points in sheet.lines}
        if set(by_line) != set(rulebook.lines):
            raise ValueError(f"{rulebook.id} must score exactly the lines that it declares")
        sheet = replace(sheet, lines=tuple(by_line[line] for line in rulebook.lines))
    return [sheet.total.value, *(tie.metric(run, sheet) for tie in rulebook.ties)], Row(run, sheet)


def _first_difference(ours: Sequence[Fraction], theirs: Sequence[Fraction]) -> int:
    return next(index for index, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b)
