"""Checks a track as this installation stores it: its chain, its files, all that is derived, and its sealed sheets."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

from cryptography import x509
from cryptography.hazmat.primitives.hashes import SHA256

from competition.models import Event, Track
from judging.files import store
from judging.jobs.models import Job
from judging.ledger.models import Record
from judging.sheets._trust import audit_track, finished_prints
from judging.sheets.printing import file_title
from judging.standings._audit.case import Case, WayOut
from judging.standings._audit.ledger import readable_records
from judging.transfer._past import Past, stored_past, tasks_of
from judging.transfer._sealed_figures import printed_by
from judging.transfer.contents import parts_of
from judging.transfer.report import Report, ledger_summary
from judging.transfer.sheet_check import Keys, check_sheet, fingerprints_of, seal_on
from scoring.findings import Problem
from scoring.text import Text

_DERIVED = Text(
    "The stored state, teams, runs, measures, standings and revisions agree with the ledger.",
    "已存状态、队伍、上场、测量值、排名和单据版本均与台账一致。",
)
_UNSCORABLE = Text("It cannot be scored, so its board was not checked.", "本赛道无法计分，未能核对大屏排名。")
_HELD_AGAINST_FINAL = Text(
    "Its measures are older than their recording in the ledger. They give the ranks and totals that were finalised.",
    "其测量值早于台账记载测量值的功能。据其算出的名次与总分与定榜记录一致。",
)
_NOT_YET_RECORDED = Text(
    "Its measures are not in the ledger yet, and were held only against the board. Starting the server adds them.",
    "其测量值尚未记入台账，仅与大屏排名作了核对。服务器启动时会将其记入台账。",
)


def check_track(track: Track) -> Report:
    """Safe while judges write: whatever names a record is read before the records are."""
    sealed = [job for job in finished_prints(track) if job.spec["seal"]]
    found = audit_track(track)
    files = {part["sha256"]: (part["name"], record.seq) for record in found.records for part in parts_of(record)}
    report = Report(checked=[ledger_summary(found.records, len(files))])
    lost = [fault for sha256, (name, seq) in files.items() for fault in _file_faults(sha256, name, seq)]
    lost += _key_faults(track.event)
    way_out = WayOut.RESTORE if lost else found.way_out
    if found.case and not found.faults:
        _note_reach(found.case, report)
    keys = Keys(fingerprints_of(track.event))
    past = stored_past(track, found.records) if found.case else Past(found.records)
    of_sheets = [fault for job in sealed for fault in _sheet_faults(job, keys, past)]
    # Many sheets name one record, and a fault in the ledger is told once.
    report.faults += dict.fromkeys([*(fault.message for fault in found.faults), *lost, *of_sheets])
    if report.faults:
        report.ways_out.append((way_out or WayOut.RESTORE).value)
    if sealed:
        message = Text("Sealed PDFs held against the ledger: {n}.", "已将 {n} 份已签章的 PDF 与台账核对。")
        report.checked.append(message.format(n=len(sealed)))
    return report


def stored_records(track: Track, report: Report) -> list[Record]:
    """Those that can be read. The others are named in `report`."""
    records, faults = readable_records(track)
    report.faults += faults
    return records


def _note_reach(case: Case, report: Report) -> None:
    if case.results is None:
        report.unsettled.append(_UNSCORABLE)
    elif case.state["keeps_measures"] or not any(tasks_of(case.results)):
        report.checked.append(_DERIVED)
    elif case.state["final"]:
        report.checked.append(_HELD_AGAINST_FINAL)
    else:
        report.unsettled.append(_NOT_YET_RECORDED)


def _key_faults(event: Event) -> Iterator[Text]:
    """The check page shows these fingerprints to the public."""
    for fingerprint, pem in event.seal_keys.values_list("fingerprint", "certificate_pem"):
        try:
            true = x509.load_pem_x509_certificate(pem.encode()).fingerprint(SHA256()).hex()
        except ValueError:
            true = None
        if fingerprint != true:
            yield Text("A seal's fingerprint is not that of its certificate.", "签章的证书指纹与其证书不符。")


def _sheet_faults(job: Job, keys: Keys, past: Past) -> list[Text]:
    sha256, name, ordered = str(job.result.get("sha256")), f"{file_title(job.spec)}.pdf", job.spec["seal"]
    try:
        if not store.exists(sha256):
            raise Problem(Text("Its stored copy is missing.", "存档文件已丢失。"))
        pdf = store.read_bytes(sha256)
        seal = seal_on(pdf)
        claim = (hashlib.sha256(pdf).hexdigest(), seal.head, seal.figures)
        if claim != (sha256, ordered["head"], ordered.get("figures")):
            raise Problem(Text("Its stored copy has been swapped.", "存档文件已被替换。"))
    except Problem as problem:
        return [problem.within(name).message]
    return check_sheet(seal, keys, past.records, past, printed_by(job) if seal.figures is None else None).faults


def _file_faults(sha256: str, name: str, seq: int) -> Iterator[Text]:
    if not store.exists(sha256):
        message = Text("The file {name} of record {n} is missing.", "第 {n} 条记录的文件 {name} 已丢失。")
        yield message.format(name=name, n=seq)
        return
    with store.open_file(sha256) as stored:
        hasher = hashlib.sha256()
        while chunk := stored.read(2**20):
            hasher.update(chunk)
    if hasher.hexdigest() != sha256:
        message = Text(
            "The file {name} of record {n} has been changed or swapped.", "第 {n} 条记录的文件 {name} 已被改动或替换。"
        )
        yield message.format(name=name, n=seq)
