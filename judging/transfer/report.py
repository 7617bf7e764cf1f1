"""What a verification found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from judging.ledger.models import Record
from scoring.text import Text


@dataclass
class Report:
    """`faults` name what differs, `checked` what was looked at, and `unsettled` what the reader must still see to."""

    faults: list[Text] = field(default_factory=list)
    checked: list[Text] = field(default_factory=list)
    unsettled: list[Text] = field(default_factory=list)

    def add(self, other: Report, place: Text | str) -> None:
        prefix = Text("{place}: {what}", "{place}：{what}")
        for name, lines in vars(self).items():
            lines += [prefix.format(place=place, what=line) for line in vars(other)[name]]

    def dump(self) -> dict[str, Any]:
        return {name: [line.dump() for line in lines] for name, lines in vars(self).items()}


def ledger_summary(records: Sequence[Record], files: int) -> Text:
    summary = Text(
        "{n} ledger records and {files} files; head hash {head}.", "台账 {n} 条，文件 {files} 个；链头哈希 {head}。"
    )
    return summary.format(n=len(records), files=files, head=records[-1].hash if records else "–")


def head_faults(records: Sequence[Record], seq: int, head: str, witness: Text) -> list[Text]:
    """How `records` differ from what `witness` says: that record `seq` has the hash `head`.

    A chain cannot show by itself that its tail was cut off, or that all of it was written anew.
    """
    last = max((record.seq for record in records), default=0)
    if last < seq:
        message = Text(
            "The ledger's tail is cut off: it ends at record {last}, but {witness} names record {seq}.",
            "台账尾部被截断：止于第 {last} 条，而{witness}记载到第 {seq} 条。",
        )
        return [message.format(last=last, seq=seq, witness=witness)]
    if not any(record.seq == seq and record.hash == head for record in records):
        message = Text(
            "The ledger has been rewritten: record {seq} is not the one that {witness} names.",
            "台账已被重写：第 {seq} 条记录与{witness}的记载不符。",
        )
        return [message.format(seq=seq, witness=witness)]
    return []
