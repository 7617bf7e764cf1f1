import signal
import sys
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fieldjudge.drill.sandbox import DISKS, run_drill


class Command(BaseCommand):
    help = "Plays a synthetic event on a server of its own while breaking it. Exit status 1 names what went wrong."

    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--faults", type=int, default=27, help="how many (default: 27, three of each kind)")
        parser.add_argument("--seed", type=int, default=1, help="decides the faults' order and moments")
        parser.add_argument("--teams", type=int, default=0, help="plays only so many of each track (default: all)")
        parser.add_argument("--disk", choices=DISKS, help="how writes are made to fail (default: tmpfs if permitted)")

    def handle(self, *args: Any, **options: Any) -> None:
        if sys.platform != "linux":
            raise CommandError("The drill runs on Linux only.", returncode=2)
        if min(options["faults"], options["teams"]) < 0:
            raise CommandError("--faults and --teams cannot be negative.", returncode=2)
        for number in (signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.default_int_handler)
        try:
            status = run_drill([str(options[name]) for name in ("faults", "seed", "teams")], options["disk"])
        except KeyboardInterrupt:
            raise CommandError("Stopped. The drill's server and data are gone.", returncode=130) from None
        if status:
            raise SystemExit(1)
