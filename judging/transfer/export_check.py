"""Checks an export by itself: it needs nothing from the installation that made it."""

from __future__ import annotations

import hashlib
import json
import logging
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from competition.models import Track
from judging.ledger.models import Record, genesis_hash
from judging.ledger.reader import chain_faults
from judging.ledger.state import TrackState
from judging.standings._audit.case import MALFORMED
from judging.standings._audit.ledger import head_faults, state_of
from judging.standings._audit.whole import NO_TRACK
from judging.transfer._past import Past
from judging.transfer._rescoring import NEWER, Rescoring
from judging.transfer.contents import (
    _MEASURES_FILE,
    FORMAT,
    LEDGER_FILE,
    MANIFEST_FILE,
    STANDINGS_FILE,
    Contents,
    contents_of,
)
from judging.transfer.report import Report, _differences, _named, ledger_summary
from scoring.findings import Problem
from scoring.readers.text import read_text
from scoring.text import Text, excerpt
from tracks.folder.layout import MAX_TRACK_FILE_BYTES
from tracks.folder.strict_yaml import parse_yaml

logger = logging.getLogger(__name__)

_MAX_LEDGER_BYTES = 512 * 2**20
_SCORED_FOLDERS = ("reference", "teams")
_LITTER = (".ds_store", "thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class CheckedExport:
    report: Report
    track_uid: uuid.UUID
    records: list[Record]
    fingerprints: list[str]
    past: Past | None = None


def check_export(folder: Path) -> CheckedExport:
    """Raises `Problem` if `folder` is no export at all."""
    version, track_uid, seq, head, listed, fingerprints = _manifest(folder)
    report = Report()
    records = list(_records(folder, report))
    report.faults += chain_faults(records, genesis_hash(Track(uid=track_uid)))
    report.faults += head_faults(records, seq, head, Text("the manifest", "清单"))
    state, contents = (not report.faults and _replayed(records, version, report)) or (None, None)
    # The ledger's word on a file goes before the manifest's, which anybody could bring into line.
    wanted = listed | (contents.files if contents else {})
    report.faults += _file_faults(folder, wanted, contents)
    if contents:
        for name, text in contents.yaml_files().items():
            report.faults += _yaml_faults(folder, name, text)
    past = _score_again(folder, contents, state, records, report) if state and contents and not report.faults else None
    report.checked.insert(0, ledger_summary(records, len(wanted)))
    return CheckedExport(report, track_uid, records, fingerprints, past)


def _manifest(folder: Path) -> tuple[int, uuid.UUID, int, str, dict[str, str], list[str]]:
    if not (folder / MANIFEST_FILE).is_file():
        message = Text("There is no {name}, so this is not an export.", "没有 {name}，因此这不是导出的赛道。")
        raise Problem(message.format(name=MANIFEST_FILE))
    try:
        manifest = json.loads(read_text(folder / MANIFEST_FILE, MAX_TRACK_FILE_BYTES))
        if manifest["format"] > FORMAT:
            raise Problem(NEWER)
        files = {path: str(sha256) for path, sha256 in manifest["files"].items()}
        fingerprints = [str(each) for each in manifest["seal_keys"]]
        track_uid = uuid.UUID(manifest["track"])
        return manifest["format"], track_uid, int(manifest["seq"]), str(manifest["head"]), files, fingerprints
    except MALFORMED:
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
        except MALFORMED:
            message = Text("Line {n} of {name} is no ledger record.", "{name} 第 {n} 行不是台账记录。")
            report.faults.append(message.format(n=number, name=LEDGER_FILE))
        else:
            yield record


def _replayed(records: list[Record], version: int, report: Report) -> tuple[TrackState, Contents] | None:
    try:
        state = state_of(records)
        contents = contents_of(state, records)
    except MALFORMED:
        report.faults.append(NO_TRACK)
        return None
    if version == 1:
        # It was silent on the rulings that nobody had set.
        contents.track["rulings"] = state["rulings"]
    return state, contents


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


def _yaml_faults(folder: Path, name: str, text: str) -> Iterator[Text]:
    path = _inside(folder, name)
    try:
        found = parse_yaml(read_text(path, MAX_TRACK_FILE_BYTES)) if path else None
    except Problem as problem:
        yield problem.within(name).message
        return
    for place in _differences(parse_yaml(text), found):
        message = Text("{name} differs from the ledger at {place}.", "{name} 与台账不符：{place}。")
        yield message.format(name=name, place=_named(place))


def _score_again(
    folder: Path, contents: Contents, state: TrackState, records: list[Record], report: Report
) -> Past | None:
    name = STANDINGS_FILE
    try:
        stated = {row["team"]: row for row in _json(folder, name)["standings"]}
        beside = dict(_json(folder, name := _MEASURES_FILE)) if _inside(folder, _MEASURES_FILE) else None
    except (*MALFORMED, OSError):
        report.faults.append(Text("{name} is damaged.", "{name} 已损坏。").format(name=name))
        return None
    try:
        return Rescoring(folder, contents.files, state, records, beside, stated, report).run()
    except Problem as problem:
        cause = problem.message
    except MALFORMED:
        logger.debug("The export could not be scored", exc_info=True)
        cause = Text("the measures or standings that it states are damaged.", "其记载的测量值或排名已损坏。")
    report.faults.append(Text("It cannot be scored: {cause}", "无法计分：{cause}").format(cause=cause))
    return None


def _json(folder: Path, name: str) -> Any:
    return json.loads(read_text(folder / name, _MAX_LEDGER_BYTES))


def _inside(folder: Path, name: str) -> Path | None:
    """The file, unless it is absent or its name leads out of the folder."""
    try:
        path = (folder / name).resolve()
        return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
    except (OSError, ValueError, RuntimeError):
        return None
