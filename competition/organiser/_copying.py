"""Gives one event the tracks of another: their rules, rulings and quotas, and never their reference."""

from __future__ import annotations

import uuid
from typing import Any

from django.dispatch import Signal

from competition import roster
from competition.models import Event, Person, Track

copied = Signal()
"""Sent with `source`, `event`, `tracks` (each copy by its original) and `by`, for settings that `judging` keeps."""


def copy_uid(event: Event, original: Track) -> uuid.UUID:
    return uuid.uuid5(event.uid, str(original.uid))


def copy_tracks(*, source: Event, event: Event, by: Person, **details: Any) -> dict[Track, Track]:
    """Each copy has a sampling seed of its own. `details` are further fields of `Track`."""
    copies = {}
    for track in source.tracks.all():
        fields: dict[str, Any] = {
            "uid": copy_uid(event, track),
            "title": track.title,
            "is_public": track.is_public,
            **details,
        }
        copy = roster.create_track(event=event, rulebook=track.rulebook, rules=track.rules, by=by, **fields)
        if rulings := _rulings(track):
            roster.announce(copy, "rulings.set", {"rulings": rulings}, by=by)
        if quota := track.records.filter(action="awards.set").last():
            roster.announce(copy, "awards.set", quota.payload, by=by)
        copies[track] = copy
    copied.send(Event, source=source, event=event, tracks=copies, by=by)
    return copies


def _rulings(track: Track) -> dict[str, str]:
    """Those in force that are not the default."""
    chosen: dict[str, str] = {}
    for record in track.records.filter(action__in=("track.opened", "rulings.set", "rules.set")):
        given = record.payload.get("rulings", {})
        chosen = given | chosen if record.action == "rules.set" else chosen | given
    rulings = track.rules.rulings
    chosen = {each.name: each.before for each in rulings if each.before} | chosen
    return {each.name: chosen[each.name] for each in rulings if chosen.get(each.name, each.default) != each.default}
