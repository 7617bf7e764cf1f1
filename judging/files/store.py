"""Puts files into Django's storage under their SHA-256, and gets them out. Nothing is ever deleted."""

import hashlib
import io
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage

_SCRATCH_KEPT_S = 86_400


class _Movable(File):  # type: ignore[type-arg]
    """A file that the local storage may move instead of copying."""

    def temporary_file_path(self) -> str:
        return str(self.name)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder on the same disk as the local storage."""
    settings.SCRATCH_DIR.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=settings.SCRATCH_DIR) as folder:
        yield Path(folder)


def parses_folder() -> Path:
    """Where workers keep a file's parse from its check to its measure. Losing it costs only time."""
    return Path(settings.SCRATCH_DIR) / "parses"


def sweep_scratch() -> None:
    """Removes what killed processes have left behind."""
    long_ago = time.time() - _SCRATCH_KEPT_S - settings.JOB_TIME_LIMIT_S
    for folder in settings.SCRATCH_DIR.glob("*"):
        with suppress(FileNotFoundError):
            if folder.stat().st_mtime < long_ago:
                shutil.rmtree(folder, ignore_errors=True)


def put(source: IO[bytes]) -> tuple[str, int]:
    """Stores what is left of `source`. Returns its SHA-256 and size."""
    hasher = hashlib.sha256()
    with scratch_folder() as folder:
        with (folder / "draft").open("wb") as draft:
            while chunk := source.read(2**20):
                hasher.update(chunk)
                draft.write(chunk)
            size = draft.tell()
        adopt(folder / "draft", hasher.hexdigest())
    return hasher.hexdigest(), size


def put_bytes(content: bytes) -> str:
    return put(io.BytesIO(content))[0]


def adopt(path: Path, sha256: str) -> None:
    """Takes over a file that the caller has written and hashed. It is gone from `path` afterwards."""
    if not exists(sha256):
        with path.open("rb") as source:
            default_storage.save(_name(sha256), _Movable(source, str(path)))
    path.unlink(missing_ok=True)


def discard_damaged(sha256: str) -> None:
    """The one exception: a file that has lost its content makes way for a whole copy."""
    default_storage.delete(_name(sha256))


def exists(sha256: str) -> bool:
    return default_storage.exists(_name(sha256))


def size_of(sha256: str) -> int:
    return default_storage.size(_name(sha256))


def open_file(sha256: str) -> IO[Any]:
    return default_storage.open(_name(sha256), "rb")


def read_bytes(sha256: str) -> bytes:
    with open_file(sha256) as stored:
        return bytes(stored.read())


def place(sha256: str, target: Path) -> None:
    """Makes the stored file appear, read-only, at `target`: as a hard link where the storage allows."""
    try:
        os.link(default_storage.path(_name(sha256)), target)
    except (NotImplementedError, OSError):
        with open_file(sha256) as stored, target.open("wb") as copy:
            shutil.copyfileobj(stored, copy)


def _name(sha256: str) -> str:
    return f"{sha256[:2]}/{sha256}"
