"""A cabin sensor's log: a time column, and one value or three axes."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

from scoring.exact import fixed
from scoring.findings import Finding, Problem, Warn
from scoring.readers import _header, _log_columns
from scoring.readers._draft import NONE, SKETCH_POINTS, Draft, Header, unsure
from scoring.readers._log_columns import DATE as _DATE
from scoring.readers._log_columns import TIME as _TIME
from scoring.readers._memo import Packed, remembered
from scoring.readers.headings import Heading, find_headings
from scoring.readers.numbers import Unit, decimal_marks, parse_number, split_unit, unit_key
from scoring.readers.sheets import MAX_TABLE_BYTES, Sheet
from scoring.readers.table import (
    NO_HEADER,
    SUMMARY_ROWS,
    Column,
    Row,
    Table,
    _take,
    _without_descriptions,
    find_table,
    no_header,
    only_table,
    open_sheets,
    without_comments,
    without_summaries,
)
from scoring.readers.times import NotATime, Notation, Style, Timeline, nearest_day, read_times
from scoring.reading import ReadAs, Show, Sketch
from scoring.text import COMMA, Text, excerpt

_MAX_CLOCK_STEP_BACK_S = 6 * 3600
_MIDNIGHT = re.compile(r"[ T]00?:00(?::00)?$")
_NO_READING = ("", "nan", "null", "none")
_IN_G = re.compile(r"gf[xyz]|gftotal|tgf|g.?force.*", re.IGNORECASE)
_CLOSING_SUMMARY = re.compile(r"#.*(?:whole log period|summary|statistics|汇总|统计)", re.IGNORECASE)
_HOTTEST_CABIN_C = 60
_HARDEST_SHAKING = 100


@dataclass(frozen=True)
class Quantity:
    """What a log records. A reading outside `possible`, in the base unit, is refused."""

    column: Column
    possible: tuple[int, int]
    axes: tuple[Column, ...] = ()


TEMPERATURE = Quantity(_log_columns.TEMPERATURE, (-100, 200))
NOISE = Quantity(_log_columns.NOISE, (0, 200))
VIBRATION = Quantity(_log_columns.ACCELERATION, (-10_000, 10_000), _log_columns.AXES)


@dataclass(frozen=True)
class Log:
    """In order of time. A reading has one value, or three for three axes, in the quantity's base unit."""

    times: Timeline
    readings: Sequence[tuple[Fraction, ...]]


def read_log(
    path: Path, quantity: Quantity, warn: Warn, read_as: ReadAs | None = None, show: Show | None = None
) -> Log:
    return remembered(
        path,
        MAX_TABLE_BYTES,
        ["log", quantity.column.names, quantity.possible, len(quantity.axes)],
        lambda draft: _read(path, quantity, draft),
        (_pack, _unpack),
        read_as=read_as,
        warn=warn,
        show=show,
    )


def _read(path: Path, quantity: Quantity, draft: Draft) -> Log:
    (table, columns), warn = _find(path, quantity, draft), draft.warn
    last, needed = table.rows[-1], max(heading.index for heading in table.headings.values())
    if table.sheet.delimiter and len(table.rows) > 2 and _header.is_datum(last.cells[0]) and len(last.cells) <= needed:
        table.left_out([last], "cut_short", Text("the file breaks off", "文件在此中断"), warn)
        table = replace(table, rows=table.rows[:-1])
    rows: list[Row] = []
    blanks: list[Row] = []
    for row in without_summaries(table, warn):
        has_reading = any(table.text(row, column).lower() not in _NO_READING for column in columns)
        (rows if has_reading or not _notation(_own_time(table, row)) else blanks).append(row)
    table.left_out(blanks, "blank_row", Text("no reading", "没有读数"), warn)
    only_table([replace(table, rows=rows)])
    _refuse_unlikely_unit(table, rows, columns, draft)
    times = _times(table, rows, columns, draft)
    if times.style.bare_clock and not _own_time(table, rows[0]).startswith("0"):
        message = Text(
            "{file}: times such as “{text}” were read as hours, minutes and seconds. If they are counted seconds, "
            "head the column “Time (s)”.",
            "{file}：“{text}”等时间已按时、分、秒读取。若为累计秒数，请把列名写成“时间(s)”。",
        )
        warn(Finding("clock_assumed", message.format(file=path.name, text=excerpt(_own_time(table, rows[0])))))
    readings = list(zip(*(_values(table, rows, column, quantity) for column in columns), strict=True))
    order = _order(table, rows, times, warn)
    log = Log(replace(times, seconds=[times.seconds[at] for at in order]), [readings[at] for at in order])
    _describe(log, table, columns, draft)
    draft.note_span(_own_time(table, rows[order[0]]), _own_time(table, rows[order[-1]]))
    return log


