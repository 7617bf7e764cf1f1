"""What Celery's workers run."""

import logging
from typing import Any

from celery import current_app, shared_task, signals
from celery.exceptions import TimeLimitExceeded, WorkerLostError
from django.db import connection

from competition.errors import DiskFull, lacks_room
from judging import broker
from judging.jobs import runner
from judging.jobs.models import Job
from judging.jobs.queue import TASK_NAME
from scoring.text import Text

logger = logging.getLogger(__name__)

_DEATHS = {
    WorkerLostError: Text("its process crashed, perhaps for lack of memory", "处理进程崩溃，可能是内存不足"),
    TimeLimitExceeded: Text("it was stuck beyond the time limit", "处理卡住并超过时限"),
}


def _run_job(job_id: int) -> None:
    try:
        runner.run_job(job_id, on_worker=True)
    except Exception as error:
        if not (isinstance(error, DiskFull) or lacks_room(error)):
            raise
        logger.error("The disk is full. Job %s waits until there is room.", job_id)


def _after_death(exception: BaseException, args: list[int], **_: Any) -> None:
    """In the worker's main process, which has outlived the job's. So the job is the likely cause."""
    if cause := _DEATHS.get(type(exception)):
        try:
            for job in Job.objects.filter(pk=args[0], state=Job.State.RUNNING):
                runner.give_back(job, cause)
        finally:
            connection.close()


def _say_alive(**_: Any) -> None:
    for queue in current_app.amqp.queues.consume_from:
        broker.note_alive(queue)


# Acknowledged late, so that a busy worker leaves waiting jobs to an idle one.
run_job = shared_task(name=TASK_NAME, acks_late=True)(_run_job)
signals.task_failure.connect(_after_death)
signals.heartbeat_sent.connect(_say_alive)
