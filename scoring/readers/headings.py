"""Tells which column a heading names, and in which unit: `体长（毫米）`, `length_mm`, `体长 Length / mm`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import zip_longest

from scoring.readers.numbers import Unit, Units, unit_key
from scoring.readers.text import fold
from scoring.text import Text

_MAX_HEADING_CHARS = 80
_BRACKETS = re.compile(r"[(\[【〔]((?:[^()\[\]【】〔〕]|\([^()]*\))*)[)\]】〕]")
_UNIT_WORD = re.compile(r"^(?:单位|units?|in) ?[: ]")
_UNIT_NOTE = re.compile(r"(?:单位|\bunits?) ?[:=为](.*)")
_NO_UNIT = re.compile(
    r"平均值?|均值|估[计算]值?|实测值?|舱内|[可必]填|可选|mean|avg|average|est\.?|estimated|cabin|optional"
)
_CHINESE = re.compile("[\u4e00-\u9fff]")


@dataclass(frozen=True, eq=False)
class Column:
    """`names` are the headings that mean this column, between `|`; case, spaces and punctuation do not matter.

    `vague` headings, such as `value`, count only if no other names the column; with `by_unit`, so does any heading
    in one of `units`. The first of `units` is the base.
    """

    label: Text
    names: str
    units: Units = field(default_factory=dict)
    optional: bool = False
    vague: str = ""
    by_unit: bool = False

    @cached_property
    def _ranks(self) -> dict[str, int]:
        groups = ((1, self.vague), (2, self.names))
        return {word_key(name): rank for rank, names in groups for name in names.split("|") if word_key(name)}

    def rank(self, name: str) -> int:
        """2 for one of `names`, 1 for a vague one, else 0. The name may be given in both languages at once."""
        key = word_key(name)
        halves = ("".join(_CHINESE.findall(key)), _CHINESE.sub("", key))
        return self._ranks.get(key) or min(self._ranks.get(half, 0) for half in halves)


@dataclass(frozen=True)
class Heading:
    """`remark` is what stands in brackets and is neither a known unit nor the name again."""

    index: int
    unit: Unit | None = None
    remark: str = ""


def word_key(text: str) -> str:
    """Letters and digits alone, in lower case and half width."""
    return "".join(char for char in fold(text).casefold() if char.isalnum())


def find_headings(cells: Sequence[str], columns: Sequence[Column]) -> list[tuple[Column, Heading]]:
    """A column appears twice if two cells name it equally well."""
    found = []
    for index, cell in enumerate(cells):
        if 0 < len(cell) <= _MAX_HEADING_CHARS and not cell[0].isdigit():
            matches = [(match, column) for column in columns if (match := _match(cell, column))]
            if matches:
                (rank, unit, remark), column = max(matches, key=lambda pair: pair[0][0])
                found.append((rank, column, Heading(index, unit, remark)))
    best = {column: rank for rank, column, _ in sorted(found, key=lambda each: each[0])}
    return [(column, heading) for rank, column, heading in found if rank == best[column]]


def is_unit_row(cells: Sequence[str], header: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether the row under `header` gives only units."""
    known = {spelling for column in columns for spelling in column.units if spelling}
    keys = [unit_key(cell).strip("[]") for cell, name in zip_longest(cells, header) if cell and cell != name]
    return any(key in known for key in keys) and all(key in known or not re.search(r"\d", key) for key in keys)


def unit_noted(lines: Sequence[str], column: Column) -> Unit | None:
    """The unit for `column` in a note above the header, such as `单位：mm、g`."""
    notes = [note[1] for line in lines if (note := _UNIT_NOTE.search(fold(line).lower()))]
    keys = [unit_key(word) for note in notes for word in re.split(r"[\s,;、:=()\[\]。]+", note)]
    return next((column.units[key] for key in keys if key and key in column.units), None)


@lru_cache(maxsize=4096)
def _match(cell: str, column: Column) -> tuple[int, Unit | None, str] | None:
    text = fold(cell).lower()
    inside = [_UNIT_WORD.sub("", each.strip()) for each in _BRACKETS.findall(text)]
    unit = next((column.units[unit_key(each)] for each in inside if unit_key(each) in column.units), None)
    remark = next((each for each in inside if not column.rank(each) and not _NO_UNIT.fullmatch(each)), "")
    for name, suffix in _splits(_BRACKETS.sub(" ", text).strip(), column.units):
        if rank := column.rank(name):
            return rank, suffix or unit, remark
    keys = [key for each in (*inside, text) if (key := unit_key(each)) and key in column.units]
    return (1, column.units[keys[0]], "") if keys and column.by_unit else None


def _splits(text: str, units: Units) -> Iterator[tuple[str, Unit | None]]:
    """`text` whole, then as each pair of a name and a unit that it could be."""
    yield text, None
    for cut in range(1, len(text) if units else 0):
        if (key := unit_key(text[cut:])) and key in units:
            yield text[:cut], units[key]
