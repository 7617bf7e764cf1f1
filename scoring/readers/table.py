"""Finds a table's columns by their headings, in either language and any order, and reads its cells.

NAME = Column(Text("team", "队名"), "team|name|队名|队伍")
table = read_table(path, [NAME])
names = [table.text(row, NAME) for row in table.rows]
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path

from scoring.findings import Finding, Problem, Warn
from scoring.readers import _header
from scoring.readers._draft import Draft, Header, unsure
from scoring.readers._header import COMMENT as _COMMENT
from scoring.readers.headings import Column, Heading, _heading_at, find_headings, unit_above, units_noted
from scoring.readers.numbers import BASE, Unit, decimal_marks, parse_number, reads_either_way, split_unit, unit_key
from scoring.readers.sheets import HEADER_WITHIN_ROWS, MAX_TABLE_BYTES, Row, Sheet, read_sheets
from scoring.readers.text import fold
from scoring.text import COMMA, Text, excerpt

__all__ = [
    "NO_HEADER",
    "SUMMARY_ROWS",
    "Column",
    "Row",
    "Table",
    "count_headings",
    "find_table",
    "no_header",
    "only_table",
    "open_sheets",
    "read_table",
    "without_comments",
    "without_summaries",
]

NO_HEADER = Text(
    "{file} has no header. Its columns were read as: {order}.", "{file} 没有表头，各列按以下顺序读取：{order}。"
)
SUMMARY_ROWS = Text("totals or means", "合计或平均值")

_SUMMARY = re.compile(
    r"合 *计|总 *计|小 *计|共计|总 *数|总和|求和|汇总|平 *均|均值|最[大小高低]|峰值|标准差|中位数|^共 ?\d"
    r"|^(?:.*[ _(-])?(?:(?:sub|grand )?totals?|sum|mean|average|avg|max|min|maximum|minimum|median|std|stdev)(?![a-z])",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+\d.,:/ T]*|[\d.]+ ?min")
_RULE = re.compile(r"[-=_*#:` ]*")
_NUMBERED = re.compile(r"#\d+")
_REMARKS = re.compile("备注|说明|remark|comment|note", re.IGNORECASE)
_UNIT_HEADING = re.compile("单位|units?", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """`rows` are those below the header, less comments and repeats of the header. `cells` are all its headings."""

    sheet: Sheet
    header: Row
    headings: Mapping[Column, Heading]
    rows: Sequence[Row]
    cells: Sequence[str] = ()

    def __contains__(self, column: Column) -> bool:
        return column in self.headings

    def text(self, row: Row, column: Column) -> str:
        """The cell as written; empty if the row or the table lacks it."""
        heading = self.headings.get(column)
        return row.cells[heading.index] if heading and heading.index < len(row.cells) else ""

    def number(self, row: Row, column: Column) -> Fraction:
        """The cell's exact value in the column's base unit. Raises `Problem` for a blank or anything else."""
        cell = self.text(row, column)
        number, spelling = split_unit(cell)
        if not spelling and (at := self.headings[column].unit_index) is not None and at < len(row.cells):
            spelling = row.cells[at]
        mark = self._decimal_mark(number, column) if reads_either_way(number) else "."
        value = parse_number(number, mark)
        unit = column.units.get(unit_key(spelling)) if spelling else self.unit(column)
        if value is not None and unit is not None:
            return unit.to_base(value)
        if not cell:
            what = Text("{column} is blank. Fill it in, or delete the row.", "{column}为空。请补填，或删除该行。")
        elif mark is None:
            what = Text(
                "{column} “{cell}” could be a decimal or have a thousands separator. Write it without separators, "
                "with the decimal mark of the other cells.",
                "{column}“{cell}”既可能是小数，也可能带千位分隔符。请去掉千位分隔符，并统一小数点的写法。",
            )
        else:
            what = Text(
                "{column} “{cell}” is not a number in a known unit. Correct it, or delete the row.",
                "{column}“{cell}”不是数值，或单位无法识别。请改正，或删除该行。",
            )
        raise self.problem(row, what, column)

    def unit(self, column: Column) -> Unit:
        """The unit that the heading names. Raises `Problem` if it names one that is unknown."""
        heading = self.headings[column]
        if heading.unit is None and heading.remark and column.units:
            what = Text(
                "the unit “{unit}” of {column} is unclear. Name a usual unit in its heading or at the desk, and "
                "convert the column if need be.",
                "无法确定{column}的单位“{unit}”。请在表头中或提交台注明常用单位，必要时先行换算。",
            )
            problem = self.problem(self.header, what, column, unit=excerpt(heading.remark))
            raise Problem(problem.message, code="ambiguous") if column.unit_setting else problem
        return heading.unit or BASE

    def problem(self, row: Row, what: Text, column: Column | None = None, **values: object) -> Problem:
        """Names the file and the row. With a `column`, `what` may use `{column}` and `{cell}`."""
        if column:
            values |= {"column": column.label, "cell": excerpt(self.text(row, column))}
        return self.sheet.problem(row, what.format(**values))

    def left_out(self, rows: Sequence[Row], code: str, why: Text, warn: Warn) -> None:
        """Warns that `rows`, if there are any, do not count."""
        if rows:
            numbers = COMMA.join([*(row.number for row in rows[:8]), *["…"] * (len(rows) > 8)])
            message = Text("{file}: rows left out ({why}): {rows}.", "{file}：第 {rows} 行未计入（{why}）。")
            warn(Finding(code, message.format(file=self.sheet.file, why=why, rows=numbers)))

    def _decimal_mark(self, number: str, column: Column) -> str | None:
        """For `1,234` or `1.234`: what the table's other numbers say, else what its delimiter says."""
        own = "," if "," in number else "."
        if column.whole and (own == "," or (self.sheet.delimiter == ";" and "." not in self._marks)):
            return "." if own == "," else ","
        if len(self._marks) == 1:
            return "." if "." in self._marks else "," if own == "," else None
        return own if own == "." or (self.sheet.delimiter == ";" and not self._marks) else None

    @cached_property
    def _marks(self) -> set[str]:
        return decimal_marks(self.text(row, column) for row in self.rows[:1000] for column in self.headings)


