"""Keeps child processes running, and stops them all together."""

from __future__ import annotations

import contextlib
import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

logger = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_RESTART_GAP_S = 1.0
_STOP_GRACE_S = 5.0


@dataclass
class Part:
    name: str
    command: Sequence[str]
    shared_descriptors: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None
    started_at: float = 0.0


class Supervisor:
    """Each part has a process group of its own, so that Ctrl-C reaches only the supervisor, which stops them in order.

    The id of each part's process is kept in `pid_folder`.
    """

    def __init__(self, environment: Mapping[str, str], pid_folder: Path) -> None:
        self._environment = environment
        self._pid_folder = pid_folder
        self._parts: list[Part] = []

    def start(self, part: Part) -> None:
        self._parts.append(part)
        self._spawn(part)

    def revive(self) -> None:
        """Starts again each part that has ended."""
        for part in self._parts:
            if part.process and part.process.poll() is not None and time.monotonic() > part.started_at + _RESTART_GAP_S:
                logger.warning("The %s ended with status %s. Starting it again.", part.name, part.process.returncode)
                _signal_group(part, signal.SIGKILL)
                self._spawn(part)

    def stop(self) -> None:
        """The first part goes last, since the others may use it. Work that is cut short is done again later."""
        for parts in (self._parts[1:], self._parts[:1]):
            for part in parts:
                if part.process:
                    part.process.terminate()
            deadline = time.monotonic() + _STOP_GRACE_S
            for part in parts:
                if part.process:
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        part.process.wait(max(0, deadline - time.monotonic()))
                    _signal_group(part, signal.SIGKILL)
                    part.process.wait()
                (self._pid_folder / f"{part.name}.pid").unlink(missing_ok=True)

    def _spawn(self, part: Part) -> None:
        part.started_at = time.monotonic()
        part.process = subprocess.Popen(
            part.command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            pass_fds=part.shared_descriptors,
            process_group=0,
            preexec_fn=_die_with_parent if sys.platform == "linux" else None,
        )
        # A full disk must not keep a part from coming back.
        with contextlib.suppress(OSError):
            self._pid_folder.mkdir(exist_ok=True)
            (self._pid_folder / f"{part.name}.pid").write_text(str(part.process.pid))


def _signal_group(part: Part, number: int) -> None:
    if part.process:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(part.process.pid, number)


def _die_with_parent() -> None:
    """If the supervisor is killed outright, no orphan keeps the port or the database."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
