"""A track's standings as xlsx or CSV."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from competition.language import say
from competition.models import Team
from judging.sheets._winners import people_of
from judging.sheets._workbook import REHEARSAL, Cell, csv_of, xlsx_of
from judging.sheets.content.score_sheet import name_of, status_of, tie_of
from judging.standings.results import Stage, TeamResult, TrackResults
from scoring.text import COMMA, Text

_HEADINGS = (
    Text("Division", "组别"),
    Text("Rank", "名次"),
    Text("Team", "队伍"),
    Text("Organisation", "单位"),
    Text("Status", "状态"),
    Text("Total", "总分"),
)
_OF_AWARDS = (
    Text("Award", "奖项"),
    Text("Special awards", "单项奖"),
    Text("Members", "队员"),
    Text("Advisers", "指导教师"),
)
_OF_A_ROUND = Text("Round {n}: {what}", "第 {n} 轮 {what}")


def as_csv(results: TrackResults) -> bytes:
    return csv_of(_rows(results))


def as_xlsx(results: TrackResults) -> bytes:
    return xlsx_of(_rows(results), say(Text("Standings", "排名")))


def _rows(results: TrackResults) -> Iterator[list[Cell]]:
    rulebook, awards = results.setup.rulebook, results.setup.awards
    standing = Text("final", "已定榜") if results.state["final"] else Text("provisional", "暂定")
    if any(team.track.event.is_rehearsal for team in Team.objects.filter(pk__in=list(results.state["teams"])[:1])):
        standing = REHEARSAL
    of_a_round = (Text("Status", "状态"), *map(name_of, rulebook.each_run)) if rulebook.has_rounds else ()
    headings = (
        *_HEADINGS,
        *map(name_of, rulebook.lines),
        *(_OF_A_ROUND.format(n=index + 1, what=each) for index in range(rulebook.runs) for each in of_a_round),
        Text("Result is", "成绩状态"),
        Text("Equal totals", "同分处理"),
        *(_OF_AWARDS if awards else ()),
    )
    yield [*map(say, headings)]
    graded, people = awards.graded(each.row for each in results.teams), people_of(results) if awards else {}
    for result in results.teams:
        row, name, division = result.row, result.team["name"], result.team["division"]
        points: list[Cell] = [None] * (len(rulebook.lines) + 1)
        if row.sheet:
            points = [Decimal(each.fixed) for each in (row.sheet.total, *row.sheet.lines)]
        won: list[Cell] = []
        if awards:
            own, special = people[result.team_id], [each.name for each in awards.special.get(name, ())]
            won = [
                graded.get(name),
                *(say(COMMA.join(each)) or None for each in (special, own["members"], own["advisers"])),
            ]
        yield [
            say(rulebook.divisions.get(division, Text.of(division))) if division else None,
            row.rank,
            name,
            result.team["organisation"] or None,
            say(row.status.label if result.stage is Stage.SCORED else result.stage.label),
            *points,
            *(cell for each in result.rounds for cell in _round(each, len(rulebook.each_run))),
            say(standing),
            say(tie) if (tie := tie_of(row)) else None,
            *won,
        ]


def _round(result: TeamResult, lines: int) -> list[Cell]:
    sheet, status = result.round_sheet, status_of(result)
    if sheet is None:
        return [say(status), *[None] * lines]
    status = Text("{status}, dropped", "{status}，不计入总分").format(status=status) if sheet.dropped else status
    return [say(status), *(Decimal(each.fixed) for each in sheet.lines)]
