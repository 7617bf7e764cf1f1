"""Appoints officials from a table: all of it or none, and nobody twice."""

from __future__ import annotations

from pathlib import Path

from django.db import transaction

from competition.models import ROLE_LABELS, Event, Person, Role, RoleName, Track
from competition.organiser import _rehearsal, _squads, officials
from competition.organiser._signup.tracks import Targets
from competition.signin import keys
from scoring.findings import Problem
from scoring.kinds import Count
from scoring.readers.headings import word_key
from scoring.readers.table import Column, Row, Table, read_table
from scoring.readers.text import MEGABYTE
from scoring.text import COMMA, Text, excerpt
from tracks.folder.layout import NAME

_MOST = 500
_NAME = Column(Text("name", "姓名"), "name|姓名|名字|工作人员|人员")
_ROLE = Column(Text("role", "角色"), "role|角色|职务|岗位|职责|分工", vague="身份")
_TRACK = Column(Text("track", "赛道"), "track|tracks|serves|赛道|负责赛道|负责范围|赛项", optional=True, vague="项目")
_SEAT = Column(Text("seat", "席位"), "seat|panel seat|席位|评分席位", optional=True)
_LABELS = {RoleName(role): label for role, label in ROLE_LABELS.items() if role != RoleName.TEAM}
_ROLES = {word_key(word): role for role, label in _LABELS.items() for word in (label.en, label.zh)} | {
    "裁判": RoleName.JUDGE,
    "评委": RoleName.JUDGE,
    "referee": RoleName.JUDGE,
    "总裁判长": RoleName.HEAD_JUDGE,
    "公证": RoleName.NOTARY,
    "组织者": RoleName.ORGANISER,
    "organizer": RoleName.ORGANISER,
}
_EVERYWHERE = ("", "全部", "所有", "全部赛道", "所有赛道", "整个赛事", "all", "thewholeevent")


@transaction.atomic
def appoint_listed(*, event: Event, path: Path) -> int:
    """Returns how many people are new. A row is one person, who has one card for all the tracks in its cell."""
    table = read_table(path, (_NAME, _ROLE, _TRACK, _SEAT), MEGABYTE)
    if len(table.rows) > _MOST:
        raise table.problem(table.rows[_MOST], Text("over {n} officials.", "工作人员超过 {n} 人。"), n=_MOST)
    _squads.lock(event)
    targets, count = Targets(event), 0
    for row in table.rows:
        try:
            count += _appoint(event, table, row, targets)
        except Problem as problem:
            raise Problem(problem.message).within(table.sheet.place(row)) from None
    _rehearsal.mirror_roles(event)
    return count


def _appoint(event: Event, table: Table, row: Row, targets: Targets) -> bool:
    if not table.text(row, _NAME):
        raise Problem(Text("The name is blank. Fill it in.", "缺少姓名。请补填。"))
    name, written = NAME.parse(" ".join(table.text(row, _NAME).split())), table.text(row, _ROLE)
    role = _ROLES.get(word_key(written))
    if role is None:
        message = Text("“{role}” is no role. Use one of: {known}.", "“{role}”不是可用的角色。请填写：{known}。")
        raise Problem(message.format(role=excerpt(written), known=COMMA.join(_LABELS.values())))
    seat = Count(1, 99).parse(cell) if (cell := table.text(row, _SEAT)) else None
    tracks = _tracks(table.text(row, _TRACK), targets)
    held = [each for each in event.roles.filter(person__name=name, name=role) if each.track in tracks]
    person: Person | None = held[0].person if held else None
    for track in (track for track in tracks if all(each.track != track for each in held)):
        own_seat = seat if len(tracks) == 1 or (track and officials.panel_size(track)) else None
        officials._check_post(role, track, own_seat)
        if person:
            Role.objects.create(person=person, name=role, event=event, track=track, seat=own_seat)
        else:
            person = keys.appoint(name=name, role=role, event=event, track=track, seat=own_seat)
    return not held


def _tracks(cell: str, targets: Targets) -> list[Track | None]:
    if word_key(cell) in _EVERYWHERE:
        return [None]
    tracks: list[Track | None] = []
    for value in targets.values_in(cell):
        target = targets.guess(value)
        if not (target and target.track):
            message = Text(
                "“{value}” is not plainly one of: {known}.", "无法确定“{value}”是哪条赛道。请填写：{known}。"
            )
            raise Problem(
                message.format(value=excerpt(value), known=COMMA.join(each.title for each in targets.present))
            )
        tracks.append(target.track)
    return list(dict.fromkeys(tracks))