def read_table(path: Path, columns: Sequence[Column], most_bytes: int = MAX_TABLE_BYTES) -> Table:
    """The one table in the file that has every required column, and at least one row."""
    sheets = open_sheets(path, columns, most_bytes)
    tables = [table for sheet in sheets if (table := find_table(sheet, columns))]
    if not tables:
        raise no_header(path, sheets, columns)
    return only_table(tables)


def open_sheets(
    path: Path, columns: Sequence[Column], most_bytes: int = MAX_TABLE_BYTES, draft: Draft | None = None
) -> list[Sheet]:
    return read_sheets(path, lambda cells: count_headings(cells, columns), most_bytes, draft)


def count_headings(cells: Sequence[str], columns: Sequence[Column]) -> int:
    return len(dict(find_headings(cells, columns)))


def find_table(
    sheet: Sheet,
    columns: Sequence[Column],
    enough: Callable[[Mapping[Column, Heading]], bool] | None = None,
    draft: Draft | None = None,
) -> Table | None:
    """The table under the row that has most of `columns`: at least the required ones, and `enough` if given.

    Raises `Problem` if several headings could be one column, and `draft` does not settle it.
    """
    draft = draft or Draft()
    place = _header.find_header(sheet, columns, enough, draft)
    return _table_from(sheet, *place, columns, draft) if place else None


def only_table(tables: Sequence[Table], draft: Draft | None = None) -> Table:
    """The one of `tables` that has rows. Raises `Problem` if none has, or several."""
    filled = [table for table in tables if table.rows]
    if not filled:
        what = Text("there is no data below this header. Fill the table in.", "表头下方没有数据。请填写后重新提交。")
        raise tables[0].problem(tables[0].header, what)
    if len(filled) > 1:
        message = Text(
            "{file} has this table on several sheets ({sheets}).", "{file} 的多个工作表（{sheets}）中都有此表。"
        )
        if draft:
            draft.offer_names("sheet", [table.sheet.name or "" for table in filled], None)
        names = COMMA.join(excerpt(table.sheet.name) for table in filled[:5])
        raise unsure(message.format(file=filled[0].sheet.file, sheets=names))
    return filled[0]


