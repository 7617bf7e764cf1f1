"""The automatic backups in a folder: their names, which of them are kept, and which is the latest."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from judging.backups.reading import open_backup
from scoring.findings import Problem
from scoring.text import Text

SHELF = "FieldJudge-backups"
LATEST_KEPT, HOURS_KEPT, DAYS_KEPT = 10, 24, 30
_NAME = re.compile(r"(\w+)-(\d+)-(\d{8})T(\d\d)\d{4}Z\.zip")


@dataclass(frozen=True)
class Generation:
    """Ordered by `number`, not by time: a laptop's clock may be put back."""

    path: Path
    installation: str
    number: int
    day: str
    hour: str


def generations(shelf: Path) -> list[Generation]:
    """Oldest first."""
    named = [(path, found) for path in shelf.iterdir() if (found := _NAME.fullmatch(path.name))]
    every = [Generation(path, found[1], int(found[2]), found[3], found[3] + found[4]) for path, found in named]
    return sorted(every, key=lambda each: each.number)


def own_generations(shelf: Path) -> list[Generation]:
    """A spare that takes the drive over never removes what the first laptop left on it."""
    return [each for each in generations(shelf) if each.installation == settings.INSTALLATION]


def next_path(shelf: Path) -> Path:
    number = max((each.number for each in generations(shelf)), default=0) + 1
    return shelf / f"{settings.INSTALLATION}-{number:06}-{timezone.now():%Y%m%dT%H%M%S}Z.zip"


def outdated(own: Sequence[Generation]) -> list[Generation]:
    """All but the latest few, and the last of each of the latest hours and days that have one."""
    hourly, daily = list({each.hour: each for each in own}.values()), list({each.day: each for each in own}.values())
    kept = {*own[-LATEST_KEPT:], *hourly[-HOURS_KEPT:], *daily[-DAYS_KEPT:]}
    return [each for each in own if each not in kept]


def latest_in(folder: Path) -> Path:
    """Raises `Problem` if there is none, or if several installations have written there."""
    shelf = folder / SHELF if (folder / SHELF).is_dir() else folder
    try:
        latest = list({each.installation: each.path for each in generations(shelf)}.values())
    except OSError as error:
        message = Text("{path} cannot be read: {cause}.", "无法读取 {path}：{cause}。")
        raise Problem(message.format(path=folder, cause=error.strerror)) from None
    if not latest:
        message = Text(
            "There is no automatic backup in {path}. Name a backup's file, or the folder that they go to.",
            "{path} 中没有自动备份。请指定备份文件，或自动备份所在的文件夹。",
        )
        raise Problem(message.format(path=folder))
    if len(latest) > 1:
        message = Text(
            "Several servers have backed up to {path}. Name the file that you want. The latest of each:",
            "有多台服务器备份到 {path}。请指定要恢复的文件。各服务器的最新备份如下：",
        )
        raise Problem(Text.of("\n").join([message.format(path=folder), *map(_described, latest)]))
    return latest[0]


def _described(path: Path) -> Text:
    try:
        with open_backup(path) as backup:
            return Text.of("\n  ").join([path, backup.manifest.summary])
    except Problem as problem:
        return problem.message
