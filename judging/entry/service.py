"""Takes a judge's entries into the ledger, each exactly once. One that is refused is kept there too."""

from __future__ import annotations

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum
from functools import partial
from typing import Any

from django.utils import timezone

from competition.models import Person, Run, Track
from judging.entry import cells
from judging.entry._dropped import dropped_cells
from judging.entry._slips import added_to_tallies
from judging.json_text import digest
from judging.ledger.actions import apply
from judging.ledger.facts import rulebook_in, run_counts
from judging.ledger.models import Record
from judging.ledger.state import STARTED_AT, STATUS, Cell, RunState
from judging.ledger.writer import TRACK_IS_FINAL, Ledger, id_reused, writing
from scoring.findings import Finding, Problem
from scoring.text import Text

_NO_LONGER_COUNTS = Finding(
    "replaced",
    Text(
        "This run no longer counts: it was replaced, or its team or round was removed.",
        "本次上场已不再计分：已安排重赛，或该队、该轮已被移除。",
    ),
)
_MOVED = Finding(
    "moved",
    Text(
        "This was entered before the tablet heard that the run had been moved between teams. It is kept, and the head "
        "judge decides which team it counts for.",
        "录入时，平板尚不知道本次上场已调换所属队伍。录入已留存，由裁判长裁定计入哪支队伍。",
    ),
)
_REASON_NEEDED = Finding(
    "reason_needed",
    Text("The run is confirmed, so a change needs a reason.", "本次上场已确认，更正须填写理由。"),
    "reason",
)
_CLOCKED = Finding(
    "reason_needed",
    Text("The desk has stopped the clock, so a typed time needs a reason.", "提交台已停表，改用手填用时须填写理由。"),
    "reason",
)


@dataclass(frozen=True)
class Entry:
    """One tap or one save. `values` holds the cells that it sets, as typed; `started_at: true` starts the clock.

    `seen` is the last ledger record that the tablet knew of. `age_s` is how long the entry waited there, so that the
    start is placed by the server's clock. `counted` marks a tap on a tally.
    """

    run: Run
    values: dict[str, Any]
    uid: uuid.UUID = field(default_factory=uuid.uuid4)
    device: str = ""
    seen: int = 0
    confirm: bool = False
    reason: str = ""
    age_s: float = 0
    counted: bool = False

    @property
    def fingerprint(self) -> str:
        """The same for every retry."""
        return digest([self.run.pk, self.values, self.device, self.confirm, self.reason])


class Outcome(StrEnum):
    SAVED = "saved"
    DISPUTED = "disputed"
    REFUSED = "refused"


@dataclass(frozen=True)
class Receipt:
    """`seq` is the entry's place in the ledger; None if it could not be kept there."""

    uid: uuid.UUID
    seq: int | None
    outcome: Outcome
    problems: Sequence[Finding] = ()
    hash: str = ""

    def dump(self) -> dict[str, Any]:
        return {**vars(self), "problems": [problem.dump() for problem in self.problems]}


def turned_away(uid: uuid.UUID, problem: Finding) -> Receipt:
    return Receipt(uid, None, Outcome.REFUSED, [problem])


def once(ledger: Ledger, uid: uuid.UUID, fingerprint: str, append: Callable[[], Record]) -> Receipt:
    """The receipt for the record with this `uid`, which `append` writes unless an earlier try did."""
    try:
        record = ledger.earlier(uid) or append()
    except Problem as problem:
        return turned_away(uid, problem.finding)
    if record.payload.get("fingerprint") != fingerprint:
        return turned_away(uid, id_reused().finding)
    problems = [Finding.load(each) for each in record.payload.get("problems", ())]
    outcome = Outcome.REFUSED if problems else Outcome.DISPUTED if record.payload.get("disputed") else Outcome.SAVED
    return Receipt(uid, record.seq, outcome, problems, record.hash)


def enter(*, track: Track, entries: Sequence[Entry], by: Person | None) -> list[Receipt]:
    """In order and in one transaction. Every entry's run must be on `track`."""
    # Read before the lock: waiting for it must not move a start.
    now = timezone.now()
    with writing(track, by=by) as ledger:
        return [once(ledger, each.uid, each.fingerprint, partial(_append, ledger, each, by, now)) for each in entries]


