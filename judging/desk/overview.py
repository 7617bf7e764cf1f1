"""What each team has handed in, for the desk's table and the team's own page. It holds no score."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from competition.models import Team, Track
from judging.desk.review import clock_text
from judging.desk.verdicts import Verdict, verdict_on
from judging.files.bundles import Bundle
from judging.ledger.facts import clocked_time_s, files_of
from judging.ledger.state import HandIn
from judging.standings.results import TeamResult, track_results
from scoring.admission import Setup
from scoring.fields import FileSlot
from scoring.text import Text


@dataclass(frozen=True)
class Held:
    """A slot, and the file that counts in it if there is one."""

    slot: FileSlot
    bundle: Bundle | None = None
    verdict: Verdict | None = None


@dataclass(frozen=True)
class Standing:
    """`time` is set where a hand-in has stopped the clock."""

    team: Team
    run_id: int
    files: Sequence[Held]
    hand_ins: Sequence[tuple[HandIn, datetime]]
    time: str | None
    round_label: Text | None = None


def overview(track: Track, slots: Sequence[FileSlot]) -> list[Standing]:
    """In the order of the draw, since that of the standings would hint at scores."""
    results = track_results(track)
    by_team = {result.team_id: result for result in results.teams}
    teams = [team for team in track.teams.all() if team.pk in by_team]
    return [_standing(team, each, results.setup, slots) for team in teams for each in by_team[team.pk].runs]


def _standing(team: Team, result: TeamResult, setup: Setup, slots: Sequence[FileSlot]) -> Standing:
    run, files = result.run_state, files_of(result.run_state)

    def held(slot: FileSlot) -> Held:
        check = result.checks.get(slot.name)
        verdict = verdict_on(check.outcome if check else None, setup)
        return Held(slot, files[slot.name], verdict) if slot.name in files else Held(slot)

    hand_ins = [
        (hand_in, datetime.fromisoformat(hand_in["received_at"]))
        for hand_in in run["hand_ins"]
        if any(slot.name in hand_in["files"] for slot in slots)
    ]
    time_s = clocked_time_s(setup.rulebook, run)
    time = clock_text(float(time_s)) if time_s else None
    return Standing(team, result.run_id, [held(slot) for slot in slots], hand_ins, time, result.round_label)
