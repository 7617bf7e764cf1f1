"""A cabin sensor's log: a time column, and one value or three axes."""

import math
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

from scoring.findings import Finding, Warn
from scoring.readers import _header, _log_columns
from scoring.readers._draft import SKETCH_POINTS, Draft
from scoring.readers._log_columns import DATE as _DATE
from scoring.readers._log_columns import TIME as _TIME
from scoring.readers._log_table import find_log, notation_of, refuse_unlikely_unit
from scoring.readers._memo import Packed, remembered
from scoring.readers.headings import word_key
from scoring.readers.numbers import decimal_marks, split_unit
from scoring.readers.sheets import MAX_TABLE_BYTES
from scoring.readers.table import (
    Column,
    Row,
    Table,
    without_summaries,
)
from scoring.readers.times import NotATime, Notation, Style, Timeline, nearest_day, read_times
from scoring.reading import ReadAs, Show, Sketch
from scoring.text import COMMA, Text, excerpt

_MAX_CLOCK_STEP_BACK_S = 6 * 3600
_MIDNIGHT = re.compile(r"[ T]00?:00(?::00)?$")
_SOURCE = re.compile(
    "(?:sensor|channel|device|probe|metric|topic|传感器|通道|设备|探头|测点)(?:id|name|type|名称|编号|类型|号)?"
)
_NO_READING = ("", "nan", "null", "none")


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
    (table, columns), warn = find_log(path, quantity, draft), draft.warn
    last, needed = table.rows[-1], max(heading.index for heading in table.headings.values())
    if table.sheet.delimiter and len(table.rows) > 2 and _header.is_datum(last.cells[0]) and len(last.cells) <= needed:
        table.left_out([last], "cut_short", Text("the file breaks off", "文件在此中断"), warn)
        table = replace(table, rows=table.rows[:-1])
    rows: list[Row] = []
    blanks: list[Row] = []
    for row in without_summaries(table, warn):
        has_reading = any(table.text(row, column).lower() not in _NO_READING for column in columns)
        (rows if has_reading or not notation_of(_own_time(table, row)) else blanks).append(row)
    table.left_out(blanks, "blank_row", Text("no reading", "没有读数"), warn)
    if not rows:
        what = Text("{column} is blank in every row. Export the log again.", "所有行的{column}都为空。请重新导出记录。")
        raise table.problem(table.header, what, columns[0])
    _warn_of_sensors(table, rows, warn)
    refuse_unlikely_unit(table, rows, columns, draft)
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
    draft.note_span(
        _own_time(table, rows[order[0]]),
        _own_time(table, rows[order[-1]]),
        log.times.seconds[-1] - log.times.seconds[0],
    )
    return log


def _warn_of_sensors(table: Table, rows: Sequence[Row], warn: Warn) -> None:
    for at in (at for at, cell in enumerate(table.cells) if _SOURCE.fullmatch(word_key(cell))):
        if len(sensors := list(dict.fromkeys(filter(None, (_header.cell_of(row, at) for row in rows))))) > 1:
            message = Text(
                "{file} has rows of {sensors}, and all of them count. If only one is meant, delete the others' rows.",
                "{file} 中含有 {sensors} 的数据，均已计入。若只应采用其中之一，请删除其余各行。",
            )
            warn(
                Finding(
                    "several_sensors",
                    message.format(file=table.sheet.file, sensors=COMMA.join(map(excerpt, sensors[:4]))),
                )
            )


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
    if _TIME in table and table.text(rows[0], _DATE) and notation_of(texts[0]) is Notation.CLOCK:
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
