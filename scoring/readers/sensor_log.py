"""A cabin sensor's log: a time column, and one value or three axes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from scoring.findings import Finding, Warn
from scoring.readers.headings import Heading
from scoring.readers.numbers import CELSIUS, SECONDS, Units, parse_number, units
from scoring.readers.sheets import Sheet
from scoring.readers.table import (
    NO_HEADER,
    Column,
    Row,
    Table,
    find_table,
    no_header,
    only_table,
    open_sheets,
    without_comments,
    without_summaries,
)
from scoring.readers.times import NotATime, Notation, Timeline, nearest_day, parse_time, read_times
from scoring.text import Text, excerpt

_MAX_CLOCK_STEP_BACK_S = 6 * 3600
_MIDNIGHT = re.compile(r"[ T]00?:00(?::00)?$")
_ANY_VALUE = "value|values|reading|data|数值|值|读数|测量值|数据"
_GRAVITY = Fraction("9.80665")
_ACCELERATION = units(
    {
        "m/s² m/s/s mps2 ms2 ms-2 ms⁻² 米/秒² 米每二次方秒": 1,
        "g": _GRAVITY,
        "mg": _GRAVITY / 1000,
        "cm/s² gal": Fraction(1, 100),
        "mm/s²": Fraction(1, 1000),
    }
)
_SHAKING = "a|acc|accel|acceleration|linear acceleration|vib|vibration|加速度|振动|震动|振动加速度|震动加速度"

_TIME = Column(
    Text("time", "时间"),
    "time|date time|clock|时间|时刻|日期时间|采集时间|记录时间|采样时间|测量时间",
    SECONDS,
    optional=True,
    vague="t|ts|timestamp|epoch|unix time|elapsed|elapsed time|时间戳|经过时间|相对时间|用时|秒数"
    "|sample time|record time|log time|local time|utc time|system time|北京时间|系统时间|本地时间|运行时间|时间点",
    by_unit=True,
)
_DATE = Column(Text("date", "日期"), "date|日期", optional=True)


def _axis(letter: str) -> Column:
    axes = [letter + suffix for suffix in ("", "轴", "向", "方向", "轴向", " axis")]
    forms = [form for word in _SHAKING.split("|") for axis in axes for form in (word + axis, axis + word)]
    names = "|".join([*axes, *forms])
    return Column(Text.of(letter.upper()), names, _ACCELERATION, optional=True)


@dataclass(frozen=True)
class Quantity:
    """What a log records. A reading outside `possible`, in the base unit, is refused."""

    column: Column
    possible: tuple[int, int]
    axes: tuple[Column, ...] = ()


def _value(label: Text, names: str, unit: Units, vague: str = "") -> Column:
    return Column(label, names, unit, optional=True, vague=f"{_ANY_VALUE}|{vague}", by_unit=True)


TEMPERATURE = Quantity(
    _value(
        Text("temperature", "温度"),
        "temperature|temp|cabin temperature|cabin temp|温度|温度值|舱内温度|舱温",
        CELSIUS,
        "t|环境温度",
    ),
    (-100, 200),
)
NOISE = Quantity(
    _value(
        Text("noise", "噪声"),
        "noise|noise level|sound level|sound|spl|噪声|噪音|噪声值|噪音值|舱内噪声|声级|声压级",
        units({"dB dB(A) A dB(C) dB(Z) dBSPL 分贝": 1}),
        "level|leq|laeq|laf|las|la",
    ),
    (0, 200),
)
VIBRATION = Quantity(
    _value(Text("acceleration", "加速度"), f"{_SHAKING}|振动值|合加速度|magnitude", _ACCELERATION),
    (-10_000, 10_000),
    tuple(map(_axis, "xyz")),
)


@dataclass(frozen=True)
class Log:
    """In order of time. A reading has one value, or three for three axes, in the quantity's base unit."""

    times: Timeline
    readings: Sequence[tuple[Fraction, ...]]


