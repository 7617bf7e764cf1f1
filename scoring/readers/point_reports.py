"""A table of reported positions, in WGS84 degrees."""

import math
from fractions import Fraction
from pathlib import Path

from scoring.compounds import Position
from scoring.findings import Finding, Problem, Warn
from scoring.readers._angles import parse_angle
from scoring.readers._choice import Wording
from scoring.readers._draft import SKETCH_POINTS, Draft, drafting
from scoring.readers.headings import Heading
from scoring.readers.numbers import parse_number, units
from scoring.readers.sheets import Sheet
from scoring.readers.table import (
    NO_HEADER,
    Column,
    Row,
    Table,
    _take,
    find_table,
    no_header,
    only_table,
    open_sheets,
    without_comments,
    without_summaries,
)
from scoring.readers.text import MEGABYTE
from scoring.reading import ReadAs, Show, Sketch
from scoring.text import Text

MAX_REPORTS = 1000
MAX_REPORTS_BYTES = 2 * MEGABYTE

_DEGREES = "° deg degrees 度 dd WGS84 WGS-84 CGCS2000"
_METRES_PER_DEGREE = 111_320
_FOUND = "casualty|victim|target|伤员|目标"
_ANOTHER_DATUM = "gcj|bd"
_THE_FINDER = "robot|vehicle|drone|uav|ugv|own|base|home|start|机器人|无人机|车辆|本机|起点|基站"
_LONGITUDE = Column(
    Text("longitude", "经度"),
    "longitude|lon|lng|long|经度|东经|伤员经度|目标经度",
    units({f"{_DEGREES} E": 1}),
    vague="x",
    wording=Wording(("longitude|long|lon|lng|经度",), _FOUND, _ANOTHER_DATUM, _THE_FINDER),
    key="lon",
)
_LATITUDE = Column(
    Text("latitude", "纬度"),
    "latitude|lat|纬度|北纬|伤员纬度|目标纬度",
    units({f"{_DEGREES} N": 1}),
    vague="y",
    wording=Wording(("latitude|lat|纬度",), _FOUND, _ANOTHER_DATUM, _THE_FINDER),
    key="lat",
)
_COLUMNS = (_LONGITUDE, _LATITUDE)
_SIDES = {_LONGITUDE: "EW", _LATITUDE: "NS"}


def read_reports(path: Path, warn: Warn, read_as: ReadAs | None = None, show: Show | None = None) -> list[Position]:
    """[longitude, latitude] for each row. A header with no rows says that nothing was found."""
    with drafting(read_as, warn, show) as draft:
        reports = _read(path, draft)
        draft.note(Text("Reports", "上报坐标数"), len(reports))
        if reports:
            (x0, y0), shown = reports[0], reports[:SKETCH_POINTS]
            east = _METRES_PER_DEGREE * math.cos(math.radians(y0))
            dots = [[round(float(x - x0) * east, 1), round(float(y - y0) * _METRES_PER_DEGREE, 1)] for x, y in shown]
            draft.sketch = Sketch("map", dots=dots)
        return reports


def _read(path: Path, draft: Draft) -> list[Position]:
    sheets, warn = open_sheets(path, _COLUMNS, MAX_REPORTS_BYTES, draft), draft.warn
    tables = [table for sheet in sheets if (table := find_table(sheet, _COLUMNS, draft=draft))]
    if not tables and len(sheets) == 1 and (table := _by_position(sheets[0], draft)):
        order = Text(", ", "、").join(column.label for column in table.headings)
        warn(Finding("columns_assumed", NO_HEADER.format(file=path.name, order=order)))
        tables = [table]
    if not tables:
        raise no_header(path, sheets, _COLUMNS, draft)
    if not any(table.rows for table in tables):
        _take(tables[0], _COLUMNS, draft)
        return []
    table = only_table(tables, draft)
    _take(table, _COLUMNS, draft)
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
    value = parse_angle(table.text(row, column), _SIDES[column])
    if value is None or abs(value) > most:
        what = Text(
            "“{cell}” is no {column}. Write WGS84 degrees, and check that the two columns are not swapped.",
            "“{cell}”不是{column}。请填写 WGS84 度数，并检查经纬度两列是否写反。",
        )
        blank = Text("the {column} is blank. Fill it in, or delete the row.", "{column}为空。请补填，或删除该行。")
        raise table.problem(row, what if table.text(row, column) else blank, column)
    return value


def _by_position(sheet: Sheet, draft: Draft) -> Table | None:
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
    numbers = {column.key: at + sheet.left for at, column in enumerate(order, start + 1)}
    if any(draft.read_as.get(key, number) != number for key, number in numbers.items()):
        return None
    return Table(sheet, rows[0], {column: Heading(at) for at, column in enumerate(order, start)}, rows)
