from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from competition.commands import DataCommand
from competition.models import Event
from judging.jobs.sweeper import wait_for_jobs
from judging.standings.results import track_results
from judging.transfer.importer import import_folder
from tracks.folder.layout import NAME, open_folder
from tracks.folder.printout import standings_table

DEFAULT_EVENT = "导入的赛道 Imported tracks"


class Command(DataCommand):
    help = "Loads a track folder into a new public track, waits for its scores, and prints the track's id last."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="a folder that holds a track.yaml")
        parser.add_argument("--event", default=DEFAULT_EVENT, metavar="NAME", help="the event; made if there is none")

    def handle(self, *args: Any, **options: Any) -> None:
        folder = open_folder(options["folder"])
        name = NAME.parse(options["event"])
        event = Event.objects.filter(name=name, is_demo=False).first() or Event(name=name)
        track = import_folder(folder, event=event)
        wait_for_jobs(track)
        rows = [result.row for result in track_results(track).teams]
        self.stdout.write(standings_table(track.rules, track.title, rows, "en"))
        self.stdout.write(f"\nImported as track\n{track.pk}")
