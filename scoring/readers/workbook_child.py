"""The child process of `workbook`: a workbook on standard input, its sheets as JSON on standard output."""

import json
import resource
import sys
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits; any more are the noise of binary arithmetic. Epoch microseconds need 16.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e20 else format(Decimal(f"{cell:.15g}"), "f")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).strip()


def _rows(sheet: CalamineSheet) -> list[tuple[int, list[str]]]:
    """A cell merged over several rows is repeated in each."""
    top, left = sheet.start or (0, 0)
    grid = [[_text(cell) for cell in row] for row in sheet.to_python()]
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if 0 <= first - top < len(grid) and 0 <= column - left < sheet.width:
            for row in grid[first - top + 1 : last - top + 1]:
                if any(row):
                    row[column - left] = grid[first - top][column - left]
    return [(number, row) for number, row in enumerate(grid, top + 1) if any(row)]


def _sheets(rows: int, columns: int, cells: int) -> list[tuple[str, list[tuple[int, list[str]]]]] | None:
    """None if the workbook is over a limit."""
    workbook, sheets = CalamineWorkbook.from_filelike(sys.stdin.buffer), []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            cells -= sheet.height * sheet.width
            if sheet.height > rows or sheet.width > columns or cells < 0:
                return None
            sheets.append((about.name, _rows(sheet)))
    return sheets


if __name__ == "__main__":
    memory_bytes, *limits = map(int, sys.argv[1:])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS refuses this limit.
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    json.dump(_sheets(*limits), sys.stdout)
