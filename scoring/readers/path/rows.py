"""A path as a table: under headings, or as bare rows of numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from scoring.readers.headings import Column, find_headings
from scoring.readers.path import names
from scoring.readers.path.layout import coordinate, find_pair
from scoring.readers.path.records import find_records, to_points
from scoring.readers.path.source import MAX_PATH_BYTES, Cell, Group, Node, NoPath, Points, Record, Source
from scoring.readers.sheets import Row, Sheet, read_sheets
from scoring.readers.table import Table, find_table, only_table
from scoring.readers.text import fold

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_WITH_CLOCK = re.compile(r"[-+]?\d+\.\d{3,}\xa0\d\d?:")


def read_rows(path: Path, source: Source) -> Points:
    sheets = [_clocks_apart(sheet) for sheet in read_sheets(path, _recognise, MAX_PATH_BYTES)]
    tables = [table for sheet in sheets if (table := find_table(sheet, names.COLUMNS))]
    if tables:
        return to_points(source, _under_headings(source, only_table(tables)))
    if not sheets:
        raise NoPath(source.name)
    titles = [Cell(sheet.name or "", 0) for sheet in sheets]
    records = find_records(source, Group([_bare(source, sheet) for sheet in sheets], 0, titles))
    if sheets[0].delimiter and len(records) > 1 and _lost_digits(sheets[0].rows[-1], records):
        source.cut_short = True
        records.pop()
    return to_points(source, records)


def _clocks_apart(sheet: Sheet) -> Sheet:
    if sheet.delimiter != " ":
        return sheet
    return replace(sheet, rows=[Row(row.number, _parted(row.cells)) for row in sheet.rows])


def _parted(cells: Sequence[str]) -> list[str]:
    """Between spaces, a clock is kept with the digits before it, which may be a coordinate and not a date."""
    return [part for cell in cells for part in (cell.split(maxsplit=1) if _WITH_CLOCK.match(cell) else [cell])]


def _recognise(cells: Sequence[str]) -> int:
    """Headings outweigh coordinates, which tell the delimiter of a table that has none."""
    numbers = sum(len(cell) > 7 and coordinate(_plain(cell)) is not None for cell in _parted(cells))
    return 10 * len(dict(find_headings(cells, names.COLUMNS))) + min(numbers, 2)


def _plain(cell: str) -> str:
    text = fold(cell).strip("()[];'")
    return text.replace(",", ".") if "," in text and _DECIMAL_COMMA.fullmatch(text) else text


def _under_headings(source: Source, table: Table) -> list[Record]:
    def cells(column: Column) -> list[Cell]:
        return [Cell(_plain(table.text(row, column)), row.number) for row in table.rows]

    absent = [None] * len(table.rows)
    numbers, times = (cells(column) if column in table else absent for column in (names.NUMBER, names.TIME))
    records = list(map(Record, cells(names.LONGITUDE), cells(names.LATITUDE), numbers, times))
    if table.sheet.delimiter and len(records) > 1 and _breaks_off(table.rows, records):
        source.cut_short = True
        records.pop()
    return records


def _breaks_off(rows: Sequence[Row], records: Sequence[Record]) -> bool:
    return _lost_digits(rows[-1], records) or len(rows[-1].cells) < len(rows[-2].cells)


def _lost_digits(last_row: Row, records: Sequence[Record]) -> bool:
    last, before = records[-1], records[-2]
    return any(
        cell.text == _plain(last_row.cells[-1]) and len(cell.text) < len(whole.text) - 3
        for cell, whole in ((last.x, before.x), (last.y, before.y))
    )


def _bare(source: Source, sheet: Sheet) -> Node:
    """Rows of words above the first point are titles."""
    points: list[Node] = []
    for row in sheet.rows:
        cells = [Cell(_plain(cell), row.number) for cell in row.cells]
        numeric = sum(coordinate(cell.text) is not None for cell in cells[:20])
        if not row.cells[0].startswith(("#", "//")) and (points or numeric > 1 or find_pair(cells, source.near)):
            points.append(Group([*cells], row.number))
    return Group(points, 0)