def _find(path: Path, quantity: Quantity, draft: Draft) -> tuple[Table, Sequence[Column]]:
    values = (quantity.column, *quantity.axes)
    offered = (_TIME, _DATE, *values)
    sheets = open_sheets(path, offered, draft=draft)

    def tables_with(columns: Sequence[Column], least: int) -> list[Table]:
        def enough(headings: Mapping[Column, Heading]) -> bool:
            return (_TIME in headings or _DATE in headings) and sum(each in headings for each in columns) >= least

        return [table for sheet in sheets if (table := find_table(sheet, (_TIME, _DATE, *columns), enough, draft))]

    try:
        if draft.read_as.get("value", NONE) != NONE:
            tables = tables_with([quantity.column], 1)
        elif any(draft.read_as.get(axis.key, NONE) != NONE for axis in quantity.axes):
            tables = tables_with(quantity.axes, 1)
        else:
            tables = (tables_with(quantity.axes, 3) if quantity.axes else []) or tables_with(values, 1)
    except Problem:
        _offer_the_rest(draft, values)
        raise
    if not tables and len(sheets) == 1 and (table := _by_position(sheets[0], quantity, draft)):
        order = COMMA.join(column.label for column, _ in sorted(table.headings.items(), key=lambda it: it[1].index))
        draft.warn(Finding("columns_assumed", NO_HEADER.format(file=path.name, order=order)))
        tables = [table]
    if not tables:
        needed = [replace(column, optional=False) for column in (_TIME, quantity.column)]
        problem = no_header(path, sheets, needed, draft, (_DATE, *quantity.axes))
        if quantity.axes and (value := draft.choices.get("value")):
            draft.choices["value"] = replace(value, options=draft.choices["x"].options)
        raise problem
    table = _before_summary(only_table(tables, draft), draft.warn)
    table = _without_descriptions(table, [column for column in table.headings if column.units], draft.warn)
    table, columns = _with_units(table, quantity, draft)
    _take(table, offered, draft)
    if sum(axis in table for axis in quantity.axes) == 2:
        what = Text(
            "there are two axes. Give all of X, Y and Z, or one value.",
            "只有两个轴的数据。请提供 X、Y、Z 三轴，或单列数值。",
        )
        raise table.problem(table.header, what)
    if len(columns) == 3 and draft.read_as.keys().isdisjoint(("value", "x", "y", "z")):
        _refuse_bare_axes(table, quantity, draft)
    return table, columns


def _offer_the_rest(draft: Draft, values: Sequence[Column]) -> None:
    """While the axes are in doubt, one column of values may be the answer, and the other way round."""
    if known := next((draft.choices[each.key] for each in values if each.key in draft.choices), None):
        for key in (each.key for each in values if each.key not in draft.choices):
            draft.offer(key, known.options, None)


def _before_summary(table: Table, warn: Warn) -> Table:
    """A sound level meter ends its log with a second table, for the whole period, under the same header."""
    first = table.rows[0].number
    marks = (row for row in table.sheet.rows[-20:] if row.number > first and _CLOSING_SUMMARY.match(row.cells[0]))
    if (mark := next(marks, None)) is None:
        return table
    table.left_out([row for row in table.rows if row.number > mark.number], "summary_row", SUMMARY_ROWS, warn)
    return replace(table, rows=[row for row in table.rows if row.number < mark.number])


def _with_units(table: Table, quantity: Quantity, draft: Draft) -> tuple[Table, Sequence[Column]]:
    """The columns to read. “X, Y, Z (g)” names the unit once for all three, and “gFx” is in g by its name."""
    axes = [axis for axis in quantity.axes if axis in table]
    columns = [quantity.column] if quantity.column in table and len(axes) < 3 else axes
    headings = dict(table.headings)
    stated = {headings[column].unit for column in columns} - {None}
    if not stated and quantity.axes and table.cells and _IN_G.fullmatch(table.cells[headings[columns[0]].index]):
        stated = {Unit(_log_columns.GRAVITY)}
    if len(stated) == 1 and "unit" not in draft.read_as:
        headings |= {column: replace(headings[column], unit=unit) for column in columns for unit in stated}
    return replace(table, headings=headings), columns


