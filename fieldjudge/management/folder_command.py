"""Lists a folder command among Django's. From the command line, `fieldjudge.cli` runs it without loading Django."""

import argparse
from types import ModuleType
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from scoring.findings import Problem


class FolderCommand(BaseCommand):
    requires_system_checks = []
    module: ModuleType

    def add_arguments(self, parser: CommandParser) -> None:
        self.module.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if status := self.module.run(argparse.Namespace(**options)):
                raise SystemExit(status)
        except Problem as problem:
            raise CommandError(problem.message.pick(options["lang"]), returncode=2) from None
