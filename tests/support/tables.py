"""Writes small synthetic tables and tracks for the tests of the table readers."""

import openpyxl

from scoring.findings import Problem
from tests.support.folders import rows_of, write_track


def write_table(folder, text, name="table.csv", encoding="utf-8"):
    """`¶` ends a line, so that a table fits on one line of a test."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / name
    path.write_bytes((text.replace("¶", "\n") + "\n").encode(encoding))
    return path


def write_workbook(folder, sheets, merged=(), hidden=()):
    """`sheets` maps names to rows. `merged` are ranges of the first sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    book.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def with_codes(read):
    """What `read(warn)` returns, and the codes of its warnings."""
    warnings = []
    return read(warnings.append), [warning.code for warning in warnings]


def score_tables(folder, rulebook, teams, *, reference_tables=None, **track):
    """The rows by team. A team's `files` and `reference_tables` hold each table's text in place of its name."""

    def written(owner, tables):
        for name, text in tables.items():
            write_table(folder / owner, text, f"{name}.csv")
        return {name: f"{owner}/{name}.csv" for name in tables}

    if reference_tables:
        track["reference"] = track.get("reference", {}) | written("reference", reference_tables)
    entries = [{**team, "name": name, "files": written(name, team.get("files", {}))} for name, team in teams.items()]
    return rows_of(
        write_track(folder, {"rulebook": rulebook, "title": "Synthetic", "seed": 1, "teams": entries, **track})
    )


def codes_of(row):
    return sorted(warning["code"] for warning in row["warnings"])


def shown_by(read):
    """What `read(warn, show)` returns or the `Problem` that it raises, and the choices that it showed, by key."""
    readings = []
    try:
        result = read(lambda finding: None, readings.append)
    except Problem as problem:
        result = problem
    (reading,) = readings
    return result, {choice.key: choice for choice in reading.choices}, reading


def open_keys(choices):
    return [key for key, choice in choices.items() if choice.open]
