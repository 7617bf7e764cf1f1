"""A hand-in as one visitor may see it. A team is shown only what is certainly its own."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Q

from competition.access import Can, Visitor, allows
from competition.models import Run
from judging.desk.arrivals import slots_for
from judging.desk.service import REFUSED
from judging.files.bundles import Bundle, Part
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from scoring.fields import FileSlot
from scoring.reading import ReadAs
from scoring.text import Text

_READ_AS = Text("Read as · {how}", "读取方式 · {how}")
_CHANGED = Text("Since changed by the head judge · {how}", "裁判长此后已更改为 · {how}")


@dataclass(frozen=True)
class Receipt:
    """`others` came on the same stick and are kept, but fill no slot. `read_as` is what holds now."""

    record: Record
    received_at: datetime
    files: Sequence[tuple[FileSlot, Bundle]]
    others: Sequence[Bundle]
    uncopied: Sequence[str]
    void: bool
    read_as: Mapping[str, ReadAs] = field(default_factory=dict)

    def told(self, slot: FileSlot) -> list[Text]:
        """What was settled for the file at the hand-in, and what the head judge has made of that since."""
        first, last = self.record.payload.get("read_as", {}).get(slot.name, {}), self.read_as.get(slot.name, {})
        lines = [_READ_AS.format(how=slot.form.tell(first))] if first or last else []
        return [*lines, *([_CHANGED.format(how=slot.form.tell(last))] if last != first else [])]

    @property
    def parts(self) -> list[Part]:
        return [part for bundle in (*(bundle for _, bundle in self.files), *self.others) for part in bundle["parts"]]


def is_official(visitor: Visitor, run: Run) -> bool:
    return any(allows(visitor, can, run) for can in (Can.RECEIVE, Can.REVIEW))


def receipts_of(run: Run, visitor: Visitor) -> list[Receipt]:
    """Those of the run's hand-ins, refused ones too, in which the visitor may see a file."""
    official = is_official(visitor, run)
    slots = slots_for(run.track, None if official else run.team)
    # A hand-in that the head judge has moved to another team keeps its first run on its record.
    held = {each["seq"]: each for each in current_state(run.track)["runs"][str(run.pk)]["hand_ins"]}
    receipts = []
    for record in run.track.records.filter(Q(seq__in=held) | Q(run=run, action=REFUSED)):
        hand_in = held.get(record.seq)
        void = bool(hand_in and hand_in["void"])
        facts = record.payload
        # A stick that the desk took may be shared with another team, and a voided one may be wholly another's.
        sees_all = official or (facts.get("by_team") and record.run_id == run.pk)
        files = [(slot, facts["files"][slot.name]) for slot in slots if slot.name in facts["files"]]
        if files and (sees_all or not void):
            others, uncopied = (facts.get("others", []), facts.get("uncopied", [])) if sees_all else ([], [])
            received_at = datetime.fromisoformat(facts["received_at"])
            read_as = (hand_in or facts).get("read_as", {})
            receipts.append(Receipt(record, received_at, files, others, uncopied, void, read_as))
    return receipts
