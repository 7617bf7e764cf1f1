from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.management import CommandError, CommandParser

from competition.commands import DataCommand
from fieldjudge.launcher.address import running_at
from judging.demo.client import Line
from judging.demo.event import find_demo
from judging.demo.play import RUN_S, Play
from tracks.samples.programme import SEED


class Command(DataCommand):
    help = "Plays the rest of the demo's day through the HTTP API, as its judges and its desk would."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--url", help="the demo's address (default: that of the running `serve --demo`)")
        parser.add_argument("--speed", type=float, default=1, help=f"at 1, a run takes about {RUN_S} s")
        parser.add_argument("--seed", type=int, default=SEED, help="decides how well each team does")
        parser.add_argument("--runs", type=int, help="plays only the next so many of each track (default: all)")

    def handle(self, *args: Any, **options: Any) -> None:
        if not options["speed"] >= 0.01:
            raise CommandError("--speed must be at least 0.01.", returncode=2)
        if options["runs"] is not None and options["runs"] < 1:
            raise CommandError("--runs must be at least 1.", returncode=2)
        # Refuses a real event at once. The demo itself may exist only once a starting server is up.
        find_demo()
        url = _checked(options["url"]) if options["url"] else running_at()
        event = find_demo()
        if not (url and event):
            raise CommandError(
                f"No demo is being served from {settings.DATA_HOME}. Start `serve --demo` first, with the same "
                "FIELDJUDGE_HOME.",
                returncode=2,
            )
        play = Play(Line(url, patience_s=5), options["speed"], options["seed"], self._say, runs=options["runs"])
        play.sign_in(event)
        # From here on it outlasts a restart of the server.
        play.line.patience_s = 120
        self._say(f"Playing the synthetic event. Watch it at {url}")
        try:
            play.run()
        except KeyboardInterrupt:
            raise CommandError("Stopped. Run it again to go on.", returncode=130) from None
        self._say(f"Done: {len(play.played)} runs played, {len(play.dropped)} left out.")
        if play.dropped:
            raise SystemExit(1)

    def _say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def _checked(url: str) -> str:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and url.isascii():
            return f"{parts.scheme}://{parts.netloc}"
    except ValueError:
        pass
    raise CommandError("--url must look like http://127.0.0.1:8000.", returncode=2)
