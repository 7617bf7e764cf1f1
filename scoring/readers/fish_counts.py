"""The table of how many fish are in pools 2 and 3, with the pools as rows or as columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from scoring.exact import plain
from scoring.findings import Finding, Warn
from scoring.readers._draft import Draft, drafting
from scoring.readers.fish_columns import (
    COUNT,
    LENGTH,
    MAX_FISH_TABLE_BYTES,
    OTHER_POOL,
    POOL,
    SIZED_POOLS,
    SPECIES,
    figure_of,
    pool_named,
    pool_of,
)
from scoring.readers.headings import Heading, word_key
from scoring.readers.sheets import HEADER_WITHIN_ROWS, Sheet, read_sheets
from scoring.readers.table import (
    Column,
    Row,
    Table,
    _take,
    count_headings,
    find_table,
    no_header,
    only_table,
    without_comments,
    without_summaries,
)
from scoring.reading import ReadAs, Show
from scoring.text import Text

_COLUMNS = (POOL, COUNT, SPECIES, replace(LENGTH, optional=True, key=""))
_COUNT_WORDS = re.compile(r"[(（].*|鱼群|总体|总?数量|总数|估计|计数|尾数|counts?|fish|total", re.IGNORECASE)


def read_counts(
    path: Path, warn: Warn, read_as: ReadAs | None = None, show: Show | None = None
) -> Mapping[int, Fraction]:
    """By pool. A pool's rows are added up only if each is for another species."""
    with drafting(read_as, warn, show) as draft:
        counts = _read(path, draft)
        for pool in sorted(counts):
            draft.note(Text("Pool {n}", "{n} 号池").format(n=pool), plain(counts[pool]))
        return counts


def _read(path: Path, draft: Draft) -> Mapping[int, Fraction]:
    sheets, warn = read_sheets(path, _recognise, MAX_FISH_TABLE_BYTES, draft), draft.warn
    told = POOL.key in draft.read_as or COUNT.key in draft.read_as
    found = (_down(sheet, draft) or (None if told else _across(sheet) or _bare(sheet)) for sheet in sheets)
    tables = [table for table in found if table]
    if not tables:
        raise no_header(path, sheets, [replace(each, optional=False) for each in (POOL, COUNT)], draft)
    # One workbook may hold the species table too.
    table = only_table([table for table in tables if _COLUMNS[-1] not in table] or tables, draft)
    if table.cells:
        _take(table, _COLUMNS, draft)
    else:
        # The rows were made from the file's, so its cells are checked and shown as they stand.
        rows = [row for row in table.sheet.rows if row.number >= table.header.number]
        cells = {Column(COUNT.label, ""): Heading(at) for at in range(len(table.header.cells))}
        _take(Table(table.sheet, table.header, cells, rows), (), draft)
    if SPECIES not in table:
        table = replace(table, rows=[_plain_pool(table, row) for row in table.rows])
    counts: dict[int, Fraction] = {}
    seen: dict[int, set[str]] = {}
    pool, elsewhere = None, []
    for row in without_summaries(table, warn):
        pool, species = pool_of(table, row, pool), word_key(table.text(row, SPECIES))
        if pool not in SIZED_POOLS:
            elsewhere.append(row)
            continue
        if pool in seen and (not species or seen[pool] & {"", species}):
            what = Text("pool {pool} has a second count. Keep one.", "{pool} 号池的数量重复出现。请只保留一个。")
            raise table.problem(row, what, pool=pool)
        seen.setdefault(pool, set()).add(species)
        counts[pool] = counts.get(pool, 0) + figure_of(table, row, COUNT)
    table.left_out(elsewhere, "other_pool", OTHER_POOL, warn)
    for pool in (pool for pool in counts if len(seen[pool]) > 1):
        message = Text(
            "{file}: the counts of the species in pool {pool} were added up to {sum}.",
            "{file}：{pool} 号池各鱼种的数量已相加，合计 {sum}。",
        )
        warn(Finding("counts_added", message.format(file=path.name, pool=pool, sum=plain(counts[pool]))))
    if not counts:
        what = Text(
            "there is no count for pool 2 or 3. Fill the table in.", "没有 2 号池或 3 号池的数量。请填写后重新提交。"
        )
        raise table.problem(table.header, what)
    return counts


def _recognise(cells: Sequence[str]) -> int:
    pools = sum(bool(_pool_heading(cell)) for cell in cells)
    return max(count_headings(cells, _COLUMNS), pools + (pools == 1 and len(cells) == 2))


def _pool_heading(cell: str) -> int | None:
    return pool_named(_COUNT_WORDS.sub("", cell).strip(" _")) if len(cell) < 40 else None


def _plain_pool(table: Table, row: Row) -> Row:
    """`2号池总数` is the count that is asked for, and no row of totals."""
    cell, index = table.text(row, POOL), table.headings[POOL].index
    pool = _pool_heading(cell)
    return Row(row.number, [*row.cells[:index], str(pool), *row.cells[index + 1 :]]) if pool else row


def _down(sheet: Sheet, draft: Draft) -> Table | None:
    return find_table(sheet, _COLUMNS, lambda headings: POOL in headings and COUNT in headings, draft)


def _across(sheet: Sheet) -> Table | None:
    """`2号池,3号池` or `Pool,2,3`, over one row of counts."""
    for index, header in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        labelled = any(POOL.rank(cell) for cell in header.cells[:3])
        named = {at: _pool_heading(cell) for at, cell in enumerate(header.cells) if labelled or not cell.isdigit()}
        pools = {at: pool for at, pool in named.items() if pool}
        if len(pools) > 1:
            rows = [
                Row(row.number, (str(pool), row.cells[at] if at < len(row.cells) else ""))
                for row in without_comments(sheet.rows[index + 1 :])
                for at, pool in pools.items()
            ]
            return _pairs(sheet, header, rows)
    return None


def _bare(sheet: Sheet) -> Table | None:
    """No header, but rows that can mean only one thing: a pool and a number."""
    rows = [Row(row.number, [cell for cell in row.cells if cell]) for row in without_comments(sheet.rows)]
    while rows and len(rows[0].cells) == 1:
        rows.pop(0)
    pools = [_pool_heading(row.cells[0]) if len(row.cells) == 2 else None for row in rows]
    if not all(pools) or not set(SIZED_POOLS) <= set(pools):
        return None
    return _pairs(
        sheet, rows[0], [Row(row.number, (str(pool), row.cells[1])) for row, pool in zip(rows, pools, strict=True)]
    )


def _pairs(sheet: Sheet, header: Row, rows: Sequence[Row]) -> Table:
    return Table(sheet, header, {POOL: Heading(0), COUNT: Heading(1)}, rows)
