"""The command `new_track RULEBOOK FOLDER`."""

import argparse
import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from scoring.findings import Problem
from scoring.text import LANGUAGES, Text
from tracks.folder.template import new_files
from tracks.registry import get_rulebook, rulebook_ids

HELP = "Starts a track folder: a commented track.yaml and blank tables. Never overwrites a file."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rulebook", help=f"one of: {', '.join(rulebook_ids())}")
    parser.add_argument("folder", type=Path, help="where to write; it is made if it is not there")
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="language of the comments and errors")


def run(options: argparse.Namespace) -> int:
    files = new_files(get_rulebook(options.rulebook.lower()), secrets.randbelow(10**9), options.lang)
    _write({options.folder / name: text for name, text in files.items()})
    for name in files:
        print(options.folder / name)
    advice = Text("Fill these in, then run: fieldjudge score {folder}", "填写以上文件后运行：fieldjudge score {folder}")
    print(advice.format(folder=options.folder).pick(options.lang))
    return 0


def _write(files: Mapping[Path, str]) -> None:
    for path in files:
        if os.path.lexists(path):
            message = Text(
                "{path} exists already, so nothing was written. Name another folder.",
                "{path} 已存在，因此未写入任何文件。请换一个文件夹。",
            )
            raise Problem(message.format(path=path))
    try:
        for path in files:
            path.parent.mkdir(parents=True, exist_ok=True)
        for path, text in files.items():
            with path.open("xb") as file:
                file.write(text.encode())
    except OSError as error:
        message = Text(
            "{path} cannot be written: {cause}. Name another folder.", "无法写入 {path}：{cause}。请换一个文件夹。"
        )
        raise Problem(message.format(path=error.filename or path, cause=error.strerror)) from None
