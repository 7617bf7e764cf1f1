"""Warnings, which cost no points, and problems, which keep one team from being scored."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from scoring.text import Text

REFERENCE_PREFIX = "reference."


@dataclass(frozen=True, slots=True)
class Finding:
    """`field` names the input or file concerned, or `reference.NAME` for the referees' data.

    The desk and the team read these messages, so one about a team's field never quotes the reference.
    """

    code: str
    message: Text
    field: str | None = None

    @property
    def about_reference(self) -> bool:
        return (self.field or "").startswith(REFERENCE_PREFIX)

    def about(self, field: str | None) -> Finding:
        """This finding, tied to `field` unless it already names one."""
        return self if self.field else replace(self, field=field)

    def within(self, place: Text | str) -> Finding:
        return replace(self, message=Text(": ", "：").join((place, self.message)))

    def dump(self) -> dict[str, str | None]:
        return {"code": self.code, "field": self.field, "message": self.message.en, "message_zh": self.message.zh}

    @classmethod
    def load(cls, stored: Mapping[str, str]) -> Finding:
        return cls(stored["code"], Text(stored["message"], stored["message_zh"]), stored["field"])


Warn = Callable[[Finding], None]


class Problem(Exception):
    """A value or a file that cannot be used. The message says what is wrong, where, and what to do."""

    def __init__(self, message: Text, *, field: str | None = None, code: str = "unusable") -> None:
        super().__init__(message.en)
        self.finding = Finding(code, message, field)

    @property
    def message(self) -> Text:
        return self.finding.message

    @property
    def field(self) -> str | None:
        return self.finding.field

    def within(self, place: Text | str, *, field: str | None = None) -> Problem:
        """The same problem with the place where it was found put in front."""
        message = Text("{place}: {what}", "{place}：{what}").format(place=place, what=self.message)
        return Problem(message, field=field or self.field, code=self.finding.code)
