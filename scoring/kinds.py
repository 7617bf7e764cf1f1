"""The kinds of single value that a rulebook can ask for. Lists and mappings are in `compounds`.

A kind is the one place that knows how its values are checked, stored, printed and asked for.
"""

from __future__ import annotations

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Generic, TypeVar

from scoring.exact import Exact, half_up, plain
from scoring.findings import Problem
from scoring.text import Text, excerpt

T = TypeVar("T")
Json = Any

_NUMBER = re.compile(r"[+-]?(\d{1,20}(\.\d{0,30})?|\.\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d(?:\.\d{1,6})?)", re.ASCII)
_UNRAISED = re.compile("[^²³¹⁰-₉]+")
_YES = {"true", "yes", "y", "on", "1", "是"}
_NO = {"false", "no", "n", "off", "0", "否"}


class Kind(ABC, Generic[T]):
    @abstractmethod
    def parse(self, raw: object) -> T:
        """The value that `raw` (from YAML, JSON or a form) stands for. Raises `Problem` if it is impossible."""

    @abstractmethod
    def dump(self, value: T) -> Json:
        """JSON that `parse` reads back exactly."""

    @abstractmethod
    def describe(self) -> dict[str, Json]:
        """What a form needs to ask for a value; `type` picks the control."""

    @abstractmethod
    def schema(self) -> dict[str, Json]:
        """The OpenAPI schema of what `parse` accepts."""

    @abstractmethod
    def expects(self) -> Text:
        """What to write, in a few words, for the rules page and a new `track.yaml`."""

    def show(self, value: T) -> Text:
        return Text.of(self.dump(value))

    def doubts(self, value: T) -> Iterator[Text]:
        """What is possible but unlikely about `value`. A judge is asked; the value is never refused."""
        return iter(())

    def check_unfinished(self, raw: object) -> None:
        """Like `parse`, for a value that a judge is still filling in: gaps pass, impossible parts do not."""
        if not is_blank(raw):
            self.parse(raw)


def is_blank(raw: object) -> bool:
    return raw is None or (isinstance(raw, str) and not raw.strip())


def typed(raw: object) -> str:
    """`raw` as text with full-width forms folded; empty for a list or a mapping."""
    if not isinstance(raw, str | int | float | Decimal):
        return ""
    # NFKC alone would read 10² as 102.
    folded = _UNRAISED.sub(lambda found: unicodedata.normalize("NFKC", found[0]), str(raw))
    return folded.strip().replace("−", "-")


def not_a(raw: object, kind: Kind[Any]) -> Problem:
    if is_blank(raw):
        return Problem(Text("is missing. Enter {what}.", "未填写。请填写{what}。").format(what=kind.expects()))
    return Problem(
        Text("“{raw}” cannot be used. Enter {what}.", "“{raw}”无效。请填写{what}。").format(
            raw=excerpt(raw), what=kind.expects()
        )
    )


def unit_words(unit: str) -> Text:
    """A symbol such as `cm` is the same in both languages."""
    return Text(unit, {"mu": "亩", "px": "像素"}.get(unit, unit))


@dataclass(frozen=True)
class Number(Kind[Fraction]):
    """An exact decimal. Outside `least`…`most` (or not over `above`) it is impossible; outside `usual`, unlikely."""

    least: Exact | None = 0
    most: Exact | None = None
    unit: str = ""
    usual: tuple[Exact, Exact] | None = None
    above: Exact | None = None

    def parse(self, raw: object) -> Fraction:
        value = self._read(typed(raw))
        if (
            value is None
            or (self.least is not None and value < self.least)
            or (self.most is not None and value > self.most)
            or (self.above is not None and value <= self.above)
        ):
            raise not_a(raw, self)
        return value

    def _read(self, text: str) -> Fraction | None:
        value = Fraction(text) if _NUMBER.fullmatch(text) else None
        # An exponent can give more digits than `dump` could write for `parse` to read back.
        return value if value is not None and _NUMBER.fullmatch(plain(value)) else None

    def dump(self, value: Fraction) -> Json:
        return plain(value)

    def show(self, value: Fraction) -> Text:
        return Text(" ", " ").join([plain(value), unit_words(self.unit)]) if self.unit else Text.of(plain(value))

    def doubts(self, value: Fraction) -> Iterator[Text]:
        if self.usual and not self.usual[0] <= value <= self.usual[1]:
            yield Text("{value} is outside the usual {low} to {high}.", "{value} 超出常见范围 {low}～{high}。").format(
                value=self.show(value), low=plain(self.usual[0]), high=plain(self.usual[1])
            )

    def describe(self) -> dict[str, Json]:
        bounds = {"least": self.least, "most": self.most, "above": self.above}
        return {
            "type": "number",
            "unit": self.unit,
            "unit_zh": unit_words(self.unit).zh,
            "usual": [float(bound) for bound in self.usual] if self.usual else None,
            **{name: None if bound is None else float(bound) for name, bound in bounds.items()},
        }

    def schema(self) -> dict[str, Json]:
        return {"oneOf": [{"type": "string", "format": "decimal"}, {"type": "number"}]}

    def expects(self) -> Text:
        return self._bounded(Text("a number", "数值"))

    def _bounded(self, noun: Text) -> Text:
        low = self.least if self.above is None else self.above
        bounds = [] if low is None else [f"{'≥' if self.above is None else '>'} {plain(low)}"]
        bounds += [] if self.most is None else [f"≤ {plain(self.most)}"]
        detail = Text(", ", "，").join([*bounds, *([unit_words(self.unit)] if self.unit else [])])
        return Text("{noun} ({detail})", "{noun}（{detail}）").format(noun=noun, detail=detail) if detail.en else noun