def _append(ledger: Ledger, entry: Entry, by: Person | None, now: datetime) -> Record:
    payload: dict[str, Any] = {"fingerprint": entry.fingerprint, "device": entry.device, "confirm": entry.confirm}
    dropped = dropped_cells(ledger, entry.values, by)
    asked = {name: value for name, value in entry.values.items() if name not in dropped}
    problems = _bars(ledger, entry) or list(cells.faults(ledger.track, asked, by, rulebook_in(ledger.state)))
    if not problems:
        payload |= _divide(ledger, replace(entry, values=asked), now)
        if dropped:
            # What is shelved counts again if its input returns, so it may not change a confirmed run without a reason.
            is_open = ledger.state["runs"][str(entry.run.pk)]["confirmed"] is None or entry.reason.strip()
            payload["shelved" if is_open else "unused"] = dropped
        problems = _lacks(ledger, entry, payload)
    if problems:
        kept = payload | {"values": entry.values, "problems": [problem.dump() for problem in problems]}
        return ledger.append("entry.refused", kept, run=entry.run, reason=entry.reason, uid=entry.uid)
    return ledger.append("entry.made", payload, run=entry.run, reason=entry.reason, uid=entry.uid)


def _bars(ledger: Ledger, entry: Entry) -> list[Finding]:
    if ledger.state["final"]:
        return [Finding("final", TRACK_IS_FINAL)]
    if not run_counts(ledger.state, entry.run.pk):
        return [_NO_LONGER_COUNTS]
    # Nothing tells whether the judge meant the run that has left this team, or the team's own.
    moved = ledger.state["runs"][str(entry.run.pk)].get("moved")
    return [_MOVED] if moved and moved["seq"] > entry.seen else []


def _divide(ledger: Ledger, entry: Entry, now: datetime) -> dict[str, Any]:
    """The values that stand, and those that go to the head judge because another tablet had spoken first."""
    run = ledger.state["runs"][str(entry.run.pk)]
    values: dict[str, Any] = {}
    disputed: dict[str, Any] = {}

    def unseen(cell: Cell | None) -> bool:
        return cell is not None and cell["seq"] > entry.seen and cell["device"] != entry.device

    for name, value in entry.values.items():
        if name == STARTED_AT and value:
            value = (now - timedelta(seconds=entry.age_s)).isoformat()
        standing = run["cells"].get(name)
        ours_disputed = any(each["device"] == entry.device for each in run["disputed"].get(name, ()))
        # Given again with a reason, a time overrules the desk's, and a status gets that reason on the sheets.
        restated = cells.is_clocked(rulebook_in(ledger.state), run, name) or (
            name == STATUS and run["confirmed"] is None and not ours_disputed
        )
        if entry.counted and (ours_disputed or unseen(standing)):
            # Equal counts are no agreement: each judge may have seen a different event.
            disputed[name] = value
        elif restated and entry.reason.strip() and not unseen(standing):
            values[name] = value
        elif standing and cells.same(rulebook_in(ledger.state), name, value, standing["value"]):
            # In the standing spelling, which also ends this tablet's dispute if it had one.
            if ours_disputed:
                disputed[name] = standing["value"]
        elif ours_disputed or unseen(standing) or (unseen(run["confirmed"]) and _corrects(ledger, run, name, value)):
            disputed[name] = value
        else:
            values[name] = value
    added = {} if entry.reason.strip() else added_to_tallies(rulebook_in(ledger.state), run, values)
    return {"values": values, "disputed": disputed, "counted": entry.counted} | ({"added": added} if added else {})


def _corrects(ledger: Ledger, run: RunState, name: str, value: Any) -> bool:
    return run["confirmed"] is not None and cells.changes_result(rulebook_in(ledger.state), run, name, value)


def _lacks(ledger: Ledger, entry: Entry, payload: dict[str, Any]) -> list[Finding]:
    """A reason for a correction; and for a run that counts, the inputs that it could not be scored without."""
    run = ledger.state["runs"][str(entry.run.pk)]
    corrects = any(_corrects(ledger, run, name, value) for name, value in payload["values"].items())
    if corrects and not entry.reason.strip():
        return [_REASON_NEEDED]
    clocked = any(cells.is_clocked(rulebook_in(ledger.state), run, name) for name in payload["values"])
    if clocked and not entry.reason.strip():
        return [_CLOCKED]
    if not entry.confirm:
        return []
    trial = ledger.state.copy()
    tried = RunState(**{**run, "cells": dict(run["cells"]), "disputed": {}, "shelved": {}})
    trial["runs"] = trial["runs"] | {str(entry.run.pk): tried}
    trial_payload: dict[str, Any] = payload | {"disputed": {}, "added": {}}
    apply(
        trial,
        Record(seq=trial["seq"] + 1, action="entry.made", run=entry.run, reason=entry.reason, payload=trial_payload),
    )
    return cells.unconfirmable(trial, entry.run)
