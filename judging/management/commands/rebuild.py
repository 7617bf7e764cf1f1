from typing import Any

from django.core.management import CommandParser

from competition.commands import DataCommand, track_named
from competition.errors import Refused
from competition.models import Track
from judging.standings._audit.case import about
from judging.transfer._rebuilding import rebuild_track
from scoring.text import LANGUAGES


class Command(DataCommand):
    help = "Puts back from the ledger all that is derived from it. Exit status 1 names what is still wrong."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", nargs="?", help="the track's id (default: every track)")
        parser.add_argument(
            "--accept-ledger",
            action="store_true",
            help="go by the ledger even if the stored state names a record that it lacks",
        )
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        whole = True
        for track in [track_named(options["id"])] if options["id"] else Track.objects.all():
            try:
                done, left = rebuild_track(track, accept_ledger=options["accept_ledger"])
            except Refused as refusal:
                done, left = [], [refusal.message]
            whole &= not left
            for line in (*done, *left):
                self.stdout.write(about(track.title, line).pick(options["lang"]))
        if not whole:
            raise SystemExit(1)
