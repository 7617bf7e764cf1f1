"""Checks a track as this installation stores it: its chain, its files, its cached state and its sealed sheets."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator

from competition.models import Track
from judging.files import store
from judging.jobs.models import Job
from judging.ledger.models import Projection, Record, genesis_hash
from judging.ledger.reader import chain_faults, replayed_state
from judging.ledger.state import STATE_FORMAT
from judging.sheets.printing import file_title, sealed_prints
from judging.transfer.contents import parts_of
from judging.transfer.report import Report, head_faults, ledger_summary
from judging.transfer.sheet_check import Keys, check_sheet, fingerprints_of, seal_on
from scoring.findings import Problem
from scoring.text import Text


def check_track(track: Track) -> Report:
    """Safe while judges write: whatever names a record is read before the records are."""
    cached = Projection.objects.filter(track=track, format=STATE_FORMAT).first()
    sealed = sealed_prints(track)
    report = Report()
    records = stored_records(track, report)
    report.faults += chain_faults(records, genesis_hash(track))
    if cached:
        witness = Text("the stored state", "已存状态")
        report.faults += head_faults(records, cached.state["seq"], cached.state["head"], witness)
    if cached and not report.faults and cached.state != replayed_state(track, cached.state["seq"]):
        report.faults.append(Text("The stored state differs from the ledger.", "已存状态与台账不符。"))
    files = {part["sha256"]: (part["name"], record.seq) for record in records for part in parts_of(record)}
    report.faults += (fault for sha256, (name, seq) in files.items() for fault in _file_faults(sha256, name, seq))
    report.checked.append(ledger_summary(records, len(files)))
    keys = Keys(fingerprints_of(track.event))
    # Many sheets name one record, and a fault in the ledger is told once.
    report.faults += dict.fromkeys(fault for job in sealed for fault in _sheet_faults(job, keys, records))
    if sealed:
        message = Text("Sealed PDFs held against the ledger: {n}.", "已将 {n} 份已签章的 PDF 与台账核对。")
        report.checked.append(message.format(n=len(sealed)))
    return report


def stored_records(track: Track, report: Report) -> list[Record]:
    """One by one if need be, so that a row that is damaged beyond reading is named too."""
    try:
        records = list(track.records.all())
        if all(isinstance(record.payload, dict) and record.at for record in records):
            return records
    except ValueError:
        pass
    records = []
    for seq in track.records.values_list("seq", flat=True):
        try:
            record = track.records.get(seq=seq)
        except ValueError:
            record = None
        if record and isinstance(record.payload, dict) and record.at:
            records.append(record)
        else:
            report.faults.append(
                Text("Ledger record {n} has been changed.", "台账第 {n} 条记录已被改动。").format(n=seq)
            )
    return records


def _sheet_faults(job: Job, keys: Keys, records: list[Record]) -> list[Text]:
    sha256 = job.result["sha256"]
    try:
        if not store.exists(sha256):
            raise Problem(Text("Its stored copy is missing.", "存档文件已丢失。"))
        pdf = store.read_bytes(sha256)
        seal = seal_on(pdf)
        if hashlib.sha256(pdf).hexdigest() != sha256:
            raise Problem(Text("Its stored copy has been swapped.", "存档文件已被替换。"))
    except Problem as problem:
        return [problem.within(f"{file_title(job.spec)}.pdf").message]
    return check_sheet(seal, keys, records).faults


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
