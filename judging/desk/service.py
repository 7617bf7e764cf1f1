"""Puts hand-ins on the ledger, each exactly once. One that is refused is kept there too."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from typing import Any

from competition.errors import Refused
from competition.models import Person, Run
from judging.desk._readings import FIXED, NOT_HERE, fixed_read_as, parsed
from judging.desk.arrivals import require_open, slots_for
from judging.desk.contents import contents_of
from judging.desk.models import Arrival
from judging.files.bundles import Bundle
from judging.ledger.facts import run_counts
from judging.ledger.models import Record
from judging.ledger.state import RunState, TrackState
from judging.ledger.writer import TRACK_IS_FINAL, id_reused, writing
from scoring.admission import unknown_key
from scoring.findings import Finding, Problem
from scoring.reading import ReadAs
from scoring.text import Text, excerpt

RECEIVED, REFUSED = "hand_in.received", "hand_in.refused"

_NO_FILE = Text("Choose at least one file.", "请至少选择一个文件。")
_TRIAL = Text(
    "These files were only tried. Hand them in on the page for hand-ins.",
    "这批文件仅用于试读。请在提交文件的页面正式提交。",
)
_UNFINISHED = Text("Some files are still being copied or checked.", "仍有文件正在拷贝或检查。")
_OTHER_TEAM = Text("These files cannot be handed in for that team.", "这批文件不能以该队的名义提交。")
_REPLACED = Text(
    "This run no longer counts: a re-run was ordered, or the team or the round was removed.",
    "本次上场已不再计分：已安排重赛，或该队、该轮已被移除。",
)
_NO_SUCH = Text("This run has no such hand-in.", "本次上场没有这次提交。")


def hand_in(
    *,
    arrival: Arrival,
    run: Run,
    files: Mapping[str, str],
    uid: uuid.UUID,
    by: Person,
    without_rest: bool = False,
    read_as: Mapping[str, object] | None = None,
) -> Record:
    """`files` gives a path within the arrival for each slot. `without_rest` gives up the files not yet copied.

    `read_as` holds the columns and units that were picked, by slot. A file that the run has had keeps its own.
    After a refusal the arrival stays open with its time, for when the head judge has reopened the track.
    """
    if run.team.track_id != arrival.track_id or arrival.team_id not in (None, run.team_id):
        raise Problem(_OTHER_TEAM, field="run", code="other_team")
    if arrival.trial:
        raise Refused(_TRIAL, code="trial")
    picked = _picked(arrival, files, read_as or {})
    with writing(arrival.track, by=by) as ledger:
        if earlier := ledger.earlier(uid):
            written = (earlier.run_id, earlier.payload.get("arrival"), earlier.payload.get("paths"))
            kept = {slot: earlier.payload.get("read_as", {}).get(slot) for slot in picked}
            if written != (run.pk, str(arrival.pk), files) or kept != picked:
                raise id_reused()
            return earlier
        require_open(arrival)
        payload = _payload(arrival, ledger.state, files, without_rest)
        if settled := _settled(ledger.state["runs"].get(str(run.pk)), payload["files"], picked):
            payload["read_as"] = settled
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
            arrival = Arrival.objects.filter(pk=run.track.records.get(seq=seq).payload.get("arrival"), team=None)
            arrival.update(state=Arrival.State.SEALED, voided=True)


def _picked(arrival: Arrival, files: Mapping[str, str], read_as: Mapping[str, object]) -> dict[str, ReadAs]:
    slots = {slot.name: slot for slot in slots_for(arrival.track, arrival.team) if slot.name in files}
    if unknown := [name for name in read_as if name not in slots]:
        raise unknown_key(unknown[0], slots, field="read_as")
    return {name: picked for name, written in read_as.items() if (picked := parsed(slots[name], written))}


def _settled(run: RunState | None, files: Mapping[str, Bundle], picked: Mapping[str, ReadAs]) -> dict[str, ReadAs]:
    settled = dict(picked)
    for slot, bundle in files.items():
        if run and (fixed := fixed_read_as(run, slot, bundle)) is not None:
            if picked.get(slot, fixed) != fixed:
                message = Text("{name}: {why}", "{name}：{why}").format(name=bundle["name"], why=FIXED)
                raise Refused(message, field="read_as", code="reading_fixed")
            settled[slot] = fixed
    return {slot: read_as for slot, read_as in settled.items() if read_as}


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
            raise Problem(NOT_HERE.format(name=excerpt(path, 120)), field="files", code="no_file")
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
    return None if run_counts(state, run.pk) else Finding("replaced", _REPLACED)
