"""What a rulebook asks of a team before it may start. None of it enters a score."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from scoring.fields import Field, Values
from scoring.findings import Finding
from scoring.kinds import Kind
from scoring.text import Text

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Question(Field[T]):
    """`rule` is the clause in a sentence; an answer that `meets` rejects breaks it.

    `per_member` marks a mapping with a line for each member of the team.
    """

    kind: Kind[T]
    rule: Text | None = None
    meets: Callable[[T], bool] | None = None
    optional: bool = False
    per_member: bool = False


@dataclass(frozen=True)
class Entrant(Values):
    """A team and its answers, of which there are none before its check-in."""

    team: str
    division: str | None
    members: Sequence[str]


@dataclass(frozen=True)
class CheckIn:
    """`check` is given an entrant and its rivals: the other teams on the event's tracks that have the same `circle`."""

    questions: Sequence[Question[Any]]
    check: Callable[[Entrant, Sequence[Entrant]], Iterable[Finding]] | None = None
    circle: str = ""

    def faults(self, entrant: Entrant, rivals: Sequence[Entrant]) -> Iterator[Finding]:
        for question in self.questions:
            if question.meets and question in entrant and not question.meets(entrant[question]):
                found = Text("{label}: {answer}. {rule}", "{label}：{answer}。{rule}").format(
                    label=question.label, answer=question.kind.show(entrant[question]), rule=question.rule or ""
                )
                yield Finding(question.name, Text(found.en.strip(), found.zh), question.name)
        yield from self.check(entrant, rivals) if self.check else ()
