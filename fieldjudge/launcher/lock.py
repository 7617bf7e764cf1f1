"""One server to a data folder."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError


@contextmanager
def sole_server() -> Iterator[None]:
    with (settings.DATA_HOME / "serve.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(
                f"FieldJudge is already serving {settings.DATA_HOME}. Stop it, or set another FIELDJUDGE_HOME.",
                returncode=2,
            ) from None
        yield
