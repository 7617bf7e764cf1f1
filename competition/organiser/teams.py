"""The organiser's changes to teams, with the guards that a late change needs."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import TypedDict

from django.db.models import QuerySet

from competition import roster
from competition.errors import Refused
from competition.models import Person, Team, Track
from competition.organiser import history
from competition.organiser.divisions import Divisions
from competition.signin.keys import revoke
from scoring.compounds import ListOf
from scoring.findings import Problem
from scoring.kinds import Words
from scoring.text import Text
from tracks.folder.layout import spelling_key

MEMBERS = ListOf(Words(100), most=50)


class Details(TypedDict):
    name: str
    organisation: str
    members: list[str]
    division: str | None


def teams_of(track: Track) -> QuerySet[Team]:
    """In the order of the draw."""
    return track.teams.filter(removed=False).select_related("division__track")


def add_teams(*, track: Track, teams: Sequence[Details], uid: uuid.UUID, by: Person) -> None:
    """All or none."""
    with roster.locked(track):
        if history.is_repeat(track, uid):
            return
        for index, details in enumerate(teams):
            _check_name(track, details["name"])
            roster.register_team(track=track, uid=None if index else uid, by=by, **_one_spelling(track, details))


def change_team(*, team: Team, details: Details, reason: str, by: Person) -> None:
    with roster.locked(team.track):
        _check_present(team)
        _check_name(team.track, details["name"], team)
        if not reason and (team.check_in is not None or history.has_begun(team)):
            message = Text(
                "The team has checked in or begun, so a change needs a reason.", "该队已检录或已上场，修改须填写理由。"
            )
            raise Problem(message, field="reason", code="reason_needed")
        roster.change_team(team=team, reason=reason, by=by, **_one_spelling(team.track, details))
        Person.objects.filter(roles__team=team).update(name=team.name)


def set_withdrawn(*, team: Team, withdrawn: bool, reason: str, by: Person) -> None:
    with roster.locked(team.track):
        _check_present(team)
        if team.withdrawn != withdrawn:
            roster.withdraw_team(team=team, withdrawn=withdrawn, reason=reason, by=by)


def remove_team(*, team: Team, reason: str, by: Person) -> None:
    """For a team that was entered by mistake. Its card is revoked."""
    with roster.locked(team.track):
        _check_present(team)
        if history.has_begun(team):
            message = Text(
                "{name} has entries or hand-ins, so it cannot be removed. Withdraw it instead.",
                "{name} 已有录入或提交记录，不能移除。请改为办理退赛。",
            )
            raise Refused(message.format(name=team.name), code="begun")
        roster.remove_team(team=team, reason=reason, by=by)
        for person in Person.objects.filter(roles__team=team):
            revoke(person)


def _check_present(team: Team) -> None:
    team.refresh_from_db()
    if team.removed:
        raise Refused(Text("This team has been removed.", "该队伍已被移除。"), code="removed")


def _check_name(track: Track, name: str, but: Team | None = None) -> None:
    for other in track.teams.filter(removed=False):
        if other != but and spelling_key(other.name) == spelling_key(name):
            message = Text("This track already has a team called {name}.", "本赛道已有名为“{name}”的队伍。")
            raise Refused(message.format(name=other.name), field="name", code="name_taken")


def _one_spelling(track: Track, details: Details) -> Details:
    division = Divisions(track).named(details["division"]) if details["division"] else None
    return {**details, "division": division}
