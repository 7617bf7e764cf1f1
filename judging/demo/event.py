"""Finds the demo's event, tracks and officials. Their ids follow from the event's, so renaming them changes nothing."""

from __future__ import annotations

import uuid

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from competition.errors import Refused
from competition.models import ROLE_LABELS, Event, Person, RoleName, Team, Track
from competition.organiser.officials import panel_size
from competition.signin.keys import appoint
from scoring.text import Text
from tracks.samples.programme import Contest

_REAL_EVENT = Text(
    "The data of {home} holds a real event, and the demo never mixes with one. Set FIELDJUDGE_HOME to a new folder, "
    "and unset DATABASE_URL or name an empty database.",
    "{home} 的数据中已有正式赛事，演示数据不能与其混用。请将 FIELDJUDGE_HOME 设为新的文件夹，"
    "并取消 DATABASE_URL 或改用空数据库。",
)


def find_demo() -> Event | None:
    """Raises `Refused` where there is a real event. A rehearsal of the demo is neither."""
    events = Event.objects.filter(rehearsal_of=None)
    if events.filter(is_demo=False).exists():
        raise Refused(_REAL_EVENT.format(home=settings.DATA_HOME), code="real_event")
    return events.first()


@transaction.atomic
def ensure_demo() -> Event:
    if event := find_demo():
        return event
    event = Event(name="田间机器人演示赛", venue="虚构试验农场", is_demo=True)
    event.starts_on = timezone.localdate(timezone=event.zone)
    event.save()
    return event


def id_in(event: Event, *words: object) -> uuid.UUID:
    return uuid.uuid5(event.uid, " ".join(map(str, words)))


def track_of(event: Event, contest: Contest) -> Track | None:
    return event.tracks.filter(uid=id_in(event, contest.rulebook)).first()


def panel_seats(track: Track) -> range:
    return range(1, 1 + panel_size(track))


def official(
    event: Event, role: RoleName, track: Track | None = None, seat: int | None = None, team: Team | None = None
) -> Person:
    """Appointed when first needed."""
    handle = id_in(event, role, track and track.uid, seat, team and team.pk)
    name = team.name if team else f"演示{f' {seat} 号' if seat else ''}{ROLE_LABELS[role].zh}"
    return Person.objects.filter(handle=handle).first() or appoint(
        name=name, role=role, event=event, track=track, seat=seat, team=team, handle=handle
    )
