"""Reads a table of teams for the preview. A faulty row is named and kept apart; it never stops the others."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from competition.models import Track
from competition.organiser.divisions import Divisions
from competition.organiser.teams import MEMBERS, Details, teams_of
from scoring.findings import Problem
from scoring.readers.headings import word_key
from scoring.readers.table import Column, Row, Table, read_table
from scoring.readers.text import MEGABYTE
from scoring.text import Text, excerpt
from tracks.folder.layout import NAME, spelling_key

MOST_TEAMS = 300
BLANK = "队名 Team,单位 Organisation,队员 Members,组别 Division"

_TEAM = Column(
    Text("team", "队名"),
    "team|teams|team name|队名|队伍|队伍名称|队伍名|"
    "参赛队|参赛队伍|参赛队名|参赛队名称|参赛队伍名称|团队|团队名称|代表队",
    vague="name|名称",
)
_ORGANISATION = Column(
    Text("organisation", "单位"),
    "organisation|organization|institution|affiliation|单位|单位名称|单位全称|"
    "参赛单位|参赛单位全称|报名单位|所属单位|所在单位",
    optional=True,
    vague="org|school|university|company|club|学校|学校名称|院校|企业|机构",
)
_MEMBERS = Column(
    Text("members", "队员"),
    "members|member|team members|队员|成员|队员姓名|队员名单|参赛队员|参赛人员|队伍成员|团队成员|运动员",
    optional=True,
    vague="姓名|选手|names|athletes|pilots",
)
_DIVISION = Column(
    Text("division", "组别"),
    "division|组别|参赛组别|比赛组别|竞赛组别",
    optional=True,
    vague="group|age group|category|class|分组|年龄组",
)
_NUMBERED_MEMBER = re.compile(r"(?:队员|成员|运动员|选手|member|pilot)(?:\d+|[一二三四五六七八九十])(?:姓名|name)?")
_BETWEEN_NAMES = re.compile(r"[,，、;；/／|\t\r\n]+")
_SPACED_CHINESE_NAMES = re.compile(r"[\u4e00-\u9fff·]{2,}(?:\s+[\u4e00-\u9fff·]{2,})+")
_TOTAL = re.compile(r"[合总共小]计|total|共\d+.{0,3}")
_SHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")


@dataclass
class Line:
    """One team. `fault` keeps it out; so does `is_known`, for a team that the track has already."""

    number: int
    details: Details
    division_label: Text | None = None
    fault: Text | None = None
    is_known: bool = False

    @property
    def is_new(self) -> bool:
        return not (self.fault or self.is_known)


@dataclass
class Preview:
    """`skipped` are the rows taken for comments or totals, and `unread` the headings that mean nothing here."""

    lines: list[Line] = field(default_factory=list)
    skipped: list[Row] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)


def read_teams(path: Path, track: Track, *, fill_down: bool) -> Preview:
    """With `fill_down`, a blank cell repeats the one above, as merged cells do once they are saved as CSV."""
    table = read_table(path, (_TEAM, _ORGANISATION, _MEMBERS, _DIVISION), 8 * MEGABYTE)
    header = table.header
    numbered = [at for at, cell in enumerate(header.cells) if _NUMBERED_MEMBER.fullmatch(word_key(cell))]
    read = {*numbered, *(heading.index for heading in table.headings.values())}
    rows = {row.number: row for row in table.rows if not _TOTAL.fullmatch(word_key(next(filter(None, row.cells))))}
    preview = Preview(
        skipped=[row for row in table.sheet.rows if row.number > header.number and row.number not in rows],
        unread=[excerpt(cell) for at, cell in enumerate(header.cells) if cell and at not in read],
    )
    for row in rows.values():
        above = preview.lines[-1].details if preview.lines else None
        details = _details(table, row, numbered, above if fill_down else None)
        if above and _continues(details, above):
            above["members"] += details["members"]
        else:
            preview.lines.append(Line(row.number, details))
        if len(preview.lines) > MOST_TEAMS:
            what = Text("over {most} teams. Split the table.", "队伍超过 {most} 支。请分成几个表格导入。")
            raise table.problem(row, what, most=MOST_TEAMS)
    _judge(preview.lines, track)
    return preview


def _details(table: Table, row: Row, numbered: Sequence[int], above: Details | None) -> Details:
    cells = [table.text(row, _MEMBERS), *(row.cells[at] for at in numbered if at < len(row.cells))]
    members = [name for cell in cells for piece in _BETWEEN_NAMES.split(cell) for name in _names(piece.strip())]
    name, organisation, division = (" ".join(table.text(row, at).split()) for at in (_TEAM, _ORGANISATION, _DIVISION))
    return Details(
        name=name or (above["name"] if above else ""),
        organisation=organisation or (above["organisation"] if above else ""),
        members=members,
        division=division or (above["division"] if above else None),
    )


def _names(piece: str) -> list[str]:
    return piece.split() if _SPACED_CHINESE_NAMES.fullmatch(piece) else [piece] if piece else []


def _continues(details: Details, above: Details) -> bool:
    """A team may take a row for each member."""
    same = bool(details["name"]) and {**details, "members": []} == {**above, "members": []}
    return same and bool(details["members"]) and not set(details["members"]) & set(above["members"])


def _judge(lines: Sequence[Line], track: Track) -> None:
    divisions, known = Divisions(track), {spelling_key(team.name) for team in teams_of(track)}
    divided = bool(divisions.known) or any(line.details["division"] for line in lines)
    first_rows: dict[str, int] = {}
    for line in lines:
        key = spelling_key(line.details["name"])
        line.is_known = key in known
        try:
            _check(line, divisions, divided)
            if first_rows.setdefault(key, line.number) != line.number:
                message = Text(
                    "Row {n} has the same team. Rename or delete one.", "与第 {n} 行队名相同。请改名或删去一行。"
                )
                raise Problem(message.format(n=first_rows[key]))
        except Problem as problem:
            line.fault = problem.message


def _check(line: Line, divisions: Divisions, divided: bool) -> None:
    details = line.details
    if not details["name"]:
        raise Problem(Text("The team has no name. Fill it in.", "缺少队名。请补填。"))
    for text in (details["name"], details["organisation"], details["division"] or "", *details["members"]):
        if _SHEET_ERROR.fullmatch(text):
            message = Text("“{cell}” is a formula's error. Type the value.", "“{cell}”是公式错误。请直接填写内容。")
            raise Problem(message.format(cell=text))
        if text:
            NAME.parse(text)
    try:
        details["members"] = list(MEMBERS.parse(details["members"]))
    except Problem as problem:
        raise problem.within(_MEMBERS.label) from None
    if details["division"]:
        details["division"] = divisions.named(details["division"])
        line.division_label = divisions.label(details["division"])
    elif divided:
        raise Problem(
            Text(
                "The division is blank, so the team would be ranked alone. Fill it in.",
                "组别为空，该队将被单独排名。请补填。",
            )
        )
