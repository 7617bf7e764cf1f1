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
_UNIT_NOTE = re.compile(r"(?<!参赛|所属|报送|承办|主办)单位 ?(?:均?[为是]|[:=])|\bunits? ?[:=]")
_NOTE_WORDS = re.compile(r"[\u4e00-\u9fff]+|[^\u4e00-\u9fff\s,;。、:=()\[\]]+")
_NO_UNIT = re.compile(
    r"平均值?|均值|估[计算]值?|实测值?|舱内|[可必]填|可选|mean|avg|average|est\.?|estimated|cabin|optional"
)
_CHINESE = re.compile("[\u4e00-\u9fff]")


@dataclass(frozen=True, eq=False)
class Column:
    """`names` are the headings that mean this column, between `|`; case, spaces and punctuation do not matter.

    `vague` headings, such as `value`, count only if no other names the column; with `by_unit`, so does any heading
    in one of `units`, and so does one whose letters and digits match `pattern`. In a `whole` column, `1,200` is 1200.
    """

    label: Text
    names: str
    units: Units = field(default_factory=dict)
    optional: bool = False
    vague: str = ""
    by_unit: bool = False
    pattern: str = ""
    whole: bool = False

    @cached_property
    def _ranks(self) -> dict[str, int]:
        groups = ((1, self.vague), (2, self.names))
        return {word_key(name): rank for rank, names in groups for name in names.split("|") if word_key(name)}

    def rank(self, name: str) -> int:
        """2 for one of `names`, 1 for a vague one, else 0. The name may be given in both languages at once."""
        key = word_key(name)
        halves = ("".join(_CHINESE.findall(key)), _CHINESE.sub("", key))
        named = self._ranks.get(key) or min(self._ranks.get(half, 0) for half in halves)
        return named or int(bool(self.pattern and re.fullmatch(self.pattern, key)))


@dataclass(frozen=True)
class Heading:
    """`remark` is what stands in brackets and is neither a known unit nor the name again.

    `unit_index` is that of a column which gives each row's unit.
    """

    index: int
    unit: Unit | None = None
    remark: str = ""
    unit_index: int | None = None


def word_key(text: str) -> str:
    """Letters and digits alone, in lower case and half width."""
    return "".join(char for char in fold(text).casefold() if char.isalnum())


def find_headings(cells: Sequence[str], columns: Sequence[Column]) -> list[tuple[Column, Heading]]:
    """A column appears twice if two cells name it equally well."""
    matches = [
        (match[0], column, Heading(index, *match[1:]))
        for index, cell in enumerate(cells)
        if 0 < len(cell) <= _MAX_HEADING_CHARS and not cell[0].isdigit()
        for column in columns
        if (match := _match(cell, column))
    ]
    best: dict[Column, int] = {}
    found: dict[int, tuple[Column, Heading]] = {}
    for rank, column, heading in sorted(matches, key=lambda each: (-each[0], bool(each[2].remark))):
        if heading.index not in found and best.setdefault(column, rank) == rank:
            found[heading.index] = column, heading
    return [found[index] for index in sorted(found)]


def is_unit_row(cells: Sequence[str], header: Sequence[str], columns: Sequence[Column]) -> bool:
    """Whether the row under `header` gives only units."""
    known = {spelling for column in columns for spelling in column.units if spelling}
    keys = [unit_key(cell).strip("[]") for cell, name in zip_longest(cells, header) if cell and cell != name]
    return any(key in known for key in keys) and all(key in known or not re.search(r"\d", key) for key in keys)


def units_noted(lines: Sequence[str], column: Column) -> dict[Unit, str]:
    """The units that a note such as `单位：mm、g` or `单位：体长cm，体宽mm` could give `column`, as spelt there."""
    own: dict[Unit, str] = {}
    general: dict[Unit, str] = {}
    for line in (fold(line).lower() for line in lines):
        if not _UNIT_NOTE.search(line):
            continue
        named = False
        for word in _NOTE_WORDS.findall(_UNIT_NOTE.sub(" ", line)):
            if (key := unit_key(word)) and key in column.units:
                (own if named else general)[column.units[key]] = word
                named = False
            elif match := _match(word[-_MAX_HEADING_CHARS:], column):
                own |= {match[1]: word} if match[1] else {}
                named = not match[1]
    return own or general


def unit_above(rows: Sequence[Sequence[str]], index: int, column: Column) -> Unit | None:
    """The unit that ends a title, or an upper heading merged over cell `index`, such as `加速度(g)` over X, Y and Z."""
    for cells in reversed(rows):
        filled = [cell for cell in cells if cell]
        # A row such as `Range (g), 16` is a setting of the logger.
        if len(filled) > 1 and any(re.search(r"\d", _BRACKETS.sub("", fold(cell))) for cell in filled):
            continue
        over = fold(next(filter(None, reversed(cells[: index + 1])), "")).lower()[-_MAX_HEADING_CHARS:]
        key = next((unit_key(each[1]) for each in _BRACKETS.finditer(over) if each.end() == len(over)), "")
        if key and key in column.units:
            return column.units[key]
    return None


@lru_cache(maxsize=4096)
def _match(cell: str, column: Column) -> tuple[int, Unit | None, str] | None:
    text = fold(cell).lower()
    inside = [_UNIT_WORD.sub("", each.strip()) for each in _BRACKETS.findall(text)]
    unit = next((column.units[unit_key(each)] for each in inside if unit_key(each) in column.units), None)
    unknown = (each for each in inside if unit_key(each) not in column.units and not _NO_UNIT.fullmatch(each))
    remark = next((each for each in unknown if not column.rank(each)), "")
    outside = _BRACKETS.sub(" ", text).strip()
    if outside and any(column.rank(each) and column.rank(outside + each) == 2 for each in inside):
        return 2, unit, remark
    for name, suffix in _splits(outside, column.units):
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
