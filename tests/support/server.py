"""Runs the product's commands, and its server, as a user would."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx

from tests.support.folders import ROOT

MANAGE = [sys.executable, str(ROOT / "manage.py")]


def environment_with(changes):
    """For a process of the product, which must not get the allowance that Playwright needs in the tests' own."""
    ours = {name: value for name, value in os.environ.items() if name != "DJANGO_ALLOW_ASYNC_UNSAFE"}
    return ours | {name: str(value) for name, value in changes.items()}


def manage(*arguments, **environment):
    """The finished command. By default it works on the test process's data."""
    command = [*MANAGE, *map(str, arguments)]
    return subprocess.run(command, env=environment_with(environment), capture_output=True, text=True, timeout=300)


def eventually(condition, *, within_s=60):
    """The first true value of `condition`. The limit only ends a hang."""
    deadline = time.monotonic() + within_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.1)
    return value


class Server:
    """`serve` on a free port. By default it serves the test process's data."""

    def __init__(self, *arguments, command=MANAGE, **environment):
        self.command, self.arguments = command, arguments
        self.environment = environment_with(environment)
        self.home = Path(self.environment["FIELDJUDGE_HOME"])
        self.port = 0

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        """After `stop`, it comes back on the same port."""
        descriptor, name = tempfile.mkstemp(dir=os.environ["FIELDJUDGE_HOME"], suffix=".log")
        self._log = Path(name)
        command = [*self.command, "serve", "--port", str(self.port), *self.arguments]
        self.process = subprocess.Popen(command, env=self.environment, stdout=descriptor, stderr=descriptor)
        os.close(descriptor)
        try:
            eventually(lambda: "Ctrl-C stops it" in self.output or self.process.poll() is not None, within_s=180)
            assert self.process.poll() is None, self.output
            self.port = int(re.search(r"serving at http://\S+:(\d+)", self.output)[1])
            eventually(self.is_healthy)
        except BaseException:
            self.stop()
            raise

    def stop(self):
        self.process.terminate()
        return self.process.wait(60)

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8")

    def is_healthy(self):
        try:
            return self.get("/healthz").status_code == 200
        except httpx.TransportError:
            return False

    def get(self, path, **options):
        return httpx.get(self.url + path, trust_env=False, timeout=30, **options)

    def pid_of(self, part):
        """`part` is broker, web, quick-worker, heavy-worker or scheduler."""
        return int((self.home / "pids" / f"{part}.pid").read_text() or 0)

    def kill(self, part):
        """Kills a part outright, and returns when the launcher has started it again."""
        pid = self.pid_of(part)
        os.kill(pid, signal.SIGKILL)
        eventually(lambda: self.pid_of(part) not in (0, pid))
