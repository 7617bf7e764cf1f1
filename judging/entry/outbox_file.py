"""Loads an outbox that a tablet saved as a file.

The file is one line of JSON that names the track and the judge, a 12-byte nonce, and the entries encrypted with
ChaCha20-Poly1305 (RFC 8439) under a key that only that judge's page is given. So the desk can carry the file, but can
neither read nor write one. As text it is the same in Base64.
"""

from __future__ import annotations

import base64
import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework import serializers

from competition.access import Can, allows
from competition.errors import Refused
from competition.models import Event, Person, Track
from judging.entry.batches import take_entries, take_photos
from judging.entry.serializers import EntrySerializer, PhotoSerializer
from judging.entry.service import Outcome
from judging.ledger.models import Record
from judging.ledger.writer import writing
from scoring.findings import Problem
from scoring.text import Text

_NONCE_BYTES = 12
_NOT_AN_OUTBOX = Text(
    "This is not a saved outbox. On the judge's tablet, open the outbox and choose “Save as a file”.",
    "这不是发件箱文件。请在裁判员的平板上打开发件箱，选择“另存为文件”。",
)
_DAMAGED = Text(
    "The file is damaged, or does not come from this judge's page. Save it again on the tablet.",
    "文件已损坏，或并非来自该裁判员的页面。请在平板上重新保存。",
)


class _Label(serializers.Serializer[Any]):
    fieldjudge_outbox = serializers.ChoiceField([1])
    track = serializers.UUIDField()
    judge = serializers.UUIDField()


class _Contents(serializers.Serializer[Any]):
    device = serializers.CharField(max_length=64)
    saved_ms = serializers.IntegerField(min_value=0, max_value=10**14)
    entries = serializers.ListField(child=serializers.DictField())
    photos = serializers.ListField(child=serializers.DictField())


@dataclass(frozen=True)
class Loaded:
    """Counts alone: the desk is told nothing of what was entered."""

    track: Track
    judge: Person
    known: int
    saved: int
    disputed: int
    refused: int


def outbox_key(track: Track, judge: Person) -> bytes:
    return salted_hmac("fieldjudge.outbox", f"{track.uid}/{judge.handle}", algorithm="sha256").digest()


def load_outbox(*, event: Event, content: bytes, by: Person) -> Loaded:
    """Enters the file's entries in its judge's name, but for those that the ledger already has."""
    label, _, body = content.partition(b"\n")
    track, judge = _sender(event, _read(_Label, label))
    try:
        opened = ChaCha20Poly1305(outbox_key(track, judge)).decrypt(body[:_NONCE_BYTES], body[_NONCE_BYTES:], label)
    except (InvalidTag, ValueError):
        raise Problem(_DAMAGED, code="not_sealed") from None
    contents = _read(_Contents, opened)
    entries, photos = _valid(EntrySerializer, contents["entries"]), _valid(PhotoSerializer, contents["photos"])
    carried_s = timezone.now().timestamp() - contents["saved_ms"] / 1000
    entries = [entry | {"age_s": max(0, entry["age_s"] + carried_s)} for entry in entries]

    known = set(Record.objects.filter(uid__in=[tap["uid"] for tap in entries + photos]).values_list("uid", flat=True))
    receipts = [
        *take_entries(track=track, device=contents["device"], taps=entries, by=judge),
        *take_photos(track=track, taps=photos, by=judge),
    ]
    new = [receipt for receipt in receipts if receipt.uid not in known]
    if kept := [receipt.seq for receipt in new if receipt.seq]:
        with writing(track, by=by) as ledger:
            ledger.append("outbox.loaded", {"judge": judge.name, "records": kept})
    outcomes = Counter(receipt.outcome for receipt in new)
    unreadable = len(contents["entries"]) + len(contents["photos"]) - len(receipts)
    return Loaded(
        track,
        judge,
        known=len(receipts) - len(new),
        saved=outcomes[Outcome.SAVED],
        disputed=outcomes[Outcome.DISPUTED],
        refused=outcomes[Outcome.REFUSED] + unreadable,
    )


def _from_text(text: str) -> bytes:
    """A message may have been wrapped, or sent in several parts."""
    try:
        return base64.b64decode("".join(text.split()), validate=True)
    except ValueError:
        message = Text(
            "This is not the whole text of an outbox. Copy it again, with nothing before or after it.",
            "这不是完整的发件箱文字。请重新复制，前后不要带其他内容。",
        )
        raise Problem(message, code="not_an_outbox") from None


def _read(shape: type[serializers.Serializer[Any]], text: bytes) -> dict[str, Any]:
    try:
        (found,) = _valid(shape, [json.loads(text)])
    except (ValueError, RecursionError):
        raise Problem(_NOT_AN_OUTBOX, code="not_an_outbox") from None
    return found


def _valid(shape: type[serializers.Serializer[Any]], items: list[Any]) -> list[dict[str, Any]]:
    return [each.validated_data for each in (shape(data=item) for item in items) if each.is_valid()]


def _sender(event: Event, label: dict[str, Any]) -> tuple[Track, Person]:
    track = event.tracks.filter(uid=label["track"]).first()
    if track is None:
        raise Problem(Text("This outbox belongs to another event.", "该发件箱属于其他赛事。"), code="other_event")
    judge = Person.objects.filter(handle=label["judge"], is_active=True).first()
    if judge is None or not allows(judge, Can.ENTER, track):
        message = Text(
            "The outbox's owner is not a judge of this track now. Take the tablet to the head judge.",
            "该发件箱的所有者目前不是本赛道的裁判员。请把平板交给裁判长处理。",
        )
        raise Refused(message, code="not_a_judge")
    return track, judge
