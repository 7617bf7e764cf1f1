from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from competition.commands import DataCommand
from competition.models import Track
from judging.transfer.verification import verify_paths, verify_tracks
from scoring.text import LANGUAGES, Text


class Command(DataCommand):
    help = "Checks the live ledger and files, or exports and sealed sheets. Exit status 1 names what differs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="*", type=Path, metavar="FOLDER or PDF", help="an export may also be a zip")
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        tracks, language = Track.objects.all(), options["lang"]
        try:
            report = verify_paths(options["paths"], tracks) if options["paths"] else verify_tracks(tracks)
        except OSError as error:
            raise CommandError(f"{error.filename} cannot be read: {error.strerror}.", returncode=2) from None
        failed = Text("FAILED: {fault}", "未通过：{fault}")
        verdict = [failed.format(fault=fault) for fault in report.faults] or [Text("Verified.", "核验通过。")]
        if not (options["paths"] or tracks):
            verdict = [Text("There is no track to verify yet.", "尚无可核验的赛道。")]
        self.stdout.write("\n".join(line.pick(language) for line in (*report.checked, *verdict)))
        if report.faults:
            raise SystemExit(1)
