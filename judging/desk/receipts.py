"""A hand-in as one visitor may see it. A team is shown only what is certainly its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from competition.access import Can, Visitor, allows
from competition.models import Run
from judging.desk.arrivals import slots_for
from judging.desk.service import RECEIVED, REFUSED
from judging.files.bundles import Bundle, Part
from judging.ledger.models import Record
from scoring.fields import FileSlot


@dataclass(frozen=True)
class Receipt:
    """`others` came on the same stick and are kept, but fill no slot."""

    record: Record
    received_at: datetime
    files: Sequence[tuple[FileSlot, Bundle]]
    others: Sequence[Bundle]
    uncopied: Sequence[str]
    void: bool

    @property
    def parts(self) -> list[Part]:
        return [part for bundle in (*(bundle for _, bundle in self.files), *self.others) for part in bundle["parts"]]


def is_official(visitor: Visitor, run: Run) -> bool:
    return any(allows(visitor, can, run) for can in (Can.RECEIVE, Can.REVIEW))


def receipts_of(run: Run, visitor: Visitor) -> list[Receipt]:
    """Those of the run's hand-ins, refused ones too, in which the visitor may see a file."""
    official = is_official(visitor, run)
    slots = slots_for(run.track, None if official else run.team)
    voided = {record.payload["supersedes"] for record in run.records.filter(action="hand_in.voided")}
    receipts = []
    for record in run.records.filter(action__in=(RECEIVED, REFUSED)):
        facts = record.payload
        # A stick that the desk took may be shared with another team, and a voided one may be wholly another's.
        sees_all = official or facts.get("by_team")
        files = [(slot, facts["files"][slot.name]) for slot in slots if slot.name in facts["files"]]
        if files and (sees_all or record.seq not in voided):
            others, uncopied = (facts.get("others", []), facts.get("uncopied", [])) if sees_all else ([], [])
            received_at = datetime.fromisoformat(facts["received_at"])
            receipts.append(Receipt(record, received_at, files, others, uncopied, record.seq in voided))
    return receipts
