"""Reads a worksheet's rows as what they say of a team. It knows nothing of the event."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from competition.organiser._signup.columns import ADVISER, Holds, Page, check_columns, without_private
from competition.organiser.team_table import _BETWEEN_NAMES, _TOTAL, _names
from scoring.readers.headings import word_key
from scoring.readers.text import fold
from scoring.text import Text

_NOBODY = re.compile(r"[\W_]*|无|暂无|待定|none|n/a", re.IGNORECASE)
_LABEL = re.compile(r"(?:联系)?(?:电话|手机号?|身份证号?|邮箱|tel|phone)\s*[:：]?|(?:队长|队员)\s*[:：]", re.IGNORECASE)
_REMARK = re.compile(r"[(（]([^()（）]*)[)）]")
_PADDED_NAME = re.compile(r"(?<!\S)([\u4e00-\u9fff])\s+([\u4e00-\u9fff])(?!\S)")
_REPEATED = ("tracks", "organisation", "division")


@dataclass(frozen=True)
class Said:
    """One row. `tracks` is its cell as written, or else the worksheet's name."""

    place: Text
    tracks: str
    number: str
    name: str
    organisation: str
    division: str
    members: Sequence[str]
    advisers: Sequence[str]
    continues: bool = False


@dataclass
class Rows:
    """`has_gaps` if a cell is blank below a filled one. `unread` are the worksheets with no column of names."""

    said: list[Said] = field(default_factory=list)
    has_gaps: bool = False
    unread: list[str] = field(default_factory=list)


def read_rows(pages: Sequence[Page], holds: Mapping[str, Holds], *, fill_down: bool) -> Rows:
    """With `fill_down`, a blank cell repeats the one above, as merged cells do once they are saved as CSV."""
    rows = Rows()
    for page in pages:
        if all(holds[heading] is not Holds.NAME for heading in page.headings):
            rows.unread.append(page.name)
            continue
        check_columns(page, holds)
        above = None
        for said in _said(page, holds, named=len(pages) > 1):
            if above and _continues(said, above):
                repeated = {name: getattr(said, name) or getattr(above, name) for name in _REPEATED}
                said = replace(said, number=above.number, name=above.name, continues=True, **repeated)
            elif above:
                gaps = {
                    name: value for name in _REPEATED if not getattr(said, name) and (value := getattr(above, name))
                }
                rows.has_gaps |= bool(gaps)
                said = replace(said, **gaps) if fill_down else said
            rows.said.append(above := said)
    return rows


def _continues(said: Said, above: Said) -> bool:
    """A further member or track of the team above. A whole team that lacks its name is none."""
    if said.number not in ("", above.number) or said.organisation not in ("", above.organisation):
        return False
    if said.name:
        return said.name == above.name and not (said.organisation or said.number or said.division)
    return bool(said.number) or len(said.members) <= 1 or not said.organisation


def _said(page: Page, holds: Mapping[str, Holds], *, named: bool) -> Iterator[Said]:
    for row in page.rows:
        cells: dict[Holds, list[str]] = {each: [] for each in Holds}
        for heading, cell in zip(page.headings, row.cells, strict=True):
            cells[holds[heading]].append(cell)
        text = {each: " ".join(" ".join(found).split()) for each, found in cells.items()}
        filled = [cell for cell in row.cells if cell]
        is_read = any(text[each] for each in Holds if each is not Holds.NOTHING)
        if not is_read or (_TOTAL.fullmatch(word_key(filled[0])) and not (text[Holds.NAME] and text[Holds.MEMBERS])):
            continue
        members, advisers = _people(cells[Holds.MEMBERS]), _people(cells[Holds.ADVISERS])
        if ADVISER.search(word_key(text[Holds.ROLE])):
            members, advisers = [], members + advisers
        place = Text("row {n} of “{sheet}”", "“{sheet}”第 {n} 行") if named else Text("row {n}", "第 {n} 行")
        yield Said(
            place=place.format(n=row.number, sheet=page.name),
            tracks="\n".join(filter(None, cells[Holds.TRACK])) if cells[Holds.TRACK] else page.name,
            number="" if _NOBODY.fullmatch(text[Holds.NUMBER]) else fold(text[Holds.NUMBER]),
            name=text[Holds.NAME],
            organisation=text[Holds.ORGANISATION],
            division="" if _NOBODY.fullmatch(text[Holds.DIVISION]) else text[Holds.DIVISION],
            members=members,
            advisers=advisers,
        )


def _people(cells: Sequence[str]) -> list[str]:
    """Names alone: a phone number or a remark such as （队长） would be printed on a certificate."""
    names = []
    for cell in cells:
        if cell.startswith("#"):
            names.append(cell)
        elif not _NOBODY.fullmatch(cell):
            plain = _REMARK.sub(_unless_remark, _LABEL.sub(" ", without_private(cell)))
            for piece in _BETWEEN_NAMES.split(plain):
                names += _names(" ".join(_PADDED_NAME.sub(r"\1\2", piece).split()).strip(":： "))
    return [name for name in names if not _NOBODY.fullmatch(name)]


def _unless_remark(brackets: re.Match[str]) -> str:
    """张伟（大） and 张伟（小） are two people."""
    return " " if word_key(brackets[1]) in ("", "队长", "组长", "captain") else brackets[0]
