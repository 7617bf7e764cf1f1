"""Puts hand-ins on the ledger, each exactly once. One that is refused is kept there too."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from typing import Any

from competition.errors import Refused
from competition.models import Person, Run
from judging.desk.arrivals import require_open, slots_for
from judging.desk.contents import contents_of
from judging.desk.models import Arrival
from judging.ledger.models import Record
from judging.ledger.state import TrackState
from judging.ledger.writer import TRACK_IS_FINAL, id_reused, writing
from scoring.admission import unknown_key
from scoring.findings import Finding, Problem
from scoring.text import Text, excerpt

RECEIVED, REFUSED = "hand_in.received", "hand_in.refused"

_NO_FILE = Text("Choose at least one file.", "请至少选择一个文件。")
_NOT_HERE = Text("{name} is not among the files that have arrived.", "已收到的文件中没有 {name}。")
_UNFINISHED = Text("Some files are still being copied or checked.", "仍有文件正在拷贝或检查。")
_OTHER_TEAM = Text("These files cannot be handed in for that team.", "这批文件不能以该队的名义提交。")
_REPLACED = Text(
    "This run no longer counts: a re-run was ordered, or the team was removed.",
    "本次上场已不再计分：已安排重赛，或该队已被移除。",
)
_NO_SUCH = Text("This run has no such hand-in.", "本次上场没有这次提交。")


def hand_in(
    *, arrival: Arrival, run: Run, files: Mapping[str, str], uid: uuid.UUID, by: Person, without_rest: bool = False
) -> Record:
    """`files` gives a path within the arrival for each slot. `without_rest` gives up the files not yet copied.

    After a refusal the arrival stays open with its time, for when the head judge has reopened the track.
    """
    if run.team.track_id != arrival.track_id or arrival.team_id not in (None, run.team_id):
        raise Problem(_OTHER_TEAM, field="run", code="other_team")
    with writing(arrival.track, by=by) as ledger:
        if earlier := ledger.earlier(uid):
            written = (earlier.run_id, earlier.payload.get("arrival"), earlier.payload.get("paths"))
            if written != (run.pk, str(arrival.pk), files):
                raise id_reused()
            return earlier
        require_open(arrival)
        payload = _payload(arrival, ledger.state, files, without_rest)
        if bar := _bar(ledger.state, run):
            return ledger.append(REFUSED, payload | {"problems": [bar.dump()]}, run=run, uid=uid)
        arrival.state = Arrival.State.HANDED_IN
        arrival.save(update_fields=["state"])
        return ledger.append(RECEIVED, payload, run=run, uid=uid)


def void_hand_in(*, run: Run, seq: int, reason: str, by: Person | None) -> None:
    """The hand-in is kept but no longer counts. Voiding it twice is harmless.

    A stick that the desk received goes back to it with its time, so that it can be handed in for the right team.
    """
    with writing(run.track, by=by) as ledger:
        voided = next((each for each in ledger.state["runs"][str(run.pk)]["hand_ins"] if each["seq"] == seq), None)
        if voided is None:
            raise Refused(_NO_SUCH, code="no_hand_in")
        if not voided["void"]:
            ledger.append("hand_in.voided", {"supersedes": seq}, run=run, reason=reason)
            arrival = Arrival.objects.filter(pk=run.records.get(seq=seq).payload.get("arrival"), team=None)
            arrival.update(state=Arrival.State.SEALED, voided=True)


def _payload(arrival: Arrival, state: TrackState, files: Mapping[str, str], without_rest: bool) -> dict[str, Any]:
    slots = {slot.name: slot for slot in slots_for(arrival.track, arrival.team)}
    contents = contents_of(arrival, state)
    found = {candidate.path: candidate.bundle for candidate in contents.candidates}
    if not files:
        raise Problem(_NO_FILE, field="files", code="no_file")
    if (contents.uncopied or contents.checking) and not without_rest:
        raise Refused(_UNFINISHED, code="unfinished")
    for slot, path in files.items():
        if slot not in slots:
            raise unknown_key(slot, slots, field="files")
        if path not in found:
            raise Problem(_NOT_HERE.format(name=excerpt(path, 120)), field="files", code="no_file")
    chosen = {slot: found[path] for slot, path in files.items()}
    return {
        "arrival": str(arrival.pk),
        "by_team": arrival.team_id is not None,
        "received_at": arrival.received_at.isoformat(),
        "stops_clock": any(not slots[slot].from_organiser for slot in files),
        "files": chosen,
        "paths": dict(files),
        "others": [bundle for bundle in contents.copied if bundle not in chosen.values()],
        "uncopied": contents.uncopied,
    }


def _bar(state: TrackState, run: Run) -> Finding | None:
    if state["final"]:
        return Finding("final", TRACK_IS_FINAL)
    team = state["teams"].get(str(run.team_id))
    return None if team and team["run"] == run.pk else Finding("replaced", _REPLACED)
