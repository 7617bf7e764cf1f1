"""The demo's awards and overall standings."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from django.db import transaction

from competition.models import Event, RoleName, Team, Track
from judging.board.models import Overall
from judging.demo.event import id_in, official, track_of
from judging.ledger._awards import record_awards
from judging.ledger.writer import writing
from scoring.awards import Awards, Grade, SpecialAward
from tracks.samples.programme import PROGRAMME, Contest

_GRADES = [Grade(f"{name}等奖", Fraction(tenths, 10)) for tenths, name in enumerate("一二三", 1)]
_SPECIAL = {"tomato-picking": SpecialAward("最佳创意奖", "柔性末端执行器设计新颖（合成示例）")}
_POINTS_BY_RANK = {str(rank): str(points) for rank, points in enumerate((9, 7, 6, 5, 4, 3, 2, 1), 1)}


def set_awards(track: Track, contest: Contest, teams: Sequence[Team]) -> None:
    special = {teams[0].name: [_SPECIAL[contest.rulebook]]} if contest.rulebook in _SPECIAL else {}
    with writing(track, by=official(track.event, RoleName.HEAD_JUDGE)) as ledger:
        record_awards(ledger, Awards(_GRADES, special=special))


@transaction.atomic
def add_overall_standings(event: Event) -> None:
    """Only until a track is final, which ends the first start: what somebody has deleted since stays away."""
    if event.overalls.exists() or event.tracks.filter(records__action="track.finalised").exists():
        return
    tracks = {
        each.rulebook: track for each in PROGRAMME if not any(each.divisions) and (track := track_of(event, each))
    }
    event.overalls.create(
        uid=id_in(event, "schools"),
        title="团体总分",
        of=Overall.Of.SCHOOLS,
        by=Overall.By.RANKS,
        weights={str(track.uid): "1" for track in tracks.values()},
        points=_POINTS_BY_RANK,
        best=1,
    )
    event.overalls.create(
        uid=id_in(event, "qualifiers"),
        title="伤员后送资格赛总排名",
        of=Overall.Of.TEAMS,
        by=Overall.By.TOTALS,
        weights={str(tracks[name].uid): "1" for name in tracks["evac-elite"].rules.qualifiers},
    )
