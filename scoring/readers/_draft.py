"""What a reader has been told about a file, and what it has made of it so far."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction

from scoring.exact import fixed
from scoring.findings import Problem, Warn
from scoring.readers.headings import word_key
from scoring.readers.text import fold
from scoring.reading import SETTINGS, VALUE_WORDS, Choice, Option, ReadAs, Reading, Show, Sketch
from scoring.text import COMMA, Text, excerpt

NONE = "none"
SKETCH_POINTS = 400

_ROWS_SHOWN, _CELLS_SHOWN, _MOST_OPTIONS, _LONGEST_VALUE = 5, 40, 200, 120
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda text: " ".join(fold(text).casefold().split()),
    word_key,
    lambda text: word_key(re.split(r"[(\[,]", fold(text))[0]),
)
_COLUMN = Text("Column {n}", "第 {n} 列")
_SETTLE = Text("Say which one is meant, or delete the others.", "请指明应使用哪一项，或删除其余各项。")


def unsure(what: Text) -> Problem:
    """A refusal that `read_as` can lift."""
    return Problem(Text("{what} {settle}", "{what}{settle}").format(what=what, settle=_SETTLE), code="ambiguous")


def find_name(name: str, names: Sequence[str]) -> int | None:
    """The one of `names` that `name` spells, at the strictest spelling that finds any."""
    for spelt in _SPELLINGS:
        if (wanted := spelt(name)) and (found := [at for at, each in enumerate(names) if spelt(each) == wanted]):
            return found[0] if len(found) == 1 else None
    return None


@dataclass(frozen=True)
class Header:
    """A row of headings, blank where there are none. A workbook's table may start `left` columns in."""

    cells: Sequence[str]
    left: int = 0

    def index(self, told: str | int) -> int | None:
        if isinstance(told, str):
            return find_name(told, self.cells)
        return told - 1 - self.left if 0 < told - self.left <= len(self.cells) else None

    def value(self, index: int) -> str | int:
        """How `read_as` names a column: by its heading where that is safe."""
        cell = " ".join(self.cells[index].split())
        safe = len(cell) <= _LONGEST_VALUE and cell.isprintable() and not fold(cell).isdigit() and cell != NONE
        return cell if safe and self.index(cell) == index else index + 1 + self.left

    def name(self, index: int) -> Text:
        number, cell = _COLUMN.format(n=index + 1 + self.left), excerpt(self.cells[index], 60)
        if isinstance(self.value(index), str):
            return Text.of(cell)
        return Text("{cell} ({number})", "{cell}（{number}）").format(cell=cell, number=number) if cell else number

    def names(self, indexes: Iterable[int]) -> Text:
        quoted = [Text("“{name}”", "“{name}”").format(name=self.name(index)) for index in list(indexes)[:13]]
        return COMMA.join([*quoted[:12], *["…"] * (len(quoted) > 12)])


@dataclass
class Draft:
    """`by_role` if the reading depends on what the file is handed in as, such as a plan or a drive."""

    read_as: ReadAs = field(default_factory=dict)
    warn: Warn = lambda finding: None
    choices: dict[str, Choice] = field(default_factory=dict)
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    facts: dict[Text, Text] = field(default_factory=dict)
    sketch: Sketch | None = None
    by_role: bool = False

    def quote(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.headings = [excerpt(cell, 60) for cell in headings[:_CELLS_SHOWN]]
        self.rows = [[excerpt(cell) for cell in row[:_CELLS_SHOWN]] for row in rows[:_ROWS_SHOWN]]

    def offer(self, key: str, options: Sequence[Option], taken: str | int | None, *, is_open: bool = False) -> None:
        self.choices[key] = Choice(key, SETTINGS[key], options[:_MOST_OPTIONS], None if is_open else taken, is_open)

    def offer_column(
        self, key: str, header: Header, found: Sequence[int], *, is_open: bool = False, optional: bool = False
    ) -> None:
        """`found` is the column taken, or else the candidates, which are listed first."""
        indexes = list(dict.fromkeys([*found, *range(len(header.cells))]))[: _MOST_OPTIONS - 1]
        options = [Option(header.value(at), header.name(at)) for at in (indexes if is_open else sorted(indexes))]
        options += [Option(NONE, VALUE_WORDS[NONE])] * optional
        self.offer(key, options, header.value(found[0]) if len(found) == 1 else None, is_open=is_open)

    def pick(self, key: str, names: Sequence[str], file: str) -> int | None:
        """The sheet or list that `read_as` names, by its name or its number; None if it names none."""
        if (told := self.read_as.get(key)) is None:
            return None
        at = find_name(str(told), names)
        at = Header(names).index(told) if at is None else at
        self.offer_names(key, names, at)
        if at is None:
            what = Text("{file} has no “{told}”, only {names}.", "{file} 中没有“{told}”，只有{names}。")
            listed = COMMA.join(f"“{excerpt(name)}”" for name in names[:12])
            raise unsure(what.format(file=file, told=excerpt(told), names=listed))
        return at

    def offer_names(self, key: str, names: Sequence[str], taken: int | None) -> None:
        """Open if none is `taken`. One that is named by digits is picked by that name, since names come first."""
        values = [int(name) if name.isdecimal() else Header(names).value(at) for at, name in enumerate(names)]
        options = [Option(value, Text.of(excerpt(name) or value)) for value, name in zip(values, names, strict=True)]
        self.offer(key, options, None if taken is None else values[taken], is_open=taken is None)

    def note(self, label: Text, value: object) -> None:
        self.facts[label] = Text.of(value)

    def note_span(self, first: str, last: str, seconds: Fraction | None) -> None:
        span = Text("{first} to {last}", "{first} 至 {last}").format(first=excerpt(first), last=excerpt(last))
        self.note(Text("Times", "起止时间"), span)
        if seconds is not None:
            self.note(Text("Duration", "时长"), Text("{n} min", "{n} 分钟").format(n=fixed(seconds / 60, 1)))

    def reading(self) -> Reading:
        choices = [self.choices[key] for key in SETTINGS if key in self.choices]
        return Reading(choices, self.headings, self.rows, list(self.facts.items()), self.sketch)


@contextmanager
def drafting(read_as: ReadAs | None, warn: Warn, show: Show | None) -> Iterator[Draft]:
    """Shows the reading when the block ends, also if it refuses the file."""
    draft = Draft(read_as or {}, warn)
    try:
        yield draft
    finally:
        if show and (draft.choices or draft.rows or draft.facts):
            show(draft.reading())
