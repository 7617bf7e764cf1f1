"""What Celery's workers run."""

import logging
from typing import Any

from celery import current_app, shared_task, signals

from competition.errors import DiskFull, lacks_room
from judging import broker
from judging.jobs import runner
from judging.jobs.queue import TASK_NAME

logger = logging.getLogger(__name__)


def _run_job(job_id: int) -> None:
    try:
        runner.run_job(job_id, on_worker=True)
    except Exception as error:
        if not (isinstance(error, DiskFull) or lacks_room(error)):
            raise
        logger.error("The disk is full. Job %s waits until there is room.", job_id)


def _say_alive(**_: Any) -> None:
    for queue in current_app.amqp.queues.consume_from:
        broker.note_alive(queue)


# Acknowledged late, so that a busy worker leaves waiting jobs to an idle one.
run_job = shared_task(name=TASK_NAME, acks_late=True)(_run_job)
signals.heartbeat_sent.connect(_say_alive)
