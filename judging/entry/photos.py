"""Photos that document an input, each tied to its run by a ledger record. They change no score."""

from __future__ import annotations

import hashlib
import uuid
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from competition.models import Person, Run, Track
from judging.entry.service import Receipt, once
from judging.files import store
from judging.files.bundles import Part, make_bundle
from judging.json_text import digest
from judging.ledger._moves import RUN_MOVED, holder_of
from judging.ledger.models import Record
from judging.ledger.writer import Ledger, writing
from scoring.compounds import ListOf
from scoring.findings import Problem
from scoring.text import Text

ACTION = "photo.taken"
_JPEG_START = b"\xff\xd8\xff"


@dataclass(frozen=True)
class Photo:
    """Of place `place`, from 0, in the list that the input `name` holds. `seen` is as for an entry."""

    uid: uuid.UUID
    run: Run
    name: str
    place: int
    jpeg: bytes
    seen: int | None = None

    @property
    def fingerprint(self) -> str:
        return digest([self.run.pk, self.name, self.place, hashlib.sha256(self.jpeg).hexdigest()])


def attach(*, track: Track, photos: Sequence[Photo], by: Person | None) -> list[Receipt]:
    with writing(track, by=by) as ledger:
        return [once(ledger, each.uid, each.fingerprint, partial(_append, ledger, each)) for each in photos]


def latest_photos(track: Track) -> dict[int | None, dict[str, str]]:
    """By run, then by `name.place`: the SHA-256 of the last photo taken there."""
    found: dict[int | None, dict[str, str]] = defaultdict(dict)
    records = list(Record.objects.filter(track=track, action__in=(ACTION, RUN_MOVED)))
    moves = [each for each in records if each.action == RUN_MOVED]
    for record in (each for each in records if each.action == ACTION):
        place = f"{record.payload['name']}.{record.payload['place']}"
        found[holder_of(record, moves)][place] = part_of(record)["sha256"]
    return found


def part_of(record: Record) -> Part:
    part: Part = record.payload["files"]["photo"]["parts"][0]
    return part


def _append(ledger: Ledger, photo: Photo) -> Record:
    kind = next((each.kind for each in ledger.track.rules.inputs if each.name == photo.name and each.photo), None)
    if not isinstance(kind, ListOf) or photo.place >= (kind.length or 0):
        raise Problem(Text("The rules ask for no photo here.", "规则未要求此处拍照。"))
    if not photo.jpeg.startswith(_JPEG_START):
        raise Problem(Text("The photo is not a JPEG image. Take it again.", "照片不是 JPEG 图像，请重新拍摄。"))
    part = Part(name=f"{photo.name}-{photo.place + 1}.jpg", sha256=store.put_bytes(photo.jpeg), size=len(photo.jpeg))
    payload = {"fingerprint": photo.fingerprint, "name": photo.name, "place": photo.place}
    moved = ledger.state["runs"][str(photo.run.pk)].get("moved")
    if moved and photo.seen is not None and photo.seen < moved["seq"]:
        payload["seen"] = photo.seen
    return ledger.append(ACTION, payload | {"files": {"photo": make_bundle(part)}}, run=photo.run, uid=photo.uid)