def read_log(path: Path, quantity: Quantity, warn: Warn) -> Log:
    table, columns = _find(path, quantity, warn)
    rows: list[Row] = []
    blanks: list[Row] = []
    for row in without_summaries(table, warn):
        timed = any(table.text(row, column) for column in columns) or parse_time(_own_time(table, row)) is None
        (rows if timed else blanks).append(row)
    table.left_out(blanks, "blank_row", Text("no reading", "没有读数"), warn)
    only_table([replace(table, rows=rows)])
    times = _times(table, rows)
    if times.style.bare_clock and not _own_time(table, rows[0]).startswith("0"):
        message = Text(
            "{file}: times such as “{text}” were read as hours, minutes and seconds. If they are counted seconds, "
            "head the column “Time (s)”.",
            "{file}：“{text}”等时间已按时、分、秒读取。若为累计秒数，请把列名写成“时间(s)”。",
        )
        warn(Finding("clock_assumed", message.format(file=path.name, text=excerpt(_own_time(table, rows[0])))))
    readings = list(zip(*(_values(table, rows, column, quantity) for column in columns), strict=True))
    order = _order(table, rows, times, warn)
    return Log(replace(times, seconds=[times.seconds[at] for at in order]), [readings[at] for at in order])


def _find(path: Path, quantity: Quantity, warn: Warn) -> tuple[Table, Sequence[Column]]:
    values = (quantity.column, *quantity.axes)
    columns = (_TIME, _DATE, *values)

    def enough(headings: Mapping[Column, Heading]) -> bool:
        return (_TIME in headings or _DATE in headings) and any(column in headings for column in values)

    sheets = open_sheets(path, columns)
    tables = [table for sheet in sheets if (table := find_table(sheet, columns, enough))]
    if not tables and len(sheets) == 1 and (table := _by_position(sheets[0], quantity)):
        warn(Finding("columns_assumed", NO_HEADER.format(file=path.name, order=Text("time, value", "时间、读数"))))
        tables = [table]
    if not tables:
        raise no_header(path, sheets, [replace(column, optional=False) for column in (_TIME, quantity.column)])
    table = only_table(tables)
    axes = [axis for axis in quantity.axes if axis in table]
    if len(axes) == 2:
        what = Text(
            "there are two axes. Give all of X, Y and Z, or one value.",
            "只有两个轴的数据。请提供 X、Y、Z 三轴，或单列数值。",
        )
        raise table.problem(table.header, what)
    if len(axes) == 3:
        # “X, Y, Z (g)” names the unit once for all three.
        stated = {table.headings[axis].unit for axis in axes} - {None}
        shared = {axis: replace(table.headings[axis], unit=unit) for axis in axes for unit in stated}
        return replace(table, headings={**table.headings, **shared}) if len(stated) == 1 else table, axes
    return table, [quantity.column] if quantity.column in table else axes


def _by_position(sheet: Sheet, quantity: Quantity) -> Table | None:
    """A log with no header at all, whose rows are a time and one value or three."""
    rows = without_comments(sheet.rows)
    first = next((row for row in rows[:5] if any(row.cells[1:])), None)
    if first is None or parse_time(first.cells[0]) is None or any(parse_number(c) is None for c in first.cells[1:]):
        return None
    columns = {2: [quantity.column], 4: quantity.axes}.get(len(first.cells))
    rows = rows[rows.index(first) :]
    above = [cell for row in sheet.rows[: sheet.rows.index(first)] for cell in row.cells if cell]
    if not columns or len(above) > 1 or any(len(row.cells) > len(first.cells) for row in rows):
        return None
    return Table(sheet, first, {column: Heading(at) for at, column in enumerate((_TIME, *columns))}, rows)


def _values(table: Table, rows: Sequence[Row], column: Column, quantity: Quantity) -> list[Fraction]:
    """A sensor repeats its values, so each is parsed once, unless each row has a unit of its own."""
    if table.headings[column].unit_index is not None:
        return [_reading(table, row, column, quantity) for row in rows]
    known: dict[str, Fraction] = {}
    for row in rows:
        if (text := table.text(row, column)) not in known:
            known[text] = _reading(table, row, column, quantity)
    return [known[table.text(row, column)] for row in rows]


