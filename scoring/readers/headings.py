"""Tells which column a heading names, and in which unit: `体长（毫米）`, `length_mm`, `体长 Length / mm`."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import zip_longest

from scoring.readers._choice import Standing, Wording, has_word, is_rival, words_of
from scoring.readers.numbers import Unit, Units, unit_key
from scoring.readers.text import fold
from scoring.text import Text

_MAX_HEADING_CHARS = 160
_BRACKETS = re.compile(r"[(\[【〔]((?:[^()\[\]【】〔〕]|\([^()]*\))*)[)\]】〕]")
_UNIT_WORD = re.compile(r"^(?:单位|units?|in) ?[: ]")
_UNIT_NOTE = re.compile(r"(?<!参赛|所属|报送|承办|主办)单位 ?(?:均?[为是]|[:=])|\bunits? ?[:=]")
_NOTE_WORDS = re.compile(r"[\u4e00-\u9fff]+|[^\u4e00-\u9fff\s,;。、:=()\[\]]+")
_NO_UNIT = re.compile(
    r"平均值?|均值|估[计算]值?|实测值?|舱内|[可必]填|可选|mean|avg|average|est\.?|estimated|cabin|optional"
)
_FOREIGN_UNIT = re.compile(
    r"(?<![a-z])(?:inch(?:es)?|ft|lbs?|oz|lsb|adc|counts|m?v|pa|hz|centi|milli|x 10+|gcj|bd|in$)(?![a-z])"
    r"|英?[寸尺]|[磅两]|(?<![a-z])mm s(?![a-z]| 2)"
)
# Also an angle, or a current.
_SHARED_UNITS = ("度", "a")
_NO_HEADING = re.compile(r"\d(?!\d?[#号])|[\W\d]*$|.[^(\[]*(?:[=;\t|]|\d\.\d{3})")
_LISTED = (Standing.VAGUE, Standing.NAMED, Standing.PREFERRED)
_CHINESE = re.compile("[\u4e00-\u9fff]")


@dataclass(frozen=True, eq=False)
class Column:
    """`names` are the headings that mean this column, between `|`; case, spaces and punctuation do not matter.

    `vague` headings, such as `value`, count only if no other names the column; with `by_unit`, so does any heading
    in one of `units`, and so does one whose letters and digits match `pattern`. In a `whole` column, `1,200` is 1200.

    `wording` finds and ranks headings that qualify a name. Rivals whose cells are `alike` count as one. `key` and
    `unit_setting` are the keys of `read_as` that settle the column and its unit, for which `usual_units` are offered.
    """

    label: Text
    names: str
    units: Units = field(default_factory=dict)
    optional: bool = False
    vague: str = ""
    by_unit: bool = False
    pattern: str = ""
    whole: bool = False
    wording: Wording | None = None
    alike: Callable[[Sequence[str], Sequence[str]], bool] = operator.eq
    key: str = ""
    unit_setting: str = ""
    usual_units: tuple[str, ...] = ()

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
    """A column appears more than once if its headings do not make plain which is meant."""
    matches = [
        (match[0], column, Heading(index, *match[1:]))
        for index, cell in enumerate(cells)
        if _may_be_heading(cell)
        for column in columns
        if (match := _match(cell, column))
    ]
    matches.sort(
        key=lambda each: (-each[0], bool(each[2].remark), -len(each[1].wording.stems) if each[1].wording else 0)
    )
    best: dict[Column, Standing] = {}
    found: dict[int, tuple[Column, Heading]] = {}
    for standing, column, heading in matches:
        if heading.index not in found and is_rival(standing, best.setdefault(column, standing)):
            found[heading.index] = column, heading
    return [found[index] for index in sorted(found)]


def _may_be_heading(cell: str) -> bool:
    return len(cell) <= _MAX_HEADING_CHARS and not _NO_HEADING.match(cell)


def _heading_at(cells: Sequence[str], index: int, column: Column) -> Heading:
    """With the unit that it names, though it may not name `column`."""
    cell = cells[index][:_MAX_HEADING_CHARS]
    if match := _match(cell, column):
        return Heading(index, *match[1:])
    outside, unit, remark = _parts(cell, column)
    return Heading(index, unit or (_unit_among(outside, column) if " " in words_of(outside) else None), remark)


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
            elif (match := _match(word[-_MAX_HEADING_CHARS:], column)) and match[0] in _LISTED:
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
def _match(cell: str, column: Column) -> tuple[Standing, Unit | None, str] | None:
    outside, unit, remark = _parts(cell, column)
    inside = _BRACKETS.findall(fold(cell))
    rank, suffix = next(
        ((rank, it) for name, it in _splits(outside, column.units) if (rank := column.rank(name))), (0, None)
    )
    if outside and any((column.rank(each) or each.isdigit()) and column.rank(outside + each) == 2 for each in inside):
        rank, suffix = 2, None
    unit = suffix or unit
    stated = {unit_key(each) for each in (*inside, outside.rpartition(",")[2])} - {"", *_SHARED_UNITS}
    by_unit = column.by_unit and not stated.isdisjoint(column.units)
    wording, words = column.wording or Wording(), words_of(cell)
    unlisted = Standing.WEAK if wording.weak else Standing.LIKELY
    if rank:
        listed = Standing.NAMED if rank == 2 else max(Standing.VAGUE, unlisted) if by_unit else Standing.VAGUE
        if not column.wording:
            return listed, unit, remark
        # A listed name may hold any word, as `平均体长` does. It is what stands in brackets that can speak against it.
        standing = wording.standing(words_of(" ".join(_UNIT_WORD.sub("", each.lower()) for each in inside)), listed)
        # A bare `PV` does not say of what.
        is_preferred = standing is listed and words != "pv" and has_word(words, wording.preferred)
        return Standing.PREFERRED if is_preferred else standing, unit, remark
    qualifiers = wording.qualifiers(words, by_unit=by_unit) if by_unit or wording.stems else None
    if qualifiers is None:
        return None
    unit = unit or _unit_among(outside, column)
    foreign = _FOREIGN_UNIT.search(qualifiers)
    standing = wording.standing(re.sub(r"单位|\bunits? (?=\S)", "", qualifiers) if unit else qualifiers, unlisted)
    return standing, unit, remark or (foreign[0] if foreign else "")


def _parts(cell: str, column: Column) -> tuple[str, Unit | None, str]:
    """What stands outside the brackets, the unit inside them, and what else is in them."""
    text = fold(cell)
    inside = [_UNIT_WORD.sub("", each.strip().lower()) for each in _BRACKETS.findall(text)]
    unit = next((column.units[unit_key(each)] for each in inside if unit_key(each) in column.units), None)
    unknown = (each for each in inside if unit_key(each) not in column.units and not _NO_UNIT.fullmatch(each))
    remark = next((each for each in unknown if not column.rank(each) and not re.fullmatch(r"\d", each)), "")
    return _BRACKETS.sub(" ", text).strip(), unit, remark


def _unit_among(text: str, column: Column) -> Unit | None:
    """The last of the longest runs of words that spell a unit: `Temp, °F`, `accel_g_x`, `accel_m_s2`, `探头温度℉`."""
    words = words_of(
        re.sub("([\u4e00-\u9fff]+)", r" \1 ", text).replace("℉", " f").replace("℃", " c").replace("²", "2")
    ).split()
    known = {word_key(key): unit for key, unit in column.units.items() if key not in _SHARED_UNITS}
    runs = ("".join(words[at : at + size]) for size in (3, 2, 1) for at in range(len(words) - size, -1, -1))
    if unit := next((known[run] for run in runs if run in known), None):
        return unit
    last = words[-1] if words else ""
    return next((known[key] for key in sorted(known, key=len)[::-1] if not key.isascii() and last.endswith(key)), None)


def _splits(text: str, units: Units) -> Iterator[tuple[str, Unit | None]]:
    """`text` whole, then as each pair of a name and a unit that it could be."""
    yield text, None
    for cut in range(1, len(text) if units else 0):
        if (key := unit_key(text[cut:])) and key in units:
            yield text[:cut], units[key]
