"""An unfinished upload's file: its lock, and the running hash of what it holds."""

from __future__ import annotations

import fcntl
import hashlib
import os
import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

from judging.uploads.models import Upload

if TYPE_CHECKING:
    from hashlib import _Hash as Hasher

PIECE_BYTES = 2**20
_MOST_REMEMBERED = 256

# A hash's inner state cannot be stored, so each process keeps its own and catches up from the file.
_remembered: dict[uuid.UUID, tuple[int, Hasher]] = {}
_remembering = threading.Lock()


@contextmanager
def held(upload: Upload) -> Iterator[IO[bytes]]:
    """The draft, open for this request alone among all web processes. `upload` is read again under the lock."""
    with os.fdopen(os.open(upload.draft, os.O_RDWR | os.O_CREAT, 0o600), "r+b") as draft:
        fcntl.flock(draft, fcntl.LOCK_EX)
        upload.refresh_from_db()
        yield draft


def running_hash(upload: Upload, draft: IO[bytes]) -> Hasher | None:
    """The hash of what was received, ready to go on. None if the draft no longer holds those bytes."""
    if os.fstat(draft.fileno()).st_size < upload.received:
        return None
    with _remembering:
        known = _remembered.get(upload.id)
    if known and known[0] <= upload.received and (hasher := _caught_up(upload, draft, known[0], known[1].copy())):
        return hasher
    return _caught_up(upload, draft, 0, hashlib.sha256())


def remember(upload: Upload, hasher: Hasher) -> None:
    with _remembering:
        _remembered.pop(upload.id, None)
        _remembered[upload.id] = (upload.received, hasher)
        if len(_remembered) > _MOST_REMEMBERED:
            del _remembered[next(iter(_remembered))]


def _caught_up(upload: Upload, draft: IO[bytes], offset: int, hasher: Hasher) -> Hasher | None:
    draft.seek(offset)
    for start in range(offset, upload.received, PIECE_BYTES):
        hasher.update(draft.read(min(PIECE_BYTES, upload.received - start)))
    return hasher if hasher.hexdigest() == upload.sha256 else None
