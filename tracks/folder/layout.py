"""Reads a track folder's `track.yaml`, and finds the files that it names. Opens none of them."""

from __future__ import annotations

import json
import os
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any, TypeVar

from scoring.admission import FileRef, RawRun, Setup, set_up, unknown_key
from scoring.awards import AWARD_NAME, Awards, SpecialAward, read_grades, read_rounding
from scoring.findings import Problem
from scoring.kinds import Count, Kind, Words, is_blank, typed
from scoring.readers.sidecars import sidecars
from scoring.readers.text import MEGABYTE, read_text
from scoring.rulebook import Rulebook
from scoring.run import Status
from scoring.text import Text, excerpt
from tracks.folder.strict_yaml import parse_yaml
from tracks.registry import get_rulebook
from tracks.rule_files.build import rulebook_of

T = TypeVar("T")

TRACK_FILE = "track.yaml"
MAX_TRACK_FILE_BYTES = 8 * MEGABYTE
NAME = Words(200)
REASON = Words(2000)
SEED = Count(-(2**63), 2**63 - 1)

_AWARD_KEYS = ("awards", "awards_round", "special_awards")
_TRACK_KEYS = ("rulebook", "rulebook_version", "rules", "title", "seed", "rulings", "reference", "teams", *_AWARD_KEYS)
_RUN_KEYS = ("status", "inputs", "files", "read_as", "overrides")
_TEAM_KEYS = ("name", "division", *_RUN_KEYS, "sampled_as", "runs")


@dataclass(frozen=True)
class TrackFolder:
    """`reference` is as written; a file in it, as in a run, is a name relative to `root`."""

    root: Path
    title: str
    setup: Setup
    reference: Mapping[str, Any]
    runs: Sequence[RawRun]

    def locate(self, name: FileRef) -> Path:
        """The file that `track.yaml` calls `name`. Raises `Problem` if it is absent or lies outside the folder."""
        return _locate(self.root, name)


def _locate(root: Path, name: FileRef) -> Path:
    written = PurePosixPath(name.replace("\\", "/")) if isinstance(name, str) and "\0" not in name else None
    if written is None or written.is_absolute() or PureWindowsPath(name).drive:
        raise _outside(name)
    path = root
    try:
        for part in written.parts:
            path = _child(path, part)
            if not path.resolve().is_relative_to(root):
                raise _outside(name)
        if path.is_file():
            for sidecar in sidecars(path).values():
                if not sidecar.resolve().is_relative_to(root):
                    raise _outside(sidecar.name)
            path.open("rb").close()
            return path
    except PermissionError as error:
        raise _unreadable(name, error) from None
    except (OSError, RuntimeError):
        pass  # A name that is too long, or a loop of links: no such file.
    message = Text("There is no file “{name}” in the track folder.", "赛道文件夹中没有文件“{name}”。")
    raise Problem(message.format(name=excerpt(name, 120)), code="no_file")


def open_folder(folder: Path) -> TrackFolder:
    """Raises `Problem` if `track.yaml` is broken. What is wrong with one team alone is left for scoring to report."""
    try:
        if folder.name.lower() == TRACK_FILE and folder.is_file():
            folder = folder.parent
        root = Path(os.path.realpath(folder))
        path = _child(root, TRACK_FILE)
        if not path.is_file():
            message = Text(
                "There is no {name} in {folder}. Check the folder's name, or start one with new_track.",
                "{folder} 中没有 {name}。请核对文件夹名称，或用 new_track 新建。",
            )
            raise Problem(message.format(name=TRACK_FILE, folder=folder))
        if not path.resolve().is_relative_to(root):
            raise _outside(TRACK_FILE)
        text = read_text(path, MAX_TRACK_FILE_BYTES)
    except OSError as error:
        raise _unreadable(TRACK_FILE, error) from None
    try:
        # Text pasted from a web page or a chat is indented with no-break spaces.
        return _track(root, parse_yaml(text.replace("\u00a0", " ")))
    except Problem as problem:
        raise problem.within(TRACK_FILE) from None


