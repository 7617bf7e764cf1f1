"""The child process of `workbook`: a workbook on standard input, its sheets as JSON on standard output."""

import io
import json
import resource
import runpy
import sys
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def _text(cell: object) -> str:
    if isinstance(cell, float):
        # A spreadsheet shows 15 digits; any more are the noise of binary arithmetic. Epoch microseconds need 16.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e20 else format(Decimal(f"{cell:.15g}"), "f")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell).strip()


def _page(sheet: CalamineSheet, unseen: Any, limits: tuple[int, int, int]) -> tuple[list[Any], int] | None:
    """The sheet and its count of cells; None over a limit. A cell merged over several rows is repeated in each."""
    faults: dict[tuple[int, int], str] = unseen.faults if unseen else {}
    corners = [*faults, *filter(None, (sheet.start, sheet.end))] or [(0, 0)]
    (top, bottom), (left, right) = ((min(each), max(each) + 1) for each in zip(*corners, strict=True))
    cells = (bottom - top) * (right - left)
    if bottom - top > limits[0] or right - left > limits[1] or cells > limits[2]:
        return None
    grid = [[""] * (right - left) for _ in range(top, bottom)]
    first_row, first_column = sheet.start or (0, 0)
    for at, values in enumerate(sheet.to_python(), first_row - top):
        grid[at][first_column - left : first_column - left + len(values)] = map(_text, values)
    for (at, column), fault in faults.items():
        grid[at - top][column - left] = fault
    for (first, column), (last, _) in sheet.merged_cell_ranges or ():
        if top <= first < bottom and left <= column < right:
            for row in grid[first - top + 1 : last - top + 1]:
                if any(row):
                    row[column - left] = grid[first - top][column - left]
    rows = [(number, row) for number, row in enumerate(grid, top + 1) if any(row)]
    hidden_rows = [number for number, _ in rows if number - 1 in unseen.rows] if unseen else None
    hidden_columns = [at - left for at in range(left, right) if unseen and at in unseen.columns]
    return [sheet.name, rows, left, hidden_rows, hidden_columns], cells


def _sheets(rows: int, columns: int, cells: int) -> list[list[Any]] | None:
    """None if the workbook is over a limit."""
    data = sys.stdin.buffer.read()
    workbook, pages = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    # This script runs with none of the project on its path.
    unseen = runpy.run_path(str(Path(__file__).with_name("_workbook_xml.py")))["find_unseen"](data)
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            page = _page(workbook.get_sheet_by_name(about.name), unseen.get(about.name), (rows, columns, cells))
            if page is None:
                return None
            pages.append(page[0])
            cells -= page[1]
    return pages


if __name__ == "__main__":
    memory_bytes, *limits = map(int, sys.argv[1:])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # macOS refuses this limit.
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    json.dump(_sheets(*limits), sys.stdout)
