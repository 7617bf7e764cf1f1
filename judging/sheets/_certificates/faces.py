"""What stands on each certificate of a team: one for each of its awards, and for each who receives it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any

from django.utils import timezone

from competition.glyphs import missing_glyphs
from competition.models import Track
from judging.sheets._certificates.design import USUAL, Design, design_of
from judging.sheets._winners import People, people_of
from judging.sheets.content.draft import plain_json
from judging.sheets.content.source import Source
from judging.standings.results import TeamResult
from scoring.text import Text


class Recipient(StrEnum):
    TEAM = "team"
    MEMBER = "member"
    ADVISER = "adviser"

    @property
    def label(self) -> Text:
        return _RECIPIENTS[self]


_RECIPIENTS = {
    Recipient.TEAM: Text("One for each team", "每队一张"),
    Recipient.MEMBER: Text("One for each member", "每名队员一张"),
    Recipient.ADVISER: Text("One for each adviser", "每名指导教师一张"),
}


@dataclass(frozen=True)
class Winner:
    """`awards` are printed in this order. A rank stands in for a grade on a track that has none."""

    team: str
    school: str
    division: Text | None
    rank: int | None
    awards: Sequence[Text]
    people: People

    def names(self, recipient: Recipient) -> list[str]:
        if recipient is Recipient.TEAM:
            return [self.team]
        return self.people["members"] if recipient is Recipient.MEMBER else self.people["advisers"]


class Certificates:
    def __init__(self, source: Source, ranks: int) -> None:
        self._source, self._ranks = source, ranks
        self._design, self._people = design_of(source.track.event), people_of(source.results)
        self._day = day_of(source, self._design)

    def winner(self, result: TeamResult) -> Winner:
        awards, row, team = self._source.results.setup.awards, result.row, result.team
        won = [Text.of(grade)] if (grade := self._source._graded.get(team["name"])) else []
        if not awards.grades and row.rank and row.rank <= self._ranks:
            place = Text("Joint rank {n}", "并列第 {n} 名") if row.tied else Text("Rank {n}", "第 {n} 名")
            won.append(place.format(n=row.rank))
        won += [Text.of(each.name) for each in awards.special.get(team["name"], ())]
        division = self._source.division(team["division"])
        return Winner(team["name"], team["organisation"], division, row.rank, won, self._people[result.team_id])

    def faces(self, result: TeamResult, recipient: Recipient, code: str) -> list[dict[str, Any]]:
        """A serial number starts with the code of the team's paper, so one that is superseded has another."""
        winner = self.winner(result)
        special = len(self._source.results.setup.awards.special.get(winner.team, ()))
        return [
            face(self._source.track, self._design, self._day, winner, award, recipient, name)
            | {
                "serial": f"{self._day.year}-{code[:8].upper()}-{number}{recipient[0].upper()}{place:02d}",
                "by_rank": number == 1 and not self._source.results.setup.awards.grades,
            }
            # The special awards come after the grade, whose number is 1 whether the team has one or not.
            for number, award in enumerate(winner.awards, 2 if len(winner.awards) == special else 1)
            for place, name in enumerate(winner.names(recipient), 1)
        ]


def specimen(source: Source, recipient: Recipient) -> dict[str, Any]:
    design, grades = design_of(source.track.event), source.results.setup.awards.grades
    people = People(members=["队员甲", "队员乙", "队员丙"], advisers=["教师甲", "教师乙"])
    award = Text.of(grades[0].name) if grades else Text("First prize", "一等奖")
    winner, day = Winner("示例队", "示例学校", None, 1, [award], people), day_of(source, design)
    drawn = face(source.track, design, day, winner, award, recipient, winner.names(recipient)[0])
    return drawn | {"serial": f"{day.year}-00000000-1{recipient[0].upper()}01", "specimen": True}


def day_of(source: Source, design: Design) -> date:
    if design.date:
        return date.fromisoformat(design.date)
    seq = source.results.state["finalised"]
    return timezone.localdate(source.track.records.get(seq=seq).at if seq else None, source.track.event.zone)


def written_day(day: date) -> Text:
    return Text(day.isoformat(), f"{day.year}年{day.month}月{day.day}日")


def filled_in(track: Track, **known: object) -> dict[str, Text]:
    """A value for each placeholder."""
    values = dict.fromkeys(("division", "team", "school", "award", "rank")) | known
    values |= {"event": track.event.name, "track": track.title}
    return {name: Text.of(value or "") for name, value in values.items()}


def face(
    track: Track, design: Design, day: date, winner: Winner, award: Text, recipient: Recipient, name: str
) -> dict[str, Any]:
    """All of one certificate but its serial number and its QR code."""
    values = filled_in(
        track, division=winner.division, team=winner.team, school=winner.school, award=award, rank=winner.rank
    )
    words = {key: design.words(key, values) for key in USUAL if key != "notice"}
    if recipient is Recipient.ADVISER:
        words["wording"] = words["adviser_wording"]
    del words["adviser_wording"]
    names = [name, winner.school, *winner.people["members"], *winner.people["advisers"]]
    drawn: dict[str, Any] = plain_json(
        {
            **words,
            **winner.people,
            "recipient": recipient.value,
            "name": name,
            "team": winner.team,
            "school": winner.school,
            "division": winner.division,
            "award": award,
            "date": written_day(day),
            **{key: getattr(design, key) for key in ("colour", "stock", "lower_mm", "logo", "background")},
        }
    )
    # Once a font is installed, this is another certificate than the one that was sealed with a code in a name.
    return drawn | {"lacks": missing_glyphs([*names, *(text.zh for text in words.values())])}
