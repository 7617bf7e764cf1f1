"""A track's standings as xlsx or CSV, in which no name can become a formula, a number or a date."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal

from competition.language import say
from judging.sheets.content.score_sheet import tie_of
from judging.standings.results import Stage, TrackResults
from scoring.exact import fixed
from scoring.text import Text

Cell = str | int | Decimal | None

_HEADINGS = (
    Text("Division", "组别"),
    Text("Rank", "名次"),
    Text("Team", "队伍"),
    Text("Organisation", "单位"),
    Text("Status", "状态"),
    Text("Total", "总分"),
)
_TAKEN_FOR_A_VALUE = re.compile(
    r"\s*([=+\-@'#].*|[\d\s.,:/%$¥()年月日eE+-]*\d[\d\s.,:/%()年月日eE+-]*|true|false)", re.I | re.S
)


def as_csv(results: TrackResults) -> bytes:
    """With a byte order mark, without which Excel and WPS would not read it as UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in _rows(results))
    return text.getvalue().encode("utf-8-sig")


def as_xlsx(results: TrackResults) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title = say(Text("Standings", "排名"))
    sheet.freeze_panes = "D2"
    for row_number, row in enumerate(_rows(results), 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(row_number, column, _printable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
            elif isinstance(value, Decimal):
                cell.number_format = "0.00"
            if row_number == 1:
                cell.font = Font(bold=True)
            size = sheet.column_dimensions[cell.column_letter]
            size.width = min(50, max(size.width, len(str(value or "").encode("gb18030")) + 2))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _rows(results: TrackResults) -> Iterator[list[Cell]]:
    rulebook = results.setup.rulebook
    standing = say(Text("final", "已定榜") if results.state["final"] else Text("provisional", "暂定"))
    lines = [f"{line.key} {say(line.label)}" for line in rulebook.lines]
    yield [*map(say, _HEADINGS), *lines, say(Text("Result is", "成绩状态")), say(Text("Equal totals", "同分处理"))]
    for result in results.teams:
        row, division = result.row, result.team["division"]
        points: list[Cell] = [None] * (len(lines) + 1)
        if row.sheet:
            points = [Decimal(fixed(each.value)) for each in (row.sheet.total, *row.sheet.lines)]
        yield [
            say(rulebook.divisions.get(division, Text.of(division))) if division else None,
            row.rank,
            result.team["name"],
            result.team["organisation"] or None,
            say(row.status.label if result.stage is Stage.SCORED else result.stage.label),
            *points,
            standing,
            say(tie) if (tie := tie_of(row)) else None,
        ]


def _guarded(cell: Cell) -> Cell:
    """CSV has no types. A leading apostrophe is the one mark that keeps such a cell text in every spreadsheet."""
    is_risky = isinstance(cell, str) and _TAKEN_FOR_A_VALUE.fullmatch(unicodedata.normalize("NFKC", cell))
    return f"'{cell}" if is_risky else cell


def _printable(text: str) -> str:
    """XML, and so xlsx, cannot hold a control character."""
    return re.sub("[\x00-\x1f\ufffe\uffff]", " ", text)
