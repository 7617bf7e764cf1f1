"""Asks for jobs, and sends their ids to the workers once the transaction has committed."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from competition.models import Track
from judging import broker
from judging.jobs.models import Job
from judging.json_text import digest

logger = logging.getLogger(__name__)

TASK_NAME = "fieldjudge.run_job"


@dataclass(frozen=True)
class Work:
    """`kind` picks the function in `runner.HANDLERS`; `spec` holds all that the result depends on."""

    kind: str
    spec: dict[str, Any]
    queue: str = broker.QUICK

    @cached_property
    def key(self) -> str:
        return digest([self.kind, self.spec])


def find_jobs(track: Track, works: Iterable[Work]) -> dict[str, Job]:
    """The jobs that exist for `works`, by key."""
    return {job.key: job for job in Job.objects.filter(track=track, key__in={work.key for work in works}).defer("spec")}


def ensure_jobs(track: Track, works: Sequence[Work]) -> dict[str, Job]:
    """The job for each of `works`, by key. Those that are new are queued."""
    jobs = find_jobs(track, works)
    new = {work.key: work for work in works if work.key not in jobs}
    if new:
        rows = [
            Job(track=track, key=key, kind=work.kind, queue=work.queue, spec=work.spec) for key, work in new.items()
        ]
        Job.objects.bulk_create(rows, ignore_conflicts=True)
        added = find_jobs(track, new.values())
        transaction.on_commit(partial(send, list(added.values())), robust=True)
        jobs |= added
    return jobs


def retry(job: Job) -> None:
    """Gives a failed job a fresh set of attempts."""
    if Job.objects.filter(pk=job.pk, state=Job.State.FAILED).update(state=Job.State.QUEUED, attempts=0, error=None):
        transaction.on_commit(partial(send, [job]), robust=True)


def send(jobs: Sequence[Job]) -> None:
    """Sending twice is harmless, and so is failing to send: the sweeper sends again."""
    if not jobs or not broker.answers():
        return
    # A worker stops a job by itself. This is for one that is too stuck even for that.
    limit_s = settings.JOB_TIME_LIMIT_S + 30
    try:
        for job in jobs:
            current_app.send_task(TASK_NAME, [job.pk], queue=job.queue, retry=False, time_limit=limit_s)
    except OperationalError as error:
        logger.warning("The broker did not take a job: %s", error)
    else:
        Job.objects.filter(pk__in=[job.pk for job in jobs]).update(sent_at=timezone.now())
