"""A stick's way up to its hand-in: listed, which fixes the time; sealed, which fixes the contents; then copied."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from competition.access import Can, allows
from competition.errors import Refused
from competition.models import Person, Team, Track
from competition.roster import locked
from judging.desk import _trials
from judging.desk.fingerprints import fingerprint
from judging.desk.listing import sift
from judging.desk.models import Arrival, StickFile
from judging.ledger.writer import id_reused
from judging.uploads.service import finished_part
from scoring.fields import FileSlot
from scoring.findings import Problem
from scoring.text import COMMA, Text

SEAL_WITHIN, TEAM_SEALS_WITHIN = timedelta(minutes=10), timedelta(seconds=30)
RESUME_WITHIN = timedelta(hours=3)

_NOTHING = Text(
    "There is no file here that could be a result. Expected: {forms}, loose or in a zip.",
    "其中没有可作为成果的文件。应为：{forms}，可直接提交或压缩为 zip。",
)
_NO_SLOTS = Text("There are no files to hand in on this track.", "本赛道无需提交文件。")
_OTHER_FILES = Text(
    "These are not the files that were received. Choose them again: they then get a new time.",
    "这些文件与接收时的不一致。请重新选择文件，提交时间将重新记录。",
)
_WHOSE_TRIAL = Text("Say which team is trying its files.", "请指明试读文件的队伍。")
_CLOSED = Text("These files have already been handed in or discarded.", "这批文件已提交或已放弃。")


def slots_for(track: Track, team: Team | None) -> list[FileSlot]:
    """The organiser's own files are not a team's to hand in."""
    return [slot for slot in track.rules.files if not slot.by_referee and (team is None or not slot.from_organiser)]


def open_arrivals(track: Track) -> QuerySet[Arrival]:
    """The sticks that have a time and still wait to be handed in."""
    return Arrival.objects.filter(track=track, state=Arrival.State.SEALED, trial=False)


def receive(
    *,
    track: Track,
    team: Team | None,
    uid: uuid.UUID,
    files: Sequence[Mapping[str, Any]],
    by: Person,
    trial: bool = False,
) -> Arrival:
    """Notes the time. `files` gives the `path`, `size` and `modified` of all that is on the stick.

    A `trial` is a team's, and only shows how its files are read.
    """
    now = timezone.now()
    slots = slots_for(track, team)
    if not slots:
        raise Refused(_NO_SLOTS, code="no_files")
    by_path = {file["path"]: file for file in files}
    taken, left_out = sift({path: file["size"] for path, file in by_path.items()}, slots)
    if not taken:
        forms = COMMA.join(dict.fromkeys(slot.form.label for slot in slots))
        raise Problem(_NOTHING.format(forms=forms), field="files", code="nothing_usable")
    listed = [
        StickFile(path=path, size=by_path[path]["size"], modified=by_path[path]["modified"], fingerprint="", sha256="")
        for path in taken
    ]
    facts = {"track": track, "team": team, "sender": by, "received_at": now, "files": listed, "left_out": left_out}
    with locked(track) if trial else nullcontext():
        if trial and not Arrival.objects.filter(pk=uid).exists():
            if team is None:
                raise Problem(_WHOSE_TRIAL, field="team", code="no_team")
            _trials.admit(team, listed)
        arrival, _ = Arrival.objects.get_or_create(pk=uid, defaults=facts | {"trial": trial})
    same_files = _described(arrival.files, "path", "size") == _described(listed, "path", "size")
    if (arrival.track, arrival.team, arrival.sender, arrival.trial) != (track, team, by, trial) or not same_files:
        raise id_reused()
    return arrival


def seal(*, arrival: Arrival, fingerprints: Sequence[str]) -> Arrival:
    """Fixes the contents, once. A late seal moves the time, so that no time can be had before the files exist.

    If the same files are already waiting, that earlier arrival is returned, with its time.
    """
    with _changing(arrival):
        if len(fingerprints) != len(arrival.files):
            raise Problem(_OTHER_FILES, field="fingerprints", code="other_files")
        sealed = [file | {"fingerprint": each} for file, each in zip(arrival.files, fingerprints, strict=True)]
        if arrival.files[0]["fingerprint"] and sealed != arrival.files:
            raise Refused(_OTHER_FILES, code="other_files")
        if arrival.state != Arrival.State.LISTED:
            return arrival
        now, keys = timezone.now(), ("path", "size", "modified", "fingerprint")
        for earlier in open_arrivals(arrival.track).filter(team=arrival.team, received_at__gt=now - RESUME_WITHIN):
            if not arrival.trial and _described(earlier.files, *keys) == _described(sealed, *keys):
                return earlier
        arrival.files, arrival.state = sealed, Arrival.State.SEALED
        allowed = SEAL_WITHIN if allows(arrival.sender, Can.RECEIVE, arrival.track) else TEAM_SEALS_WITHIN
        arrival.received_at = max(arrival.received_at, now - allowed)
    return arrival


def attach(*, arrival: Arrival, index: int, upload_id: uuid.UUID, by: Person) -> None:
    """Takes a finished upload as the copy of the file at `index`, if it is the file that was sealed."""
    part = finished_part(upload_id, by=by)
    copied = (part["size"], fingerprint(part))
    with _changing(arrival):
        require_open(arrival)
        file = arrival.files[index] if index < len(arrival.files) else None
        if not file or (file["size"], file["fingerprint"]) != copied or file["sha256"] not in ("", part["sha256"]):
            raise Refused(_OTHER_FILES, code="other_files")
        file["sha256"] = part["sha256"]


def discard(*, arrival: Arrival) -> None:
    with _changing(arrival):
        if arrival.state == Arrival.State.HANDED_IN:
            raise Refused(_CLOSED, code="closed")
        arrival.state = Arrival.State.DISCARDED


def require_open(arrival: Arrival) -> None:
    """Within a transaction: locks the arrival, reads it again, and refuses one that is not waiting."""
    _lock(arrival)
    if arrival.state != Arrival.State.SEALED:
        raise Refused(_CLOSED, code="closed")


@contextmanager
def _changing(arrival: Arrival) -> Iterator[None]:
    with transaction.atomic():
        _lock(arrival)
        yield
        arrival.save()


def _lock(arrival: Arrival) -> None:
    arrival.refresh_from_db(from_queryset=Arrival.objects.select_for_update())


def _described(files: Sequence[Mapping[str, Any]], *keys: str) -> list[list[Any]]:
    return [[file[key] for key in keys] for file in files]
