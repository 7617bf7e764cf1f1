"""Reads a track's state as the scoring core wants it: a set-up, and what was written down for each run."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from judging.files.bundles import Bundle
from judging.json_text import digest
from judging.ledger._awards import awards_in
from judging.ledger.state import STARTED_AT, STATUS, HandIn, RunState, TeamState, TrackState
from scoring.admission import RawRun, Setup, set_up
from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, FileSlot, Input
from scoring.rulebook import Rulebook
from scoring.run import Status
from tracks.rule_files.build import stored_rulebook


def setup_of(state: TrackState) -> Setup:
    rulebook = rulebook_in(state)
    parts = {part.name for part in rulebook.reference}
    reference = {name: value for name, value in state["reference"].items() if name in parts}
    return replace(set_up(rulebook, state["seed"], rulings_of(rulebook, state), reference), awards=awards_in(state))


def rulebook_in(state: TrackState) -> Rulebook:
    """The rules as they were then. A track's own `rules` are those of today."""
    return stored_rulebook(state["rulebook"], state["version"], state["rules"])


def rulings_of(rulebook: Rulebook, state: TrackState) -> dict[str, str]:
    """Those that were set. A track that is older than a ruling keeps what held before it."""
    return {each.name: each.before for each in rulebook.rulings if each.before} | {
        each.name: state["rulings"][each.name] for each in rulebook.rulings if each.name in state["rulings"]
    }


def counting_runs(state: TrackState, team: TeamState) -> list[int]:
    """The team's run in each round that the rules have, in order."""
    return team["runs"] if len(team["runs"]) == 1 else team["runs"][: rulebook_in(state).runs]


class Turn(NamedTuple):
    """A run that counts. In this copy of the `team`, "run" is this run."""

    team_id: int
    team: TeamState
    round: int
    run_id: int
    run: RunState


def turns(state: TrackState) -> list[Turn]:
    """Every run that counts: team by team, and round by round."""
    return [
        Turn(int(key), team | {"run": run_id}, number, run_id, state["runs"][str(run_id)])
        for key, team in state["teams"].items()
        for number, run_id in enumerate(counting_runs(state, team), 1)
    ]


def run_counts(state: TrackState, run_id: int | None) -> bool:
    """False for a run that was replaced, whose team was removed, or whose round the rules have dropped."""
    return any(run_id in counting_runs(state, team) for team in state["teams"].values() if run_id in team["runs"])


def entered_run(rulebook: Rulebook, team: TeamState, run: RunState) -> RawRun:
    """All that is known of a run so far, confirmed or not."""
    # With several runs, a team that withdraws keeps those that it has made.
    is_absent = team["withdrawn"] and not (rulebook.has_rounds and run["confirmed"])
    status = Status.DNS.value if is_absent else cell_value(run, STATUS)
    if "disqualified" in team and not rulebook.has_rounds:
        status = Status.DSQ.value
    lapsed = lapsed_overrides(rulebook, run)
    overrides = {
        name: {"value": each["value"], "reason": each["reason"]}
        for name, each in run["overrides"].items()
        if name not in lapsed
    }
    sampled_as = team["sampled_as"] if team["sampled_as"] != team["name"] else None
    inputs, files = inputs_of(rulebook, run), _all_files(rulebook, run)
    return RawRun(team["name"], team["division"], status, inputs, files, overrides, sampled_as, read_as_of(run))


def override_basis(rulebook: Rulebook, run: RunState, measure: str) -> str:
    """A digest of all that the team has given towards `measure`. The same file under a new name changes nothing."""
    used = [
        source
        for each in rulebook.measurements
        if any(yielded.name == measure for yielded in each.yields)
        for source in (*each.needs, *each.also, *each.unless)
    ]
    return _basis(rulebook, run, _all_files(rulebook, run), used)


def ruled_file_basis(rulebook: Rulebook, run: RunState, slot: str) -> str:
    """A digest of what a referee makes the file `slot` from: the files that its measurement needs, and its inputs."""
    used = [
        source
        for each in rulebook.measurements
        if any(isinstance(also, FileSlot) and also.name == slot for also in each.also)
        for source in (*each.needs, *(also for also in each.also if isinstance(also, Input)))
    ]
    return _basis(rulebook, run, files_of(run), used)


def lapsed_ruled_files(rulebook: Rulebook, run: RunState) -> list[str]:
    """A mask speaks of the photo that it was painted on, so it does not count while another has replaced that."""
    return [slot for slot, each in run["ruled_files"].items() if each["basis"] != ruled_file_basis(rulebook, run, slot)]


def lapsed_overrides(rulebook: Rulebook, run: RunState) -> list[str]:
    """An override speaks of the files that it was made on, so it does not count while others have replaced them."""
    return [name for name, each in run["overrides"].items() if each["basis"] != override_basis(rulebook, run, name)]


