"""A rehearsal is a twin of its event, so nothing done in it can reach a real ledger.

It does not get the real reference, which finalising one of its tracks would show to the teams.
"""

from __future__ import annotations

import uuid
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from competition import roster
from competition.errors import Refused
from competition.models import Event, Heat, Person, Role, Squad, Team, Track
from competition.organiser import _squads, draw, heats
from competition.organiser._copying import copy_tracks, copy_uid
from scoring.text import Text

_MARK = "（演练）"
_LEAD = timedelta(minutes=10)


@transaction.atomic
def start(*, event: Event, uid: uuid.UUID, is_public: bool, by: Person) -> Event:
    """The heats are moved in time, so that the first is about to start."""
    _squads.lock(event)
    if twin := event.rehearsal or event.rehearsals.filter(uid=uid).first():
        return twin
    if event.is_rehearsal or not event.tracks.exists():
        raise Refused(Text("There is nothing to rehearse. Add the tracks first.", "尚无可演练的内容。请先添加赛道。"))
    twin = Event.objects.create(
        uid=uid,
        name=event.name[: 200 - len(_MARK)] + _MARK,
        venue=event.venue,
        time_zone=event.time_zone,
        is_demo=event.is_demo,
        rehearsal_of=event,
    )
    squads = {
        squad.pk: Squad.objects.create(event=twin, number=squad.number, advisers=squad.advisers)
        for squad in _squads.squads_of(event)
    }
    starts = Heat.objects.filter(track__event=event).values_list("starts_at", flat=True)
    now = timezone.now().replace(second=0, microsecond=0)
    shift = now + _LEAD - min(filter(None, starts), default=now)
    for track, copy in copy_tracks(
        source=event, event=twin, by=by, **({} if is_public else {"is_public": False})
    ).items():
        _copy_teams(track, copy, squads, shift, by)
    mirror_roles(event)
    return twin


@transaction.atomic
def end(*, event: Event) -> None:
    """Its ledgers stay, as all do, but nobody is led to them and no card opens them."""
    _squads.lock(event)
    if twin := event.rehearsal:
        twin.roles.all().delete()
        for track in twin.tracks.all():
            with roster.locked(track):
                track.is_public = False
                track.save(update_fields=["is_public"])
        twin.ended = True
        twin.save(update_fields=["ended"])


def mirror_roles(event: Event) -> None:
    """Everybody has the same part in the rehearsal as in `event`."""
    twin = event.rehearsal
    if twin is None:
        return
    tracks = {track.uid: track for track in twin.tracks.all()}
    teams = {(team.track_id, team.name): team for team in Team.objects.filter(track__event=twin, removed=False)}
    roles = []
    for role in event.roles.select_related("track", "team"):
        track = tracks.get(copy_uid(twin, role.track)) if role.track else None
        team = teams.get((track.pk, role.team.name)) if track and role.team and not role.team.removed else None
        if bool(track) == bool(role.track) and bool(team) == bool(role.team):
            roles.append(
                Role(person_id=role.person_id, name=role.name, event=twin, track=track, team=team, seat=role.seat)
            )
    twin.roles.all().delete()
    Role.objects.bulk_create(roles)


def _copy_teams(track: Track, copy: Track, squads: dict[int, Squad], shift: timedelta, by: Person) -> None:
    originals = list(track.teams.filter(removed=False, withdrawn=False).select_related("division").order_by("pk"))
    twins = {
        team.pk: roster.register_team(
            track=copy,
            squad=squads[team.squad_id],
            name=team.name,
            division=team.division.name if team.division else None,
            organisation=team.organisation,
            members=team.members,
            by=by,
        ).pk
        for team in originals
    }
    places = {twins[team.pk]: (team.draw_number, team.plot) for team in originals}
    draw.type_in(track=copy, places=places, reason="", uid=uuid.uuid4(), by=by)
    for number in range(1, track.rules.runs + 1):
        placed = {run.team_id: run.heat for run in heats.running_order(track, number) if run.heat}
        numbers = {twins[pk]: heat.number for pk, heat in placed.items() if pk in twins}
        starts = {heat.number: heat.starts_at and heat.starts_at + shift for heat in placed.values()}
        heats.set_heats(track=copy, numbers=numbers, starts=starts, by=by, in_round=number)
