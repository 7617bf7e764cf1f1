import os
import signal
import socket
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.db import connection

from competition.commands import DataCommand
from competition.models import Event
from competition.organiser.events import DEMO_INSTALLATION, holds_demo
from competition.signin.keys import owner_sign_in_path
from fieldjudge.launcher import address, network, parts
from fieldjudge.launcher.lock import sole_server
from fieldjudge.launcher.supervisor import Supervisor
from judging import broker
from judging.backups import destination
from judging.demo.event import ensure_demo
from judging.demo.links import role_paths
from judging.sheets.libraries import missing_pango

_BROKER_WAIT_S = 10
_WORKER_WAIT_S = 120
_DEMO_WAIT_S = 300


class Command(DataCommand):
    help = "Starts the broker, the workers and the web app, and stops them all on Ctrl-C."

    stopping = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="serves a synthetic event, and makes it if need be")
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets tablets and phones in")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
        parser.add_argument("--backup-dir", type=Path, help="a second folder for automatic backups; it is remembered")

    def handle(self, *args: Any, **options: Any) -> None:
        if advice := missing_pango():
            self.stderr.write(advice)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:
                signal.signal(number, self._ask_to_stop)
        with (
            sole_server(),
            network.listen(options["host"], options["port"]) as listener,
            address.announcing() as announce,
        ):
            demo = ensure_demo() if options["demo"] else None
            if options["backup_dir"]:
                os.environ.pop(destination.VARIABLE, None)
                destination.remember(options["backup_dir"].expanduser().absolute())
            self.supervisor = Supervisor(parts.environment(), settings.DATA_HOME / "pids")
            try:
                self._start(listener, demo)
                if not self.stopping:
                    self._greet(listener, demo)
                    announce(settings.PUBLIC_URL or network.addresses(listener)[0])
                connection.close()
                self._keep_running(until=lambda: False)
            finally:
                self.supervisor.stop()

    def _start(self, listener: socket.socket, demo: Event | None) -> None:
        if settings.BROKER_SOCKET:
            self.supervisor.start(parts.embedded_broker(settings.BROKER_SOCKET))
        if not self._keep_running(until=broker.answers, at_most_s=_BROKER_WAIT_S):
            where = f"See {settings.BROKER_SOCKET.parent / 'log'}." if settings.BROKER_SOCKET else "Check REDIS_URL."
            raise CommandError(f"The broker does not answer. {where}", returncode=2)
        for part in parts.background_parts():
            self.supervisor.start(part)
        if demo:
            # Only the demo needs the libraries that draw its files.
            from judging.demo import morning

            self.stdout.write("Preparing the synthetic event…")
            self.stdout.flush()
            self._step_through(morning.set_up(demo))
        # Last, so that nobody sees half a demo. Requests wait for it.
        self.supervisor.start(parts.web(listener))
        if not self._keep_running(until=broker.workers_answer, at_most_s=_WORKER_WAIT_S):
            raise CommandError("The workers did not start. Their errors are above.", returncode=2)
        if demo and not self._step_through(morning.close_morning(demo), at_most_s=_DEMO_WAIT_S):
            self.stderr.write("Some of the demo's files are still being measured, so its finished tracks may be open.")

    def _greet(self, listener: socket.socket, demo: Event | None) -> None:
        here, elsewhere = network.addresses(listener)
        elsewhere = [settings.PUBLIC_URL] if settings.PUBLIC_URL else elsewhere
        lines = [f"FieldJudge is serving at {here}", f"Data is kept in {settings.DATA_HOME}"]
        lines.append(f"Automatic backups: {destination.backup_folder() or f'off; choose a drive at {here}/backups/'}")
        lines += [f"Tablets and phones: {url}" for url in elsewhere] or [
            "Only this machine can reach it. For tablets, join their network and start with --host 0.0.0.0."
        ]
        origin = (elsewhere or [here])[0]
        lines.append(f"Sign in as the owner (for 24 hours): {origin}{owner_sign_in_path()}")
        if demo:
            lines.append("This is the demo: every team, file and result is synthetic. Sign in as (for 24 hours):")
            lines += [f"  {role:<12} {origin}{path}" for role, path in role_paths(demo).items()]
            lines.append("To see the board move, run `simulate` in another terminal.")
        elif holds_demo():
            lines.append(DEMO_INSTALLATION.en)
        self.stdout.write("\n".join([*lines, "Ctrl-C stops it."]))
        self.stdout.flush()

    def _step_through(self, steps: Iterator[None], at_most_s: float = float("inf")) -> bool:
        return self._keep_running(until=lambda: next(steps, True) is True, at_most_s=at_most_s)

    def _keep_running(self, *, until: Callable[[], bool], at_most_s: float = float("inf")) -> bool:
        """False if the time ran out."""
        deadline = time.monotonic() + at_most_s
        while not (self.stopping or until()):
            if time.monotonic() > deadline:
                return False
            self.supervisor.revive()
            time.sleep(0.1)
        return True

    def _ask_to_stop(self, *_: object) -> None:
        self.stopping = True
