"""Copies the stored files out: into a backup itself, or into the `files` folder that several backups share."""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

from django.core.files.storage import default_storage

from judging.backups.disk import DRAFT_PREFIX, hashed, whole_file
from judging.files import store

SHA256 = re.compile("[0-9a-f]{64}")
# Left free on a drive, so that the scores still fit when a large file does not.
_ROOM_FOR_ROWS = 64 * 2**20


class Damaged(Exception):
    """A stored file no longer has the content that it is named after."""


def member_name(sha256: str) -> str:
    return f"files/{sha256}"


def stored_hashes() -> Iterator[str]:
    try:
        folders = default_storage.listdir("")[0]
    except FileNotFoundError:
        return
    for folder in sorted(folders):
        if len(folder) == 2:
            yield from sorted(filter(SHA256.fullmatch, default_storage.listdir(folder)[1]))


def is_stored_whole(sha256: str) -> bool:
    try:
        with store.open_file(sha256) as stored:
            return hashed(stored) == sha256
    except OSError:
        return False


def copy_into(archive: ZipFile, sha256: str) -> None:
    with store.open_file(sha256) as stored, archive.open(member_name(sha256), "w", force_zip64=True) as member:
        if hashed(stored, member) != sha256:
            raise Damaged


def copy_beside(folder: Path, sha256: str) -> None:
    """Does nothing if an earlier backup has copied it."""
    target, size = folder / member_name(sha256), store.size_of(sha256)
    if target.exists() and target.stat().st_size == size:
        return
    if size > shutil.disk_usage(folder).free - _ROOM_FOR_ROWS:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    target.parent.mkdir(mode=0o700, exist_ok=True)
    with store.open_file(sha256) as stored, whole_file(target) as copy:
        if hashed(stored, copy) != sha256:
            raise Damaged


def link_beside(folder: Path, sha256: str) -> None:
    """For a folder on the data's own disk, where a hard link takes no room."""
    target = folder / member_name(sha256)
    if target.exists():
        return
    if not is_stored_whole(sha256):
        raise Damaged
    target.parent.mkdir(mode=0o700, exist_ok=True)
    draft = target.with_name(DRAFT_PREFIX + sha256)
    draft.unlink(missing_ok=True)
    store.place(sha256, draft)
    draft.replace(target)
