"""The `fieldjudge` command. Those that work on a folder alone run without Django, a database or a data folder."""

import argparse
import io
import os
import sys
from importlib import import_module

from fieldjudge.demo_home import choose_home
from scoring.findings import Problem

FOLDER_COMMANDS = {"score": "tracks.folder.score_command", "new_track": "tracks.folder.new_track_command"}


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    name = sys.argv[1] if len(sys.argv) > 1 else ""
    if name in FOLDER_COMMANDS:
        sys.exit(_run_folder_command(name, sys.argv[2:]))

    choose_home(name, sys.argv[2:])
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fieldjudge.settings")
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    execute_from_command_line(["fieldjudge", *sys.argv[1:]])


def _run_folder_command(name: str, arguments: list[str]) -> int:
    command = import_module(FOLDER_COMMANDS[name])
    parser = argparse.ArgumentParser(prog=f"fieldjudge {name}", description=command.HELP)
    command.add_arguments(parser)
    options = parser.parse_args(arguments)
    try:
        return int(command.run(options))
    except Problem as problem:
        print(" ".join(problem.message.pick(options.lang).split()), file=sys.stderr)
        return 2
