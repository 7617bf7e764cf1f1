"""Finds the header of each worksheet, and guesses what its columns hold. Private details go no further than here."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import zip_longest
from pathlib import Path

from competition.organiser.team_table import _DIVISION, _MEMBERS, _NUMBERED_MEMBER, _ORGANISATION, _TEAM
from scoring.findings import Problem
from scoring.readers.headings import Column, find_headings, word_key
from scoring.readers.sheets import HEADER_WITHIN_ROWS, Row, Sheet
from scoring.readers.table import count_headings, open_sheets, without_comments
from scoring.readers.text import MEGABYTE, fold
from scoring.text import Text, excerpt

_MOST_ROWS, _MOST_COLUMNS = 5000, 100


class Holds(StrEnum):
    NOTHING = "nothing"
    TRACK = "track"
    NUMBER = "number"
    NAME = "name"
    ORGANISATION = "organisation"
    DIVISION = "division"
    MEMBERS = "members"
    ADVISERS = "advisers"
    ROLE = "role"

    @property
    def label(self) -> Text:
        return _COLUMNS[self].label if self in _COLUMNS else Text("not read", "不读取")


TRACK = Column(
    Text("track", "赛道"),
    "track|tracks|赛道|赛道名称|参赛赛道|报名赛道|赛项|赛项名称|参赛赛项|报名赛项|参赛项目|比赛项目|竞赛项目|报名项目|负责赛道",
    vague="项目|event|events|contest|competition|科目",
)
_COLUMNS = {
    Holds.TRACK: TRACK,
    Holds.NUMBER: Column(
        Text("team number", "队伍编号"),
        "team number|team no|team id|team code|队伍编号|队伍号|队号|团队编号|参赛编号|参赛队编号|参赛队伍编号|报名编号",
        vague="编号|number|id",
    ),
    Holds.NAME: _TEAM,
    Holds.ORGANISATION: _ORGANISATION,
    Holds.DIVISION: _DIVISION,
    Holds.MEMBERS: _MEMBERS,
    Holds.ADVISERS: Column(Text("advisers", "指导教师"), "adviser|advisers|指导教师|指导老师"),
    Holds.ROLE: Column(Text("member or adviser", "身份（队员或教师）"), "role|身份|角色|人员类型|人员类别|成员类型"),
}
_ORDINAL = r"(?:第?(?:\d+|[一二三四五六七八九十]))?"
ADVISER = re.compile(
    r"指导教师|指导老师|辅导教师|辅导老师|带队教师|带队老师|导师"
    r"|教练员?|教师|老师|advis[eo]rs?|coach(?:es)?|mentors?|teachers?"
)
_ADVISERS = re.compile(rf"{_ORDINAL}(?:(?:{ADVISER.pattern}){_ORDINAL}(?:姓名|名单|names?)?)+")
_MORE_MEMBERS = re.compile(rf"(?:队长|其他队员|其他成员|学生|参赛学生|captain|students?){_ORDINAL}(?:姓名|name)?")
_SCHOOL = re.compile("(?:所在|所属|参赛|报名)(?:学校|院校|高校)(?:名称|全称)?|学校全称|高校|学校单位")
_PRIVATE_HEADING = re.compile(
    r"电话|手机|联系方式|身份证|证件|护照|学号|工号|邮箱|微信|住址|地址|出生|银行|卡号"
    r"|phone|mobile|mail|passport|identity|birth|address|^tel$|^qq"
)
_PRIVATE = re.compile(
    r"(?<![\d０-９])(?:\+\d\d ?)?(?:\d{3,4}[- ]\d{3,4}[- ]?\d{4}|\d{7,}[xX]?)|[\w.+-]{1,64}@[\w.-]+", re.ASCII
)
_BRACKETED = re.compile(r"\([^()]*\)")
_SEVERAL = (Holds.MEMBERS, Holds.ADVISERS)


@dataclass(frozen=True)
class Page:
    """A worksheet, or a whole text file. No two `headings` are alike, and every row has a cell for each."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Row]


def open_pages(path: Path) -> list[Page]:
    columns = list(_COLUMNS.values())
    pages = [page for sheet in open_sheets(path, columns, 8 * MEGABYTE) if (page := _page(sheet, path)).rows]
    if not pages:
        message = Text(
            "{name} has no rows below a header. Fill it in.", "{name} 的表头下方没有数据。请填写后重新选择。"
        )
        raise Problem(message.format(name=path.name))
    if sum(len(page.rows) for page in pages) > _MOST_ROWS or any(len(page.headings) > _MOST_COLUMNS for page in pages):
        message = Text(
            "{name} has over {rows:,} rows or {columns} columns. Check that it is the registration sheet.",
            "{name} 超过 {rows:,} 行或 {columns} 列。请确认它是报名表。",
        )
        raise Problem(message.format(name=path.name, rows=_MOST_ROWS, columns=_MOST_COLUMNS))
    return pages


