"""The result list of a track, its notice of awards, and a team's award certificate."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from judging.sheets.content.draft import Draft
from judging.sheets.content.score_sheet import name_of, status_of, tie_of
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper
from judging.standings.results import TeamResult
from scoring.lines import Line


def result_list(source: Source) -> Draft:
    lines = [line for line in source.rulebook.lines if line.part_of is None]
    by_division = groupby(source.results.teams, key=lambda result: result.team["division"])
    body = {
        "columns": [name_of(line) for line in lines],
        "divisions": [
            {"label": source.division(name), "rows": [_row(source, result, lines) for result in results]}
            for name, results in by_division
        ],
    }
    return source.draft(Paper.RESULT_LIST, body | _awards(source))


def _notice(source: Source) -> Draft:
    winners = [each for each in source.results.teams if each.team["name"] in source._graded]
    divisions = [
        {"label": source.division(name), "rows": [_standing(source, result) for result in results]}
        for name, results in groupby(winners, key=lambda result: result.team["division"])
    ]
    return source.draft(Paper.AWARD_NOTICE, {"divisions": divisions} | _awards(source))


def _awards(source: Source) -> dict[str, Any]:
    awards = source.results.setup.awards
    special = [
        {"team": source.team(result), "award": each.name, "reason": each.reason}
        for result in source.results.teams
        for each in awards.special.get(result.team["name"], ())
    ]
    return {"has_grades": bool(awards.grades), "special": special} if awards else {}


def certificate(source: Source, result: TeamResult) -> Draft:
    tie = tie_of(replace(result.row, tied=False))
    return source.draft(Paper.CERTIFICATE, _standing(source, result) | {"tied": result.row.tied, "tie": tie})


def _standing(source: Source, result: TeamResult) -> dict[str, Any]:
    sheet = result.row.sheet
    standing = {"team": source.team(result), "rank": result.row.rank, "total": sheet.total.fixed if sheet else None}
    return standing | ({"award": grade} if (grade := source._graded.get(result.team["name"])) else {})


def _row(source: Source, result: TeamResult, lines: list[Line]) -> dict[str, Any]:
    points = {each.line.key: each.fixed for each in result.row.sheet.lines} if result.row.sheet else {}
    return _standing(source, result) | {
        "status": status_of(result),
        "status_reason": result.row.run.status_reason,
        "points": [points.get(line.key) for line in lines],
        "tie": tie_of(result.row),
    }
