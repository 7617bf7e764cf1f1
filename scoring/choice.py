"""One of several named options, each of which is worth a number in a formula."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scoring.exact import Exact
from scoring.kinds import Json, Kind, not_a, typed
from scoring.text import COMMA, Text


@dataclass(frozen=True)
class ChoiceOption:
    label: Text
    value: Exact


@dataclass(frozen=True)
class Choice(Kind[str]):
    """A run gives an option's key."""

    options: Mapping[str, ChoiceOption]

    def parse(self, raw: object) -> str:
        word = typed(raw)
        found = [key for key in self.options if typed(key) == word] or [
            key for key in self.options if typed(key).casefold() == word.casefold()
        ]
        if len(found) != 1:
            raise not_a(raw, self)
        return found[0]

    def dump(self, value: str) -> Json:
        return value

    def show(self, value: str) -> Text:
        return self.options[value].label

    def describe(self) -> dict[str, Json]:
        return {
            "type": "choice",
            "options": [{"key": key, "label": each.label.dump()} for key, each in self.options.items()],
        }

    def schema(self) -> dict[str, Json]:
        return {"type": "string", "enum": list(self.options)}

    def expects(self) -> Text:
        return Text("one of {keys}", "以下之一：{keys}").format(keys=COMMA.join(self.options))
