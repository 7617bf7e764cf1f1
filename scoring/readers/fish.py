"""The two fish tables that have a row for each fish: species (pool 1) and sizes (pools 2 and 3)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from scoring.findings import Problem, Warn
from scoring.readers._draft import Draft, drafting
from scoring.readers.fish_columns import (
    COUNT,
    MAX_FISH_TABLE_BYTES,
    NAMES,
    NUMBER,
    OTHER_POOL,
    POOL,
    SIZED_POOLS,
    SIZES,
    SPECIES,
    figure_of,
    pool_named,
    pool_of,
    pool_titled,
)
from scoring.readers.headings import word_key
from scoring.readers.species import SpeciesNames
from scoring.readers.table import (
    SUMMARY_ROWS,
    Row,
    Table,
    _take,
    find_table,
    no_header,
    only_table,
    open_sheets,
    without_summaries,
)
from scoring.reading import ReadAs, Show
from scoring.text import COMMA, Text, excerpt

MAX_SPECIES = 100
MAX_NAME_CHARS = 150

_COLUMNS = (*NAMES, POOL, NUMBER, COUNT, *SIZES)
_SIZE_COLUMNS = (POOL, NUMBER, *SIZES)
_NO_FIGURES = Text("no figures", "没有数据")
_Fish = tuple[Fraction, ...]


@dataclass(frozen=True)
class Shoal:
    """The fish of one species or one pool. The sizes are exact means over the rows."""

    count: Fraction
    length_cm: Fraction
    width_cm: Fraction
    weight_g: Fraction


@dataclass
class _Tally:
    fish: int = 0
    sums: _Fish = (Fraction(0),) * len(SIZES)
    largest: _Fish = sums

    def add(self, fish: _Fish) -> None:
        self.fish += 1
        self.sums = tuple(total + size for total, size in zip(self.sums, fish, strict=True))
        self.largest = max(self.largest, fish)

    def shoal(self, count: Fraction | int) -> Shoal:
        return Shoal(Fraction(count), *(total / self.fish for total in self.sums))

    def is_summed_up_by(self, row: _Fish, *, or_mean: bool, least: int) -> bool:
        """To the two decimals that the rules ask for. Among fish that are all alike, one more is no mean."""
        shares = [1] * (self.fish >= least) + [self.fish] * (or_mean and self.fish > 1 and row != self.largest)
        pairs = list(zip(row, self.sums, strict=True))
        return any(all(abs(size - total / share) <= Fraction(1, 100) for size, total in pairs) for share in shares)


@dataclass
class _Group:
    first: Row
    tally: _Tally = field(default_factory=_Tally)
    counts: list[tuple[Row, Fraction]] = field(default_factory=list)


def read_species(
    path: Path, names: SpeciesNames, warn: Warn, read_as: ReadAs | None = None, show: Show | None = None
) -> Mapping[str, Shoal]:
    """By the name that `names` gives each species."""
    with drafting(read_as, warn, show) as draft:
        shoals = _read_species(path, names, draft)
        draft.note(Text("Species", "鱼种数"), len(shoals))
        return shoals


def read_sizes(path: Path, warn: Warn, read_as: ReadAs | None = None, show: Show | None = None) -> Mapping[int, Shoal]:
    """By pool. Without a pool column, the pool is the sheet's name or a title above the rows."""
    with drafting(read_as, warn, show) as draft:
        shoals = _read_sizes(path, draft)
        for pool in sorted(shoals):
            draft.note(Text("Fish in pool {n}", "{n} 号池鱼数").format(n=pool), shoals[pool].count)
        return shoals


def _read_species(path: Path, names: SpeciesNames, draft: Draft) -> Mapping[str, Shoal]:
    sheets = open_sheets(path, _COLUMNS, MAX_FISH_TABLE_BYTES, draft)
    found = (find_table(sheet, _COLUMNS, lambda it: any(name in it for name in NAMES), draft) for sheet in sheets)
    tables = [table for table in found if table]
    if not tables:
        raise no_header(path, sheets, (replace(SPECIES, optional=False), *SIZES), draft, (POOL, NUMBER, COUNT))
    table = only_table([table for table in tables if not _is_of_other_pools(table)] or tables, draft)
    _take(table, _COLUMNS, draft)
    groups = _by_species(table, names, draft.warn)
    _refuse_number_as_count(table, groups, draft)
    shoals = {}
    for species, group in groups.items():
        count = _stated_count(table, group)
        if group.tally.fish and count:
            shoals[species] = group.tally.shoal(count)
        elif count or not group.counts or any(group.tally.sums):
            what = Text(
                "“{name}” needs a count above 0 and at least one fish with its sizes. Fill them in, or delete the row.",
                "“{name}”须有大于 0 的数量，且至少一条鱼有体长、体宽和体重。请补填，或删除该行。",
            )
            raise table.problem(group.first, what, name=excerpt(species))
    if not shoals:
        raise _no_fish(table)
    return shoals


