"""Checks an export by itself: it needs nothing from the installation that made it."""

from __future__ import annotations

import hashlib
import json
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from competition.models import Track
from judging.ledger.actions import apply
from judging.ledger.models import Record, genesis_hash
from judging.ledger.reader import chain_faults
from judging.ledger.state import empty_track
from judging.transfer.contents import FORMAT, LEDGER_FILE, MANIFEST_FILE, STANDINGS_FILE, Contents, contents_of
from judging.transfer.report import Report, head_faults, ledger_summary
from scoring.document import standings_document
from scoring.findings import Problem
from scoring.readers.text import read_text
from scoring.text import Text, excerpt
from tracks.folder.layout import MAX_TRACK_FILE_BYTES, TRACK_FILE, open_folder
from tracks.folder.scorer import score_folder
from tracks.folder.strict_yaml import parse_yaml

_MAX_LEDGER_BYTES = 512 * 2**20
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, AssertionError, RecursionError, OverflowError)
_SCORED_FOLDERS = ("reference", "teams")
_LITTER = (".ds_store", "thumbs.db", "desktop.ini")
_COMPARED = ("status", "rank", "total", "scores")


@dataclass(frozen=True)
class CheckedExport:
    report: Report
    track_uid: uuid.UUID
    records: list[Record]
    fingerprints: list[str]


def check_export(folder: Path) -> CheckedExport:
    """Raises `Problem` if `folder` is no export at all."""
    track_uid, seq, head, listed, fingerprints = _manifest(folder)
    report = Report()
    records = list(_records(folder, report))
    report.faults += chain_faults(records, genesis_hash(Track(uid=track_uid)))
    report.faults += head_faults(records, seq, head, Text("the manifest", "清单"))
    contents = None if report.faults else _contents(records, report)
    # The ledger's word on a file goes before the manifest's, which anybody could bring into line.
    wanted = listed | (contents.files if contents else {})
    report.faults += _file_faults(folder, wanted, contents)
    if contents:
        report.faults += _track_faults(folder, contents)
    if not report.faults:
        _score_again(folder, report)
    report.checked.insert(0, ledger_summary(records, len(wanted)))
    return CheckedExport(report, track_uid, records, fingerprints)


def _manifest(folder: Path) -> tuple[uuid.UUID, int, str, dict[str, str], list[str]]:
    if not (folder / MANIFEST_FILE).is_file():
        message = Text("There is no {name}, so this is not an export.", "没有 {name}，因此这不是导出的赛道。")
        raise Problem(message.format(name=MANIFEST_FILE))
    try:
        manifest = json.loads(read_text(folder / MANIFEST_FILE, MAX_TRACK_FILE_BYTES))
        if manifest["format"] > FORMAT:
            raise Problem(
                Text(
                    "A newer FieldJudge made this export. Upgrade to check it.",
                    "该导出由更新版本生成，请升级后再核验。",
                )
            )
        files = {path: str(sha256) for path, sha256 in manifest["files"].items()}
        fingerprints = [str(each) for each in manifest["seal_keys"]]
        return uuid.UUID(manifest["track"]), int(manifest["seq"]), str(manifest["head"]), files, fingerprints
    except _MALFORMED:
        raise Problem(Text("{name} is damaged.", "{name} 已损坏。").format(name=MANIFEST_FILE)) from None


def _records(folder: Path, report: Report) -> Iterator[Record]:
    path = _inside(folder, LEDGER_FILE)
    for number, line in enumerate(read_text(path, _MAX_LEDGER_BYTES).splitlines() if path else (), 1):
        try:
            row = json.loads(line)
            links = {
                "run_id": row.pop("run"),
                "actor_id": row.pop("actor"),
                "at": datetime.fromisoformat(row.pop("at")),
            }
            record = Record(**row | links | {"seq": int(row["seq"])})
            record.computed_hash()
        except _MALFORMED:
            message = Text("Line {n} of {name} is no ledger record.", "{name} 第 {n} 行不是台账记录。")
            report.faults.append(message.format(n=number, name=LEDGER_FILE))
        else:
            yield record


