"""The only way into the ledger."""

from __future__ import annotations

import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.dispatch import Signal, receiver
from django.utils import timezone

from competition import roster
from competition.errors import Refused
from competition.models import Person, Run, Track
from judging.json_text import canonical
from judging.ledger._rules import RULES_SET
from judging.ledger.actions import ACTIONS, ROUNDS_OPENED, apply
from judging.ledger.facts import rulebook_in
from judging.ledger.models import Projection, Record
from judging.ledger.reader import current_state
from judging.ledger.state import STATE_FORMAT, TrackState
from scoring.findings import Problem
from scoring.text import Text

written = Signal()
"""Sent with `track` and `state` inside the transaction, after the last of its records."""

TRACK_IS_FINAL = Text(
    "The track's results are final. The head judge must reopen it first.", "本赛道已定榜，须由裁判长先撤销定榜。"
)


class Ledger:
    """A track's ledger while it is locked. `state` is always up to date with what has been appended."""

    def __init__(self, track: Track, by: Person | None) -> None:
        self.track = track
        self.state = current_state(track)
        self._by = by

    def earlier(self, uid: uuid.UUID) -> Record | None:
        """The record that an earlier try of the same request wrote."""
        record = Record.objects.filter(uid=uid).first()
        if record and record.track_id != self.track.pk:
            raise id_reused()
        return record

    def repeated(
        self, uid: uuid.UUID, action: str, facts: dict[str, Any], *, run: Run | None = None, reason: str = ""
    ) -> Record | None:
        """Like `earlier`, but refuses a record that says something else. Its payload may hold more than `facts`."""
        record = self.earlier(uid)
        asked = (action, run and run.pk, reason.strip(), record and record.payload | facts)
        if record and (record.action, record.run_id, record.reason, record.payload) != asked:
            raise id_reused()
        return record

    def append(
        self,
        action: str,
        payload: dict[str, Any],
        *,
        run: Run | None = None,
        reason: str = "",
        uid: uuid.UUID | None = None,
    ) -> Record:
        """Raises `Refused` on a final track, and `Problem` if the action needs a reason and has none."""
        reason = reason.strip()
        require_writable(self.state, action, reason)
        record = Record(
            track=self.track,
            seq=self.state["seq"] + 1,
            uid=uid or uuid.uuid4(),
            at=timezone.now(),
            action=action,
            run=run,
            actor=self._by,
            actor_name=self._by.name if self._by else "",
            reason=reason,
            # As it will be read back, so that the state now equals the state after a replay.
            payload=json.loads(canonical(payload)),
            previous_hash=self.state["head"],
        )
        record.hash = record.computed_hash()
        record.save(force_insert=True)
        apply(self.state, record)
        if action == RULES_SET:
            self._open_rounds()
        return record

    def _open_rounds(self) -> None:
        """Rules with fewer rounds close none: such runs are kept, and count again if the rules get them back."""
        wanted, teams = rulebook_in(self.state).runs, self.state["teams"].items()
        opened = [each for key, team in teams for each in roster._new_runs(int(key), len(team["runs"]), wanted)]
        if opened:
            self.append(ROUNDS_OPENED, {"opened": opened})


@contextmanager
def writing(track: Track, *, by: Person | None) -> Iterator[Ledger]:
    """One transaction: look at `ledger.state`, decide, append. The standings follow before it commits.

    `by` is None for a command run on the server's console. Do not open a second `writing` inside one.
    """
    with roster.locked(track):
        ledger = Ledger(track, by)
        seq_before = ledger.state["seq"]
        yield ledger
        if ledger.state["seq"] != seq_before:
            Projection(track=track, format=STATE_FORMAT, state=ledger.state).save()
            written.send(Ledger, track=track, state=ledger.state)


def require_writable(state: TrackState, action: str, reason: str) -> None:
    if state["final"] and not ACTIONS[action].after_final:
        raise Refused(TRACK_IS_FINAL, code="final")
    if ACTIONS[action].needs_reason and not reason.strip():
        raise Problem(Text("Give a reason.", "请填写理由。"), field="reason", code="reason_needed")


def id_reused() -> Refused:
    message = Text(
        "This id was already used for something else. Send it with a new id.",
        "该编号已用于其他内容。请换用新编号发送。",
    )
    return Refused(message, code="id_reused")


@receiver(roster.changed)
def _record_roster_change(
    track: Track,
    action: str,
    payload: dict[str, Any],
    run: Run | None,
    reason: str,
    uid: uuid.UUID | None,
    by: Person | None,
    **_: object,
) -> None:
    with writing(track, by=by) as ledger:
        if not (uid and ledger.earlier(uid)):
            ledger.append(action, payload, run=run, reason=reason, uid=uid)
