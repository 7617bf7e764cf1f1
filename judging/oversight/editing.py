"""The form in which the head judge edits several values, and what was edited in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from judging.oversight.controls import Control, Fields, control_of, fields_of, value_of
from scoring.findings import Problem
from scoring.kinds import Kind
from scoring.text import Text


@dataclass(frozen=True)
class Editable:
    """`raw` is the value as it stands. `accept` turns what was typed into what is stored, or raises `Problem`."""

    name: str
    label: Text
    kind: Kind[Any]
    raw: Any
    accept: Callable[[Any], Any]
    required: bool = False

    @property
    def field(self) -> str:
        return f"value:{self.name}"

    @property
    def fields(self) -> dict[str, str]:
        return fields_of(self.kind.describe(), self.field, self.raw)

    def read(self, fields: Fields) -> Any:
        return value_of(self.kind.describe(), self.field, fields)


def controls_for(editables: Sequence[Editable], sent: Fields | None) -> list[Control]:
    """With what was `sent`, so that a refused form loses nothing that was typed."""
    return [
        control_of(each.kind.describe(), each.field, each.label, each.fields if sent is None else sent)
        for each in editables
    ]


def edited(editables: Sequence[Editable], sent: Fields) -> tuple[dict[str, Any], list[Problem]]:
    """The new values by name, and what is wrong with any. A value whose fields were not sent at all is not edited."""
    values, problems = {}, []
    for each in editables:
        present = {key: value for key, value in sent.items() if f"{key}-".startswith(f"{each.field}-")}
        untouched = not present or _filled(present) == _filled(each.fields)
        try:
            if each.required or not untouched:
                values[each.name] = each.accept(each.read(sent))
        except Problem as problem:
            problems.append(problem.within(each.label))
    return values, problems


def _filled(fields: Fields) -> dict[str, str]:
    return {key: value.strip() for key, value in fields.items() if value.strip()}
