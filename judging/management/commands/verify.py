import re
from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser

from competition.commands import DataCommand
from competition.models import Track
from judging.transfer.verification import verify_paths, verify_tracks
from scoring.text import LANGUAGES, Text

_FAILED = Text("FAILED: {what}", "未通过：{what}")
_UNSETTLED = Text("NOT CHECKED: {what}", "未能核验：{what}")
_WAY_OUT = Text("WHAT TO DO: {what}", "处理办法：{what}")
_VERIFIED = Text("Verified.", "核验通过。")
_IN_PART = Text("Checked in part only: see NOT CHECKED above.", "仅完成部分核验，请留意上方“未能核验”各项。")


class Command(DataCommand):
    help = "Checks the live ledger and files, or exports and sealed sheets. Exit status 1 names what differs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("paths", nargs="*", type=Path, metavar="FOLDER or PDF", help="an export may also be a zip")
        parser.add_argument(
            "--fingerprint", action="append", type=_fingerprint, help="of the event's seal key; may be given repeatedly"
        )
        parser.add_argument("--strict", action="store_true", help="ends with 1 also if something was not checked")
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        tracks, paths, trusted = Track.objects.all(), options["paths"], options["fingerprint"]
        if trusted and not paths:
            raise CommandError("Name the sealed PDFs that --fingerprint is to be compared with.", returncode=2)
        try:
            report = verify_paths(paths, tracks, trusted) if paths else verify_tracks(tracks)
        except OSError as error:
            raise CommandError(f"{error.filename} cannot be read: {error.strerror}.", returncode=2) from None
        lines = [*report.checked, *(_UNSETTLED.format(what=each) for each in report.unsettled)]
        if report.faults:
            lines += [_FAILED.format(what=fault) for fault in report.faults]
            lines += [_WAY_OUT.format(what=each) for each in report.ways_out]
        elif paths or tracks:
            lines.append(_IN_PART if report.unsettled else _VERIFIED)
        else:
            lines.append(Text("There is no track to verify yet.", "尚无可核验的赛道。"))
        self.stdout.write("\n".join(line.pick(options["lang"]) for line in lines))
        if report.faults or (options["strict"] and report.unsettled):
            raise SystemExit(1)


def _fingerprint(typed: str) -> str:
    """Pages print it in groups of four, and other tools with colons."""
    digits = re.sub(r"[\s:]", "", typed).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise ArgumentTypeError("a fingerprint has 64 hexadecimal digits; put it in quotes if it has spaces")
    return digits
