"""Decides from names and sizes which files of a stick or a zip to take, and which belong together."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from scoring.fields import FileSlot
from scoring.findings import Problem
from scoring.readers.archive import is_litter
from scoring.readers.sidecars import sidecar_names
from scoring.readers.text import MEGABYTE
from scoring.text import Text

ZIP = ".zip"
MOST_FILES = 300
_SERIES = 30
_MOST_ODD_FILES, _MOST_ODD_BYTES = 20, 32 * MEGABYTE

_TOO_MANY = Text(
    "There are over {most} files that could be results. Choose only the folder with the results.",
    "可能是成果的文件超过 {most} 个。请只选择存放成果的文件夹。",
)


def suffix_of(path: str) -> str:
    return PurePosixPath(path).suffix.lower()


def slots_taking(path: str, slots: Iterable[FileSlot]) -> list[FileSlot]:
    return [slot for slot in slots if suffix_of(path) in slot.form.suffixes]


def grouped(paths: Iterable[str]) -> dict[str, list[str]]:
    """Each main file with its sidecars."""
    folders: dict[str, list[str]] = defaultdict(list)
    for path in sorted(paths):
        folder, slash, name = path.rpartition("/")
        folders[folder + slash].append(name)
    groups = {
        folder + name: [folder + sidecar for sidecar in sidecar_names(name, by_start[_start(name)]).values()]
        for folder, names in folders.items()
        for by_start in [_by_start(names)]
        for name in names
    }
    attached = {sidecar for sidecars in groups.values() for sidecar in sidecars}
    return {main: sidecars for main, sidecars in groups.items() if main not in attached}


def sift(sizes: Mapping[str, int], slots: Iterable[FileSlot]) -> tuple[list[str], list[str]]:
    """The paths to take, and those left out: a camera's numbered series, and much that is of no form in the rules.

    A few small files of another form are taken, since a team may have given its result the wrong ending.
    """
    slots = list(slots)
    groups = grouped(path for path in sizes if not is_litter(path.split("/")))
    series = Counter(_series(main) for main in groups)
    singles = [main for main in groups if series[_series(main)] < _SERIES]
    known = {main for main in singles if suffix_of(main) == ZIP or slots_taking(main, slots)}
    odd = [main for main in singles if main not in known and sizes[main] <= _MOST_ODD_BYTES]
    mains = [*known, *(odd if len(odd) <= _MOST_ODD_FILES else ())]
    taken = {path for main in mains for path in (main, *groups[main])}
    if len(taken) > MOST_FILES:
        raise Problem(_TOO_MANY.format(most=MOST_FILES), code="too_many")
    return sorted(taken), [main for main in groups if main not in taken]


def _by_start(names: Iterable[str]) -> dict[str, list[str]]:
    """Only names that start alike can belong together, which spares comparing thousands of photos in pairs."""
    found = defaultdict(list)
    for name in names:
        found[_start(name)].append(name)
    return found


def _start(name: str) -> str:
    return name.lower().partition(".")[0]


def _series(path: str) -> str:
    return re.sub(r"\d+", "#", path)
