"""Puts a backup in the place of the installation's data, in one transaction. A running server carries on with it."""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from competition.data_format import note_format, refuse_newer_data, schema_lock
from competition.models import Track
from judging import broker
from judging.backups import files, keys
from judging.backups.database import _in_any_order, is_corrupt, last_ids, set_last_id, sole_writer
from judging.backups.disk import hashed, whole_file
from judging.backups.making import keep_present_data, safety_folder
from judging.backups.manifest import Manifest
from judging.backups.reading import Backup, open_backup
from judging.backups.rows import load_rows
from judging.backups.schema import Schema, migrate_on
from judging.files import store
from judging.jobs.models import Job
from judging.standings.publisher import publish_above, publish_all
from scoring.findings import Problem
from scoring.text import Text

# Ids that were given out after the backup are still on tablets and in links, and must never name something else.
ID_GAP = 1000


@dataclass(frozen=True)
class Restored:
    """`replaced` is where the earlier data is kept. `key_overruled`: FIELDJUDGE_SECRET_KEY is not the backup's key."""

    manifest: Manifest
    replaced: Path | None
    key_overruled: bool


def restore(path: Path) -> Restored:
    with open_backup(path) as backup:
        backup.check()
        restored_keys = backup.read_keys()
        try:
            with schema_lock():
                replaced = _take_over(backup, restored_keys)
        except (OSError, DatabaseError, ValueError, ValidationError) as error:
            message = Text(
                "{path} could not be restored: {cause}. The data is as it was.",
                "无法恢复 {path}：{cause}。现有数据保持原样。",
            )
            raise Problem(message.format(path=path, cause=" ".join(str(error).split()))) from None
    note_format()
    keys.follow_secret_key()
    publish_all()
    broker.announce_boards()
    overruled = keys.current_secret_key().encode() != restored_keys[keys.SECRET_KEY]
    return Restored(backup.manifest, replaced, overruled)


def _take_over(backup: Backup, restored_keys: Mapping[str, bytes]) -> Path | None:
    replaced = _set_aside_if_corrupt()
    present = Schema.of_database()
    # The slow parts only add files, and are done before any judge has to wait.
    for sha256 in files.stored_hashes():
        with contextlib.suppress(files.Damaged):
            files.link_beside(safety_folder(), sha256)
    for sha256 in backup.manifest.files:
        _store(backup, sha256)
    keys.add_seal_keys(restored_keys)
    with whole_file(keys.secret_key_file()) as key_file:
        key_file.write(restored_keys[keys.SECRET_KEY])
        key_file.flush()
        with sole_writer(present):
            # Under the lock, so that it holds every entry that was acknowledged.
            if present.tables:
                replaced = keep_present_data("restore", present)
            _replace_rows(present, backup)
    return replaced


def _set_aside_if_corrupt() -> Path | None:
    """A SQLite file that cannot be read cannot be backed up either, so it is kept as it is."""
    if not is_corrupt():
        return None
    refuse_newer_data(MigrationLoader(None))
    connection.close()
    database = Path(connection.settings_dict["NAME"])
    folder = safety_folder() / f"unreadable-{timezone.now():%Y%m%d-%H%M%S-%f}"
    folder.mkdir()
    with whole_file(folder / keys.SECRET_KEY) as key_file:
        key_file.write(keys.current_secret_key().encode())
    for path in database.parent.glob(f"{database.name}*"):
        path.replace(folder / path.name)
    return folder


def _store(backup: Backup, sha256: str) -> None:
    if files.is_stored_whole(sha256):
        return
    name = files.member_name(sha256)
    with store.scratch_folder() as scratch:
        with backup.open(name) as source, (scratch / "draft").open("wb") as draft:
            if hashed(source, draft) != sha256:
                raise backup.damaged(name)
        store.discard_damaged(sha256)
        store.adopt(scratch / "draft", sha256)


def _replace_rows(present: Schema, backup: Backup) -> None:
    given_ids, shown_versions = last_ids(present), _board_versions(present)
    present.drop()
    backup.schema.create()
    with _in_any_order():
        for label, table in backup.schema.tables.items():
            load_rows(table, backup.lines(label))
    # Before migrating on, which may add rows, and after, since SQLite forgets a counter when it rebuilds a table.
    floors = {label: max(last, given_ids.get(label, 0)) + ID_GAP for label, last in backup.manifest.last_ids.items()}
    _raise_counters(backup.schema, floors)
    migrate_on()
    _raise_counters(Schema.of_database(), floors)

    Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).update(
        state=Job.State.QUEUED, sent_at=None, attempts=0
    )
    for track in Track.objects.filter(uid__in=shown_versions):
        publish_above(track, shown_versions[track.uid])


def _raise_counters(schema: Schema, floors: Mapping[str, int]) -> None:
    for label, last in last_ids(schema).items():
        if last < floors.get(label, 0):
            set_last_id(schema.tables[label], floors[label])


def _board_versions(schema: Schema) -> dict[uuid.UUID, int]:
    board = schema.tables.get("judging.board")
    return dict(board._base_manager.exclude(latest=None).values_list("track__uid", "latest__version")) if board else {}