def _refuse_bare_axes(table: Table, quantity: Quantity, draft: Draft) -> None:
    """Beside a column of vibration that is not their length, a bare X, Y and Z may be a position."""
    axes = [table.headings[axis] for axis in quantity.axes]
    if not table.cells or any(axis.unit or len(table.cells[axis.index]) > 1 for axis in axes):
        return
    for _, other in find_headings(table.cells, [quantity.column]):
        rows = ([parse_number(_header.cell_of(row, each.index)) for each in (other, *axes)] for row in table.rows[:20])
        figures = [[float(each or 0) for each in row] for row in rows]
        if not all(math.isclose(abs(size), math.hypot(*parts), rel_tol=0.02, abs_tol=0.02) for size, *parts in figures):
            header = Header(table.cells, table.sheet.left)
            draft.offer_column("value", header, [other.index], is_open=True, optional=True)
            what = Text("{one} and the axes {axes} could both be the vibration.", "{one}和{axes}三轴都可能是振动数据。")
            names = {"one": header.names([other.index]), "axes": header.names(axis.index for axis in axes)}
            raise unsure(what.format(**names)).within(table.sheet.place(table.header))


def _refuse_unlikely_unit(table: Table, rows: Sequence[Row], columns: Sequence[Column], draft: Draft) -> None:
    """With no unit named, figures that are plainly not in the usual one: °F, gravity as 1, or a sensor's counts."""
    headings = [table.headings[column] for column in columns]
    cells = [[split_unit(table.text(row, column)) for column in columns] for row in rows[:: len(rows) // 200 + 1]]
    if any(each.unit or each.remark or each.unit_index for each in headings) or any(unit for _, unit in cells[0]):
        return
    sample = [[float(parse_number(number) or 0) for number, _ in row] for row in cells]
    sizes = [math.hypot(*reading) for reading in sample]
    steady = math.hypot(*map(median, zip(*sample, strict=True)))
    if columns[0] is _log_columns.TEMPERATURE and min(each[0] for each in sample) > _HOTTEST_CABIN_C:
        what = Text(
            "Every reading in {file} is over 60 °C, so it may be in °F.", "{file} 中的读数都高于 60 °C，单位可能是 °F。"
        )
    elif columns[0].units is not _log_columns.ACCELERATION.units or len(sample) < 10:
        return
    elif abs(steady - 1) < 0.1 and median(abs(size - 1) for size in sizes) < 0.1:
        what = Text(
            "The readings in {file} stay near 1, as gravity does in g.", "{file} 中的读数稳定在 1 附近，单位可能是 g。"
        )
    elif median(sizes) > _HARDEST_SHAKING:
        what = Text(
            "Most readings in {file} are over 100 m/s², so they may be in mg or a sensor's raw counts.",
            "{file} 中的读数大多超过 100 m/s²，单位可能是 mg，或是传感器的原始计数。",
        )
    else:
        return
    _header.offer_unit(draft, columns[0], None, is_open=True)
    advice = Text("{what} Name the unit in the heading, or at the desk.", "{what}请在表头中或提交台注明单位。")
    raise Problem(advice.format(what=what.format(file=table.sheet.file)), code="ambiguous")


def _by_position(sheet: Sheet, quantity: Quantity, draft: Draft) -> Table | None:
    """A log with no header: a time, or a date and a clock; one value or three; and perhaps their unit."""
    index, header = _header.likely_header(sheet)
    rows = without_comments(_header.below_header(sheet, index, header, ())[1])
    if index >= 0 or not rows or any(len(row.cells) > len(rows[0].cells) for row in rows):
        return None
    cells = list(rows[0].cells)
    has_unit = unit_key(cells[-1]) in quantity.column.units and bool(cells[-1])
    times = ["date", "time"] if ":" in "".join(cells[1:2]) else ["time"]
    figures = cells[len(times) : len(cells) - has_unit]
    if not _notation(" ".join(cells[: len(times)])) or any(parse_number(cell) is None for cell in figures):
        return None
    keys = {1: ["value"], 3: [axis.key for axis in quantity.axes]}.get(len(figures), [])
    keys = keys if draft.read_as.get("value", NONE) == NONE else []
    numbers = {key: at + sheet.left for at, key in enumerate([*times, *keys], 1)} | dict(draft.read_as)
    values = (quantity.column, *quantity.axes)
    found = _header.named(Header([""] * len(cells), sheet.left), (_TIME, _DATE, *values), Draft(numbers))
    if _TIME not in found or found.keys().isdisjoint(values) or not all(found.values()):
        return None
    units = {column: len(cells) - 1 for column in values if has_unit}
    headings = {column: replace(each[0], unit_index=units.get(column)) for column, each in found.items()}
    return Table(sheet, rows[0], {each: _header.with_told_unit(it, each, draft) for each, it in headings.items()}, rows)


def _notation(text: str) -> Notation | None:
    try:
        return read_times([text], decimal_mark=".").notation
    except NotATime:
        return None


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


def _times(table: Table, rows: Sequence[Row], columns: Sequence[Column], draft: Draft) -> Timeline:
    texts = [_own_time(table, row) for row in rows]
    undated: list[int] = []
    if _TIME in table and table.text(rows[0], _DATE) and _notation(texts[0]) is Notation.CLOCK:
        day = ""
        for at, row in enumerate(rows):
            day = _MIDNIGHT.sub("", table.text(row, _DATE)) or day
            undated += [] if table.text(row, _DATE) else [at]
            texts[at] = f"{day} {texts[at]}" if texts[at] else ""
    unit = table.headings[_TIME].unit if _TIME in table else None
    if _TIME in table and "time_unit" in draft.read_as:
        unit = table.unit(_TIME)
    marks = decimal_marks(table.text(row, column) for row in rows[:1000] for column in columns)
    try:
        times = read_times(texts, unit.scale if unit else None, marks.pop() if len(marks) == 1 else None)
    except NotATime as error:
        mixed = Text(
            "the time “{text}” is written differently from the first. Use one notation throughout.",
            "时间“{text}”的写法与第一条记录不同。请统一写法。",
        )
        unknown = Text(
            "“{text}” is not a time. Write 2026-05-01 09:00:00, 09:00:00 or seconds, or delete the row.",
            "“{text}”不是时间。请写成 2026-05-01 09:00:00、09:00:00 或秒数，或删除该行。",
        )
        either_way = Text(
            "the time “{text}” could be a decimal or have a thousands separator. Write it without separators.",
            "时间“{text}”既可能是小数，也可能带千位分隔符。请去掉千位分隔符。",
        )
        what = mixed if error.mixed else either_way if error.either_way else unknown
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


def _describe(log: Log, table: Table, columns: Sequence[Column], draft: Draft) -> None:
    base, seconds = columns[0].usual_units[0], log.times.seconds
    heading, unit = table.headings[columns[0]], draft.choices["unit"].taken or base
    if heading.unit_index or split_unit(table.text(table.rows[0], columns[0]))[1]:
        said = Text("As each row gives it", "按各行所注单位")
    else:
        said = Text.of(unit) if heading.unit else Text("{unit} (the file names none)", "{unit}（文件未注明）")
    draft.note(Text("Unit", "单位"), said.format(unit=unit))
    draft.note(Text("Readings", "读数个数"), f"{len(seconds):,}")
    length = Text("{minutes} min", "{minutes} 分钟").format(minutes=fixed((seconds[-1] - seconds[0]) / 60, 1))
    draft.note(Text("Duration", "时长"), length)
    shown = range(0, len(seconds), len(seconds) // SKETCH_POINTS + 1)
    values = (math.hypot(*log.readings[at]) if len(columns) > 1 else float(log.readings[at][0]) for at in shown)
    line = [
        [round(float(seconds[at] - seconds[0]), 3), round(value, 3)] for at, value in zip(shown, values, strict=True)
    ]
    draft.sketch = Sketch("plot", [line], unit=base)


def _pack(log: Log) -> Packed:
    def ratios(values: Sequence[Fraction]) -> list[int]:
        return [part for value in values for part in value.as_integer_ratio()]

    times = log.times
    style = asdict(times.style) | {"unit_s": times.style.unit_s and str(times.style.unit_s)}
    axes = [ratios(axis) for axis in zip(*log.readings, strict=True)]
    return [ratios(times.seconds), times.notation.value, times.zone_s, style, axes], b""


def _unpack(packed: Any, _: bytes) -> Log:
    def fractions(parts: Sequence[int]) -> list[Fraction]:
        pairs = list(zip(parts[::2], parts[1::2], strict=True))
        known = {pair: Fraction(*pair) for pair in set(pairs)}
        return [known[pair] for pair in pairs]

    seconds, notation, zone_s, style, axes = packed
    style = Style(**style | {"unit_s": style["unit_s"] and Fraction(style["unit_s"])})
    readings = list(zip(*map(fractions, axes), strict=True))
    return Log(Timeline(fractions(seconds), Notation(notation), zone_s, style), readings)