def _track(root: Path, written: object) -> TrackFolder:
    track = _mapping(written, _TRACK_KEYS)
    rulebook = _rulebook(root, track)
    reference = _section(track, "reference")
    rulings = _section(track, "rulings")
    if _is_first_export(root):
        rulings = {each.name: each.before for each in rulebook.rulings if each.before} | rulings
    setup = set_up(rulebook, _optional(track, "seed", SEED) or 0, rulings, reference)
    if setup.problems:
        first = setup.problems[0]
        raise Problem(first.message, field=first.field).within(str(first.field))

    teams = track.get("teams") or []
    if not isinstance(teams, list):
        raise Problem(
            Text("teams must be a list, with a “- name:” for each team.", "teams 应为列表，每队以“- name:”开头。")
        )
    runs: dict[str, RawRun] = {}
    for number, team in enumerate(teams, 1):
        try:
            run = _run(team)
            if run.team in runs:
                message = Text(
                    "“{name}” is listed twice. Give each team its own name.", "队名“{name}”重复。每支队伍的名称须不同。"
                )
                raise Problem(message.format(name=excerpt(run.team)))
        except Problem as problem:
            raise problem.within(Text("team no. {n}", "第 {n} 支队伍").format(n=number)) from None
        runs[run.team] = run
    title = _optional(track, "title", NAME) or rulebook.title.zh
    setup = replace(
        setup, awards=_awards(track, [name for name, run in runs.items() if typed(run.status).lower() != Status.DSQ])
    )
    return TrackFolder(root, title, setup, reference, _one_spelling_each(list(runs.values()), rulebook.divisions))


def _awards(track: Mapping[str, Any], teams: Collection[str]) -> Awards:
    def under(key: str, read: Callable[[object], T]) -> T:
        try:
            return read(track.get(key))
        except Problem as problem:
            raise problem.within(key) from None

    special = under("special_awards", lambda written: _special_awards(written, teams))
    return Awards(under("awards", read_grades), under("awards_round", read_rounding), special)


def _special_awards(written: object, teams: Collection[str]) -> dict[str, list[SpecialAward]]:
    listed = [] if is_blank(written) else written
    if not isinstance(listed, list):
        raise Problem(
            Text("must be a list, each with a name, a team and a reason.", "应为列表，每项含 name、team 和 reason。")
        )
    special: dict[str, list[SpecialAward]] = {}
    for each in (_mapping(each, ("name", "team", "reason")) for each in listed):
        if (team := _value(each, "team", NAME)) not in teams:
            raise Problem(
                Text(
                    "There is no team “{name}”, or it is disqualified.", "没有队伍“{name}”，或该队已被取消资格。"
                ).format(name=excerpt(team))
            )
        award = SpecialAward(_value(each, "name", AWARD_NAME), _value(each, "reason", REASON))
        special.setdefault(team, []).append(award)
    return special


def _rulebook(root: Path, track: Mapping[str, Any]) -> Rulebook:
    name = _optional(track, "rules", NAME)
    if name is None:
        return get_rulebook(_value(track, "rulebook", NAME).lower(), _optional(track, "rulebook_version", Count(1)))
    if not is_blank(track.get("rulebook")) or not is_blank(track.get("rulebook_version")):
        raise Problem(Text("Give “rulebook” or “rules”, not both.", "“rulebook”和“rules”只能填写其一。"))
    try:
        return read_rules(read_text(_locate(root, name), MEGABYTE))
    except Problem as problem:
        raise problem.within(excerpt(name, 120)) from None


def read_rules(text: str) -> Rulebook:
    """The rulebook that a rule file's text describes. Raises `Problem` with the place of its first fault."""
    return rulebook_of(_mapping(parse_yaml(text.replace("\u00a0", " "))))


def _is_first_export(root: Path) -> bool:
    """An export of format 1 is silent on the rulings that came later, and its track keeps what held before them."""
    path = root / "manifest.json"
    try:
        if not path.is_file() or not path.resolve().is_relative_to(root):
            return False
        manifest = json.loads(read_text(path, MAX_TRACK_FILE_BYTES))
    except (Problem, OSError, ValueError, RecursionError):
        return False
    return isinstance(manifest, dict) and manifest.get("format") == 1 and "head" in manifest


