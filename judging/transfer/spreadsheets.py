"""A track's standings as xlsx or CSV."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from competition.language import say
from judging.sheets._workbook import Cell, csv_of, xlsx_of
from judging.sheets.content.score_sheet import tie_of
from judging.standings.results import Stage, TrackResults
from scoring.exact import fixed
from scoring.text import Text

_HEADINGS = (
    Text("Division", "组别"),
    Text("Rank", "名次"),
    Text("Team", "队伍"),
    Text("Organisation", "单位"),
    Text("Status", "状态"),
    Text("Total", "总分"),
)


def as_csv(results: TrackResults) -> bytes:
    return csv_of(_rows(results))


def as_xlsx(results: TrackResults) -> bytes:
    return xlsx_of(_rows(results), say(Text("Standings", "排名")))


def _rows(results: TrackResults) -> Iterator[list[Cell]]:
    rulebook = results.setup.rulebook
    standing = say(Text("final", "已定榜") if results.state["final"] else Text("provisional", "暂定"))
    lines = [f"{line.key} {say(line.label)}" for line in rulebook.lines]
    yield [*map(say, _HEADINGS), *lines, say(Text("Result is", "成绩状态")), say(Text("Equal totals", "同分处理"))]
    for result in results.teams:
        row, division = result.row, result.team["division"]
        points: list[Cell] = [None] * (len(lines) + 1)
        if row.sheet:
            points = [Decimal(fixed(each.value)) for each in (row.sheet.total, *row.sheet.lines)]
        yield [
            say(rulebook.divisions.get(division, Text.of(division))) if division else None,
            row.rank,
            result.team["name"],
            result.team["organisation"] or None,
            say(row.status.label if result.stage is Stage.SCORED else result.stage.label),
            *points,
            standing,
            say(tie) if (tie := tie_of(row)) else None,
        ]
