"""The running order and the plots: drawn from a seed, or typed in from a physical draw."""

from __future__ import annotations

import hashlib
import uuid
from collections.abc import Mapping, Sequence
from typing import Any

from competition import roster
from competition.errors import Refused
from competition.models import Person, Team, Track
from competition.organiser import history
from competition.organiser.teams import teams_of
from scoring.findings import Problem
from scoring.text import Text


def ticket(seed: str, name: str) -> str:
    """Teams run in the ascending order of their tickets."""
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


def draw_by_seed(*, track: Track, seed: str, plots: Sequence[str], reason: str, uid: uuid.UUID, by: Person) -> None:
    """`plots` are dealt in turn along the order. A team that has withdrawn is left out."""
    with roster.locked(track):
        if history.is_repeat(track, uid):
            return
        teams = list(teams_of(track))
        drawn = sorted((team for team in teams if not team.withdrawn), key=lambda team: ticket(seed, team.name))
        if not drawn:
            raise Refused(Text("Add the teams before the draw.", "请先添加队伍，再抽签。"), code="no_teams")
        if not reason and history.draws(track):
            raise _reason_needed()
        places = {team.pk: (at + 1, plots[at % len(plots)] if plots else "") for at, team in enumerate(drawn)}
        for team in teams:
            team.draw_number, team.plot = places.get(team.pk, (None, ""))
        _record(track, teams, {"seed": seed, "plots": list(plots)}, reason, uid, by)


def type_in(
    *, track: Track, places: Mapping[int, tuple[int | None, str]], reason: str, uid: uuid.UUID, by: Person
) -> None:
    """`places` are a number and a plot by team id. Filling a gap needs no reason; changing what was drawn does."""
    with roster.locked(track):
        teams, changed = list(teams_of(track)), False
        for team in teams:
            number, plot = places.get(team.pk, (team.draw_number, team.plot))
            if not reason and (team.draw_number not in (None, number) or team.plot not in ("", plot)):
                raise _reason_needed()
            changed |= (number, plot) != (team.draw_number, team.plot)
            team.draw_number, team.plot = number, plot
        _check_numbers(teams)
        if changed and not history.is_repeat(track, uid):
            _record(track, teams, {"seed": None}, reason, uid, by)


def _check_numbers(teams: Sequence[Team]) -> None:
    holders: dict[int, Team] = {}
    for team in teams:
        if team.draw_number is not None and holders.setdefault(team.draw_number, team) != team:
            message = Text(
                "{one} and {other} both have number {n}. Change one.", "{one} 和 {other} 的签号都是 {n}。请修改其一。"
            )
            raise Problem(message.format(one=holders[team.draw_number].name, other=team.name, n=team.draw_number))


def _record(track: Track, teams: Sequence[Team], how: dict[str, Any], reason: str, uid: uuid.UUID, by: Person) -> None:
    Team.objects.bulk_update(teams, ["draw_number", "plot"])
    order = [
        {"team": team.pk, "name": team.name, "number": team.draw_number, "plot": team.plot}
        for team in sorted(teams, key=lambda team: (team.draw_number is None, team.draw_number or 0))
        if team.draw_number or team.plot
    ]
    roster.announce(track, "draw.made", how | {"order": order}, reason=reason, uid=uid, by=by)


def _reason_needed() -> Problem:
    message = Text("A draw has been made. Give the reason for changing it.", "已经抽过签。如需更改，请填写理由。")
    return Problem(message, field="reason", code="reason_needed")
