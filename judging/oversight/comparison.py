"""Compares two sets of results for one track."""

from __future__ import annotations

import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from fractions import Fraction

from competition.models import Track
from judging.ledger.state import TrackState
from judging.standings.results import MEASURING, UNCONFIRMED, Stage, TeamResult, TrackResults, track_results
from scoring.exact import fixed
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.text import Text
from scoring.working import signed

logger = logging.getLogger(__name__)

UNSCORABLE = Text(
    "The track cannot be scored as it stands. Nothing is lost, and the server's log has the cause.",
    "本赛道目前无法计分。数据没有丢失，原因见服务器日志。",
)


def results_or_none(track: Track, state: TrackState, *, queue_work: bool = False) -> TrackResults | None:
    """None if a fault in a rulebook stops the scoring. The head judge's pages are the way out, so they must open."""
    try:
        return track_results(track, state, queue_work=queue_work)
    except Exception:
        logger.exception("Track %s could not be scored", track.pk)
        return None


def is_measuring(results: TrackResults, run_ids: Collection[int] = ()) -> bool:
    """Whether the score of one of these runs, or by default of any, waits for a job."""
    teams = [result for result in results.teams if not run_ids or any(each.run_id in run_ids for each in result.runs)]
    checking = results.reference_check is not None and results.reference_check.outcome is None
    return checking or any(MEASURING in each.row.run.problems for result in teams for each in result.runs)


def division_label(rulebook: Rulebook, division: str | None) -> Text | None:
    return rulebook.divisions.get(division, Text.of(division)) if division else None


@dataclass(frozen=True)
class Standing:
    status: Text
    rank: int | None = None
    total: Fraction | None = None
    lines: tuple[tuple[str, str], ...] = ()
    problems: tuple[Text, ...] = ()
    decimals: int = 2
    names: tuple[Text, ...] = field(default=(), compare=False, repr=False)
    """Of the `lines`."""

    @property
    def written(self) -> str:
        return "–" if self.total is None else signed(fixed(self.total, self.decimals))

    @classmethod
    def of(cls, result: TeamResult | None) -> Standing:
        if result is None:
            return cls(Text("Not scored", "未计分"))
        row, sheet = result.row, result.row.sheet
        lines = [(each.line.key, _name(each.line), each.written) for each in sheet.lines] if sheet else []
        lines += [
            (
                f"{run.round}/{each.line.key}",
                Text.of(" · ").join((run.round_label or "", _name(each.line))),
                each.written,
            )
            for run in result.rounds
            for each in (run.round_sheet.lines if run.round_sheet else ())
        ]
        return cls(
            row.status.label if result.stage is Stage.SCORED else result.stage.label,
            row.rank,
            sheet.total.value if sheet else None,
            tuple((key, written) for key, _, written in lines),
            tuple(problem.message for problem in row.run.problems if problem != UNCONFIRMED),
            sheet.total.line.decimals if sheet else 2,
            tuple(name for _, name, _ in lines),
        )


def _name(line: Line) -> Text:
    return Text.of(line.symbol) if line.symbol else line.label


@dataclass(frozen=True)
class Move:
    """One team whose result differs."""

    team: str
    division: Text | None
    before: Standing
    after: Standing

    @property
    def gain(self) -> Fraction | None:
        return None if self.before.total is None or self.after.total is None else self.after.total - self.before.total

    @property
    def written_gain(self) -> str:
        decimals = max(self.before.decimals, self.after.decimals)
        return "" if not self.gain else ("+" if self.gain > 0 else "") + signed(fixed(self.gain, decimals))

    @property
    def places(self) -> int:
        """How many ranks the team rises; below 0 if it falls."""
        return self.before.rank - self.after.rank if self.before.rank and self.after.rank else 0

    @property
    def lines(self) -> list[tuple[str, str, str]]:
        """The key, the old and the new points of each line that changes."""
        old = dict(self.before.lines)
        return [(key, old[key], new) for key, new in self.after.lines if old.get(key, new) != new]

    @property
    def named_lines(self) -> list[tuple[Text, str, str]]:
        """Like `lines`, and with those that are new to a team that had points before."""
        old = dict(self.before.lines)
        named = zip(self.after.names, self.after.lines, strict=True) if self.before.total is not None else ()
        return [(name, old.get(key, "–"), new) for name, (key, new) in named if old.get(key) != new]


def standings_of(results: TrackResults | None) -> list[tuple[TeamResult, Text | None, Standing]]:
    """Each team with the label of its division."""
    if results is None:
        return []
    rulebook = results.setup.rulebook
    return [(each, division_label(rulebook, each.team["division"]), Standing.of(each)) for each in results.teams]


def moves_between(before: TrackResults | None, after: TrackResults) -> list[Move]:
    """In the order of the new standings."""
    earlier = {result.team_id: result for result in before.teams} if before else {}
    moves = (
        Move(result.team["name"], division, Standing.of(earlier.get(result.team_id)), standing)
        for result, division, standing in standings_of(after)
    )
    return [move for move in moves if move.before != move.after]
