from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from competition.commands import DataCommand, track_named
from judging.jobs.sweeper import wait_for_jobs
from judging.standings.publisher import publish
from judging.transfer.exporter import export_of, write_folder


class Command(DataCommand):
    help = "Writes a track folder that `score` reproduces, with the track's ledger and a manifest of hashes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", help="the track's id")
        parser.add_argument("folder", type=Path, help="a new or empty folder")

    def handle(self, *args: Any, **options: Any) -> None:
        track = track_named(options["id"])
        publish(track)
        wait_for_jobs(track)
        write_folder(export_of(track), options["folder"])
        self.stdout.write(f"Exported {track.title} to {options['folder']}")
