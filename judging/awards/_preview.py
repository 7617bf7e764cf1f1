"""Who would get which grade, and what happens at each grade's edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from judging.standings.results import Stage, TrackResults
from scoring.awards import Awards, Band
from scoring.standings import Row
from scoring.text import COMMA, Text

_TIE = Text(
    "Tie at the edge: {teams} share rank {rank}, so all of them get {grade}, {over} more than the places allow.",
    "分界处并列：{teams}并列第 {rank} 名，均获{grade}，超出名额 {over} 个。",
)
_PARTED = Text(
    "Equal totals at the edge: {last} and {next} both have {total}. The tie-break gives {grade} to {last}.",
    "分界处同分：{last}与{next}总分均为 {total}，按同分规则由{last}获{grade}。",
)
_NOBODY = Text("No team gets {grade}.", "没有队伍获得{grade}。")


@dataclass(frozen=True)
class Division:
    """`bands` come with what to know of their edges. `first_without` is the best team that gets no grade."""

    label: Text | None
    ranked: int
    unscored: int
    bands: Sequence[tuple[Band, Sequence[Text]]]
    first_without: Row | None


def preview(results: TrackResults, quota: Awards) -> list[Division]:
    divisions = []
    for name, group in groupby(results.teams, key=lambda result: result.team["division"]):
        teams = list(group)
        ranked = [each.row for each in teams if each.row.rank]
        bands = quota.bands(ranked)
        divisions.append(
            Division(
                results.setup.rulebook.divisions.get(name, Text.of(name)) if name else None,
                len(ranked),
                sum(each.stage is not Stage.SCORED or bool(each.to_come) for each in teams),
                [(band, list(_flags(band, ranked))) for band in bands],
                next(iter(ranked[sum(len(band.rows) for band in bands) :]), None),
            )
        )
    return divisions


def _flags(band: Band, ranked: Sequence[Row]) -> Iterator[Text]:
    grade = band.grade.name
    if not band.rows:
        yield from [_NOBODY.format(grade=grade)] if ranked else ()
        return
    last = band.rows[-1]
    so_far = sum((row.rank or 0) <= band.reach for row in ranked)
    if so_far > band.reach and last.tied:
        teams = COMMA.join(row.run.team for row in band.rows if row.rank == last.rank)
        yield _TIE.format(teams=teams, rank=last.rank, grade=grade, over=so_far - band.reach)
    for row in ranked[so_far : so_far + 1]:
        if row.sheet and last.sheet and row.sheet.total.value == last.sheet.total.value:
            yield _PARTED.format(last=last.run.team, next=row.run.team, total=last.sheet.total.written, grade=grade)