def no_header(
    path: Path,
    sheets: Sequence[Sheet],
    columns: Sequence[Column],
    draft: Draft | None = None,
    also: Sequence[Column] = (),
) -> Problem:
    """Says which required columns the likeliest header lacks. `draft` gets the choices, those for `also` too."""
    draft = draft or Draft()
    places = [
        (sheet, index, cells)
        for sheet in sheets
        for index, cells in (
            _header.likely_header(sheet),
            *enumerate(row.cells for row in sheet.rows[:HEADER_WITHIN_ROWS]),
        )
        if index < 0 or not any(map(_header.is_datum, cells))
    ] or [(sheet, 0, sheet.rows[0].cells) for sheet in sheets]
    if not places:
        return Problem(
            Text("{name} holds no data. Export it again.", "{name} 中没有数据。请重新导出。").format(name=path.name)
        )
    sheet, index, cells = max(places, key=lambda place: count_headings(place[2], columns) if len(place[2]) > 1 else 0)
    cells, below = _header.below_header(sheet, index, cells, columns)
    header = Header(cells, sheet.left)
    found = _header.named(header, (*columns, *also), draft)
    mistold = [column for column, headings in found.items() if not headings]
    lacking = mistold + [column for column in columns if not column.optional and column not in found]
    draft.quote(cells, [row.cells for row in below[:5]])
    _header.offer(draft, header, (*also, *columns), found, lacking)
    place = sheet.place(sheet.rows[max(index, 0)])
    if mistold:
        return unsure(_header.not_there(mistold[0].key, draft.read_as[mistold[0].key], header)).within(place)
    what = Text(
        "there is no heading for {lacking} among {names}. Put a header row above the data that names each column.",
        "{names}中缺少以下列名：{lacking}。请在数据上方加一行表头，写明各列的名称。",
    ).format(names=header.names(range(len(cells))), lacking=COMMA.join(each.label for each in lacking or columns))
    if not draft.choices:
        return Problem(what).within(place)
    otherwise = Text("{what} Or choose the columns at the desk.", "{what}也可在提交台指定各列。")
    return Problem(otherwise.format(what=what), code="ambiguous").within(place)


def _take(table: Table, columns: Sequence[Column], draft: Draft) -> None:
    """Notes that `table` is the one that is read. Raises `Problem` for an error cell in its columns."""
    sheet, cells = table.sheet, table.cells or [""] * len(table.header.cells)
    draft.quote(cells, [row.cells for row in table.rows[:5]])
    _header.offer(draft, Header(cells, sheet.left), columns, {each: [it] for each, it in table.headings.items()})
    indexes = [heading.index for heading in table.headings.values()]
    suspects = [row for row in table.rows if any(_header.cell_of(row, at)[:1] in ("#", "=") for at in indexes)]
    for row in without_summaries(replace(table, rows=suspects), lambda finding: None):
        for at in sorted(indexes):
            sheet._refuse_error(row, at)
    sheet._note_in(draft, indexes)


def _without_descriptions(table: Table, figures: Sequence[Column], warn: Warn) -> Table:
    """Less the rows of words between the header and the first figures. They may name a unit."""
    count = next((at for at, row in enumerate(table.rows[:4]) if any(map(_header.is_datum, row.cells))), 0)
    words, headings = table.rows[:count], dict(table.headings)
    for row, column in ((row, column) for row in words for column in figures):
        if (at := headings[column].index) < len(row.cells) and not headings[column].unit:
            table.sheet._refuse_error(row, at)
            headings[column] = replace(headings[column], unit=_heading_at(row.cells, at, column).unit)
    table.left_out(words, "description_row", Text("words under the header", "表头下方的文字说明"), warn)
    return replace(table, headings=headings, rows=table.rows[count:])


def without_comments(rows: Sequence[Row]) -> list[Row]:
    """`#2` is a label, unless the rows around it start with a bare number: then it is a row commented out."""
    bare = any(row.cells[0].isdigit() for row in rows)
    return [
        row
        for row in rows
        if not _COMMENT.match(next(filter(None, row.cells)))
        and not _is_rule(row)
        and not (bare and _NUMBERED.fullmatch(row.cells[0]))
    ]


def without_summaries(table: Table, warn: Warn) -> list[Row]:
    """The rows that are not labelled as a total, a mean or the like."""
    columns = {heading.index: column for column, heading in table.headings.items()}
    remarks = {at for at, cell in enumerate(table.header.cells) if at not in columns and _REMARKS.search(cell)}
    kept: list[Row] = []
    dropped: list[Row] = []
    for row in table.rows:
        labels = (cell for at, cell in _labels(row, columns) if at not in remarks and not _FIGURE.fullmatch(cell))
        (dropped if any(_SUMMARY.search(fold(label)) for label in labels) else kept).append(row)
    table.left_out(dropped, "summary_row", SUMMARY_ROWS, warn)
    return kept


