"""How a file was read, for the desk to check with the team at hand. It holds nothing of the reference or the score."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from scoring.text import Text

ReadAs = Mapping[str, str | int]
"""What was settled for one file: a column by its heading or its number from 1, or a unit, under a `Choice.key`."""

SETTINGS = {
    "sheet": Text("Sheet", "工作表"),
    "hidden_rows": Text("Hidden rows", "隐藏行"),
    "list": Text("List of points", "轨迹点列表"),
    "lon": Text("Longitude", "经度"),
    "lat": Text("Latitude", "纬度"),
    "end_lon": Text("Longitude of a pass's end", "作业线终点经度"),
    "end_lat": Text("Latitude of a pass's end", "作业线终点纬度"),
    "time": Text("Time", "时间"),
    "time_unit": Text("Unit of time", "时间单位"),
    "date": Text("Date", "日期"),
    "number": Text("Number", "编号"),
    "value": Text("Reading", "读数"),
    "x": Text("X axis", "X 轴"),
    "y": Text("Y axis", "Y 轴"),
    "z": Text("Z axis", "Z 轴"),
    "unit": Text("Unit", "单位"),
    "species": Text("Species", "鱼种"),
    "pool": Text("Pool", "养殖池"),
    "count": Text("Count", "数量"),
    "length": Text("Length", "体长"),
    "length_unit": Text("Unit of length", "体长单位"),
    "width": Text("Width", "体宽"),
    "width_unit": Text("Unit of width", "体宽单位"),
    "weight": Text("Weight", "体重"),
    "weight_unit": Text("Unit of weight", "体重单位"),
}
"""The keys of `ReadAs` that the readers of paths and tables know."""
VALUE_WORDS = {
    "none": Text("None", "无"),
    "include": Text("Count them", "计入"),
    "omit": Text("Leave them out", "不计入"),
    "degrees": Text("decimal degrees", "十进制度"),
    "metres": Text("metres", "米"),
    "radians": Text("radians", "弧度"),
}
"""The values of `ReadAs` that are neither a heading nor a unit's sign."""


@dataclass(frozen=True)
class Option:
    value: str | int
    label: Text


@dataclass(frozen=True)
class Choice:
    """One thing that `read_as` can settle. `taken` is None if the reader took nothing; `open` if it must be told."""

    key: str
    label: Text
    options: Sequence[Option]
    taken: str | int | None = None
    open: bool = False

    def dump(self) -> dict[str, Any]:
        options = [{"value": each.value, "label": each.label.dump()} for each in self.options]
        return {"key": self.key, "label": self.label.dump(), "options": options, "taken": self.taken, "open": self.open}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Choice:
        options = [Option(each["value"], Text.load(each["label"])) for each in stored["options"]]
        return cls(stored["key"], Text.load(stored["label"]), options, stored["taken"], stored["open"])


@dataclass(frozen=True)
class Sketch:
    """A few hundred [x, y] at most. A map is in metres, east and north; a plot is seconds against `unit`."""

    kind: Literal["map", "plot"]
    lines: Sequence[Sequence[Sequence[float]]] = ()
    dots: Sequence[Sequence[float]] = ()
    unit: str = ""

    def dump(self) -> dict[str, Any]:
        lines = [[list(point) for point in line] for line in self.lines]
        return {"kind": self.kind, "lines": lines, "dots": [list(dot) for dot in self.dots], "unit": self.unit}


@dataclass(frozen=True)
class Reading:
    """`rows` are the file's first, as written. `facts` are labelled: its form, units, count and time span."""

    choices: Sequence[Choice] = ()
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    facts: Sequence[tuple[Text, Text]] = ()
    sketch: Sketch | None = None

    def dump(self) -> dict[str, Any]:
        return {
            "choices": [choice.dump() for choice in self.choices],
            "headings": list(self.headings),
            "rows": [list(row) for row in self.rows],
            "facts": [[label.dump(), value.dump()] for label, value in self.facts],
            "sketch": self.sketch.dump() if self.sketch else None,
        }

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Reading:
        return cls(
            [Choice.load(choice) for choice in stored["choices"]],
            stored["headings"],
            stored["rows"],
            [(Text.load(label), Text.load(value)) for label, value in stored["facts"]],
            Sketch(**stored["sketch"]) if stored["sketch"] else None,
        )


Show = Callable[[Reading], None]
