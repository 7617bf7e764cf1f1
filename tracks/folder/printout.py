"""Standings as a table for a terminal."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from scoring.awards import Awards
from scoring.rulebook import Rulebook
from scoring.standings import Row
from scoring.text import COMMA, Text

_HEADINGS = (Text("Rank", "名次"), Text("Team", "队伍"), Text("Status", "状态"), Text("Total", "总分"))
_LEFT_ALIGNED = (1, 2)


def standings_table(
    rulebook: Rulebook, title: str, rows: Sequence[Row], language: str, awards: Awards | None = None
) -> str:
    return "\n".join(_lines(rulebook, title, rows, language, awards or Awards()))


def _lines(rulebook: Rulebook, title: str, rows: Sequence[Row], language: str, awards: Awards) -> Iterator[str]:
    graded = awards.graded(rows)

    def won(team: str) -> list[str]:
        names = [graded.get(team), *(each.name for each in awards.special.get(team, ()))]
        return [COMMA.join(filter(None, names)).pick(language) or "–"] if awards else []

    yield f"{title} ({rulebook.id})"
    header = [heading.pick(language) for heading in _HEADINGS] + [line.key for line in rulebook.lines]
    header += [Text("Award", "奖项").pick(language)] if awards else []
    for division, members in groupby(rows, key=lambda row: row.run.division):
        yield ""
        if division:
            yield rulebook.divisions.get(division, Text.of(division)).pick(language)
        table = [header, *(_cells(rulebook, row, language) + won(row.run.team) for row in members)]
        widths = [max(_width(cell) for cell in column) for column in zip(*table, strict=True)]
        for cells in table:
            yield "  ".join(_pad(cell, widths[index], index in _LEFT_ALIGNED) for index, cell in enumerate(cells))
    if notes := [f"{row.run.team}: {note}" for row in rows for note in _notes(row, language)]:
        yield from ("", *notes)


def _notes(row: Row, language: str) -> Iterator[str]:
    if row.run.status_reason:
        yield row.run.status_reason.pick(language)
    for each in row.run.overrides:
        note = Text("override [{name}] {value}: {why}", "改判 [{name}] {value}：{why}")
        yield note.format(name=each.measure.name, value=each.measure.kind.show(each.value), why=each.reason).pick(
            language
        )
    for level, findings in ((Text("problem", "问题"), row.run.problems), (Text("warning", "警告"), row.warnings)):
        for finding in findings:
            yield f"{level.pick(language)} [{finding.field or finding.code}] {finding.message.pick(language)}"


def _cells(rulebook: Rulebook, row: Row, language: str) -> list[str]:
    sheet = row.sheet
    points = [each.fixed for each in (sheet.total, *sheet.lines)] if sheet else ["–"] * (len(rulebook.lines) + 1)
    return [str(row.rank or "–"), row.run.team, row.status.label.pick(language), *points]


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def _pad(text: str, width: int, left: bool) -> str:
    room = " " * (width - _width(text))
    return text + room if left else room + text