def guess_columns(pages: Sequence[Page]) -> dict[str, Holds]:
    """By heading: worksheets that share a heading share its meaning."""
    guessed: dict[str, Holds] = {}
    for page in pages:
        guessed = guessed | _guess(page.headings) | guessed
    return guessed


def check_columns(page: Page, holds: Mapping[str, Holds]) -> None:
    for each in _COLUMNS:
        rivals = [heading for heading in page.headings if holds[heading] is each]
        if len(rivals) > 1 and each not in (*_SEVERAL, Holds.TRACK):
            message = Text(
                "Both “{one}” and “{other}” are read as the {what}. Set one to “not read”.",
                "“{one}”和“{other}”两列都被当作{what}。请将其中一列设为“不读取”。",
            )
            raise Problem(message.format(one=rivals[0], other=rivals[1], what=each.label))


def is_private(heading: str) -> bool:
    """A column of names and phone numbers is read, for its names."""
    key = word_key(_BRACKETED.sub("", fold(heading)))
    return bool(_PRIVATE_HEADING.search(key)) and not re.search("[及和与]|and", key)


def without_private(text: str) -> str:
    return _PRIVATE.sub(" ", text)


def _guess(headings: Sequence[str]) -> dict[str, Holds]:
    meanings = {column: holds for holds, column in _COLUMNS.items()}
    found = {heading.index: meanings[column] for column, heading in find_headings(headings, list(meanings))}
    guessed = {}
    for at, heading in enumerate(headings):
        key = word_key(re.sub("[及和与].*", "", _BRACKETED.sub("", fold(heading))))
        if is_private(heading):
            guessed[heading] = Holds.NOTHING
        elif _ADVISERS.fullmatch(key):
            guessed[heading] = Holds.ADVISERS
        elif _NUMBERED_MEMBER.fullmatch(key) or _MORE_MEMBERS.fullmatch(key) or _MEMBERS.rank(key) == 2:
            guessed[heading] = Holds.MEMBERS
        elif _SCHOOL.fullmatch(key) and Holds.ORGANISATION not in (*found.values(), *guessed.values()):
            guessed[heading] = Holds.ORGANISATION
        else:
            guessed[heading] = found.get(at, Holds.NOTHING)
    return guessed


def _page(sheet: Sheet, path: Path) -> Page:
    columns, top = list(_COLUMNS.values()), sheet.rows[:HEADER_WITHIN_ROWS]
    at = max(range(len(top)), key=lambda at: count_headings(top[at].cells, columns))
    if not count_headings(top[at].cells, columns):
        at = max(range(len(top)), key=lambda at: sum(map(bool, top[at].cells)))
    # Of a header in two tiers, either may have the more headings.
    if at and _is_lower_tier(top[at].cells, top[at - 1].cells):
        at -= 1
    cells, repeats, below = top[at].cells, [top[at].cells], sheet.rows[at + 1 :]
    if below and _is_lower_tier(below[0].cells, cells):
        repeats.append(below[0].cells)
        cells, below = _joined(cells, below[0].cells), below[1:]
    rows = [row for row in below if row.cells not in repeats]
    # A first cell such as “#12” is a team's number, and no comment.
    kept = {row.number for row in without_comments(rows)}
    rows = [row for row in rows if row.number in kept or sum(map(bool, row.cells)) > 2]
    width = max([len(cells), *(len(row.cells) for row in rows)])
    headings: list[str] = []
    for index, cell in zip_longest(range(min(width, _MOST_COLUMNS + 1)), cells[: _MOST_COLUMNS + 1], fillvalue=""):
        heading, letters = excerpt(" ".join(cell.split()), 60), sheet._letters(int(index))
        headings.append(heading if heading and heading not in headings else f"{heading} ({letters})".strip())
    shown = [not is_private(heading) for heading in headings]
    padded = (Row(row.number, [*row.cells, *[""] * len(headings)]) for row in rows)
    rows = [Row(row.number, [row.cells[at] if each else "" for at, each in enumerate(shown)]) for row in padded]
    return Page(sheet.name or path.stem, headings, rows)


def _is_lower_tier(lower: Sequence[str], upper: Sequence[str]) -> bool:
    """Under a heading that is merged over both tiers, the lower is blank or repeats it."""
    teams = [at for at, cell in enumerate(upper) if _TEAM.rank(cell) == 2]
    names = [cell for cell in lower if word_key(cell) in ("姓名", "name") or is_private(cell)]
    return bool(teams and names) and "".join(lower[teams[0] : teams[0] + 1]) in ("", upper[teams[0]])


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    joined, over = [], ""
    for cell, under in zip_longest(upper, lower, fillvalue=""):
        over = cell or over
        joined.append(over if under in ("", over) else f"{over} {under}")
    return joined
