"""Writes files that appear whole or not at all, also on a USB drive that is pulled out."""

import contextlib
import hashlib
import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

DRAFT_PREFIX = ".unfinished-"
_PIECE_BYTES = 2**20


@contextlib.contextmanager
def whole_file(target: Path) -> Iterator[IO[bytes]]:
    """Only this user can read it. Its folder is never made here: that could be a drive's empty mount point."""
    descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=DRAFT_PREFIX)
    try:
        with os.fdopen(descriptor, "wb") as draft:
            yield draft
            draft.flush()
            os.fsync(descriptor)
        Path(name).replace(target)
    finally:
        with contextlib.suppress(OSError):
            Path(name).unlink()
    folder = os.open(target.parent, os.O_RDONLY)
    # Some drives and network shares cannot sync a folder.
    with contextlib.suppress(OSError):
        os.fsync(folder)
    os.close(folder)


def hashed(source: IO[bytes], copy: IO[bytes] | None = None) -> str:
    """The SHA-256 of what is left of `source`, which also goes to `copy`."""
    hasher = hashlib.sha256()
    while piece := source.read(_PIECE_BYTES):
        hasher.update(piece)
        if copy is not None:
            copy.write(piece)
    return hasher.hexdigest()


def write_note(path: Path, note: dict[str, Any]) -> None:
    with whole_file(path) as draft:
        draft.write(json.dumps(note).encode())


def read_note(path: Path) -> dict[str, Any]:
    """Empty if there is none that can be read."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}