def _reading(table: Table, row: Row, column: Column, quantity: Quantity) -> Fraction:
    value = table.number(row, column)
    if not quantity.possible[0] * value.denominator <= value.numerator <= quantity.possible[1] * value.denominator:
        what = Text(
            "{column} “{cell}” is impossible. Check its unit, or delete the row if the sensor failed.",
            "{column}“{cell}”不合理。请检查单位；若是传感器故障，请删除该行。",
        )
        raise table.problem(row, what, column)
    return value


def _own_time(table: Table, row: Row) -> str:
    return table.text(row, _TIME if _TIME in table else _DATE)


def _times(table: Table, rows: Sequence[Row]) -> Timeline:
    texts = [_own_time(table, row) for row in rows]
    undated: list[int] = []
    first = parse_time(texts[0])
    if _TIME in table and table.text(rows[0], _DATE) and first and first.notation is Notation.CLOCK:
        day = ""
        for at, row in enumerate(rows):
            day = _MIDNIGHT.sub("", table.text(row, _DATE)) or day
            undated += [] if table.text(row, _DATE) else [at]
            texts[at] = f"{day} {texts[at]}" if texts[at] else ""
    unit = table.headings[_TIME].unit if _TIME in table else None
    try:
        times = read_times(texts, unit.scale if unit else None)
    except NotATime as error:
        mixed = Text(
            "the time “{text}” is written differently from the first. Use one notation throughout.",
            "时间“{text}”的写法与第一条记录不同。请统一写法。",
        )
        unknown = Text(
            "“{text}” is not a time. Write 2026-05-01 09:00:00, 09:00:00 or seconds, or delete the row.",
            "“{text}”不是时间。请写成 2026-05-01 09:00:00、09:00:00 或秒数，或删除该行。",
        )
        what = mixed if error.mixed else unknown
        raise table.problem(rows[error.index], what, text=excerpt(texts[error.index])) from None
    # A date that is written once does not stop the clock from passing midnight.
    seconds = list(times.seconds)
    for at in undated:
        seconds[at] = nearest_day(seconds[at], seconds[at - 1])
    return replace(times, seconds=seconds)


def _order(table: Table, rows: Sequence[Row], times: Timeline, warn: Warn) -> Sequence[int]:
    """Newest first is an ordinary form. A counter that starts again, or a 12-hour clock, cannot be put in order."""
    seconds = times.seconds
    back = [at for at, (before, after) in enumerate(pairwise(seconds), 1) if after < before]
    if not back:
        return range(len(rows))
    if all(after <= before for before, after in pairwise(seconds)):
        return range(len(rows) - 1, -1, -1)
    shuffled = len(back) > max(1, len(rows) // 4)
    for at in back:
        counter = times.style.minutes_first or (times.notation is Notation.ELAPSED and not shuffled and at > 1)
        restarted = counter and seconds[at] <= seconds[0]
        if restarted or (times.notation is Notation.CLOCK and seconds[at - 1] - seconds[at] > _MAX_CLOCK_STEP_BACK_S):
            what = Text(
                "the time jumps back to “{text}”. Write full dates and times, or keep only the rows of this run.",
                "时间倒退到“{text}”。请写出完整的日期和时间，或只保留本次比赛的记录。",
            )
            raise table.problem(rows[at], what, text=excerpt(_own_time(table, rows[at])))
    message = Text(
        "{file}: the rows were put in order of time, from row {row} on.",
        "{file}：自第 {row} 行起时间顺序错乱，已按时间排序。",
    )
    warn(Finding("rows_sorted", message.format(file=table.sheet.file, row=rows[back[0]].number)))
    return sorted(range(len(rows)), key=seconds.__getitem__)
