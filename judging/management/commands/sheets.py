from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from competition.commands import DataCommand, track_named
from judging.jobs.sweeper import wait_for_jobs
from judging.sheets._certificates.faces import Recipient
from judging.sheets.glyphs import glyph_report
from judging.sheets.jobs import keep_print, print_pdf
from judging.sheets.kinds import PRINT_LANGUAGES, Paper
from judging.sheets.printing import Order, print_spec


class Command(DataCommand):
    help = "Writes all score sheets of a track, or its other papers, as one PDF. The server may be up or down."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("track", metavar="ID", help="the track's id")
        parser.add_argument("out", metavar="OUT.pdf", type=Path)
        parser.add_argument("--paper", choices=[paper.value for paper in Paper], default=Paper.SCORE_SHEET.value)
        parser.add_argument("--language", choices=list(PRINT_LANGUAGES), default="zh")
        parser.add_argument(
            "--ranks", type=int, default=Order.ranks, help="without grades, the last rank that gets a certificate"
        )
        parser.add_argument(
            "--each", choices=[each.value for each in Recipient], default=Order.each, help="who gets a certificate"
        )
        parser.add_argument(
            "--address",
            default=settings.PUBLIC_URL or "http://127.0.0.1:8000",
            help="where the QR codes reach the server",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        track, out = track_named(options["track"]), options["out"]
        if out.is_dir() or not out.parent.is_dir():
            raise CommandError(f"Cannot write {out}: name a file in a folder that exists.", returncode=2)
        wait_for_jobs(track)
        order = Order(
            Paper(options["paper"]),
            options["language"],
            options["address"],
            ranks=options["ranks"],
            each=options["each"],
        )
        spec = print_spec(track, order)
        printed = print_pdf(spec, self._show_progress)
        if spec["seal"]:
            keep_print(track, spec, printed)
        try:
            out.write_bytes(printed.pdf)
        except OSError as error:
            raise CommandError(f"Cannot write {out}: {error.strerror}.", returncode=2) from None
        if report := glyph_report(printed.missing_glyphs):
            self.stderr.write(report.en)
        seal = "sealed" if spec["seal"] else "not sealed" if spec["final"] else "not sealed, as the track is not final"
        self.stdout.write(f"Wrote {out}: {len(spec['copies'])} sheets on {printed.pages} pages, {seal}.")

    def _show_progress(self, done: int, steps: int) -> None:
        if self.stdout.isatty():
            self.stdout.write(f"{100 * done // steps} %", ending="\r")
