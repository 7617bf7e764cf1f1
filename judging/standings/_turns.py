"""The runs that are still to come on a track, in their order, with the times at which they are expected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from competition.models import Run, Track
from competition.organiser.heats import running_order
from judging.ledger.facts import cell_value, rulebook_in
from judging.ledger.state import STARTED_AT, STATUS, RunState, TrackState
from judging.standings._pace import Forecast, Turn, forecast
from scoring.run import Status


@dataclass(frozen=True)
class Coming:
    """`runs` are those that wait, each with its expected start. One with neither a heat nor a draw has no turn yet."""

    runs: Sequence[tuple[Run, datetime | None]]
    forecast: Forecast


def coming(track: Track, state: TrackState) -> Coming:
    """The same for the same ledger, whenever it is asked."""
    secret = {each.name for each in rulebook_in(state).inputs if each.confidential}
    groups: dict[tuple[bool, int], list[Run]] = {}
    for run in running_order(track):
        team = state["teams"].get(str(run.team_id))
        has_turn = run.heat_id or run.team.draw_number is not None
        if has_turn and team and not (team["withdrawn"] or "disqualified" in team) and str(run.pk) in state["runs"]:
            groups.setdefault((run.heat_id is None, run.heat_id or run.pk), []).append(run)
    states = {run.pk: state["runs"][str(run.pk)] for runs in groups.values() for run in runs}
    firsts = {run_id: seq for run_id, each in states.items() if (seq := _first_record(each, secret))}
    began = _beginnings(track, states, firsts) if len(firsts) < len(states) else {}
    turns = []
    for runs in groups.values():
        start = min((began[run.pk] for run in runs if run.pk in began), default=None)
        waits = start is None and any(run.pk not in firsts for run in runs)
        turns.append(Turn(runs[0].heat.starts_at if runs[0].heat else None, start, waits))
    expected = forecast(turns)
    timed = zip(groups.values(), expected.starts, strict=True)
    return Coming([(run, start) for runs, start in timed for run in runs if run.pk not in firsts], expected)


def _first_record(run: RunState, secret: set[str]) -> int | None:
    """None while the run waits. A secret layout is laid out beforehand, so it does not put its team on the field."""
    cells = [cell for name, cell in run["cells"].items() if name not in secret and cell["value"] is not None]
    return min((cell["seq"] for cell in (*cells, run["confirmed"]) if cell), default=None)


def _beginnings(track: Track, states: Mapping[int, RunState], firsts: Mapping[int, int]) -> dict[int, datetime]:
    """When its clock was started, or else when its first entry came. A team that did not start took no time."""
    made = {run_id: cell_value(states[run_id], STARTED_AT) for run_id in firsts}
    made = {run_id: at for run_id, at in made.items() if cell_value(states[run_id], STATUS) != Status.DNS}
    unclocked = {firsts[run_id]: run_id for run_id, at in made.items() if not at}
    entered = track.records.filter(seq__in=unclocked).values_list("seq", "at") if unclocked else ()
    clocked = {run_id: datetime.fromisoformat(at) for run_id, at in made.items() if at}
    return clocked | {unclocked[seq]: at for seq, at in entered}
