"""Opens a backup and checks it. Nothing here changes the installation."""

from __future__ import annotations

import hashlib
import json
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

from django.db.migrations.loader import MigrationLoader

from competition.data_format import refuse_newer
from judging.backups.disk import hashed
from judging.backups.files import member_name
from judging.backups.manifest import MANIFEST, Manifest, table_member
from judging.backups.rows import columns_of
from judging.backups.schema import Schema
from scoring.findings import Problem
from scoring.text import Text

# All that the zip and JSON readers raise for bytes that are not what they should be.
_UNREADABLE = (
    *(BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError),
    *(ValueError, LookupError, TypeError, AttributeError, OverflowError),
)


class Backup:
    def __init__(self, path: Path, archive: ZipFile) -> None:
        self.path = path
        self._archive = archive
        self._names = set(archive.namelist())
        loader = MigrationLoader(None)
        with self._reading(MANIFEST):
            stored = json.loads(archive.read(MANIFEST))
            # First, since a newer format may say the rest in another way.
            refuse_newer(Text.of(path), stored["format"], [], loader)
            self.manifest = Manifest.load(stored)
        refuse_newer(Text.of(path), self.manifest.format, self.manifest.migrations, loader)
        self.schema = Schema(self.manifest.migrations, loader)

    def check(self) -> None:
        """Reads every byte."""
        manifest = self.manifest
        expected = {label: list(columns_of(table)) for label, table in self.schema.tables.items()}
        if not expected or expected != {label: entry.columns for label, entry in manifest.tables.items()}:
            message = Text(
                "The tables in {path} are not those of its migrations. Restore it with the FieldJudge that made it. "
                "Nothing was changed.",
                "{path} 中的数据表与其迁移记录不符。请用生成该备份的 FieldJudge 恢复。未作任何改动。",
            )
            raise Problem(message.format(path=self.path))
        hashes = {table_member(label): entry.sha256 for label, entry in manifest.tables.items()} | manifest.keys
        for name, sha256 in (hashes | {member_name(each): each for each in manifest.files}).items():
            with self._reading(name), self.open(name) as member:
                if hashed(member) != sha256:
                    raise ValueError("another hash")

    def open(self, name: str) -> IO[bytes]:
        """A stored file that is not in the backup lies beside it."""
        if name in self._names or not name.startswith(member_name("")):
            return self._archive.open(name)
        if not (self.path.parent / name).is_file():
            message = Text(
                "The backup {path} lacks {name}. Keep an automatic backup together with the files folder beside it. "
                "Nothing was changed.",
                "备份 {path} 缺少 {name}。自动备份须与其旁边的 files 文件夹放在一起。未作任何改动。",
            )
            raise Problem(message.format(path=self.path, name=name), code="damaged")
        return (self.path.parent / name).open("rb")

    def lines(self, label: str) -> Iterator[bytes]:
        """Checked again on the way, in case the drive reads differently the second time."""
        hasher = hashlib.sha256()
        with self._reading(table_member(label)), self.open(table_member(label)) as member:
            for line in member:
                hasher.update(line)
                yield line
            if hasher.hexdigest() != self.manifest.tables[label].sha256:
                raise ValueError("another hash")

    def read_keys(self) -> dict[str, bytes]:
        return {name: self._archive.read(name) for name in self.manifest.keys}

    def damaged(self, name: str) -> Problem:
        message = Text(
            "The backup {path} is damaged: {name} is not as it was written. Use another backup. Nothing was changed.",
            "备份 {path} 已损坏：{name} 与写入时不符。请换用其他备份。未作任何改动。",
        )
        return Problem(message.format(path=self.path, name=name), code="damaged")

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except _UNREADABLE:
            raise self.damaged(name) from None


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    not_a_backup = Text(
        "{path} is not a FieldJudge backup, or it is damaged or cut short. Nothing was changed.",
        "{path} 不是 FieldJudge 备份，或已损坏、不完整。未作任何改动。",
    )
    try:
        archive = ZipFile(path)
    except (FileNotFoundError, PermissionError) as error:
        message = Text("{path} cannot be read: {cause}.", "无法读取 {path}：{cause}。")
        raise Problem(message.format(path=path, cause=error.strerror)) from None
    except _UNREADABLE:
        raise Problem(not_a_backup.format(path=path), code="damaged") from None
    with archive:
        if MANIFEST not in archive.namelist():
            raise Problem(not_a_backup.format(path=path), code="damaged")
        yield Backup(path, archive)
