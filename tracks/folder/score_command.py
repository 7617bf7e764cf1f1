"""The command `score FOLDER`."""

import argparse
import json
import os
import re
import sys
from pathlib import Path

from scoring.document import standings_document
from scoring.findings import Problem
from scoring.measuring import Evidence
from scoring.text import LANGUAGES, Text, excerpt
from tracks.folder.layout import open_folder
from tracks.folder.printout import standings_table
from tracks.folder.scorer import ScoredFolder, score_folder

HELP = "Scores a track folder, with no server and no database."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="a folder that holds a track.yaml")
    parser.add_argument("--json", action="store_true", help="print JSON, with every line's working")
    parser.add_argument("--lang", choices=LANGUAGES, default="en", help="language of the table, errors and pictures")
    parser.add_argument("--evidence", type=Path, metavar="OUT", help="write each team's pictures into this folder")


def run(options: argparse.Namespace) -> int:
    """0 if every team was scored, 1 if one is incomplete. A broken track raises `Problem`."""
    try:
        return _score(options)
    except Problem:
        raise
    except Exception as error:
        # Python's own exit status, 1, would pass for "scored, with an incomplete team".
        message = Text(
            "The track could not be scored ({cause}). Report this to the rulebook's authors, with the folder.",
            "无法为该赛道计分（{cause}）。请将此信息连同文件夹反馈给规则模块的作者。",
        )
        raise Problem(message.format(cause=f"{type(error).__name__}: {excerpt(error, 200)}")) from error


def _score(options: argparse.Namespace) -> int:
    folder = open_folder(options.folder)
    scored = score_folder(folder, with_evidence=options.evidence is not None)
    for warning in scored.reference_warnings:
        print(f"{warning.field}: {warning.message.pick(options.lang)}", file=sys.stderr)
    if options.evidence is not None:
        _write_evidence(scored, options.evidence, options.lang)
    if options.json:
        _print(json.dumps(standings_document(folder.setup, folder.title, scored.rows), ensure_ascii=False, indent=1))
    else:
        _print(standings_table(folder.setup.rulebook, folder.title, scored.rows, options.lang, folder.setup.awards))
    return int(any(row.run.problems for row in scored.rows))


def _print(text: str) -> None:
    try:
        print(text, flush=True)
    except OSError as error:
        # Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A broken pipe means only that the reader, such as `head`, has had enough.
        if not isinstance(error, BrokenPipeError):
            message = Text("The standings cannot be written: {cause}.", "无法写出排名：{cause}。")
            raise Problem(message.format(cause=error.strerror)) from None


def _drawn(picture: Evidence, team: str, language: str) -> str | None:
    """A picture that fails must not cost anybody the standings."""
    try:
        return picture.draw(language)
    except Exception as error:
        message = Text(
            "{team}: the picture “{title}” could not be drawn ({cause}).", "{team}：无法绘制“{title}”（{cause}）。"
        )
        print(
            message.format(team=team, title=picture.title, cause=type(error).__name__).pick(language), file=sys.stderr
        )
        return None


def _write_evidence(scored: ScoredFolder, out: Path, language: str) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        for number, (team, pictures) in enumerate(scored.evidence.items(), 1):
            safe_name = re.sub(r"\W+", "_", team)[:40]
            for picture in pictures:
                if svg := _drawn(picture, team, language):
                    (out / f"{number:02d}-{safe_name}-{picture.name}.svg").write_text(svg, encoding="utf-8")
    except OSError as error:
        message = Text("The pictures cannot be written to {out}: {cause}.", "无法把图片写入 {out}：{cause}。")
        raise Problem(message.format(out=out, cause=error.strerror)) from None
