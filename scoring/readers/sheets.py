"""Opens a CSV file or a workbook as rows of text cells. It knows nothing of headers, numbers or units."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from scoring.findings import Problem
from scoring.readers.text import MEGABYTE, check_size, decode
from scoring.text import Text, excerpt

MAX_TABLE_BYTES = 64 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_CELLS = 8_000_000
MAX_COLUMNS = 1_000
HEADER_WITHIN_ROWS = 100

_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_DELIMITERS = ("\t", ";", ",", "|", "，", "；", " ")
_DATE_THEN_TIME = re.compile(r"(?:日期|\bdate)\s+(?:时间|time\b)", re.IGNORECASE)
_FULL_WIDTH = {"，": ",", "；": ";"}

Recognise = Callable[[Sequence[str]], int]


class Row(NamedTuple):
    """`number` is the line or row that the user sees in the file. Cells are trimmed and otherwise as written."""

    number: int
    cells: Sequence[str]


@dataclass(frozen=True)
class Sheet:
    """Holds no empty row. A text file has no sheet `name`, and a workbook's sheet has no `delimiter`."""

    file: str
    name: str | None
    rows: Sequence[Row]
    delimiter: str | None = None

    def problem(self, row: Row, what: Text) -> Problem:
        if self.name is None:
            place = Text("Line {row} of {file}", "{file} 第 {row} 行")
        else:
            place = Text("Row {row} of sheet “{sheet}” in {file}", "{file} 工作表“{sheet}”第 {row} 行")
        return Problem(what).within(place.format(row=row.number, file=self.file, sheet=excerpt(self.name)))


def read_sheets(path: Path, recognise: Recognise = len, most_bytes: int = MAX_TABLE_BYTES) -> list[Sheet]:
    """The visible sheets that hold anything. The content decides the format, not the extension.

    `recognise` counts the known headings in a row: the delimiter is the one that reveals most of them.
    """
    check_size(path, most_bytes)
    data = path.read_bytes()
    if data.startswith(_WORKBOOK_MAGIC):
        from scoring.readers.workbook import read_workbook

        sheets = [
            Sheet(path.name, name, [Row(*row) for row in rows])
            for name, rows in read_workbook(path, MAX_ROWS, MAX_COLUMNS, MAX_CELLS)
        ]
    else:
        sheets = [_text_sheet(decode(data, path.name), path.name, recognise)]
    return [sheet for sheet in sheets if sheet.rows]


def _text_sheet(text: str, file: str, recognise: Recognise) -> Sheet:
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(_DELIMITERS, key=lambda each: _fitness(text[:100_000], each, recognise))
    if text.count("\n") > MAX_ROWS or text.count(delimiter) > MAX_CELLS * (4 if delimiter == " " else 1):
        message = Text(
            "{name} has more than {rows:,} rows or {cells:,} cells. Hand in only the part that covers the run.",
            "{name} 超过 {rows:,} 行或 {cells:,} 个单元格的上限。请只提交本次比赛的数据。",
        )
        raise Problem(message.format(name=file, rows=MAX_ROWS, cells=MAX_CELLS), code="limit")
    rows: list[Row] = []
    sheet = Sheet(file, None, rows, _FULL_WIDTH.get(delimiter, delimiter))
    try:
        for row in _split(text, delimiter):
            if len(row.cells) > MAX_COLUMNS:
                what = Text(
                    "over {most:,} columns. Check that it is the right file.", "超过 {most:,} 列。请确认文件是否正确。"
                )
                raise sheet.problem(row, what.format(most=MAX_COLUMNS))
            rows.append(row)
    except _BadQuotes as error:
        what = Text(
            "a quotation mark is not closed, or the cell is far too long. Correct it and save the file again.",
            "引号没有闭合，或单元格内容过长。请改正后重新保存。",
        )
        raise sheet.problem(Row(error.args[0], ()), what) from None
    return sheet


class _BadQuotes(Exception):
    pass


def _split(text: str, delimiter: str) -> Iterator[Row]:
    if delimiter in _FULL_WIDTH:
        text, delimiter = text.replace(delimiter, _FULL_WIDTH[delimiter]), _FULL_WIDTH[delimiter]
    elif delimiter == " ":
        text = re.sub(r" +(?=[(（])", "\u00a0", re.sub("[\t\u3000]", " ", text))
        if not _DATE_THEN_TIME.search(text[:10_000]):
            text = re.sub(r"(?<![\d.:])(\d+[-/.年]\d+[-/.月]\d+日?|\d{8}) (?=\d\d?:\d\d)", "\\1\u00a0", text)
    if '"' in text and delimiter not in '"\n':
        # A stray quotation mark in a comment must not swallow the rows below, nor a space after a closing one stop us.
        text = re.sub(r"(?m)^(?:#|//).*$", lambda line: line[0].replace('"', ""), text)
        text = re.sub(f'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    number = 1
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        for cells in reader:
            trimmed = [cell.strip().strip("\ufeff\u200b") for cell in cells]
            if any(trimmed):
                yield Row(number, trimmed)
            number = reader.line_num + 1
    except (csv.Error, ValueError):
        raise _BadQuotes(number) from None


def _fitness(head: str, delimiter: str, recognise: Recognise) -> tuple[int, int]:
    """The headings that `delimiter` reveals, then how many rows it makes as wide as their header, or as each other."""
    rows: list[Row] = []
    try:
        for row in islice(_split(head, delimiter), HEADER_WITHIN_ROWS):
            rows.append(row)
    except _BadQuotes:
        pass
    if not rows:
        return 0, 0
    header = max(rows, key=lambda row: recognise(row.cells[:MAX_COLUMNS])).cells
    headings = recognise(header[:MAX_COLUMNS])
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return headings, widths[len(header)] if headings else max(widths.values(), default=0)
