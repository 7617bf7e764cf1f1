"""Grades by quota, and special awards. They follow from the ranks, and change none."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from scoring.exact import half_up, plain
from scoring.findings import Problem
from scoring.kinds import Count, Words, is_blank, typed
from scoring.text import Text, excerpt

if TYPE_CHECKING:
    from scoring.standings import Row

ROUNDINGS = {
    "up": Text("Round up", "向上取整"),
    "nearest": Text("Round to the nearest", "四舍五入"),
    "down": Text("Round down", "向下取整"),
}
AWARD_NAME = Words(60)
_MOST_GRADES = 20
_SHARE = re.compile(r"([0-9]{0,3}\.?[0-9]{1,9})\s*(%?)")


@dataclass(frozen=True)
class Grade:
    """It has `count` places, or else a `share` of a division's ranked teams."""

    name: str
    share: Fraction | None = None
    count: int | None = None

    def dump(self) -> dict[str, Any]:
        quota = {"count": self.count} if self.share is None else {"share": f"{plain(self.share * 100)}%"}
        return {"name": self.name, **quota}


@dataclass(frozen=True)
class SpecialAward:
    name: str
    reason: str


@dataclass(frozen=True)
class Band:
    """A grade in one division. `reach` is the running sum of places, and `rows` are the teams that get it."""

    grade: Grade
    places: int
    reach: int
    rows: Sequence[Row]


@dataclass(frozen=True)
class Awards:
    """`grades` are listed from the top. `special` is by the team's name."""

    grades: Sequence[Grade] = ()
    rounding: str = "up"
    special: Mapping[str, Sequence[SpecialAward]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.grades or self.special)

    def dump(self) -> dict[str, Any]:
        """Its keys of `track.yaml`."""
        quota = {"awards": [grade.dump() for grade in self.grades], "awards_round": self.rounding}
        special = [
            {"name": each.name, "team": team, "reason": each.reason}
            for team, given in self.special.items()
            for each in given
        ]
        return (quota if self.grades else {}) | ({"special_awards": special} if special else {})

    def bands(self, division: Iterable[Row]) -> list[Band]:
        ranks = [(row.rank, row) for row in division if row.rank]
        bands, reach = [], 0
        for grade in self.grades:
            places = self._places(grade, len(ranks))
            above, reach = reach, reach + places
            bands.append(Band(grade, places, reach, [row for rank, row in ranks if above < rank <= reach]))
        return bands

    def graded(self, rows: Iterable[Row]) -> dict[str, str]:
        """The name of the grade of each team that has one."""
        divisions: dict[str, list[Row]] = {}
        for row in rows:
            divisions.setdefault(row.run.division or "", []).append(row)
        bands = (band for division in divisions.values() for band in self.bands(division))
        return {row.run.team: band.grade.name for band in bands for row in band.rows}

    def _places(self, grade: Grade, teams: int) -> int:
        if grade.share is None:
            return grade.count or 0
        exact = grade.share * teams
        return {"up": math.ceil(exact), "nearest": int(half_up(exact, 0)), "down": math.floor(exact)}[self.rounding]


def read_grades(written: object) -> tuple[Grade, ...]:
    """From `[{name: 一等奖, share: 10%}, {name: 二等奖, count: 3}]`. Raises `Problem`."""
    if is_blank(written):
        return ()
    if not isinstance(written, list) or len(written) > _MOST_GRADES:
        message = Text(
            "must be a list of at most {n} grades, from the top.", "应为从高到低排列的奖项列表，最多 {n} 项。"
        )
        raise Problem(message.format(n=_MOST_GRADES))
    grades: dict[str, Grade] = {}
    for number, each in enumerate(written, 1):
        try:
            grade = _grade(each)
            if grades.setdefault(grade.name, grade) is not grade:
                raise Problem(Text("“{name}” is listed twice.", "“{name}”重复。").format(name=grade.name))
        except Problem as problem:
            raise problem.within(Text("grade no. {n}", "第 {n} 个奖项").format(n=number)) from None
    if (shares := sum(grade.share or 0 for grade in grades.values())) > 1:
        message = Text(
            "The shares add up to {sum} %. Give each grade its own share, not a running sum.",
            "各奖项的比例合计 {sum}%，超过 100%。请填写各奖项自身的比例，而不是累计比例。",
        )
        raise Problem(message.format(sum=plain(shares * 100)))
    return tuple(grades.values())


def read_rounding(written: object) -> str:
    word = "up" if is_blank(written) else typed(written).lower()
    if word not in ROUNDINGS:
        message = Text("“{word}” is not up, nearest or down.", "“{word}”不是 up、nearest 或 down。")
        raise Problem(message.format(word=excerpt(written)))
    return word


def _grade(written: object) -> Grade:
    given = {key: value for key, value in written.items() if not is_blank(value)} if isinstance(written, dict) else {}
    if not isinstance(written, dict) or written.keys() - {"name", "share", "count"} or len(given) != 2:
        raise Problem(Text("Give a name, and either a share or a count.", "请填写名称，以及比例或名额（二选一）。"))
    if "name" not in given:
        raise Problem(Text("Give the grade a name.", "请填写奖项名称。"))
    name = AWARD_NAME.parse(given["name"])
    if "share" in given:
        return Grade(name, share=_share(given["share"]))
    return Grade(name, count=Count(0, 100_000).parse(given["count"]))


def _share(written: object) -> Fraction:
    """`10%` or `0.1`. A bare 1 could be either all or a hundredth."""
    found = _SHARE.fullmatch(typed(written))
    if found and (Fraction(found[1]) <= 100 if found[2] else Fraction(found[1]) < 1):
        return Fraction(found[1]) / (100 if found[2] else 1)
    message = Text(
        "“{share}” is not a share. Write it as 10%, up to 100%.", "“{share}”不是比例。请写成 10% 的形式，最大 100%。"
    )
    raise Problem(message.format(share=excerpt(written)))
