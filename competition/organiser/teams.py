"""The organiser's changes to teams, with the guards that a late change needs."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from typing import TypedDict

from django.db import transaction
from django.db.models import QuerySet

from competition import roster
from competition.errors import Refused
from competition.models import Person, Squad, Team, Track
from competition.organiser import _squads, history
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


@transaction.atomic
def add_teams(
    *, track: Track, teams: Sequence[Details], uid: uuid.UUID, by: Person, squads: Sequence[Squad] = ()
) -> None:
    """All or none. Without `squads`, one for each, an entry joins the team that has its name and organisation."""
    _squads.lock(track.event)
    with roster.locked(track):
        if history.is_repeat(track, uid):
            return
        for index, details in enumerate(teams):
            _check_name(track, details["name"])
            known = (details["name"], details["organisation"], details["members"])
            squad = squads[index] if squads else _squads.squad_for(track, "", *known)
            spelt = _one_spelling(track, details)
            roster.register_team(track=track, squad=squad, uid=None if index else uid, by=by, **spelt)
            _squads.extend_card(squad)


@transaction.atomic
def _add_team(track: Track, details: Details, number: str, advisers: Sequence[str], uid: uuid.UUID, by: Person) -> None:
    _squads.lock(track.event)
    if not history.is_repeat(track, uid):
        squad = _squads.squad_for(track, number, details["name"], details["organisation"], details["members"])
        details["organisation"] = details["organisation"] or squad.organisation
        details["members"] = details["members"] or squad.members
        add_teams(track=track, teams=[details], uid=uid, by=by, squads=[squad])
        _squads.describe(squad, number=squad.number or number, advisers=advisers or squad.advisers)


@transaction.atomic
def change_team(*, team: Team, details: Details, reason: str, by: Person) -> None:
    """The team's other entries follow, unless their track is final. So do their members, where they were the same."""
    _squads.lock(team.track.event)
    _check_present(team)
    members = team.members
    if history._is_final(team.track):
        raise Refused(
            Text("This track is final, so its teams cannot change.", "本赛道已定榜，不能修改队伍。"), code="final"
        )
    _change_entry(team, details, reason, by)
    _share_name(team.squad, team.name, team.organisation, reason, by)
    for other in _open_entries(team.squad):
        if other.members == members:
            _change_entry(other, {**_details_of(other), "members": team.members}, reason, by)


def _change_entry(team: Team, details: Details, reason: str, by: Person) -> None:
    with roster.locked(team.track):
        _check_present(team)
        details = _one_spelling(team.track, details)
        if details == _details_of(team):
            return
        _check_name(team.track, details["name"], team)
        if not reason and (team.check_in is not None or history.has_begun(team)):
            message = Text(
                "The team has checked in or begun, so a change needs a reason.", "该队已检录或已上场，修改须填写理由。"
            )
            raise Problem(message, field="reason", code="reason_needed")
        roster.change_team(team=team, reason=reason, by=by, **details)
        if not team.track.event.is_rehearsal:
            Person.objects.filter(roles__team=team).update(name=team.name)


def _share_name(squad: Squad, name: str, organisation: str, reason: str, by: Person) -> None:
    for team in _open_entries(squad):
        _change_entry(team, {**_details_of(team), "name": name, "organisation": organisation}, reason, by)


def _open_entries(squad: Squad) -> list[Team]:
    return [team for team in squad.teams.filter(removed=False).order_by("track") if not history._is_final(team.track)]


def _details_of(team: Team) -> Details:
    division = team.division.name if team.division else None
    return Details(name=team.name, organisation=team.organisation, members=team.members, division=division)


def set_withdrawn(*, team: Team, withdrawn: bool, reason: str, by: Person) -> None:
    with roster.locked(team.track):
        _check_present(team)
        if team.withdrawn != withdrawn:
            roster.withdraw_team(team=team, withdrawn=withdrawn, reason=reason, by=by)


def remove_team(*, team: Team, reason: str, by: Person) -> None:
    """For a team that was entered by mistake. Its card is revoked, unless it opens another track."""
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
            person.roles.filter(team=team).delete()
            if not person.roles.filter(event__rehearsal_of=None).exists() and not team.track.event.is_rehearsal:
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
