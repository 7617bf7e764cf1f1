"""Rows as xlsx or CSV, in which no name can become a formula, a number or a date."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

from scoring.text import Text

Cell = str | int | Decimal | None
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
REHEARSAL = Text("Rehearsal: counts for nothing", "演练，不计成绩")

_TAKEN_FOR_A_VALUE = re.compile(
    r"\s*([=+\-@'#].*|[\d\s.,:/%$¥()年月日eE+-]*\d[\d\s.,:/%()年月日eE+-]*|true|false)", re.I | re.S
)


def csv_of(rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte order mark, without which Excel and WPS would not read it as UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_guarded(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def xlsx_of(rows: Iterable[Sequence[Cell]], title: str) -> bytes:
    """The first row has the headings. A `Decimal` shows the decimals that it has."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.active
    sheet.title = title
    sheet.freeze_panes = "D2"
    for row_number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(row_number, column, _printable(value) if isinstance(value, str) else value)
            if isinstance(value, str):
                cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
            elif isinstance(value, Decimal):
                cell.number_format = f"0.{'0' * len(f'{value:f}'.partition('.')[2])}".rstrip(".")
            if row_number == 1:
                cell.font = Font(bold=True)
            size = sheet.column_dimensions[cell.column_letter]
            size.width = min(50, max(size.width, len(str(value or "").encode("gb18030")) + 2))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _guarded(cell: Cell) -> Cell:
    """CSV has no types. A leading apostrophe is the one mark that keeps such a cell text in every spreadsheet."""
    is_risky = isinstance(cell, str) and _TAKEN_FOR_A_VALUE.fullmatch(unicodedata.normalize("NFKC", cell))
    return f"'{cell}" if is_risky else cell


def _printable(text: str) -> str:
    """XML, and so xlsx, cannot hold a control character."""
    return re.sub("[\x00-\x1f\ufffe\uffff]", " ", text)
