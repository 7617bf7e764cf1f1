"""Reads a track's appeals from its ledger."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from django.utils import timezone

from competition.models import Run, Track
from judging.files.bundles import Part
from judging.ledger.models import Record
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.text import Text


class Verdict(StrEnum):
    UPHELD = "upheld"
    DISMISSED = "dismissed"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> Text:
        return _VERDICTS[self]


_VERDICTS = {
    Verdict.UPHELD: Text("Upheld", "申诉成立"),
    Verdict.DISMISSED: Text("Dismissed", "驳回申诉"),
    Verdict.WITHDRAWN: Text("Withdrawn by the appellant", "申诉人撤回"),
}


@dataclass
class Appeal:
    """`number` counts from 1 on each track. An upheld appeal stays open until its `remedy` is recorded."""

    number: int
    run: Run
    filing: Record
    attachments: list[Part] = field(default_factory=list)
    decision: Record | None = None
    remedy: Record | None = None

    @property
    def against(self) -> Text:
        return line_label(self.run.track.rules, self.filing.payload["line"])

    @property
    def deadline(self) -> datetime:
        return datetime.fromisoformat(self.filing.payload["deadline"])

    @property
    def verdict(self) -> Verdict | None:
        return Verdict(self.decision.payload["verdict"]) if self.decision else None

    @property
    def reasons(self) -> str:
        return self.decision.reason if self.decision else ""

    @property
    def is_late(self) -> bool:
        """Whether the deadline passed with no decision."""
        return (self.decision.at if self.decision else timezone.now()) > self.deadline

    @property
    def awaits_remedy(self) -> bool:
        return self.verdict is Verdict.UPHELD and self.remedy is None

    @property
    def is_open(self) -> bool:
        return self.decision is None or self.awaits_remedy


def appeals_of(track: Track) -> list[Appeal]:
    actions = ("appeal.filed", "appeal.attached", "appeal.decided", "appeal.remedied")
    appeals: dict[int, Appeal] = {}
    for record in Record.objects.filter(track=track, action__in=actions).select_related("run__team__track"):
        assert record.run is not None
        number = record.payload["appeal"]
        appeal = appeals.setdefault(number, Appeal(number, record.run, record))
        appeal.attachments += record.payload.get("attachments", [])
        if record.action == "appeal.decided":
            appeal.decision = record
        elif record.action == "appeal.remedied":
            appeal.remedy = record
    return list(appeals.values())


def line_label(rulebook: Rulebook, key: str | None) -> Text:
    line = next((each for each in _lines_of(rulebook) if each.key == key), None)
    if line is None:
        return Text("A line since removed", "已删除的得分项") if key else Text("The whole run", "整次上场")
    if not line.symbol:
        return line.label
    return Text("{label} ({key})", "{label}（{key}）").format(label=line.label, key=line.symbol)


def _lines_of(rulebook: Rulebook) -> list[Line]:
    """Those that an appeal may be against."""
    return [*rulebook.each_run, *rulebook.lines]
