import contextlib
import resource
import socket
from typing import Any

import uvicorn
from django.conf import settings
from django.core.management import CommandParser
from django.db import connection

from competition.commands import DataCommand
from fieldjudge.launcher import network

_OPEN_FILES = 65_536


class Command(DataCommand):
    help = "Runs one web process alone. `serve` starts one by itself."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--descriptor", type=int, help="a listening socket to use instead")

    def handle(self, *args: Any, **options: Any) -> None:
        connection.close()
        _allow_many_spectators()
        given = options["descriptor"]
        listener = network.listen(options["host"], options["port"]) if given is None else socket.socket(fileno=given)
        config = uvicorn.Config(
            "fieldjudge.asgi:application",
            access_log=False,
            log_config=None,
            server_header=False,
            # Believed only from the addresses in FORWARDED_ALLOW_IPS, by default loopback.
            proxy_headers=bool(settings.PUBLIC_URL),
            ws="none",
            backlog=4096,
            timeout_keep_alive=30,
            # Spectators' streams never end by themselves.
            timeout_graceful_shutdown=2,
        )
        uvicorn.Server(config).run([listener])


def _allow_many_spectators() -> None:
    """Each open stream is a file, and many systems allow 1,024 or fewer unless asked."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in (_OPEN_FILES, 10_240, hard):
        if wanted > soft:
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
                return
