"""A table of reported positions, in WGS84 degrees."""

import re
from fractions import Fraction
from pathlib import Path

from scoring.compounds import Position
from scoring.findings import Finding, Problem, Warn
from scoring.readers.headings import Heading
from scoring.readers.numbers import parse_number, units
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
from scoring.readers.text import MEGABYTE, fold
from scoring.text import Text

MAX_REPORTS = 1000
MAX_REPORTS_BYTES = 2 * MEGABYTE

_DEGREES = "° deg degrees 度 dd WGS84 WGS-84 CGCS2000"
_LONGITUDE = Column(
    Text("longitude", "经度"),
    "longitude|lon|lng|long|经度|东经|伤员经度|目标经度",
    units({f"{_DEGREES} E": 1}),
    vague="x",
)
_LATITUDE = Column(
    Text("latitude", "纬度"), "latitude|lat|纬度|北纬|伤员纬度|目标纬度", units({f"{_DEGREES} N": 1}), vague="y"
)
_COLUMNS = (_LONGITUDE, _LATITUDE)
_SIDES = {_LONGITUDE: {"E": 1, "东经": 1, "W": -1, "西经": -1}, _LATITUDE: {"N": 1, "北纬": 1, "S": -1, "南纬": -1}}
_ANGLE = re.compile(
    r"(?P<before>[ENWS]|[东西]经|[南北]纬)? ?(?P<sign>[+-]?)(?P<degrees>[\d.,]+) ?"
    r"(?:[°º度:] ?(?:(?P<minutes>[\d.,]+) ?(?:['′’分:] ?(?:(?P<seconds>[\d.,]+) ?(?:[\"″”秒]|''|′′)?)?)?)?)?"
    r" ?(?P<after>[ENWS])?"
)


def read_reports(path: Path, warn: Warn) -> list[Position]:
    """[longitude, latitude] for each row. A header with no rows says that nothing was found."""
    sheets = open_sheets(path, _COLUMNS, MAX_REPORTS_BYTES)
    tables = [table for sheet in sheets if (table := find_table(sheet, _COLUMNS))]
    if not tables and len(sheets) == 1 and (table := _by_position(sheets[0])):
        order = Text(", ", "、").join(column.label for column in table.headings)
        warn(Finding("columns_assumed", NO_HEADER.format(file=path.name, order=order)))
        tables = [table]
    if not tables:
        raise no_header(path, sheets, _COLUMNS)
    if not any(table.rows for table in tables):
        return []
    table = only_table(tables)
    if len(table.rows) > MAX_REPORTS:
        message = Text(
            "{file} has over {most} reports. Check that it is the right file.",
            "{file} 中的坐标超过 {most} 个。请确认文件是否正确。",
        )
        raise Problem(message.format(file=path.name, most=MAX_REPORTS), code="limit")
    for column in _COLUMNS:
        table.unit(column)  # Refuses another datum or unit, such as “经度（GCJ-02）”.
    rows = without_summaries(table, warn)
    blanks = [row for row in rows if "".join(row.cells).isdigit() and not any(table.text(row, c) for c in _COLUMNS)]
    table.left_out(blanks, "blank_row", Text("no position", "没有坐标"), warn)
    rows = [row for row in rows if row not in blanks]
    return [(_degrees(table, row, _LONGITUDE, 180), _degrees(table, row, _LATITUDE, 90)) for row in rows]


def _degrees(table: Table, row: Row, column: Column, most: int) -> Fraction:
    value = _angle(table.text(row, column), column)
    if value is None or abs(value) > most:
        what = Text(
            "“{cell}” is no {column}. Write WGS84 degrees, and check that the two columns are not swapped.",
            "“{cell}”不是{column}。请填写 WGS84 度数，并检查经纬度两列是否写反。",
        )
        blank = Text("the {column} is blank. Fill it in, or delete the row.", "{column}为空。请补填，或删除该行。")
        raise table.problem(row, what if table.text(row, column) else blank, column)
    return value


def _angle(text: str, column: Column) -> Fraction | None:
    """Decimal degrees, or degrees, minutes and seconds, with a sign or a side."""
    match = _ANGLE.fullmatch(" ".join(fold(text).upper().split())) if len(text) < 80 else None
    if match is None:
        return parse_number(text)
    side = match["before"] or match["after"]
    if side and (side not in _SIDES[column] or match["sign"]):
        return None
    value = Fraction(0)
    for name, share in (("degrees", 1), ("minutes", 60), ("seconds", 3600)):
        part = parse_number((match[name] or "0").replace(",", "."))
        if part is None or (share > 1 and part >= 60):
            return None
        value += part / share
    return -value if match["sign"] == "-" or _SIDES[column].get(side) == -1 else value


def _by_position(sheet: Sheet) -> Table | None:
    """No header, and two columns after an optional row number: only a longitude can be over 90."""
    rows = without_comments(sheet.rows)
    start = int(all(row.cells[0].isdigit() for row in rows))
    if not rows or any(len(row.cells) != start + 2 for row in rows):
        return None
    first = [parse_number(cell) for cell in rows[0].cells[start:]]
    over = [abs(value) > 90 for value in first if value is not None]
    if sorted(over) != [False, True]:
        return None
    order = _COLUMNS if over[0] else _COLUMNS[::-1]
    return Table(sheet, rows[0], {column: Heading(at) for at, column in enumerate(order, start)}, rows)
