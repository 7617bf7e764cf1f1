"""Tells other commands where the data folder's server is. The file is locked while it runs, so it is never stale."""

import contextlib
import fcntl
import time
from collections.abc import Callable, Iterator

from django.conf import settings


@contextlib.contextmanager
def announcing() -> Iterator[Callable[[str], None]]:
    """Gives the function to call with the address, once the server is ready."""
    with (settings.DATA_HOME / "address").open("wb", buffering=0) as file:
        fcntl.flock(file, fcntl.LOCK_EX)

        def announce(url: str) -> None:
            # A full disk must not keep the server from starting.
            with contextlib.suppress(OSError):
                file.write(url.encode())

        yield announce


def running_at(wait_s: float = 180) -> str | None:
    """Waits for a server that is still starting. None if there is none."""
    path, deadline = settings.DATA_HOME / "address", time.monotonic() + wait_s
    while path.exists() and time.monotonic() < deadline:
        with path.open() as file:
            try:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except BlockingIOError:
                if url := file.read():
                    return url
            else:
                return None
        time.sleep(0.2)
    return None