def _contents(records: list[Record], report: Report) -> Contents | None:
    try:
        state = empty_track("")
        for record in records:
            apply(state, record)
        return contents_of(state, records)
    except _MALFORMED:
        report.faults.append(Text("The ledger's records do not add up to a track.", "台账记录无法还原为赛道。"))
        return None


def _file_faults(folder: Path, wanted: dict[str, str], contents: Contents | None) -> Iterator[Text]:
    for name, sha256 in wanted.items():
        path = _inside(folder, name)
        if path is None:
            yield Text("The file {name} is missing.", "缺少文件 {name}。").format(name=excerpt(name, 200))
            continue
        with path.open("rb") as source:
            if hashlib.file_digest(source, "sha256").hexdigest() != sha256:
                yield Text("The file {name} has been changed or swapped.", "文件 {name} 已被改动或替换。").format(
                    name=name
                )
    # A sidecar that is slipped in, such as a .prj, would change what is measured.
    for path in sorted(path for top in _SCORED_FOLDERS for path in (folder / top).rglob("*") if path.is_file()):
        name = path.relative_to(folder).as_posix()
        is_litter = path.name.lower() in _LITTER or path.name.startswith("._")
        if name not in (contents.files if contents else wanted) and not is_litter:
            yield Text("The file {name} is not in the ledger.", "文件 {name} 不在台账中。").format(
                name=excerpt(name, 200)
            )


def _track_faults(folder: Path, contents: Contents) -> Iterator[Text]:
    path = _inside(folder, TRACK_FILE)
    try:
        found = parse_yaml(read_text(path, MAX_TRACK_FILE_BYTES)) if path else None
    except Problem as problem:
        yield problem.within(TRACK_FILE).message
        return
    for place in _differences(parse_yaml(contents.track_yaml()), found):
        message = Text("{name} differs from the ledger at {place}.", "{name} 与台账不符：{place}。")
        yield message.format(name=TRACK_FILE, place=excerpt(" › ".join(place) or "…", 200))


def _score_again(folder: Path, report: Report) -> None:
    try:
        stated = json.loads(read_text(folder / STANDINGS_FILE, _MAX_LEDGER_BYTES))["standings"]
        wanted = {row["team"]: {key: row[key] for key in _COMPARED} for row in stated}
    except (*_MALFORMED, OSError):
        report.faults.append(Text("{name} is damaged.", "{name} 已损坏。").format(name=STANDINGS_FILE))
        return
    try:
        opened = open_folder(folder)
        rows = standings_document(opened.setup, opened.title, score_folder(opened).rows)["standings"]
    except Problem as problem:
        # A track whose reference is not yet complete has no scores to compare.
        has_scores = any(row["total"] is not None for row in wanted.values())
        message = Text("It cannot be scored: {cause}", "无法计分：{cause}").format(cause=problem.message)
        (report.faults if has_scores else report.unsettled).append(message)
        return
    for place in _differences(wanted, {row["team"]: {key: row[key] for key in _COMPARED} for row in rows}):
        message = Text("Scored again, {place} differs from {name}.", "重新计分后，{place} 与 {name} 不符。")
        report.faults.append(message.format(place=excerpt(" › ".join(place), 200), name=STANDINGS_FILE))
    report.checked.append(
        Text("{n} teams scored again from their files.", "已根据文件为 {n} 支队伍重新计分。").format(n=len(rows))
    )


def _differences(ours: Any, theirs: Any, place: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in {**ours, **theirs}:
            yield from _differences(ours.get(key), theirs.get(key), (*place, str(key)))
    elif place == ("teams",) and isinstance(theirs, list) and len(ours) == len(theirs):
        for team, other in zip(ours, theirs, strict=True):
            yield from _differences(team, other, (team["name"],))
    elif ours != theirs:
        yield place


def _inside(folder: Path, name: str) -> Path | None:
    """The file, unless it is absent or its name leads out of the folder."""
    try:
        path = (folder / name).resolve()
        return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
    except (OSError, ValueError, RuntimeError):
        return None
