"""Backs up to the second folder soon after the data has changed."""

from __future__ import annotations

import contextlib
import hashlib
import logging
import threading
import time
from pathlib import Path

from django.apps import apps
from django.db import connection

from competition.errors import NO_ROOM
from competition.models import Event
from judging.backups import destination, files
from judging.backups.disk import DRAFT_PREFIX
from judging.backups.generations import next_path, outdated, own_generations
from judging.backups.keys import current_secret_key
from judging.backups.making import not_written, write_backup
from judging.backups.rows import dump_rows
from judging.backups.schema import Schema
from judging.backups.status import Status
from judging.jobs.models import Job
from judging.ledger.models import Record
from scoring.findings import Problem
from scoring.text import Text

logger = logging.getLogger(__name__)

_PAUSE_S, _LONGEST_PAUSE_S = 5, 60
_ABANDONED_S = 600
_KEPT_WHEN_FULL = 2
# These follow from the ledger or tick by themselves. They go into every backup, but are no reason for one.
_NO_REASON = {f"judging.{name}" for name in ("record", "projection", "snapshot", "job", "tablet", "upload")} | {
    "competition.failedsignin"
}


def start_backing_up() -> None:
    """In a thread of its own, so that a slow or hung drive delays nothing else."""
    threading.Thread(target=_keep_backing_up, name="backups", daemon=True).start()


def _keep_backing_up() -> None:
    while True:
        before_s = time.thread_time()
        try:
            back_up_if_changed()
        except Exception:
            logger.exception("The state of the backups could not be noted")
        finally:
            connection.close()
        # However large the event, backups take about a tenth of one core at most.
        time.sleep(min(max(_PAUSE_S, 9 * (time.thread_time() - before_s)), _LONGEST_PAUSE_S))


def back_up_if_changed() -> None:
    folder = destination.backup_folder()
    if folder is None:
        return
    status = Status.of(folder)
    fault = None
    try:
        _bring_up_to_date(folder, status)
    except Problem as problem:
        fault = problem.message
    except OSError as error:
        fault = not_written(folder, error).message
    except Exception as error:
        logger.exception("The automatic backup failed")
        fault = Text("The server's console has the details ({cause}).", "详情见服务器控制台（{cause}）。")
        fault = fault.format(cause=type(error).__name__)
    if fault and fault.dump() != status.fault:
        logger.warning("Backing up fails. %s", fault.en)
    status.fault, status.checked_at = fault.dump() if fault else None, time.time()
    status.save()


def _bring_up_to_date(folder: Path, status: Status) -> None:
    shelf = destination.ready_shelf(folder)
    status.same_disk = destination.shares_disk_with_data(shelf)
    # Taken first: a change that comes during the backup then leads to another.
    mark = _mark_of_data()
    status.up_to_date = mark == status.mark and (shelf / status.file).is_file()
    if status.up_to_date or not Event.objects.exists():
        return
    # A full data disk must not keep the backup from being made.
    with contextlib.suppress(OSError):
        destination.note_in_use(folder)
        status.checked_at = time.time()
        status.save()
    _clear_drafts(shelf)
    target = next_path(shelf)
    try:
        manifest = write_backup(target, Schema.of_database(), files.copy_beside)
    except OSError as error:
        if error.errno in NO_ROOM:
            for generation in own_generations(shelf)[:-_KEPT_WHEN_FULL][:1]:
                generation.path.unlink()
        raise
    status.made_at, status.file, status.mark = manifest.made_at.timestamp(), target.name, mark
    status.shortfall = manifest.shortfall.dump() if manifest.shortfall else None
    status.up_to_date = mark == _mark_of_data()
    for generation in outdated(own_generations(shelf)):
        generation.path.unlink()


def _mark_of_data() -> str:
    """Differs after any change that is worth a backup. It reads only the small tables in full."""
    ledger = Record.objects.count(), Record.objects.order_by("pk").values_list("hash").last()
    jobs_done = Job.objects.filter(state=Job.State.DONE).count()
    hasher = hashlib.sha256(repr((ledger, jobs_done, current_secret_key())).encode())
    for model in apps.get_models():
        if model._meta.label_lower not in _NO_REASON:
            hasher.update(b"".join([b"table\n", *dump_rows(model)]))
    return hasher.hexdigest()


def _clear_drafts(shelf: Path) -> None:
    """What a pulled drive or a killed server left behind."""
    for draft in (*shelf.glob(f"{DRAFT_PREFIX}*"), *shelf.glob(f"*/{DRAFT_PREFIX}*")):
        if draft.stat().st_mtime < time.time() - _ABANDONED_S:
            draft.unlink()
