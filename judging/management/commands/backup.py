from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from competition.commands import DataCommand
from judging.backups.making import back_up
from scoring.text import LANGUAGES, Text


class Command(DataCommand):
    help = "Writes the database, the stored files and the keys to one file, also while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a zip; an earlier backup of that name is replaced")
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        manifest = back_up(options["file"])
        done = Text(
            "Backed up to {path}. It holds the keys and the reference, so keep it private.",
            "已备份到 {path}。其中含有密钥和标准值，请妥善保管。",
        ).format(path=options["file"])
        self.stdout.write(Text.of("\n").join([manifest.summary, done]).pick(options["lang"]))
        if manifest.left_out:
            raise SystemExit(1)