def _read_sizes(path: Path, draft: Draft) -> Mapping[int, Shoal]:
    sheets = open_sheets(path, _COLUMNS, MAX_FISH_TABLE_BYTES, draft)
    try:
        tables = [table for sheet in sheets if (table := find_table(sheet, _COLUMNS, draft=draft))]
    finally:
        # These only tell this table from that of the species.
        for column in (SPECIES, COUNT):
            draft.choices.pop(column.key, None)
    if not tables:
        raise no_header(path, sheets, _SIZE_COLUMNS, draft)
    # One workbook may hold the species table too.
    tables = [table for table in tables if _is_of_other_pools(table) or not any(n in table for n in NAMES)] or tables
    shoals: dict[int, Shoal] = {}
    sources: dict[int, Table] = {}
    for table in tables:
        _take(table, _SIZE_COLUMNS, draft)
        for pool, tally in _by_pool(table, draft.warn).items():
            if pool in sources:
                only_table([sources[pool], table], draft)
            shoals[pool], sources[pool] = tally.shoal(tally.fish), table
    if not shoals:
        raise _no_fish(tables[0])
    if len(tables) > 1:
        draft.choices.pop("sheet", None)
        draft.note(Text("Sheets", "工作表"), COMMA.join(excerpt(table.sheet.name) for table in tables))
    return shoals


def _by_species(table: Table, names: SpeciesNames, warn: Warn) -> dict[str, _Group]:
    groups: dict[str, _Group] = {}
    species: str | None = None
    pool, elsewhere = 1, []
    for row, fish in _fish_rows(table, warn):
        pool = _section(row) or pool_of(table, row, pool)
        if pool != 1 or _section(row):
            elsewhere += [row] if fish else []
            continue
        species = _species_of(table, row, names, species)
        group = groups.setdefault(species, _Group(row))
        if fish:
            group.tally.add(fish)
        group.counts += [(row, figure_of(table, row, COUNT))] if table.text(row, COUNT) else []
        if len(groups) > MAX_SPECIES:
            what = Text("more than {most} species. Check the species column.", "鱼种超过 {most} 种。请检查“鱼种”一列。")
            raise table.problem(row, what, most=MAX_SPECIES)
    table.left_out(elsewhere, "other_pool", OTHER_POOL, warn)
    return groups


def _species_of(table: Table, row: Row, names: SpeciesNames, above: str | None) -> str:
    name = " / ".join(" ".join(cell.split()) for column in NAMES if (cell := table.text(row, column)))
    if above and name in ("", "同上", "〃", '"'):
        return above
    if len(name) > MAX_NAME_CHARS or not any(char.isalpha() for char in word_key(name)):
        what = Text(
            "the name of the species is missing or unusable. Write it out.", "缺少鱼种名称，或名称无效。请写明鱼种。"
        )
        raise table.problem(row, what)
    try:
        return names.identify(excerpt(name, MAX_NAME_CHARS))
    except Problem as problem:
        raise table.sheet.problem(row, problem.message) from None


def _refuse_number_as_count(table: Table, groups: Mapping[str, _Group], draft: Draft) -> None:
    """In English, “Number” may be a fish's own or the count of its species."""
    if COUNT in table or NUMBER not in table or word_key(table.text(table.header, NUMBER)) != "number":
        return
    if NUMBER.key in draft.read_as or COUNT.key in draft.read_as:
        return
    firsts = [table.text(group.first, NUMBER) for group in groups.values()]
    distinct = {table.text(row, NUMBER) for row in table.rows} - {""}
    serial = set(firsts) == {"1"} or firsts == [str(n) for n in range(1, len(firsts) + 1)]
    if distinct <= set(firsts) and not serial:
        what = Text(
            "“Number” could be a fish's number or its species' count. Rename the column “No.” or “Count”, or say at "
            "the desk which column has the count.",
            "“Number”既可能是鱼的编号，也可能是该鱼种的数量。请把列名改为“编号”或“数量”，或在提交台指定数量所在的列。",
        )
        draft.offer(COUNT.key, draft.choices[COUNT.key].options, None, is_open=True)
        raise Problem(what, code="ambiguous").within(table.sheet.place(table.header))


