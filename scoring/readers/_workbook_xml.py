"""What the workbook parser passes over in xlsx and ods: error cells, formulas with no result, and what is hidden.

It runs in the child process, and imports nothing of the project.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?\d+")
_ERROR = re.compile(r"#(?:N/A|[A-Z/0_]+[!?])")
_WORTH_A_LOOK = re.compile(rb"""hidden|["']e["']|[<:]f[ />]""")
_TRUE = ("1", "true")
_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14


class Unseen(NamedTuple):
    """Rows and columns count from 0. A fault is the text to stand in its cell: `#N/A`, or a formula with its `=`."""

    faults: dict[tuple[int, int], str]
    rows: set[int]
    columns: set[int]


def find_unseen(data: bytes) -> dict[str, Unseen]:
    """By the sheet's name. Empty for the binary formats."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        if "content.xml" in members:
            return _ods(archive.read(members["content.xml"]))
        if "xl/workbook.xml" not in members:
            return {}
        links = _ends(archive.read(members["xl/_rels/workbook.xml.rels"]))
        targets = {about.get("Id"): about.get("Target", "") for _, _, about in links}
        book = list(_ends(archive.read(members["xl/workbook.xml"])))
        stale = any(about.get("fullCalcOnLoad") in _TRUE for _, _, about in book)
        sheets = {}
        for about in (about for tag, _, about in book if tag == "sheet"):
            member = posixpath.normpath(posixpath.join("/xl", targets.get(about.get("id"), ""))).lstrip("/").lower()
            if member in members:
                sheets[about["name"]] = _xlsx(archive.read(members[member]), stale=stale)
        return sheets


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _ends(xml: bytes) -> Iterator[tuple[str, Element, dict[str, str]]]:
    for _, element in iterparse(io.BytesIO(xml)):
        yield _local(element.tag), element, {_local(name): value for name, value in element.attrib.items()}


def _xlsx(xml: bytes, *, stale: bool) -> Unseen:
    """Libraries that cannot calculate write no result, or write 0 and mark the workbook as `stale`."""
    unseen, zeros, row = Unseen({}, set(), set()), {}, -1
    for tag, element, about in _ends(xml) if _WORTH_A_LOOK.search(xml) else ():
        if tag == "col" and about.get("hidden") in _TRUE:
            unseen.columns.update(range(int(about["min"]) - 1, min(int(about["max"]), _MOST_COLUMNS)))
        if tag != "row":
            continue
        row, column = int(about.get("r", row + 2)) - 1, -1
        unseen.rows.update([row] if about.get("hidden") in _TRUE else [])
        for cell in element:
            address = _ADDRESS.fullmatch(cell.get("r", ""))
            column = sum((ord(c) - 64) * 26**n for n, c in enumerate(address[1][::-1])) - 1 if address else column + 1
            parts = {_local(part.tag): part.text or "" for part in cell}
            value, formula = parts.get("v"), "=" + (parts.get("f") or "…")
            if cell.get("t") == "e":
                unseen.faults[row, column] = _error(value)
            elif "f" in parts and "is" not in parts and not value and (value is None or cell.get("t") != "str"):
                unseen.faults[row, column] = formula
            elif "f" in parts and value == "0":
                zeros[row, column] = formula
        element.clear()
    unseen.faults.update(zeros if stale else {})
    return unseen


def _ods(xml: bytes) -> dict[str, Unseen]:
    sheets, unseen = {}, Unseen({}, set(), set())
    row = columns = column = 0
    for tag, element, about in _ends(xml):
        hidden = about.get("visibility") in ("collapse", "filter")
        across, down = (int(about.get(f"number-{each}-repeated", 1)) for each in ("columns", "rows"))
        if tag == "table-column":
            unseen.columns.update(range(columns, min(columns + across, _MOST_COLUMNS)) if hidden else ())
            columns += across
        elif tag in ("table-cell", "covered-table-cell"):
            shown = "".join(element.itertext()).strip()
            if "error" in element.attrib.values() or ("formula" in about and _ERROR.fullmatch(shown)):
                unseen.faults.update({(row, column + n): _error(shown) for n in range(min(across, _MOST_COLUMNS))})
            elif "formula" in about and "value-type" not in about and not len(element):
                unseen.faults[row, column] = "=" + about["formula"].partition("=")[2]
            column += across
        elif tag == "table-row":
            unseen.rows.update(range(row, min(row + down, _MOST_ROWS)) if hidden else ())
            row, column = row + down, 0
            element.clear()
        elif tag == "table":
            sheets[about.get("name", "")], unseen, row, columns = unseen, Unseen({}, set(), set()), 0, 0
    return sheets


def _error(text: str | None) -> str:
    return text if text and _ERROR.fullmatch(text) else "#VALUE!"
