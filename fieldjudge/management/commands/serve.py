import os
import signal
import socket
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from django.db import connection

from competition.commands import DataCommand
from competition.signin.keys import owner_sign_in_path
from fieldjudge.launcher import network, parts
from fieldjudge.launcher.lock import sole_server
from fieldjudge.launcher.supervisor import Supervisor
from judging import broker
from judging.backups import destination
from judging.sheets.libraries import missing_pango

_BROKER_WAIT_S = 10
_WORKER_WAIT_S = 120


class Command(DataCommand):
    help = "Starts the broker, the workers and the web app, and stops them all on Ctrl-C."

    stopping = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets tablets and phones in")
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port")
        parser.add_argument("--backup-dir", type=Path, help="a second folder for automatic backups; it is remembered")

    def handle(self, *args: Any, **options: Any) -> None:
        if advice := missing_pango():
            self.stderr.write(advice)
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) != signal.SIG_IGN or number != signal.SIGHUP:
                signal.signal(number, self._ask_to_stop)
        with sole_server(), network.listen(options["host"], options["port"]) as listener:
            if options["backup_dir"]:
                os.environ.pop(destination.VARIABLE, None)
                destination.remember(options["backup_dir"].expanduser().absolute())
            self.supervisor = Supervisor(parts.environment(), settings.DATA_HOME / "pids")
            try:
                self._start(listener)
                self._keep_running(until=lambda: False)
            finally:
                self.supervisor.stop()

    def _start(self, listener: socket.socket) -> None:
        if settings.BROKER_SOCKET:
            self.supervisor.start(parts.embedded_broker(settings.BROKER_SOCKET))
        if not self._keep_running(until=broker.answers, at_most_s=_BROKER_WAIT_S):
            where = f"See {settings.BROKER_SOCKET.parent / 'log'}." if settings.BROKER_SOCKET else "Check REDIS_URL."
            raise CommandError(f"The broker does not answer. {where}", returncode=2)
        for part in parts.application_parts(listener):
            self.supervisor.start(part)
        if not self._keep_running(until=broker.workers_answer, at_most_s=_WORKER_WAIT_S):
            raise CommandError("The workers did not start. Their errors are above.", returncode=2)
        if not self.stopping:
            self._greet(listener)
        connection.close()

    def _greet(self, listener: socket.socket) -> None:
        here, elsewhere = network.addresses(listener)
        elsewhere = [settings.PUBLIC_URL] if settings.PUBLIC_URL else elsewhere
        lines = [f"FieldJudge is serving at {here}", f"Data is kept in {settings.DATA_HOME}"]
        lines.append(f"Automatic backups: {destination.backup_folder() or f'off; choose a drive at {here}/backups/'}")
        lines += [f"Tablets and phones: {address}" for address in elsewhere] or [
            "Only this machine can reach it. For tablets, join their network and start with --host 0.0.0.0."
        ]
        lines.append(f"Sign in as the owner (for 24 hours): {(elsewhere or [here])[0]}{owner_sign_in_path()}")
        self.stdout.write("\n".join([*lines, "Ctrl-C stops it."]))
        self.stdout.flush()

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
