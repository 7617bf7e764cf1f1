"""Creates events and their tracks."""

from __future__ import annotations

import uuid
from typing import Any

from django.db import transaction

from competition import roster
from competition.access import Visitor
from competition.errors import Refused
from competition.models import Event, Person, Role, RoleName, Track
from competition.organiser._copying import copy_tracks
from scoring.text import Text
from tracks.rule_files.build import OWN_RULES, rulebook_of

DEMO_INSTALLATION = Text(
    "This installation holds the demo, whose sign-ins are not secret. For a real event, start the server without "
    "--demo and with another FIELDJUDGE_HOME.",
    "本系统装有演示赛事，其登录方式是公开的。如需举办正式赛事，请另设 FIELDJUDGE_HOME，并在启动服务器时不加 --demo。",
)


def may_create_events(visitor: Visitor) -> bool:
    if not isinstance(visitor, Person):
        return False
    return visitor.is_owner or any(role.name == RoleName.ORGANISER and not role.track_id for role in visitor.held_roles)


def holds_demo() -> bool:
    return Event.objects.filter(is_demo=True).exists()


def refuse_beside_demo() -> None:
    if holds_demo():
        raise Refused(DEMO_INSTALLATION, code="demo")


@transaction.atomic
def create_event(*, uid: uuid.UUID, by: Person, like: Event | None = None, **details: Any) -> Event:
    """Whoever creates an event organises it. It starts with the tracks of the event that it is `like`."""
    refuse_beside_demo()
    event, created = Event.objects.get_or_create(uid=uid, defaults=details)
    if created and not by.is_owner:
        Role.objects.create(person=by, name=RoleName.ORGANISER, event=event)
    if created and like:
        copy_tracks(source=like, event=event, by=by)
    return event


@transaction.atomic
def add_track(*, event: Event, uid: uuid.UUID, rulebook: str, title: str, seed: int | None, by: Person) -> None:
    Event.objects.select_for_update(no_key=True).get(pk=event.pk)
    if not Track.objects.filter(uid=uid).exists():
        rules = rulebook_of({"total": "0"} | ({"title": title} if title else {})) if rulebook == OWN_RULES else None
        details: dict[str, Any] = {"rulebook": rulebook, "rules": rules, "title": title, "seed": seed, "uid": uid}
        _check_title(roster.create_track(event=event, by=by, **details))


def change_track(*, track: Track, title: str, is_public: bool, by: Person) -> None:
    with roster.locked(track):
        if title != track.title:
            roster.rename_track(track=track, title=title, by=by)
            _check_title(track)
        track.is_public = is_public
        track.save(update_fields=["is_public"])


def _check_title(track: Track) -> None:
    if track.event.tracks.filter(title=track.title).exclude(pk=track.pk).exists():
        message = Text(
            "The event already has a track called {title}. Give this one another title.",
            "本赛事已有名为“{title}”的赛道。请另取一个名称。",
        )
        raise Refused(message.format(title=track.title), field="title", code="title_taken")