def spelling_key(name: str) -> str:
    """The same for two spellings of one name."""
    return _loosely(name).rstrip(".。")


def _one_spelling_each(runs: Sequence[RawRun], declared: Iterable[str]) -> list[RawRun]:
    """A team in the division `Youth` beside others in `youth` would otherwise be ranked alone, and win."""
    written = sorted((run.division for run in runs if run.division), reverse=True)
    spellings = {spelling_key(division): division for division in (*written, *declared)}
    return [replace(run, division=run.division and spellings[spelling_key(run.division)]) for run in runs]


def _run(written: object) -> RawRun:
    team = _mapping(written, _TEAM_KEYS)
    name, division = _value(team, "name", NAME), _optional(team, "division", NAME)
    listed = [] if is_blank(team.get("runs")) else team["runs"]
    if not isinstance(listed, list):
        raise Problem(Text("runs must be a list, in the order of the rounds.", "runs 应为按轮次排列的列表。"))
    runs: list[RawRun | None] = []
    for number, each in enumerate(listed, 1):
        try:
            runs.append(None if is_blank(each) else _one_run(name, _mapping(each, _RUN_KEYS)))
        except Problem as problem:
            raise problem.within(Text("run {n}", "第 {n} 轮").format(n=number)) from None
    return replace(_one_run(name, team), division=division, sampled_as=_optional(team, "sampled_as", NAME), runs=runs)


def _one_run(team: str, run: Mapping[str, Any]) -> RawRun:
    overrides = {key: _override(key, each) for key, each in _section(run, "overrides").items() if not is_blank(each)}
    inputs, files = _section(run, "inputs"), _section(run, "files")
    return RawRun(team, None, run.get("status"), inputs, files, overrides, read_as=_section(run, "read_as"))


def _override(measure: str, written: object) -> dict[str, object]:
    try:
        override = _mapping(written, ("value", "reason"))
        return {"value": override.get("value"), "reason": _value(override, "reason", REASON)}
    except Problem as problem:
        raise problem.within(f"overrides.{excerpt(measure)}") from None


def _mapping(written: object, keys: Sequence[str] | None = None) -> dict[str, Any]:
    if not isinstance(written, dict):
        raise Problem(Text("must be a mapping of “key: value” lines.", "应为“键: 值”形式的对应表。"))
    for key in written:
        if keys is not None and key not in keys:
            raise unknown_key(key, keys)
    return written


def _section(parent: Mapping[str, Any], key: str) -> dict[str, Any]:
    try:
        return {} if is_blank(parent.get(key)) else _mapping(parent[key])
    except Problem as problem:
        raise problem.within(key) from None


def _value(parent: Mapping[str, Any], key: str, kind: Kind[T]) -> T:
    try:
        return kind.parse(parent.get(key))
    except Problem as problem:
        raise problem.within(key) from None


def _optional(parent: Mapping[str, Any], key: str, kind: Kind[T]) -> T | None:
    return None if is_blank(parent.get(key)) else _value(parent, key, kind)


def _child(folder: Path, name: str) -> Path:
    """A folder written on Windows or a Mac may differ from its `track.yaml` in letter case or Unicode form."""
    if (folder / name).exists() or not folder.is_dir():
        return folder / name
    alike = [path for path in folder.iterdir() if _loosely(path.name) == _loosely(name)]
    return alike[0] if len(alike) == 1 else folder / name


def _loosely(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def _unreadable(name: str, error: OSError) -> Problem:
    message = Text("{name} cannot be read: {cause}.", "无法读取 {name}：{cause}。")
    return Problem(message.format(name=excerpt(name, 120), cause=error.strerror))


def _outside(name: object) -> Problem:
    message = Text(
        "“{name}” is not the name of a file inside the track folder. Copy the file into it.",
        "“{name}”不是赛道文件夹内的文件名。请把文件复制到该文件夹中。",
    )
    return Problem(message.format(name=excerpt(name, 120)), code="no_file")
