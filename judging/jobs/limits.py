"""Stops a job that takes too long or too much memory. Only for the process of a Celery worker, which is replaced."""

from __future__ import annotations

import os
import resource
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings

from scoring.findings import Problem
from scoring.text import Text

_LOOK_S = 0.02
_GRACE_S = 2
_TOO_SLOW = Text(
    "The work took over {limit:g} s and was stopped (FIELDJUDGE_JOB_TIME_LIMIT_S).",
    "处理超过 {limit:g} 秒，已中止（FIELDJUDGE_JOB_TIME_LIMIT_S）。",
)
_TOO_LARGE = Text(
    "The work needed over {limit:g} MB of memory and was stopped (FIELDJUDGE_JOB_MEMORY_MB).",
    "处理所需内存超过 {limit:g} MB，已中止（FIELDJUDGE_JOB_MEMORY_MB）。",
)


@contextmanager
def within_limits(fail: Callable[[Text], None]) -> Iterator[None]:
    """Raises `Problem` if the block passed a limit, whatever the block made of being interrupted.

    A block that does not stop, as in native code, is given to `fail`, and ends with the process. Memory is watched
    and not rationed, because GDAL and GEOS report a refused allocation like a damaged file.
    """
    over, deciding = threading.Event(), threading.Lock()
    passed: list[Text] = []
    deadline, most_mb = time.monotonic() + settings.JOB_TIME_LIMIT_S, max(settings.JOB_MEMORY_MB, _peak_mb())
    working = threading.get_ident()

    def watch() -> None:
        while _peak_mb() <= most_mb and time.monotonic() < deadline:
            if over.wait(_LOOK_S):
                return
        with deciding:
            if over.is_set():
                return
            too_large = _TOO_LARGE.format(limit=settings.JOB_MEMORY_MB)
            passed.append(too_large if _peak_mb() > most_mb else _TOO_SLOW.format(limit=settings.JOB_TIME_LIMIT_S))
            # Celery turns this signal into SoftTimeLimitExceeded.
            signal.pthread_kill(working, signal.SIGUSR1)
        if not over.wait(_GRACE_S):
            try:
                fail(passed[0])
            finally:
                os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        try:
            with deciding:
                over.set()
        finally:
            over.set()
            if passed:
                raise Problem(passed[0], code="limit")


def _peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
