"""One team's run, as a rulebook sees it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from scoring.fields import Measure, Values
from scoring.findings import Finding
from scoring.reading import ReadAs
from scoring.text import Text

if TYPE_CHECKING:
    from scoring.rulebook import Rulebook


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

    For a file, `SLOT in run` says whether it was handed in; only a measurement can open it. `rules` are those
    that admitted it. Under rules with several runs, this is the team, and `rounds` has its runs: None if not yet made.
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
    rules: Rulebook | None = field(default=None, compare=False, repr=False)
    rounds: tuple[Run | None, ...] = ()

    @property
    def counting_rounds(self) -> dict[int, Run]:
        """By their place from 0."""
        dnf = (Status.DNF,) if self.rules is None or self.rules.dnf_is_ranked else ()
        return {index: run for index, run in enumerate(self.rounds) if run and run.status in (Status.FINISHED, *dnf)}

    def limit_s(self, published: int) -> int:
        """The time limit, which a rule file may have amended."""
        return self.rules.limit_s if self.rules else published

    @property
    def finished(self) -> bool:
        return self.status is Status.FINISHED
