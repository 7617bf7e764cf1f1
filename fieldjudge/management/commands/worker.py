import contextlib
import os
import socket
import warnings
from pathlib import Path
from typing import Any

from celery.exceptions import SecurityWarning
from django.core.management import CommandParser
from django.db import connection

from competition.commands import DataCommand
from fieldjudge.worker import app
from judging import broker

_NICENESS = {broker.QUICK: 5, broker.HEAVY: 19}


class Command(DataCommand):
    help = "Runs one Celery worker alone. A server needs one on each queue; `serve` starts both by itself."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("queue", choices=broker.QUEUES)
        parser.add_argument("--processes", type=int, help="jobs at once (default: by the number of cores)")

    def handle(self, *args: Any, **options: Any) -> None:
        queue = options["queue"]
        processes = options["processes"] or (2 if queue == broker.QUICK else min(4, max(1, (os.cpu_count() or 1) - 2)))
        connection.close()
        # A judge's save goes before any measuring.
        os.nice(_NICENESS[queue])
        # If the machine runs out of memory first, Linux is to kill a job and not the web process.
        with contextlib.suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("800")
        # Celery warns every root user of pickled messages; ours are JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        app.worker_main(
            [
                *("--quiet", "worker", "--without-gossip", "--without-mingle", "--loglevel=ERROR"),
                f"--queues={queue}",
                f"--concurrency={processes}",
                f"--hostname={queue}-{os.getpid()}@{socket.gethostname()}",
            ]
        )