def _stated_count(table: Table, group: _Group) -> Fraction:
    """A count may stand once or on each row of its species. A 1 on each row counts that row."""
    if not group.counts or [count for _, count in group.counts] == [1] * group.tally.fish:
        return Fraction(group.tally.fish)
    first, stated = group.counts[0]
    for row, count in group.counts:
        if count != stated:
            what = Text(
                "the count “{cell}” differs from that of the same species in row {first}. State it only once.",
                "数量“{cell}”与第 {first} 行同一鱼种的数量不同。每个鱼种的数量请只填写一次。",
            )
            raise table.problem(row, what, COUNT, first=first.number)
    return stated


def _by_pool(table: Table, warn: Warn) -> dict[int, _Tally]:
    groups: dict[int, _Tally] = {}
    pool, elsewhere = _pool_in_title(table), []
    for row, fish in _fish_rows(table, warn):
        pool = _section(row) or pool_of(table, row, pool)
        if fish and pool in SIZED_POOLS:
            groups.setdefault(pool, _Tally()).add(fish)
        elif fish:
            elsewhere.append(row)
    table.left_out(elsewhere, "other_pool", OTHER_POOL, warn)
    return groups


def _fish_rows(table: Table, warn: Warn) -> Iterator[tuple[Row, _Fish | None]]:
    """Each row with its sizes; None for a row that only names a species or a pool. Totals and means are left out."""
    rows = without_summaries(table, warn)
    labels = [[table.text(row, column) for column in (*NAMES, POOL, NUMBER)] for row in rows]
    # Among merged cells a row with no label is usual, and one fish may well be the mean of those above.
    merged = not all(map(any, labels[:2]))
    # Where the fish are numbered, a row without a number is suspect even if it names its pool.
    numbered = len(labels) > 1 and all(label[-1] for label in labels[:2])
    everyone, block, block_label = _Tally(), _Tally(), None
    sums, blanks = [], []
    for row, label in zip(rows, labels, strict=True):
        if _section(row) or not any(table.text(row, column) for column in SIZES):
            if not _section(row) and not any(column in table for column in (POOL, *NAMES)):
                _refuse_lone_text(table, row)
            blanks += [row] if label[-1] and not _section(row) else []
            block = _Tally()
            yield row, None
            continue
        fish = tuple(figure_of(table, row, column) for column in SIZES)
        suspect = not label[-1] if numbered else not any(label)
        if suspect and any(
            tally.is_summed_up_by(fish, or_mean=not merged, least=2 if numbered else 3) for tally in (block, everyone)
        ):
            sums.append(row)
            continue
        if any(label[:-1]) and label[:-1] != block_label:
            block, block_label = _Tally(), label[:-1]
        block.add(fish)
        everyone.add(fish)
        yield row, fish
    table.left_out(sums, "summary_row", SUMMARY_ROWS, warn)
    table.left_out(blanks, "blank_row", _NO_FIGURES, warn)


def _refuse_lone_text(table: Table, row: Row) -> None:
    """It may be the title of the next pool, and the fish below must not be added to the pool above."""
    text = next(filter(None, row.cells))
    if not text.isdigit():
        what = Text(
            "“{text}” is neither a fish nor a pool. Add a column “Pool”.",
            "“{text}”既不是鱼的数据，也不是养殖池。请增加“养殖池”一列。",
        )
        raise table.problem(row, what, text=excerpt(text))


def _section(row: Row) -> int | None:
    """The pool of a row that holds only its name, as a title for the rows below."""
    cells = [cell for cell in row.cells if cell]
    return pool_titled(cells[0]) if len(cells) == 1 and not cells[0].isdigit() else None


def _pool_in_title(table: Table) -> int | None:
    titles = [_section(row) for row in table.sheet.rows if row.number < table.header.number]
    return next((pool for pool in reversed(titles) if pool), None) or pool_titled(table.sheet.name or "")


def _is_of_other_pools(table: Table) -> bool:
    pools = {_pool_in_title(table), *(pool_named(table.text(row, POOL)) for row in table.rows)}
    return not pools.isdisjoint(SIZED_POOLS)


def _no_fish(table: Table) -> Problem:
    what = Text(
        "no fish of this table's pools stands below this header. Give each fish a row, or check the file.",
        "表头下方没有本表所需养殖池的鱼。请每条鱼填写一行，或确认文件是否正确。",
    )
    return table.problem(table.header, what)
