"""Verifies any mix of exports and sealed sheets, each by itself and against the others."""

from __future__ import annotations

import shutil
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path

from django.db.models import QuerySet

from competition.models import Track
from judging.files import store
from judging.ledger.models import Record
from judging.transfer.contents import MANIFEST_FILE
from judging.transfer.export_check import CheckedExport, check_export
from judging.transfer.live_check import check_track, stored_records
from judging.transfer.report import Report, head_faults
from scoring.findings import Problem
from scoring.readers.archive import ZipLimits, is_zip, open_archive
from scoring.text import Text

_MAX_MEMBERS = 50_000
_SPARE_BYTES = 2**30
_SEALED_SHEET = Text("the sealed sheet", "已盖章的成绩单")


def verify_tracks(tracks: Iterable[Track]) -> Report:
    report = Report()
    for track in tracks:
        report.add(check_track(track), track.title)
    return report


def verify_paths(paths: Sequence[Path], tracks: QuerySet[Track]) -> Report:
    """A sheet is held against the export of its track if one is given, and otherwise against that one of `tracks`.

    A PDF that lies in an export's own folder counts as given.
    """
    report = Report()
    exports: dict[uuid.UUID, list[Record]] = {}
    sheets = [path for path in paths if path.is_file() and not is_zip(path) and path.name != MANIFEST_FILE]
    for path in paths:
        if path in sheets:
            continue
        try:
            checked = _check_export(path)
        except Problem as problem:
            report.add(Report([problem.message]), path.name)
            continue
        exports[checked.track_uid] = checked.records
        report.add(checked.report, path.name)
        sheets += sorted(each for each in path.glob("*.[pP][dD][fF]") if each not in sheets)
    for path in sheets:
        report.add(_check_sheet(path, exports, tracks), path.name)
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


def _check_sheet(path: Path, exports: dict[uuid.UUID, list[Record]], tracks: QuerySet[Track]) -> Report:
    from judging.sheets.verification import check_pdf

    sheet = check_pdf(path)
    report = Report(list(sheet.faults))
    if report.faults:
        return report
    track_uid = uuid.UUID(str(sheet.track_uid))
    if track_uid in exports:
        records = exports[track_uid]
    elif track := tracks.filter(uid=track_uid).first():
        records = stored_records(track, report)
    elif exports:
        return Report(
            [Text("The sheet belongs to another track than the export.", "该成绩单与导出的赛道不是同一赛道。")]
        )
    else:
        unknown = Text(
            "The seal is whole. Its track is not here; give its export too, to check the ledger.",
            "印章完好。此处没有该赛道；如需核对台账，请一并提供其导出文件。",
        )
        return Report([], [unknown])
    report.faults += head_faults(records, sheet.seq, sheet.head, _SEALED_SHEET)
    report.checked.append(
        Text("The seal is whole, and names record {n}.", "印章完好，记载第 {n} 条记录。").format(n=sheet.seq)
    )
    return report
