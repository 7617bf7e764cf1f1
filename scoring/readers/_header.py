"""Finds a table's header, and the columns under it that its headings or `read_as` name."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest

from scoring.readers._choice import ACTUAL, INTENDED, has_word, words_of
from scoring.readers._draft import NONE, Draft, Header, unsure
from scoring.readers.headings import Column, Heading, _heading_at, find_headings, is_unit_row
from scoring.readers.numbers import BASE, unit_key
from scoring.readers.sheets import HEADER_WITHIN_ROWS, Row, Sheet
from scoring.readers.text import fold
from scoring.reading import SETTINGS, Option
from scoring.text import Text, excerpt

Found = dict[Column, list[Heading]]
Enough = Callable[[Mapping[Column, Heading]], bool]

COMMENT = re.compile(
    r"#(?!N/A|[A-Z/0]+[!?]|#+$|\d+号?池?$)|//|[;%] ?[^\W\d]"
    r"|(?:注|备注|说明|注意|单位|(?:制表|填表|记录|审核)(?:人|日期)?|(?i:notes?|units?)) ?\d? ?[:：]"
)
_DATUM = re.compile(r"[-+(\[]?\.?\d(?![\d ]*[#号])")
LONG_DECIMAL = re.compile(r"\d[.,]\d{5}")


def is_datum(cell: str) -> bool:
    return bool(_DATUM.match(fold(cell)))


def cell_of(row: Row, index: int) -> str:
    return row.cells[index] if index < len(row.cells) else ""


def find_header(
    sheet: Sheet, columns: Sequence[Column], enough: Enough | None, draft: Draft
) -> tuple[int, Sequence[str]] | None:
    """The place and the cells of the row that has most of `columns`; -1 and blanks if only `read_as` names them."""
    told = any(column.key in draft.read_as for column in columns)
    likely = likely_header(sheet) if told else None
    places = [likely] if likely else []
    for index, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        if not any(map(LONG_DECIMAL.search, row.cells)) and not (told and _is_data(row)):
            places += [(index, row.cells), *([(index, _under(sheet.rows[index - 1], row))] if index else [])]
    best: tuple[tuple[int, ...], tuple[int, Sequence[str]]] | None = None
    for index, cells in places:
        found = {column: each[0] for column, each in named(Header(cells, sheet.left), columns, draft).items() if each}
        complete = all(column in found or (column.optional and not _is_told(column, draft)) for column in columns)
        if found and complete and (enough is None or enough(found)):
            words_only = index < 0 or not any(map(is_datum, sheet.rows[index].cells))
            plain = sum(column.rank(cells[heading.index]) for column, heading in found.items())
            merit = (len(found), words_only, index < 0 or not COMMENT.match(sheet.rows[index].cells[0]), plain)
            if best is None or merit > best[0]:
                best = (merit, (index, cells))
    return best[1] if best else None


def likely_header(sheet: Sheet) -> tuple[int, Sequence[str]]:
    """By the table's shape alone: the topmost of the rows of words that stand over the widest rows of figures."""
    head = sheet.rows[:HEADER_WITHIN_ROWS]
    data = [at for at, row in enumerate(head) if _is_data(row)]
    if not data:
        return max(enumerate(row.cells for row in head), key=lambda each: sum(map(bool, each[1])))
    first = index = max(data, key=lambda at: sum(map(is_datum, head[at].cells)))
    width = len(head[first].cells)
    while index - 1 in data:
        first = index = index - 1
    while index and first - index < 3 and index - 1 not in data and 2 * sum(map(bool, head[index - 1].cells)) > width:
        index -= 1
    if index == first and first and sum(map(bool, head[first - 1].cells)) > 1:
        index -= 1
    return (
        (index, head[index].cells)
        if index < first and len(head[index].cells) >= width - 1
        else (-1, [""] * max(len(head[at].cells) for at in data))
    )


def below_header(
    sheet: Sheet, index: int, cells: Sequence[str], columns: Sequence[Column]
) -> tuple[Sequence[str], Sequence[Row]]:
    """The headings with the units of a row under them, and the rows below."""
    if index < 0:
        first = next((at for at, row in enumerate(sheet.rows) if _is_data(row)), 0)
        return cells, sheet.rows[first:]
    below = sheet.rows[index + 1 :]
    if below and _is_lower_tier(below[0].cells, cells):
        overs = (next(filter(None, reversed(cells[: at + 1])), "") for at in range(len(below[0].cells)))
        cells = [f"{over} {cell}".strip() for over, cell in zip(overs, below[0].cells, strict=True)]
        below = below[1:]
    if below and is_unit_row(below[0].cells, cells, columns):
        pairs = zip_longest(cells, below[0].cells, fillvalue="")
        return [f"{name}({unit.strip('[]')})" if unit and unit != name else name for name, unit in pairs], below[1:]
    return cells, below


