"""Words for people, always in both languages, so that a translation cannot be missing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

LANGUAGES = ("zh", "en")


@dataclass(frozen=True, slots=True)
class Text:
    """Plain text, never markup: whoever shows it escapes it."""

    en: str
    zh: str

    @classmethod
    def of(cls, value: object) -> Text:
        """A name, a number or a formula, which reads the same in both languages."""
        return value if isinstance(value, Text) else cls(str(value), str(value))

    @classmethod
    def load(cls, stored: Mapping[str, str]) -> Text:
        return cls(stored["en"], stored["zh"])

    def dump(self) -> dict[str, str]:
        return {"en": self.en, "zh": self.zh}

    def pick(self, language: str) -> str:
        return self.zh if language.startswith("zh") else self.en

    def format(self, **values: object) -> Text:
        """Fills `{name}` places. A value that is itself a `Text` appears in the matching language."""
        en = {name: value.en if isinstance(value, Text) else value for name, value in values.items()}
        zh = {name: value.zh if isinstance(value, Text) else value for name, value in values.items()}
        return Text(self.en.format(**en), self.zh.format(**zh))

    def join(self, items: Iterable[object]) -> Text:
        texts = [Text.of(item) for item in items]
        return Text(self.en.join(text.en for text in texts), self.zh.join(text.zh for text in texts))


COMMA = Text(", ", "、")
SEMICOLON = Text("; ", "；")
SENTENCES = Text(" ", "")


def excerpt(value: object, most: int = 40) -> str:
    """A user's value, short and printable enough to quote in a message."""
    shown = "".join(char if char.isprintable() else " " for char in str(value)[: most + 1]).strip()
    return shown if len(shown) <= most else shown[:most] + "…"
