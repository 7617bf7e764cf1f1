"""The drill's own `serve`, and the ways to break it. Only that process and its descendants are ever touched."""

from __future__ import annotations

import contextlib
import os
import resource
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import urlsplit

from django.conf import settings

from fieldjudge.drill.sandbox import TMPFS, TMPFS_MB
from fieldjudge.launcher.address import running_at
from scoring.findings import Problem
from scoring.text import Text

_WORDS = {
    "web": b"\0web\0",
    "quick": b"\0quick",
    "heavy": b"\0heavy",
    "scheduler": b"\0scheduler",
    "broker": b"valkey-server",
}
_START_S = 180


def waited(condition: Callable[[], object], at_most_s: float, pause_s: float = 0.02) -> bool:
    deadline = time.monotonic() + at_most_s
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause_s)
    return True


class Server:
    def __init__(self, disk: str) -> None:
        self.disk = disk
        self.url = ""
        self.output: list[bytes] = []

    def start(self) -> None:
        port = urlsplit(self.url).port or 0
        command = [sys.executable, "-P", "-m", "fieldjudge", "serve", "--port", str(port)]
        # Through a pipe, which a limit on files does not stop.
        self._process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        threading.Thread(target=self.output.extend, args=[self._process.stdout], daemon=True).start()
        waited(lambda: self._process.poll() is not None or running_at(), _START_S, 0.1)
        if not (url := running_at()):
            raise Problem(Text.of("The server did not start."))
        self.url = url

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()

    def kill_all(self) -> None:
        """As when the laptop's terminal is killed, and somebody starts it again."""
        family = _family(self._process.pid)
        self._process.kill()
        self._process.wait()
        if not waited(lambda: not any(map(_command_line, family)), _START_S):
            raise Problem(Text.of("A part outlived the server."))
        self.start()

    def kill(self, part: str) -> None:
        """Returns when `serve` has started it again."""
        self._await(part)
        old = self._pid_of(part)
        assert old
        # A part has a process group of its own, which for a worker holds the processes that do the jobs.
        os.killpg(old, signal.SIGKILL)
        self._await(part, but=old)

    @contextlib.contextmanager
    def full_disk(self) -> Iterator[None]:
        with self._filled() if self.disk == TMPFS else self._limited():
            yield

    @contextlib.contextmanager
    def _filled(self) -> Iterator[None]:
        home = settings.DATA_HOME
        if not os.path.ismount(home) or shutil.disk_usage(home).total > TMPFS_MB * 2**20:
            raise Problem(Text.of(f"{home} is not the drill's tmpfs, so it was not filled."))
        over = threading.Event()

        def top_up() -> None:
            if free := shutil.disk_usage(home).free:
                with contextlib.suppress(OSError):
                    os.posix_fallocate(ballast.fileno(), os.fstat(ballast.fileno()).st_size, free)

        def keep_full() -> None:
            while not over.wait(0.005):
                top_up()

        with (home / "ballast").open("wb") as ballast:
            (home / "ballast").unlink()
            top_up()
            filler = threading.Thread(target=keep_full)
            filler.start()
            try:
                yield
            finally:
                over.set()
                filler.join()

    @contextlib.contextmanager
    def _limited(self) -> Iterator[None]:
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        self._limit((0, usual[1]))
        try:
            yield
        finally:
            # Twice, for a process that was born meanwhile.
            self._limit(usual)
            self._limit(usual)

    def _limit(self, limits: tuple[int, int]) -> None:
        for pid in _family(self._process.pid):
            with contextlib.suppress(ProcessLookupError):
                resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)

    def _await(self, part: str, but: int | None = None) -> None:
        if not waited(lambda: self._pid_of(part) not in (None, but), _START_S):
            raise Problem(Text.of(f"The server did not start its {part} part again."))

    def _pid_of(self, part: str) -> int | None:
        """Not from the server's pid files, which a full disk leaves empty."""
        return next((pid for pid in _children(self._process.pid) if _WORDS[part] in _command_line(pid)), None)


def _children(parent: int) -> list[int]:
    found = []
    for stat in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, IndexError):
            if int((stat / "stat").read_bytes().rpartition(b")")[2].split()[1]) == parent:
                found.append(int(stat.name))
    return found


def _family(pid: int) -> list[int]:
    return [pid, *(each for child in _children(pid) for each in _family(child))]


def _command_line(pid: int) -> bytes:
    """Empty for a process that has ended."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_bytes()
    except OSError:
        return b""
