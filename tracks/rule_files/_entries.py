"""Reads one mapping of a rule file, key by key. Each fault names its place."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

from scoring.admission import unknown_key
from scoring.findings import Problem
from scoring.formulas._names import RuleFault
from scoring.formulas._syntax import folded, is_name
from scoring.kinds import Kind, Words, is_blank
from scoring.text import Text, excerpt

T = TypeVar("T")

MOST_ENTRIES = 200
MOST_NAME = 60
_RESERVED = ("total", "status", "started_at", "runs")
_TEXT = Words(500)
_MISSING = Text("is missing.", "缺少此项。")
_QUOTE = Text(
    " If it is part of a formula with commas, put the whole formula in quotes.",
    "若它是带逗号的公式的一部分，请给整个公式加上引号。",
)
_BAD_NAME = Text(
    "A name has up to {most} letters, Chinese characters, digits and _, does not start with a digit, and is not one of "
    "and, or, not, finished, total, status, started_at, runs.",
    "名称由字母、汉字、数字和下划线组成，不超过 {most} 个字符，不能以数字开头，"
    "也不能是 and、or、not、finished、total、status、started_at、runs。",
).format(most=MOST_NAME)


class Entry:
    """A key with no value is `in` it, and reads as None: over a rulebook, that removes what the key stood for."""

    def __init__(self, written: object, keys: Sequence[str] | None, *place: str) -> None:
        self.place = place
        if not isinstance(written, Mapping):
            raise self.fault(Text("must be a mapping of “key: value” lines.", "应为“键: 值”形式的对应表。"))
        for key in written:
            if keys is not None and key not in keys:
                advice = _QUOTE if "formula" in written or "require" in written else ""
                raise self.fault(Text.of("").join((unknown_key(key, keys).message, advice)), excerpt(key))
        self.written: Mapping[str, Any] = written

    def __contains__(self, key: str) -> bool:
        return key in self.written

    def fault(self, cause: Text, *keys: str) -> RuleFault:
        return RuleFault((*self.place, *keys), cause)

    def get(self, key: str, kind: Kind[T]) -> T | None:
        try:
            return None if is_blank(self.written.get(key)) else kind.parse(self.written[key])
        except Problem as problem:
            raise self.fault(problem.message, key) from None

    def over(self, key: str, kind: Kind[T], inherited: Any, default: Any = None) -> Any:
        """What the file says, or else what the rulebook said."""
        found = self.get(key, kind) if key in self else inherited
        return default if found is None else found

    def required(self, key: str, found: T | None) -> T:
        if found is None:
            raise self.fault(_MISSING, key)
        return found

    def text(self, key: str, inherited: Text | None = None) -> Text | None:
        """A string, or `{zh, en}`. One language stands in for the other."""
        if key not in self:
            return inherited
        if not isinstance(self.written[key], Mapping):
            words = self.get(key, _TEXT)
            return None if words is None else Text.of(words)
        both = Entry(self.written[key], ("zh", "en"), *self.place, key)
        en, zh = both.get("en", _TEXT), both.get("zh", _TEXT)
        return Text(en or zh or "", zh or en or "") if en or zh else None

    def formula(self, key: str, inherited: str | None = None) -> str:
        written = self.written.get(key, inherited)
        return formula_text(self.required(key, None if is_blank(written) else written), *self.place, key)

    def listed(self, key: str, most: int) -> list[Any]:
        written = self.written.get(key)
        if is_blank(written):
            return []
        if not isinstance(written, list) or len(written) > most:
            raise self.fault(Text("must be a list of at most {n}.", "应为不超过 {n} 项的列表。").format(n=most), key)
        return written

    def named(self, key: str, keys: Sequence[str]) -> Iterator[tuple[str, Entry | None]]:
        """The entries of a group by name, with None for one that is removed."""
        group = {} if is_blank(self.written.get(key)) else Entry(self.written[key], None, *self.place, key).written
        if len(group) > MOST_ENTRIES:
            raise self.fault(Text("has over {n} entries.", "超过 {n} 项。").format(n=MOST_ENTRIES), key)
        for name, written in group.items():
            if not is_name(name) or folded(name) != name or len(name) > MOST_NAME or name in _RESERVED:
                raise self.fault(_BAD_NAME, key, excerpt(name))
            yield name, None if is_blank(written) else Entry(written, keys, *self.place, key, name)


def formula_text(written: object, *place: str) -> str:
    if isinstance(written, bool) or not isinstance(written, str | int):
        raise RuleFault(place, Text("must be a formula. Put it in quotes.", "应为公式。请给它加上引号。"))
    return str(written)


def nothing_to_remove(*place: str) -> RuleFault:
    return RuleFault(
        place, Text("is empty, and there is none of this name to remove.", "内容为空，且没有可删除的同名项。")
    )
