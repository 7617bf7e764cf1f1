"""Verifies any mix of exports and sealed sheets, each by itself and against the others."""

from __future__ import annotations

import shutil
import uuid
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path

from django.db.models import QuerySet

from competition.models import Track
from judging.files import store
from judging.ledger.models import genesis_hash
from judging.ledger.reader import chain_faults
from judging.transfer._past import stored_past
from judging.transfer._sealed_figures import printed_on
from judging.transfer.contents import MANIFEST_FILE
from judging.transfer.export_check import CheckedExport, check_export
from judging.transfer.live_check import check_track, stored_records
from judging.transfer.report import Report
from judging.transfer.sheet_check import Keys, check_sheet, fingerprints_of, seal_on
from scoring.findings import Problem
from scoring.readers.archive import ZipLimits, is_zip, open_archive
from scoring.text import Text

_MAX_MEMBERS = 50_000
_SPARE_BYTES = 2**30
_OTHER_TRACK = Text("The sheet belongs to another track than the export.", "该单据与导出包不属于同一赛道。")


def verify_tracks(tracks: Iterable[Track]) -> Report:
    report = Report()
    for track in tracks:
        report.add(check_track(track), track.title)
    return report


def verify_paths(paths: Sequence[Path], tracks: QuerySet[Track], trusted: Collection[str] | None = None) -> Report:
    """A sheet is held against the export of its track if one is given, and otherwise against that one of `tracks`.

    A PDF that lies in an export's own folder counts as given. `trusted` are the fingerprints of the only keys that
    may have sealed; by default, those of the track's event if it is one of `tracks`.
    """
    report = Report()
    exports: dict[uuid.UUID, CheckedExport] = {}
    sheets = [path for path in paths if path.is_file() and not is_zip(path) and path.name != MANIFEST_FILE]
    for path in paths:
        if path in sheets:
            continue
        try:
            checked = _check_export(path)
        except Problem as problem:
            report.add(Report([problem.message]), path.name)
            continue
        exports[checked.track_uid] = checked
        report.add(checked.report, path.name)
        sheets += sorted(each for each in path.glob("*.[pP][dD][fF]") if each not in sheets)
    for path in sheets:
        report.add(_check_sheet(path, exports, tracks, trusted), path.name)
    return report


def _check_export(path: Path) -> CheckedExport:
    if not path.exists():
        raise Problem(Text("There is no such file or folder.", "文件或文件夹不存在。"))
    if path.is_dir() or path.name == MANIFEST_FILE:
        return check_export(path if path.is_dir() else path.parent)
    with store.scratch_folder() as scratch:
        room = max(shutil.disk_usage(scratch).free - _SPARE_BYTES, 0)
        with open_archive(path, ZipLimits(_MAX_MEMBERS, room)) as archive:
            for member in archive.sizes:
                (scratch / member).parent.mkdir(parents=True, exist_ok=True)
                with (scratch / member).open("wb") as target:
                    target.writelines(archive.chunks(member))
        # Whoever zips a folder by hand gets one more level.
        manifests = sorted(scratch.rglob(MANIFEST_FILE), key=lambda each: len(each.parts))
        return check_export(manifests[0].parent if manifests else scratch)


def _check_sheet(
    path: Path, exports: Mapping[uuid.UUID, CheckedExport], tracks: QuerySet[Track], trusted: Collection[str] | None
) -> Report:
    try:
        seal = seal_on(pdf := path.read_bytes())
    except Problem as problem:
        return Report([problem.message])
    track = tracks.filter(uid=seal.track_uid).first()
    if trusted is None and track:
        trusted = fingerprints_of(track.event)
    printed = printed_on(track, pdf) if track and seal.figures is None else None
    if export := exports.get(seal.track_uid):
        return check_sheet(seal, Keys(trusted, export.fingerprints), export.records, export.past, printed)
    if track is None:
        return Report([_OTHER_TRACK]) if exports else check_sheet(seal, Keys(trusted), None)
    # A head hash vouches for the records before it only through a whole chain.
    stored = Report()
    records = stored_records(track, stored)
    stored.faults += chain_faults(records, genesis_hash(track))
    if stored.faults:
        return stored
    return check_sheet(seal, Keys(trusted), records, stored_past(track, records), printed)
