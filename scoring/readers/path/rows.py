"""A path as a table: under headings, or as bare rows of numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from scoring.readers import _header
from scoring.readers._draft import Header
from scoring.readers.headings import Column, Heading, find_headings
from scoring.readers.path import _positions, names
from scoring.readers.path.layout import Pair, coordinate, find_pair
from scoring.readers.path.records import _or_no_fix, find_records, to_points
from scoring.readers.path.source import MAX_PATH_BYTES, Cell, Group, Node, NoPath, Points, Record, Source
from scoring.readers.sheets import HEADER_WITHIN_ROWS, Row, Sheet, read_sheets
from scoring.readers.table import Table, _body, _take, _without_descriptions, only_table
from scoring.readers.text import fold
from scoring.text import Text

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")
_WITH_CLOCK = re.compile(r"[-+]?\d+\.\d{3,}\xa0\d\d?:")


def read_rows(path: Path, source: Source) -> Points:
    return _read_sheets(source, read_sheets(path, _recognise, MAX_PATH_BYTES, source.draft))


def _read_sheets(source: Source, sheets: Sequence[Sheet]) -> Points:
    sheets = [_clocks_apart(sheet) for sheet in sheets]
    if tables := [table for sheet in sheets if (table := _headed(source, sheet))]:
        return to_points(source, _under_headings(source, _likeliest(source, tables)))
    if not sheets:
        raise NoPath(source.name)
    titles = [Cell(sheet.name or "", 0) for sheet in sheets]
    try:
        records = find_records(source, Group([_bare(source, sheet) for sheet in sheets], 0, titles))
    except NoPath:
        index, cells = _header.likely_header(sheets[0])
        if len(cells) > 1 and len(rows := sheets[0].rows[index + 1 :]) > 1:
            source.draft.quote(cells, [row.cells for row in rows[:5]])
            _positions.ask(source, Header(cells, sheets[0].left))
        raise
    for sheet in sheets:
        sheet._note_in(source.draft, ())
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


def _headed(source: Source, sheet: Sheet) -> Table | None:
    """The table under a header that names a position, or under any header if its figures are one or are told to be."""
    axes = {names.LONGITUDE, names.LATITUDE}
    best: tuple[tuple[int, int, bool], int] | None = None
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        found = dict(find_headings(row.cells, names.COLUMNS))
        if axes <= found.keys() and not any(map(_header.LONG_DECIMAL.search, row.cells)):
            plain = sum(axis.rank(row.cells[found[axis].index]) for axis in axes)
            merit = (len(found), plain, not _header.COMMENT.match(row.cells[0]))
            best = (merit, index) if best is None or merit > best[0] else best
    index, cells = (best[1], sheet.rows[best[1]].cells) if best else _header.likely_header(sheet)
    if best and index:
        cells = _with_upper_tier(sheet.rows[index - 1].cells, cells)
    sample = _sample(sheet.rows[index + 1 :])
    fits = index >= 0 and bool(sample) and len(cells) == len(sample[-1]) and all(cells)
    is_told = not source.draft.read_as.keys().isdisjoint(("lon", "lat")) and (index >= 0 or sheet.delimiter is None)
    # Words such as “target” over the only position speak against it.
    if best or is_told or (fits and _positions.candidates(cells, sample, source.near)):
        return _body(sheet, index, cells, names.COLUMNS)
    return None


def _with_upper_tier(upper: Sequence[str], cells: Sequence[str]) -> Sequence[str]:
    """`目标` and `实际`, each merged over a longitude and a latitude. A heading over both tiers fills its blank."""
    twice = {cell for cell in cells if cell and cells.count(cell) > 1}
    overs = [next(filter(None, reversed(upper[: at + 1])), "") for at in range(len(cells))]
    if sum(map(bool, upper)) < 2 or any(map(_header.is_datum, upper)):
        return cells
    return [
        f"{over} {cell}".strip() if cell in twice or not cell else cell for over, cell in zip(overs, cells, strict=True)
    ]


def _sample(rows: Sequence[Row]) -> list[list[str]]:
    spread = rows[:: len(rows) // _positions.SAMPLE_ROWS + 1]
    return [list(map(_plain, row.cells)) for row in (*rows[:5], *spread, *rows[-2:-1])]


def _likeliest(source: Source, tables: Sequence[Table]) -> Table:
    """A workbook may hold the plan and the drive, each on a sheet that says so."""
    source.draft.by_role |= len(tables) > 1
    titles = [table.sheet.name or "" for table in tables]
    ground = [at for at, title in enumerate(titles) if names.names_other_ground(title)]
    likeliest = [at for at in names.likeliest_lists(titles, planned=source.planned) if at not in ground]
    if len(tables) > 1 and len(likeliest) == 1 and tables[likeliest[0]].rows:
        return tables[likeliest[0]]
    return only_table(tables, source.draft)


def _under_headings(source: Source, table: Table) -> list[Record]:
    table, header = _without_descriptions(table, (), source.draft.warn), Header(table.cells, table.sheet.left)
    source.draft.quote(table.cells, [row.cells for row in table.rows[:5]])
    chosen = _positions.choose(source, header, _sample(table.rows), table.header.number)
    if chosen is None:
        _positions.ask(source, header)
        raise NoPath(source.name)
    indexes = [at for each in chosen.positions for at in (each.x, each.y)]
    _take(replace(table, headings={Column(Text.of(at), ""): Heading(at) for at in indexes}), (), source.draft)

    if other := chosen.other_rows:
        table = replace(table, rows=[row for row in table.rows if _plain(_header.cell_of(row, other[0])) != other[1]])

    def cells(at: int) -> list[Cell]:
        return [Cell(_plain(_header.cell_of(row, at)), row.number) for row in table.rows]

    absent = [None] * len(table.rows)
    numbers = absent if chosen.number is None or chosen.positions[1:] else cells(chosen.number)
    times = absent if chosen.time is None else cells(chosen.time)
    held = [list(map(Record, cells(each.x), cells(each.y), numbers, times)) for each in chosen.positions]
    if table.sheet.delimiter and len(table.rows) > 1 and _breaks_off(table.rows, held[-1]):
        source.cut_short = True
        held = [records[:-1] for records in held]
    return [_or_no_fix(record) for records in zip(*held, strict=True) for record in records]


def _breaks_off(rows: Sequence[Row], records: Sequence[Record]) -> bool:
    lost = bool(records[-1].x.text) and not records[-1].y.text and not rows[-1].cells[-1]
    return lost or _lost_digits(rows[-1], records) or len(rows[-1].cells) < len(rows[-2].cells)


def _lost_digits(last_row: Row, records: Sequence[Record]) -> bool:
    last, before = records[-1], records[-2]
    return any(
        cell.text and cell.text == _plain(last_row.cells[-1]) and len(cell.text) < len(whole.text) - 3
        for cell, whole in ((last.x, before.x), (last.y, before.y))
    )


def _bare(source: Source, sheet: Sheet) -> Node:
    """Rows of words above the first point are titles."""
    points: list[Node] = []
    pair: Pair | None = None
    for row in sheet.rows:
        cells = [Cell(_plain(cell), row.number) for cell in row.cells]
        numeric = sum(coordinate(cell.text) is not None for cell in cells[:20])
        for at in (pair.index_of_x, pair.index_of_x + 1) if pair else ():
            sheet._refuse_error(row, at)
        is_comment = row.cells[0].startswith("%") or _header.COMMENT.match(row.cells[0])
        if not is_comment and (points or find_pair(cells, source.near) or (numeric > 1 and _header._is_data(row))):
            pair = pair or find_pair(cells, source.near)
            points.append(Group([*cells], row.number))
    return Group(points, 0)
