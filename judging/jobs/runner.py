"""Claims a job, does it, and stores what came of it."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import F
from django.dispatch import Signal
from django.utils import timezone
from django.utils.module_loading import import_string

from competition.errors import DiskFull, lacks_room
from competition.roster import locked
from judging.jobs._intact import damaged_jobs
from judging.jobs.limits import within_limits
from judging.jobs.models import Job
from scoring.findings import Problem
from scoring.text import Text

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
MAX_INTERRUPTIONS = 10
"""When a whole worker or server goes down, the job that it held is seldom to blame."""
HANDLERS = {
    "measure": "judging.standings.measuring.measure",
    "inspect": "judging.desk.inspection.inspect",
    "preview": "judging.desk.preview.preview",
    "canvas": "judging.masks._canvas.prepare",
    "geometry": "judging.geometry._job.write",
    "sheets": "judging.sheets.jobs.render",
    "verify": "judging.transfer.jobs.verify",
}
"""Each takes the job and returns its result as JSON. Named, not imported, so that only workers load them."""

ended = Signal()
"""Sent with `job` inside the transaction that marks it done or failed."""

_OUT_OF_MEMORY = Text("The work ran out of memory.", "处理时内存不足。")
_DAMAGED = Text(
    "The stored order for this work is damaged. Rebuild from the ledger, on the page “Export and verify”.",
    "此任务的已存数据已损坏。请在“导出与核验”页面按台账重建。",
)
_CRASHED = Text("The work failed {n} times ({cause}).", "处理连续失败 {n} 次（{cause}）。")


def run_job(job_id: int, *, on_worker: bool = False) -> None:
    """Does nothing unless the job is still queued, so any number of workers may be told of it.

    Raises `DiskFull` if the disk kept it from being done. That costs the job none of its attempts.
    """
    claim = {"state": Job.State.RUNNING, "attempts": F("attempts") + 1, "heard_at": timezone.now()}
    if not Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(**claim):
        return
    job = Job.objects.select_related("track__event").get(pk=job_id)
    try:
        _attempt(job, on_worker)
    except Exception as error:
        if not lacks_room(error):
            raise
        _put_off(job, wait_for_room=on_worker)
        raise DiskFull from None


def _attempt(job: Job, on_worker: bool) -> None:
    def fail(why: Text) -> None:
        _end(job, Job.State.FAILED, error=why.dump())

    if damaged_jobs(Job.objects.filter(pk=job.pk)):
        # Its result would be recorded, or sealed, as that of the work which its key names.
        fail(_DAMAGED)
        return
    try:
        handler = import_string(HANDLERS[job.kind])
        with _heartbeat(job), within_limits(fail) if on_worker else nullcontext():
            result = handler(job)
    except Problem as problem:
        if lacks_room(problem):
            raise
        fail(problem.message)
    except MemoryError:
        fail(_OUT_OF_MEMORY)
    except Exception as error:
        if lacks_room(error):
            raise
        logger.exception("%s failed", job)
        give_back(job, Text.of(getattr(error, "strerror", None) or type(error).__name__))
    else:
        _end(job, Job.State.DONE, result=result, error=None)


def _put_off(job: Job, *, wait_for_room: bool) -> None:
    """The sweeper sends it again after a while. Until there is room, not even this can be stored."""
    this_attempt = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)
    while True:
        try:
            this_attempt.update(state=Job.State.QUEUED, attempts=job.attempts - 1, sent_at=timezone.now())
            return
        except DatabaseError as error:
            if not (wait_for_room and lacks_room(error)):
                raise
            connection.close()
            time.sleep(0.5)


def give_back(job: Job, cause: Text, most_attempts: int = MAX_ATTEMPTS) -> None:
    """Queues a running job again, or fails it after its last attempt."""
    if job.attempts >= most_attempts:
        _end(job, Job.State.FAILED, error=_CRASHED.format(n=job.attempts, cause=cause).dump())
    else:
        this_attempt = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)
        this_attempt.update(state=Job.State.QUEUED, sent_at=None)


def report_progress(job: Job, steps_done: int, steps: int) -> None:
    Job.objects.filter(pk=job.pk).update(steps_done=steps_done, steps=steps, heard_at=timezone.now())


def _end(job: Job, state: Job.State, **fields: Any) -> None:
    with locked(job.track):
        # A worker that was given up for dead may still deliver; nothing replaces a result.
        # After a restore, the id alone may name other work.
        if Job.objects.filter(pk=job.pk, key=job.key).exclude(state=Job.State.DONE).update(state=state, **fields):
            ended.send(Job, job=job)


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    stop = threading.Event()

    def beat() -> None:
        while not stop.wait(settings.JOB_SILENCE_S / 6):
            try:
                Job.objects.filter(pk=job.pk).update(heard_at=timezone.now())
            except DatabaseError as error:
                logger.warning("The heartbeat of %s was not stored: %s", job, error)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