@dataclass(frozen=True)
class Duration(Number):
    """Seconds, also written `h:mm:ss`. `1:30` is refused: it could be minutes or hours."""

    unit: str = "s"

    def _read(self, text: str) -> Fraction | None:
        clock = _CLOCK.fullmatch(text)
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + Fraction(clock[3]) if clock else super()._read(text)

    def describe(self) -> dict[str, Json]:
        return {**super().describe(), "type": "duration"}

    def expects(self) -> Text:
        return self._bounded(Text("seconds or h:mm:ss", "秒数或“时:分:秒”"))


@dataclass(frozen=True)
class Ratio(Number):
    """A measure that must not be rounded, such as a mean. Stored as `160/61` if need be."""

    least: Exact | None = None

    def _read(self, text: str) -> Fraction | None:
        written = re.fullmatch(r"-?\d{1,999}(\.\d{1,999}|/[1-9]\d{0,999})?", text, re.ASCII)
        return Fraction(text) if written else None

    def show(self, value: Fraction) -> Text:
        """A working has as many decimals as its points need. Here a reader only has to recognise the figure."""
        rounded = half_up(value, 6)
        return super().show(value) if rounded == value else Text.of("≈ ").join(("", super().show(rounded)))


@dataclass(frozen=True)
class Count(Kind[int]):
    least: int = 0
    most: int = 1_000_000
    usual: tuple[int, int] | None = None

    @property
    def _number(self) -> Number:
        return Number(self.least, self.most, usual=self.usual)

    def parse(self, raw: object) -> int:
        try:
            value = self._number.parse(raw)
        except Problem:
            raise not_a(raw, self) from None
        if value.denominator != 1:
            raise not_a(raw, self)
        return int(value)

    def dump(self, value: int) -> Json:
        return value

    def doubts(self, value: int) -> Iterator[Text]:
        return self._number.doubts(Fraction(value))

    def describe(self) -> dict[str, Json]:
        return {**self._number.describe(), "type": "count"}

    def schema(self) -> dict[str, Json]:
        return {"type": "integer", "minimum": self.least, "maximum": self.most}

    def expects(self) -> Text:
        if self.most == Count.most:
            return Text("a whole number ({least} or more)", "整数（不小于 {least}）").format(least=self.least)
        return Text("a whole number ({least} to {most})", "整数（{least}～{most}）").format(
            least=self.least, most=self.most
        )


@dataclass(frozen=True)
class Flag(Kind[bool]):
    def parse(self, raw: object) -> bool:
        word = typed(raw).lower()
        if word not in _YES | _NO:
            raise not_a(raw, self)
        return word in _YES

    def dump(self, value: bool) -> Json:
        return value

    def show(self, value: bool) -> Text:
        return Text("yes", "是") if value else Text("no", "否")

    def describe(self) -> dict[str, Json]:
        return {"type": "flag"}

    def schema(self) -> dict[str, Json]:
        return {"type": "boolean"}

    def expects(self) -> Text:
        return Text("yes or no", "“是”或“否”")


@dataclass(frozen=True)
class Words(Kind[str]):
    """One line of free text."""

    most: int = 200

    def parse(self, raw: object) -> str:
        words = " ".join(str(raw).split()) if typed(raw) and not isinstance(raw, bool) else ""
        if not 0 < len(words) <= self.most or any(unicodedata.category(char) in ("Cc", "Cs") for char in words):
            raise not_a(raw, self)
        return words

    def dump(self, value: str) -> Json:
        return value

    def describe(self) -> dict[str, Json]:
        return {"type": "words", "most": self.most}

    def schema(self) -> dict[str, Json]:
        return {"type": "string", "maxLength": self.most}

    def expects(self) -> Text:
        return Text("text of up to {most} characters", "不超过 {most} 个字符的文字").format(most=self.most)
