"""What a verification found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from judging.ledger.models import Record
from judging.standings._audit.ledger import head_faults as head_faults
from scoring.text import Text, excerpt


@dataclass
class Report:
    """`faults` name what differs, `checked` what was looked at, and `unsettled` what the reader must still see to.

    `ways_out` say what to do about the faults.
    """

    faults: list[Text] = field(default_factory=list)
    checked: list[Text] = field(default_factory=list)
    unsettled: list[Text] = field(default_factory=list)
    ways_out: list[Text] = field(default_factory=list)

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


def _differences(ours: Any, theirs: Any, place: tuple[str, ...] = ()) -> Iterator[tuple[str, ...]]:
    """The way to each value that differs. A list of teams is gone through by their names."""
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in {**ours, **theirs}:
            yield from _differences(ours.get(key), theirs.get(key), (*place, str(key)))
    elif place == ("teams",) and isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for team, other in zip(ours, theirs, strict=True):
            yield from _differences(team, other, (team.get("name") or team["team"],))
    elif ours != theirs:
        yield place


def _named(place: Sequence[str]) -> str:
    return excerpt(" › ".join(place) or "…", 200)
