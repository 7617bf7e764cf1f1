"""Takes a file in chunks, writes it once, and moves it into the store.

Each chunk comes with the SHA-256 of the file up to the chunk's end. So a damaged chunk is never accepted, and neither
is the rest of another file that has the same name and size.
"""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import IO

from django.db.models import F, Sum
from django.utils import timezone

from competition.errors import NO_ROOM, Refused
from competition.models import Event, Person
from judging.files import store
from judging.files.bundles import Part, safe_name
from judging.ledger.writer import id_reused
from judging.uploads import drafts
from judging.uploads.models import EMPTY_SHA256, Upload, drafts_folder
from scoring.findings import Problem
from scoring.text import Text

MAX_CHUNK_BYTES = 8 * 2**20
MAX_FILE_BYTES = 16 * 2**30
SPARE_BYTES = 256 * 2**20
"""No upload may take this last part of the disk, so that judges can still save."""
KEPT_FOR = timedelta(days=3)
_UNDER_WAY_FOR = timedelta(minutes=2)

_TOO_LARGE = Text(
    "{name} is over the limit of {most} GB. Export it with compression.",
    "{name} 超过 {most} GB 的上限。请压缩后重新导出。",
)
_DISK_FULL = Text(
    "The server's disk has no room for {name} ({size:,.0f} MB). Ask the organiser to free some space, then try again.",
    "服务器磁盘空间不足，无法保存 {name}（{size:,.0f} MB）。请联系赛事组织者清理磁盘后重试。",
)
_BAD_LENGTH = Text(
    "A chunk holds 1 byte to 8 MB and ends within the file.", "每个分块须为 1 字节至 8 MB，且不得超出文件末尾。"
)
_DIFFERS = Text(
    "What arrived of {name} is not the file that was begun. Send the file again.",
    "收到的 {name} 与开始上传时的文件不一致。请重新上传。",
)
_UNFINISHED = Text(
    "The file has not arrived in full. Choose it and send it again.", "文件尚未完整上传。请重新选择并上传。"
)


def begin(*, event: Event, uid: uuid.UUID, name: str, size: int, by: Person) -> Upload:
    """Opens an upload, or finds the one that `uid` opened before and says how far it got."""
    name = safe_name(name)
    if size > MAX_FILE_BYTES:
        raise Problem(_TOO_LARGE.format(name=name, most=MAX_FILE_BYTES // 2**30), field="size", code="too_large")
    if not Upload.objects.filter(pk=uid).exists():
        check_room(name, size)
    facts = {"event_id": event.pk, "sender_id": by.pk, "name": name, "size": size}
    upload, _ = Upload.objects.get_or_create(pk=uid, defaults=facts)
    if any(getattr(upload, field) != value for field, value in facts.items()):
        raise id_reused()
    with _working_on(upload):
        return upload


def add_chunk(*, upload: Upload, offset: int, length: int, sha256: str, source: IO[bytes]) -> Upload:
    """A chunk that does not start at `upload.received` changes nothing: the sender goes on from there."""
    if not 0 < length <= MAX_CHUNK_BYTES or offset + length > upload.size:
        raise Problem(_BAD_LENGTH, code="bad_chunk")
    with _working_on(upload) as draft:
        if offset != upload.received:
            return upload
        hasher = drafts.running_hash(upload, draft)
        if hasher is None:
            _start_over(upload)
            return upload
        if shutil.disk_usage(drafts_folder()).free < length + SPARE_BYTES:
            raise _disk_full(upload.name, upload.size)
        draft.seek(offset)
        while piece := source.read(min(drafts.PIECE_BYTES, offset + length - draft.tell())):
            hasher.update(piece)
            draft.write(piece)
        if draft.tell() != offset + length or hasher.hexdigest() != sha256:
            raise Refused(_DIFFERS.format(name=upload.name), code="different_file")
        draft.flush()
        os.fsync(draft.fileno())
        upload.received, upload.sha256 = offset + length, sha256
        upload.save()
        drafts.remember(upload, hasher)
    return upload


def finished_part(upload_id: uuid.UUID | str, *, by: Person) -> Part:
    """The stored file. Raises `Problem` unless `by` sent it, and sent all of it."""
    try:
        upload = Upload.objects.get(pk=uuid.UUID(str(upload_id)), sender=by, finished=True)
    except (ValueError, Upload.DoesNotExist):
        raise Problem(_UNFINISHED, code="unfinished") from None
    return Part(name=upload.name, sha256=upload.sha256, size=upload.size)


def check_room(name: str, size: int, *, spare: int = 0) -> None:
    """Refuses what would not fit beside the uploads that are under way, with `spare` more bytes left free."""
    under_way = Upload.objects.filter(finished=False, touched_at__gt=timezone.now() - _UNDER_WAY_FOR)
    promised = under_way.aggregate(left=Sum(F("size") - F("received")))["left"] or 0
    if shutil.disk_usage(drafts_folder()).free < size + promised + spare + SPARE_BYTES:
        raise _disk_full(name, size)


def sweep_uploads() -> None:
    """Forgets the uploads that nobody has touched for days. A finished one's file stays in the store."""
    for upload in Upload.objects.filter(touched_at__lt=timezone.now() - KEPT_FOR):
        upload.draft.unlink(missing_ok=True)
        upload.delete()


@contextmanager
def _working_on(upload: Upload) -> Iterator[IO[bytes]]:
    """The locked draft. Afterwards a whole one is stored, also if an earlier request died before it could do so."""
    try:
        with drafts.held(upload) as draft:
            yield draft
            if upload.received == upload.size:
                _finish(upload, draft)
    except OSError as error:
        if error.errno not in NO_ROOM:
            raise
        raise _disk_full(upload.name, upload.size) from None


def _finish(upload: Upload, draft: IO[bytes]) -> None:
    if upload.finished:
        upload.draft.unlink(missing_ok=True)
    elif drafts.running_hash(upload, draft):
        store.adopt(upload.draft, upload.sha256)
    if store.exists(upload.sha256):
        upload.finished = True
        upload.save()
    else:
        _start_over(upload)


def _start_over(upload: Upload) -> None:
    upload.received, upload.sha256, upload.finished = 0, EMPTY_SHA256, False
    upload.save()


def _disk_full(name: str, size: int) -> Refused:
    return Refused(_DISK_FULL.format(name=name, size=max(1, size / 2**20)), code="disk_full")
