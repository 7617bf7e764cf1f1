"""Opens a CSV file or a workbook as rows of text cells. It knows nothing of headers, numbers or units."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from scoring.findings import Finding, Problem
from scoring.readers._draft import Draft, unsure
from scoring.readers._streams import split_streams
from scoring.readers.text import MEGABYTE, check_size, decode
from scoring.reading import VALUE_WORDS, Option
from scoring.text import COMMA, Text, excerpt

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
_ERROR = re.compile(r"#(?:N/A|[A-Z/0_]+[!?])")
_HEADER_MARKS = ("#", "%", "//", ";Headers")
_HIDDEN_ROWS = [Option(value, VALUE_WORDS[value]) for value in ("include", "omit")]

Recognise = Callable[[Sequence[str]], int]


class Row(NamedTuple):
    """`number` is the line or row that the user sees in the file. Cells are trimmed and otherwise as written."""

    number: int
    cells: Sequence[str]


@dataclass(frozen=True)
class Sheet:
    """Holds no empty row. A text file has no sheet `name`, and a workbook's sheet has no `delimiter`.

    `left` empty columns precede the cells. The hidden rows are numbers, and the hidden columns are indexes into the
    cells; both are None where the format does not tell. `names` are those of all the file's sheets.
    """

    file: str
    name: str | None
    rows: Sequence[Row]
    delimiter: str | None = None
    left: int = 0
    hidden_rows: Sequence[int] | None = ()
    hidden_columns: Sequence[int] = ()
    names: Sequence[str] = ()

    def problem(self, row: Row, what: Text) -> Problem:
        return Problem(what).within(self.place(row))

    def place(self, row: Row) -> Text:
        if self.name is None:
            place = Text("Line {row} of {file}", "{file} 第 {row} 行")
        else:
            place = Text("Row {row} of sheet “{sheet}” in {file}", "{file} 工作表“{sheet}”第 {row} 行")
        return place.format(row=row.number, file=self.file, sheet=excerpt(self.name))

    def _refuse_error(self, row: Row, index: int) -> None:
        """Raises `Problem` if the cell is a spreadsheet's error, or a formula with no result."""
        cell = row.cells[index] if index < len(row.cells) else ""
        if _ERROR.fullmatch(cell):
            what = Text(
                "cell {address} holds the error “{cell}”. Correct it, or delete the row.",
                "单元格 {address} 是错误值“{cell}”。请改正，或删除该行。",
            )
        elif cell.startswith("=") and cell.strip("="):
            what = Text(
                "cell {address} holds the formula “{cell}”, which was never calculated. Open the file in Excel or "
                "WPS, and save it again.",
                "单元格 {address} 的公式“{cell}”尚未计算。请用 Excel 或 WPS 打开后重新保存。",
            )
        else:
            return
        raise self.problem(row, what.format(address=f"{self._letters(index)}{row.number}", cell=excerpt(cell)))

    def _letters(self, index: int) -> str:
        letters, number = "", index + self.left + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    def _note_in(self, draft: Draft, indexes: Sequence[int]) -> None:
        """Says that the columns at `indexes` of this sheet are read, and what of them a person cannot see."""
        if len(self.names) > 1:
            draft.offer_names("sheet", self.names, self.names.index(self.name or ""))
        omitted = draft.read_as.get("hidden_rows") == "omit"
        said = []
        if self.hidden_rows is None:
            message = Text(
                "{file} is in an old format, in which error cells look blank and hidden rows are read like the "
                "others. If it has either, save it as xlsx.",
                "{file} 为旧版格式，其中的错误值会被当作空白，隐藏行也会照常读取。如有上述情况，请另存为 xlsx。",
            )
            draft.warn(Finding("cells_unchecked", message.format(file=self.file)))
        elif self.hidden_rows:
            draft.offer("hidden_rows", _HIDDEN_ROWS, "omit" if omitted else "include")
            counted = Text("rows {at} are hidden, and count like the others", "第 {at} 行已隐藏，但照常计入")
            left_out = Text("rows {at} are hidden, and were left out", "第 {at} 行已隐藏，未计入")
            numbers = COMMA.join([*self.hidden_rows[:8], *["…"] * (len(self.hidden_rows) > 8)])
            said.append((left_out if omitted else counted).format(at=numbers))
        if letters := [self._letters(at) for at in indexes if at in self.hidden_columns]:
            said.append(
                Text("column {at} is hidden, and was read", "{at} 列已隐藏，但照常读取").format(at=COMMA.join(letters))
            )
        for what in said:
            message = Text("{file}, sheet “{sheet}”: {what}.", "{file} 工作表“{sheet}”：{what}。")
            draft.warn(Finding("hidden_rows", message.format(file=self.file, sheet=excerpt(self.name), what=what)))


