"""What the parts of the path reader hand to each other, and how they point at a place in the file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from scoring.findings import Finding, Problem
from scoring.readers._draft import Draft
from scoring.readers.text import MEGABYTE
from scoring.site import Floats
from scoring.text import Text

MAX_PATH_BYTES = 128 * MEGABYTE
MAX_POINTS = 1_000_000


class Cell(NamedTuple):
    """One value as written. `at` is its offset in the text, or its row in a table."""

    text: str
    at: int


@dataclass(slots=True)
class Group:
    """A list, or with `keys` a mapping."""

    items: list[Node]
    at: int
    keys: list[Cell] | None = None


Node = Cell | Group


class Record(NamedTuple):
    x: Cell
    y: Cell
    number: Cell | None = None
    time: Cell | None = None


@dataclass
class Source:
    """A file being read. `near` is the site's [longitude, latitude], which tells coordinates from other numbers.

    Parsers note in `skipped` and `cut_short` what they left out. A table has no `text`. A `planned` path is the one
    that targets belong to. `remarks` are further warnings, and an `irregular` file is not for the fast way.
    """

    name: str
    text: str
    near: tuple[float, float]
    skipped: list[int] = field(default_factory=list)
    cut_short: bool = False
    draft: Draft = field(default_factory=Draft)
    planned: bool = False
    remarks: list[Finding] = field(default_factory=list)
    irregular: bool = False

    def fresh(self, text: str) -> Source:
        return replace(self, text=text, skipped=[], cut_short=False, remarks=[], irregular=False)

    def place(self, at: int, point: object = None) -> Text:
        line = self.text.count("\n", 0, at) + 1 if self.text else at
        if point is None:
            return Text("{name}, line {line}", "{name} 第 {line} 行").format(name=self.name, line=line)
        where = Text("{name}, line {line}, point {point}", "{name} 第 {line} 行第 {point} 点")
        return where.format(name=self.name, line=line, point=point)

    def problem(self, at: int, what: Text, point: object = None) -> Problem:
        return Problem(what).within(self.place(at, point))

    def check_count(self, points: int) -> None:
        if points > MAX_POINTS:
            message = Text(
                "{name} has more than {most:,} points. Hand in only the part that covers the run.",
                "{name} 的轨迹点超过 {most:,} 个的上限。请只提交本次比赛的数据。",
            )
            raise Problem(message.format(name=self.name, most=MAX_POINTS), code="limit")


@dataclass(frozen=True)
class Points:
    """Coordinates in the file's order and units; NaN where there was no fix. `at` locates a row in the source.

    `numbers` and `times` are empty unless every point has one. `span` is the first and last time, if `times` are not.
    """

    xy: Floats
    at: Callable[[int], int]
    numbers: Sequence[str] = ()
    times: Sequence[str] = ()
    in_minutes: bool = False
    span: Sequence[str] = ()

    def place(self, source: Source, row: int) -> Text:
        return source.place(self.at(row), self.numbers[row] if self.numbers else row + 1)


class NoPath(Problem):
    def __init__(self, name: str) -> None:
        message = Text(
            "No path was found in {name}. Write it as {{1: longitude, latitude, time; 2: …}}, or as a YAML or JSON "
            "list of points, and check that it is the right file.",
            "{name} 中没有找到路径。请按 {{1: 经度, 纬度, 时间; 2: …}} 的格式或 YAML、JSON 点列表保存，"
            "并确认文件是否正确。",
        )
        super().__init__(message.format(name=name))
