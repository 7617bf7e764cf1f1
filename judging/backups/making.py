"""Makes a backup: one zip of the rows and keys, with the stored files in it or beside it."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from django.conf import settings
from django.utils import timezone

from competition.data_format import DATA_FORMAT, stored_format
from competition.errors import NO_ROOM
from judging.backups import files
from judging.backups.database import last_ids, still_view
from judging.backups.disk import whole_file
from judging.backups.keys import read_keys
from judging.backups.manifest import MANIFEST, Manifest, TableEntry, table_member
from judging.backups.rows import Table, columns_of, dump_rows
from judging.backups.schema import Schema
from judging.files import store
from scoring.findings import Problem
from scoring.text import Text

Beside = Callable[[Path, str], None]


def back_up(target: Path) -> Manifest:
    """One file that holds everything. It may replace an earlier backup, but no other file."""
    try:
        if target.exists() and not _may_replace(target):
            message = Text(
                "{path} is there already and is not a backup. Give the name of a new file.",
                "{path} 已存在，且不是备份文件。请指定一个新的文件名。",
            )
            raise Problem(message.format(path=target))
        return write_backup(target, Schema.of_database())
    except OSError as error:
        raise not_written(target, error) from None


def keep_present_data(occasion: str, schema: Schema) -> Path:
    """Backs up into the data folder itself, before `occasion` changes the data."""
    try:
        target = safety_folder() / f"before-{occasion}-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
        write_backup(target, schema, files.link_beside)
    except OSError as error:
        raise not_written(settings.DATA_HOME, error) from None
    return target


def safety_folder() -> Path:
    folder = Path(settings.DATA_HOME) / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder


def write_backup(target: Path, schema: Schema, beside: Beside | None = None) -> Manifest:
    """`beside` puts a stored file next to the backup, instead of into it."""
    with whole_file(target) as draft, ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        with still_view(schema):
            made_at, counters, keys = timezone.now(), last_ids(schema), read_keys()
            tables = {label: _write_table(archive, label, table) for label, table in schema.tables.items()}
            event = schema.tables.get("competition.event")
            events = list(event._base_manager.values_list("name", flat=True)) if event else []
        for name, content in keys.items():
            archive.writestr(name, content)
        # Listed after the rows: a file is stored before any row names it, and is never deleted.
        archive.compression = ZIP_STORED
        copied, left_out = _copy_files(archive, partial(beside, target.parent) if beside else None)
        manifest = Manifest(
            format=stored_format() or DATA_FORMAT,
            made_at=made_at,
            events=events,
            migrations=schema.migrations,
            tables=tables,
            last_ids=counters,
            keys={name: hashlib.sha256(content).hexdigest() for name, content in keys.items()},
            files=copied,
            left_out=left_out,
        )
        archive.writestr(MANIFEST, manifest.dump(), ZIP_DEFLATED)
    return manifest


def not_written(place: Path, error: OSError) -> Problem:
    if error.errno in NO_ROOM:
        message = Text(
            "There is no room for a backup at {place}. Free some space, or use another drive "
            "(FAT32 takes no file over 4 GB).",
            "{place} 空间不足，无法备份。请腾出空间或换用其他磁盘（FAT32 格式不能存放超过 4 GB 的文件）。",
        )
    else:
        message = Text(
            "No backup could be written to {place}: {cause}. Check the drive, or use another folder.",
            "无法将备份写入 {place}：{cause}。请检查磁盘，或换用其他文件夹。",
        )
    return Problem(message.format(place=place, cause=error.strerror or error))


def _may_replace(target: Path) -> bool:
    if not target.is_file():
        return False
    try:
        with ZipFile(target) as archive:
            return MANIFEST in archive.namelist()
    except BadZipFile:
        return target.stat().st_size == 0


def _write_table(archive: ZipFile, label: str, table: Table) -> TableEntry:
    hasher, rows = hashlib.sha256(), 0
    with archive.open(table_member(label), "w", force_zip64=True) as member:
        for line in dump_rows(table):
            member.write(line)
            hasher.update(line)
            rows += 1
    return TableEntry(list(columns_of(table)), rows, hasher.hexdigest())


def _copy_files(archive: ZipFile, beside: Callable[[str], None] | None) -> tuple[dict[str, int], list[str]]:
    """One file that is damaged, or too large for the drive, must not keep the scores from being backed up."""
    copied, left_out = {}, []
    for sha256 in files.stored_hashes():
        try:
            (beside or partial(files.copy_into, archive))(sha256)
        except files.Damaged:
            left_out.append(sha256)
        except OSError as error:
            if not (beside and error.errno in NO_ROOM):
                raise
            left_out.append(sha256)
        else:
            copied[sha256] = store.size_of(sha256)
    return copied, left_out