def _labels(row: Row, columns: Mapping[int, Column]) -> Iterator[tuple[int, str]]:
    """The cells where a name would stand. Text among a row's figures, or to their right, is no label."""
    first, among_figures = True, False
    for at, cell in enumerate(row.cells):
        if not cell:
            continue
        column = columns.get(at)
        if column and column.units:
            if first or (column.optional and not among_figures):
                yield at, cell
            among_figures = True
        elif column or not among_figures:
            yield at, cell
        first = False


def _is_rule(row: Row) -> bool:
    """A line drawn across the table. Single dashes beside a merged cell stand for missing figures."""
    drawn = row.cells[0] or all(len(cell) > 2 for cell in row.cells if cell)
    return bool(drawn and _RULE.fullmatch("".join(row.cells)))


def _table_from(sheet: Sheet, index: int, cells: Sequence[str], columns: Sequence[Column], draft: Draft) -> Table:
    table = _body(sheet, index, cells, columns)
    header, above = Header(table.cells, sheet.left), [row.cells for row in sheet.rows[: max(index, 0)]]
    notes = [" ".join(each) for each in (*above, *(row.cells for row in sheet.rows[index + 1 :][-5:]))]
    found: _header.Found = {}
    for column, rivals in _header.named(header, columns, draft).items():
        for heading in _header.narrowed(rivals, column, table.rows):
            if column.units and not heading.unit and not heading.remark:
                noted = units_noted(notes, column)
                unit = unit_above(above, heading.index, column) or (next(iter(noted)) if len(noted) == 1 else None)
                heading = replace(heading, unit=unit, remark="" if unit else " / ".join(noted.values()))
            heading = replace(heading, unit_index=_unit_column(table.cells, table.rows, heading.index, column))
            found.setdefault(column, []).append(_header.with_told_unit(heading, column, draft))
    # A row of units can take a heading's name away, as in “length” over “error”.
    lacking = [column for column in columns if not column.optional and column not in found]
    if lacking:
        raise no_header(Path(sheet.file), [sheet], columns, draft)
    if any(len(rivals) > 1 for rivals in found.values()):
        draft.quote(table.cells, [row.cells for row in table.rows[:5]])
        _header.offer(draft, header, columns, found)
        _header.refuse_rivals(sheet, table.header, header, found)
    return replace(table, headings={column: rivals[0] for column, rivals in found.items()})


def _body(sheet: Sheet, index: int, cells: Sequence[str], columns: Sequence[Column]) -> Table:
    """The rows under a header, with no column chosen yet."""
    cells, below = _header.below_header(sheet, index, cells, columns)
    header = sheet.rows[index] if index >= 0 else below[0]
    rows = [row for row in without_comments(below) if index < 0 or row.cells != header.cells]
    if sheet.delimiter == " " and rows and max(len(row.cells) for row in rows[:1000]) < len(cells):
        what = Text(
            "there are more headings than cells, perhaps since a heading holds a space. Separate the columns with "
            "commas or tabs.",
            "列名比数据列多，可能是列名中含有空格。请改用逗号或制表符分隔各列。",
        )
        raise sheet.problem(header, what)
    for row in rows if sheet.delimiter else ():
        beyond = [cell for cell in row.cells[len(cells) :] if cell]
        if beyond and not _COMMENT.match(beyond[0]):
            what = Text(
                "there are more cells than headings. Write decimals with a point, and give every column a heading.",
                "单元格比表头多。请用“.”作小数点，并为每一列写上列名。",
            )
            raise sheet.problem(row, what)
    return Table(sheet, header, {}, rows, cells)


def _unit_column(cells: Sequence[str], rows: Sequence[Row], index: int, column: Column) -> int | None:
    """The next column headed “unit”, or a log's previous one, if it holds units: 单位 may be an institution."""
    at = next((at for at in range(index + 1, len(cells)) if _UNIT_HEADING.fullmatch(cells[at])), None)
    if at is None and column.by_unit and index and _UNIT_HEADING.fullmatch(cells[index - 1]):
        at = index - 1
    spellings = {row.cells[at] for row in rows[:1000] if at < len(row.cells) and row.cells[at]} if at else ()
    return at if any(unit_key(spelling) in column.units for spelling in spellings) else None