def is_counted(team: TeamState, run: RunState) -> bool:
    """Nothing of a run is scored or shown until a judge has confirmed it."""
    return run["confirmed"] is not None or team["withdrawn"]


def cell_value(run: RunState, name: str) -> Any:
    return run["cells"][name]["value"] if name in run["cells"] else None


def inputs_of(rulebook: Rulebook, run: RunState) -> dict[str, Any]:
    inputs = {name: cell["value"] for name, cell in run["cells"].items() if name not in (STATUS, STARTED_AT)}
    for panel in rulebook.inputs:
        if panel.panel and isinstance(panel.kind, ListOf):
            seats = [f"{panel.name}.{seat}" for seat in range(1, (panel.kind.length or 0) + 1)]
            if any(seat in inputs for seat in seats):
                whole = inputs.get(panel.name)
                under = whole if isinstance(whole, list) and len(whole) == len(seats) else [None] * len(seats)
                marks = [inputs.pop(seat, old) for seat, old in zip(seats, under, strict=True)]
                inputs[panel.name] = marks if any(mark is not None for mark in marks) else None
    if (time_s := clocked_time_s(rulebook, run)) is not None:
        inputs[TIME.name] = plain(time_s)
    return {name: value for name, value in inputs.items() if value is not None}


def files_of(run: RunState) -> dict[str, Bundle]:
    """For each slot, the file of the last hand-in that had one."""
    return {slot: bundle for hand_in in _standing_hand_ins(run) for slot, bundle in hand_in["files"].items()}


def hand_ins_by_slot(run: RunState) -> dict[str, HandIn]:
    """The hand-in from which each of `files_of` comes."""
    return {slot: hand_in for hand_in in _standing_hand_ins(run) for slot in hand_in["files"]}


def read_as_of(run: RunState) -> dict[str, dict[str, str | int]]:
    """What was settled for each of `files_of`. A file that is handed in anew does not inherit it."""
    settled = {slot: each.get("read_as", {}).get(slot) for slot, each in hand_ins_by_slot(run).items()}
    return {slot: read_as for slot, read_as in settled.items() if read_as}


def is_late(run: RunState, slot: str) -> bool:
    """Whether the file that counts was first handed in after the run began."""
    started_at, counting = cell_value(run, STARTED_AT), files_of(run).get(slot)
    if not started_at or counting is None:
        return False
    start = datetime.fromisoformat(started_at)
    in_time = [
        each["files"][slot]
        for each in _standing_hand_ins(run)
        if slot in each["files"] and datetime.fromisoformat(each["received_at"]) <= start
    ]
    return not in_time or _contents(in_time[-1]) != _contents(counting)


def clocked_time_s(rulebook: Rulebook, run: RunState) -> Fraction | None:
    """From the start to the last hand-in, by the server's clock, where the rules stop the clock at the desk.

    None if either moment is unknown, or if the time was corrected, with a reason, after that hand-in.
    """
    started_at = cell_value(run, STARTED_AT)
    stops = [hand_in for hand_in in _standing_hand_ins(run) if hand_in["stops_clock"]]
    if not (rulebook.hand_in_stops_clock and started_at and stops):
        return None
    typed = run["cells"].get(TIME.name)
    if typed and typed["corrected"] and typed["value"] is not None and typed["seq"] > stops[-1]["seq"]:
        return None
    elapsed = datetime.fromisoformat(stops[-1]["received_at"]) - datetime.fromisoformat(started_at)
    tenths = elapsed // timedelta(milliseconds=100)
    return Fraction(tenths, 10) if tenths > 0 else None


def _all_files(rulebook: Rulebook, run: RunState) -> dict[str, Bundle]:
    lapsed = lapsed_ruled_files(rulebook, run)
    return files_of(run) | {slot: each["bundle"] for slot, each in run["ruled_files"].items() if slot not in lapsed}


def _basis(rulebook: Rulebook, run: RunState, files: dict[str, Bundle], used: list[Any]) -> str:
    inputs, read_as = inputs_of(rulebook, run), read_as_of(run)
    slots = [each.name for each in used if isinstance(each, FileSlot) and each.name in files]
    settled = {slot: read_as[slot] for slot in slots if slot in read_as}
    given = {each.name: inputs[each.name] for each in used if isinstance(each, Input) and each.name in inputs}
    return digest([{slot: _contents(files[slot]) for slot in slots}, given, *([settled] if settled else [])])


def _contents(bundle: Bundle) -> list[str]:
    return sorted(part["sha256"] for part in bundle["parts"])


def _standing_hand_ins(run: RunState) -> list[HandIn]:
    standing = [hand_in for hand_in in run["hand_ins"] if not hand_in["void"]]
    return sorted(standing, key=lambda hand_in: (datetime.fromisoformat(hand_in["received_at"]), hand_in["seq"]))
