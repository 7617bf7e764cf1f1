from http.client import HTTPConnection
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from judging import broker


class Command(BaseCommand):
    help = "Exits with 1 unless a part of the server answers. For a container's health check."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("part", choices=["web", *broker.QUEUES, broker.SCHEDULER])
        parser.add_argument("--port", type=int, default=8000, help="where the web process listens")

    def handle(self, *args: Any, **options: Any) -> None:
        part = options["part"]
        if not (_web_answers(options["port"]) if part == "web" else broker.are_alive(part)):
            raise CommandError(f"{part} does not answer.")


def _web_answers(port: int) -> bool:
    connection = HTTPConnection("127.0.0.1", port, timeout=10)
    try:
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
