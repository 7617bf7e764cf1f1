"""Finds the jobs that a dead worker or an emptied broker has dropped."""

import time
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone

from competition.models import Track
from judging import broker
from judging.jobs.models import Job
from judging.jobs.queue import send
from judging.jobs.runner import MAX_INTERRUPTIONS, give_back, run_job
from scoring.text import Text

_WORKER_DIED = Text("its worker stopped, perhaps for lack of memory", "处理进程中断，可能是内存不足")


def sweep_jobs() -> None:
    silence = timedelta(seconds=settings.JOB_SILENCE_S)
    now = timezone.now()
    for job in Job.objects.filter(state=Job.State.RUNNING, heard_at__lt=now - silence).select_related("track"):
        give_back(job, _WORKER_DIED, MAX_INTERRUPTIONS)
    unsent = Q(sent_at=None) | Q(sent_at__lt=now - silence / 2)
    send(list(Job.objects.filter(unsent, state=Job.State.QUEUED).only("queue")))


def wait_for_jobs(track: Track) -> None:
    """Returns when the track has no open job. While no worker answers, this process does the work itself."""
    while jobs := list(track.jobs.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).only("state", "track")):
        sweep_jobs()
        queued = [job for job in jobs if job.state == Job.State.QUEUED]
        if queued and not broker.workers_answer():
            run_job(queued[0].pk)
        else:
            time.sleep(0.1)
