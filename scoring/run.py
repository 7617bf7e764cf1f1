"""One team's run, as a rulebook sees it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from scoring.fields import Measure, Values
from scoring.findings import Finding
from scoring.reading import ReadAs
from scoring.text import Text


class Status(StrEnum):
    FINISHED = "finished"
    DNF = "dnf"
    DSQ = "dsq"
    DNS = "dns"
    INCOMPLETE = "incomplete"

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Status.FINISHED: Text("Finished", "完赛"),
    Status.DNF: Text("Did not finish", "未完赛"),
    Status.DSQ: Text("Disqualified", "取消资格"),
    Status.DNS: Text("Did not start", "未上场"),
    Status.INCOMPLETE: Text("Incomplete", "资料不全"),
}
ENTERED_STATUSES = (Status.FINISHED, Status.DNF, Status.DSQ, Status.DNS)


@dataclass(frozen=True)
class Override:
    """The head judge's `value` for a measure. `measured` is None if the file could not be measured."""

    measure: Measure[Any]
    value: Any
    reason: str
    measured: Any = None


@dataclass(frozen=True)
class Run(Values):
    """Holds the inputs, the measures, the track's rulings and its reference values.

    For a file, `SLOT in run` says whether it was handed in; only a measurement can open it.
    """

    team: str
    division: str | None = None
    status: Status = Status.FINISHED
    status_reason: Text | None = None
    warnings: tuple[Finding, ...] = ()
    problems: tuple[Finding, ...] = ()
    overrides: tuple[Override, ...] = ()
    sampled_as: str | None = None
    read_as: Mapping[str, ReadAs] = field(default_factory=dict)

    @property
    def finished(self) -> bool:
        return self.status is Status.FINISHED
