"""Finds a sensor log's table, its columns and their unit. It reads no times and no readings."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from scoring.findings import Finding, Problem, Warn
from scoring.readers import _header, _log_columns
from scoring.readers._draft import NONE, Draft, Header, unsure
from scoring.readers._log_columns import DATE as _DATE
from scoring.readers._log_columns import TIME as _TIME
from scoring.readers.headings import Heading, find_headings
from scoring.readers.numbers import Unit, parse_number, split_unit, unit_key
from scoring.readers.sheets import Sheet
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
)
from scoring.readers.times import NotATime, Notation, read_times
from scoring.text import COMMA, Text

if TYPE_CHECKING:
    from scoring.readers.sensor_log import Quantity

_IN_G = re.compile(r"gf[xyz]|gftotal|tgf|g.?force.*", re.IGNORECASE)
_CLOSING_SUMMARY = re.compile(r"#.*(?:whole log period|summary|statistics|汇总|统计)", re.IGNORECASE)
_HOTTEST_CABIN_C = 60
_HARDEST_SHAKING = 100


def find_log(path: Path, quantity: Quantity, draft: Draft) -> tuple[Table, Sequence[Column]]:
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


def refuse_unlikely_unit(table: Table, rows: Sequence[Row], columns: Sequence[Column], draft: Draft) -> None:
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
    if not notation_of(" ".join(cells[: len(times)])) or any(parse_number(cell) is None for cell in figures):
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


def notation_of(text: str) -> Notation | None:
    try:
        return read_times([text], decimal_mark=".").notation
    except NotATime:
        return None
