import logging
import time
from collections.abc import Callable
from typing import Any

from django.db import close_old_connections

from competition.commands import DataCommand
from competition.errors import lacks_room
from judging import broker
from judging.backups.automatic import start_backing_up
from judging.files.store import sweep_scratch
from judging.jobs.sweeper import sweep_jobs
from judging.standings._upgrade import keep_all_measures
from judging.standings.publisher import publish_all, publish_stale
from judging.uploads.service import sweep_uploads

logger = logging.getLogger(__name__)

_PAUSE_S = 1
CHORES: tuple[Callable[[], object], ...] = (sweep_jobs, publish_stale, sweep_uploads, sweep_scratch)


class Command(DataCommand):
    help = "Does a server's regular chores, such as sending dropped jobs again. `serve` starts it by itself."

    def handle(self, *args: Any, **options: Any) -> None:
        start_backing_up()
        _attempt(keep_all_measures)
        _attempt(publish_all)
        while True:
            for chore in CHORES:
                _attempt(chore)
            broker.note_alive(broker.SCHEDULER)
            time.sleep(_PAUSE_S)


def _attempt(chore: Callable[[], object]) -> None:
    try:
        chore()
    except Exception as error:
        if lacks_room(error):
            logger.error("The disk is full. %s waits until there is room.", chore.__name__)
        else:
            logger.exception("%s failed; it will be tried again", chore.__name__)
        close_old_connections()
