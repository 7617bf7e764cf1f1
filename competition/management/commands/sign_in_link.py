from typing import Any

from django.conf import settings
from django.core.management import CommandParser

from competition.commands import DataCommand
from competition.signin.keys import owner_sign_in_path


class Command(DataCommand):
    help = "Prints a new link that signs the owner in. It lasts 24 hours."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--address", default=settings.PUBLIC_URL or "http://127.0.0.1:8000", help="where the server is reached"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(options["address"].rstrip("/") + owner_sign_in_path())
