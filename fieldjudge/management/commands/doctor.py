from typing import Any

from django.core.management import BaseCommand, CommandParser

from fieldjudge.doctor import Level, checks
from scoring.text import LANGUAGES, Text


class Command(BaseCommand):
    help = "Checks this machine before the day, and says how to fix each fault. Exit status 1 if there is one."

    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="the port that `serve` will use")
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        line, faults = Text("{level:<5}  {subject}: {message}", "{level}  {subject}：{message}"), 0
        for check in checks(options["port"]):
            verdict = check.verdict()
            faults += verdict.level is Level.FAULT
            said = line.format(level=verdict.level.value, subject=check.subject, message=verdict.message)
            self.stdout.write(said.pick(options["lang"]))
        end = Text("Faults to fix: {n}.", "有 {n} 项故障须排除。") if faults else Text("No faults.", "未发现故障。")
        self.stdout.write(end.format(n=faults).pick(options["lang"]))
        if faults:
            raise SystemExit(1)