def named(header: Header, columns: Sequence[Column], draft: Draft) -> Found:
    """Each column's contenders. One that `read_as` names has that heading, or none if this header lacks it."""
    found: Found = {}
    cells = list(header.cells)
    for column in columns:
        if _is_told(column, draft):
            at = header.index(draft.read_as[column.key])
            free = at is not None and all(at != heading.index for each in found.values() for heading in each)
            found[column] = [_heading_at(header.cells, at, column)] if at is not None and free else []
    for heading in (heading for each in found.values() for heading in each):
        cells[heading.index] = ""
    for column, heading in find_headings(cells, [column for column in columns if column.key not in draft.read_as]):
        found.setdefault(column, []).append(heading)
    return found


def narrowed(rivals: Sequence[Heading], column: Column, rows: Sequence[Row]) -> list[Heading]:
    """Less those that are empty, or that say the same as another."""
    kept: list[tuple[Heading, list[str]]] = []
    for heading in rivals if len(rivals) > 1 else ():
        values = [cell_of(row, heading.index) for row in rows]
        if any(values) and not any(column.alike(values, theirs) and heading.unit == it.unit for it, theirs in kept):
            kept.append((heading, values))
    if column.wording and column.wording.weak and all(column.alike(kept[0][1], values) for _, values in kept[1:]):
        del kept[1:]
    return [heading for heading, _ in kept] or list(rivals[:1])


def with_told_unit(heading: Heading, column: Column, draft: Draft) -> Heading:
    if (told := draft.read_as.get(column.unit_setting)) is None:
        return heading
    unit = column.units.get(unit_key(str(told)))
    return replace(heading, unit=unit, remark="" if unit else str(told), unit_index=None)


def offer(
    draft: Draft, header: Header, columns: Sequence[Column], found: Found, lacking: Sequence[Column] = ()
) -> None:
    for column in (column for column in columns if column.key):
        headings = found.get(column, [])
        is_open = len(headings) > 1 or column in lacking
        indexes = [heading.index for heading in headings]
        draft.offer_column(column.key, header, indexes, is_open=is_open, optional=column.optional)
        if column.unit_setting and (headings or is_open):
            unit = None if is_open else headings[0].unit or BASE
            taken = next((each for each in column.usual_units if column.units[unit_key(each)] == unit), None)
            unclear = not is_open and not headings[0].unit and bool(headings[0].remark)
            if column.wording and column.wording.weak and not is_open and not headings[0].unit:
                taken, unclear = None, column.unit_setting in draft.read_as
            offer_unit(draft, column, taken, is_open=unclear)


def offer_unit(draft: Draft, column: Column, taken: str | None, *, is_open: bool) -> None:
    options = [Option(each, Text.of(each)) for each in column.usual_units]
    draft.offer(column.unit_setting, options, taken, is_open=is_open)


def refuse_rivals(sheet: Sheet, row: Row, header: Header, found: Found) -> None:
    for column, headings in found.items():
        if len(headings) > 1:
            both = Text("{some} and {last} could both be {column}.", "{some}和{last}都可能是{column}。")
            each = Text("{some} and {last} could each be {column}.", "{some}和{last}都可能是{column}。")
            *some, last = (heading.index for heading in headings)
            what = (each if some[1:] else both).format(
                some=header.names(some), last=header.names([last]), column=column.label
            )
            raise unsure(what).within(sheet.place(row))


def not_there(key: str, told: str | int, header: Header) -> Text:
    what = Text(
        "“{told}”, which was chosen for “{setting}”, is not one column of its own here. The columns are {names}.",
        "为“{setting}”指定的“{told}”不存在、不唯一或已另作他用。现有的列为{names}。",
    )
    return what.format(told=excerpt(told), setting=SETTINGS[key], names=header.names(range(len(header.cells))))


def _is_told(column: Column, draft: Draft) -> bool:
    return draft.read_as.get(column.key, NONE) != NONE


def _is_data(row: Row) -> bool:
    figures = sum(map(is_datum, row.cells))
    return figures > 1 and 3 * figures >= sum(map(bool, row.cells)) and not COMMENT.match(row.cells[0])


def _is_lower_tier(cells: Sequence[str], header: Sequence[str]) -> bool:
    """`设定` and `实际` under one `温度` that is merged over both."""
    merged = any(cell and not name for cell, name in zip_longest(cells, header))
    roles = any(has_word(words_of(cell), f"{ACTUAL}|{INTENDED}") for cell in cells)
    return merged and roles and len(cells) >= len(header) and not any(map(is_datum, cells))


def _under(upper: Row, lower: Row) -> list[str]:
    """A header of two tiers: a heading merged over both leaves a blank in the lower."""
    return [below or above for above, below in zip_longest(upper.cells, lower.cells, fillvalue="")]
