"""“How I read it”: a file as it is read with the columns and units that were picked, and who may still pick them."""

from __future__ import annotations

from datetime import datetime
from typing import Any

from competition.language import say
from judging.desk._checks import checked
from judging.desk.arrivals import slots_for
from judging.desk.contents import contents_of
from judging.desk.models import Arrival
from judging.desk.verdicts import Verdict, _is_ambiguous, _trial_verdict, verdict_on
from judging.files.bundles import Bundle
from judging.ledger.facts import setup_of
from judging.ledger.reader import current_state
from judging.ledger.state import RunState
from scoring.admission import parse_read_as, unknown_key
from scoring.fields import FileSlot
from scoring.findings import Problem
from scoring.jobs import Outcome
from scoring.reading import ReadAs
from scoring.text import Text, excerpt

NOT_HERE = Text("{name} is not among the files that have arrived.", "已收到的文件中没有 {name}。")
FIXED = Text(
    "This very file has been handed in before. Only the head judge can change how it is read.",
    "该文件此前已提交过，只有裁判长可以更改其读取方式。",
)


def parsed(slot: FileSlot, written: object) -> ReadAs:
    try:
        return parse_read_as(slot, written)
    except Problem as problem:
        raise problem.within(slot.label, field="read_as") from None


def fixed_read_as(run: RunState, slot: str, bundle: Bundle) -> ReadAs | None:
    """How the run reads these bytes in this slot, if it has had them: under any name, and even if since replaced."""
    same = [
        each
        for each in run["hand_ins"]
        if not each["void"] and slot in each["files"] and _main_hash(each["files"][slot]) == _main_hash(bundle)
    ]
    last = max(same, key=lambda each: (datetime.fromisoformat(each["received_at"]), each["seq"]), default=None)
    return last.get("read_as", {}).get(slot, {}) if last else None


def arrival_reading(
    arrival: Arrival, *, slot: str, path: str, read_as: object, team: int | None, in_round: int | None = None
) -> dict[str, Any]:
    """`team` and `in_round` say for which run the file would be handed in."""
    state = current_state(arrival.track)
    slots = {each.name: each for each in slots_for(arrival.track, arrival.team)}
    if slot not in slots:
        raise unknown_key(slot, slots, field="slot")
    found = next((each for each in contents_of(arrival, state).candidates if each.path == path), None)
    if found is None:
        raise Problem(NOT_HERE.format(name=excerpt(path, 120)), field="path", code="no_file")
    entrant = None if arrival.trial else state["teams"].get(str(arrival.team_id or team))
    runs = entrant["runs"][(in_round or 1) - 1 :] if entrant else []
    fixed = fixed_read_as(state["runs"][str(runs[0])], slot, found.bundle) if runs else None
    settled = parsed(slots[slot], read_as) if fixed is None else fixed
    outcome = None if settled else found.outcomes.get(slot)
    outcome = outcome or checked(arrival.track, state, arrival, slots[slot], found.bundle, settled)
    verdict = _trial_verdict(outcome) if arrival.trial else verdict_on(outcome, setup_of(state))
    return shown(outcome, verdict, settled) | {"fixed": "" if fixed is None else say(FIXED)}


def shown(outcome: Outcome | None, verdict: Verdict, read_as: ReadAs) -> dict[str, Any]:
    return {
        "checking": outcome is None,
        "ambiguous": _is_ambiguous(outcome),
        "tone": verdict.tone,
        "verdict": say(verdict.label),
        "notes": [say(note) for note in verdict.notes],
        "read_as": dict(read_as),
        "fixed": "",
        "reading": outcome.reading.dump() if outcome and outcome.reading else None,
    }


def _main_hash(bundle: Bundle) -> str | None:
    return next((part["sha256"] for part in bundle["parts"] if part["name"] == bundle["name"]), None)