def read_sheets(
    path: Path, recognise: Recognise = len, most_bytes: int = MAX_TABLE_BYTES, draft: Draft | None = None
) -> list[Sheet]:
    """The visible sheets that hold anything, or the one that `draft` names. The content decides the format.

    `recognise` counts the known headings in a row: the delimiter is the one that reveals most of them.
    """
    draft = draft or Draft()
    check_size(path, most_bytes)
    data = path.read_bytes()
    if data.startswith(_WORKBOOK_MAGIC):
        sheets = _workbook_sheets(path, draft)
    elif streams := split_streams(text := decode(data, path.name), MAX_ROWS, MAX_COLUMNS, MAX_CELLS):
        sheets = [Sheet(path.name, name, [Row(*row) for row in rows], ",") for name, rows in streams.items()]
    else:
        sheets = [_text_sheet(text, path.name, recognise)]
    names = [sheet.name or "" for sheet in sheets if sheet.rows]
    sheets = [replace(sheet, names=names) for sheet in sheets if sheet.rows]
    at = draft.pick("sheet", names, path.name) if any(names) else None
    return sheets if at is None else [sheets[at]]


def _workbook_sheets(path: Path, draft: Draft) -> list[Sheet]:
    from scoring.readers.workbook import _read_pages

    told = draft.read_as.get("hidden_rows", "include")
    if told not in ("include", "omit"):
        draft.offer("hidden_rows", _HIDDEN_ROWS, None, is_open=True)
        raise unsure(
            Text(
                "Hidden rows can be set to “include” or “omit”.", "隐藏行只能设为“include”（计入）或“omit”（不计入）。"
            )
        )
    sheets = []
    for name, rows, left, hidden_rows, hidden_columns in _read_pages(path, MAX_ROWS, MAX_COLUMNS, MAX_CELLS):
        omitted = set(hidden_rows or ()) if told == "omit" else set()
        kept = [Row(*row) for row in rows if row[0] not in omitted]
        sheets.append(Sheet(path.name, name, kept, None, left, hidden_rows, hidden_columns))
    return sheets


def _text_sheet(text: str, file: str, recognise: Recognise) -> Sheet:
    if declared := _SEP_LINE.match(text):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        fitness = {each: _fitness(text[:100_000], each, recognise) for each in _DELIMITERS}
        # Spaces split headings such as “Date Time” and “Dew Point”, and so always seem to reveal more.
        if any(headings and rows > 1 for each, (headings, rows) in fitness.items() if each != " "):
            del fitness[" "]
        delimiter = max(fitness, key=fitness.__getitem__)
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
    for at, (row, below) in enumerate(pairwise(rows[:HEADER_WITHIN_ROWS])):
        # numpy writes “# time lon lat”, whose mark is no column.
        if (
            row.cells[0] in _HEADER_MARKS
            and (delimiter == " " or len(row.cells[0]) > 2)
            and len(row.cells) == len(below.cells) + 1 > 2
        ):
            rows[at] = Row(row.number, [f"# {row.cells[1]}", *row.cells[2:]])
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
        text = re.sub(r"(?m)^(?:#(?![,;\t])|//).*$", lambda line: line[0].replace('"', ""), text)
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
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    header = max(rows, key=lambda row: (recognise(row.cells[:MAX_COLUMNS]), widths[len(row.cells)])).cells
    headings = recognise(header[:MAX_COLUMNS])
    # One heading alone on its line is a title.
    headings = headings if headings > 1 or len(header) > 1 else 0
    return headings, widths[len(header)] if headings else max(widths.values(), default=0)
