"""Reads xlsx, xls and ods workbooks in a child process.

The parser is native code that sizes its memory by what the file claims, and a failed allocation ends the process.
"""

import json
import subprocess
import sys
from pathlib import Path

from scoring.findings import Problem
from scoring.readers.archive import ZipLimits, check_archive, is_zip
from scoring.readers.text import MEGABYTE
from scoring.text import Text

ZIP_LIMITS = ZipLimits(members=2000, unpacked_bytes=256 * MEGABYTE)
MAX_MEMORY_BYTES = 1536 * MEGABYTE
MAX_PARSE_S = 60

_CHILD = Path(__file__).with_name("workbook_child.py")
# A sheet's name and rows, the empty columns to their left, its hidden rows if they are known, and its hidden columns.
_Page = tuple[str, list[tuple[int, list[str]]], int, list[int] | None, list[int]]


def read_workbook(path: Path, rows: int, columns: int, cells: int) -> list[tuple[str, list[tuple[int, list[str]]]]]:
    """Each visible sheet's name, and its numbered rows that hold anything. The other arguments are limits."""
    return [(page[0], page[1]) for page in _read_pages(path, rows, columns, cells)]


def _read_pages(path: Path, rows: int, columns: int, cells: int) -> list[_Page]:
    if is_zip(path):
        check_archive(path, ZIP_LIMITS)
    limits = [str(limit) for limit in (MAX_MEMORY_BYTES, rows, columns, cells)]
    try:
        with path.open("rb") as file:
            command = [sys.executable, "-P", str(_CHILD), *limits]
            done = subprocess.run(command, stdin=file, capture_output=True, timeout=MAX_PARSE_S, check=True)
    except subprocess.SubprocessError:
        message = Text(
            "{name} cannot be opened as a workbook: it is damaged, has a password, or has a stray cell very far from "
            "the table. Save the table as CSV.",
            "{name} 无法作为工作簿打开：文件已损坏、设有密码，或在远离表格处有多余的单元格。请将表格另存为 CSV。",
        )
        raise Problem(message.format(name=path.name)) from None
    sheets: list[_Page] | None = json.loads(done.stdout)
    if sheets is None:
        message = Text(
            "{name} spans more than {rows:,} rows, {columns:,} columns or {cells:,} cells. Delete what lies outside "
            "the table.",
            "{name} 超过 {rows:,} 行、{columns:,} 列或 {cells:,} 个单元格的上限。请删除表格以外的内容。",
        )
        raise Problem(message.format(name=path.name, rows=rows, columns=columns, cells=cells), code="limit")
    return sheets
