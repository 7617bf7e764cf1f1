"""The little that the organiser's pages read back from a track's ledger. They write to it through `roster` alone."""

from __future__ import annotations

import uuid
from typing import Any

from competition.models import Team, Track

_PROGRESS = ("entry.made", "hand_in.received")


def is_repeat(track: Track, uid: uuid.UUID) -> bool:
    return track.records.filter(uid=uid).exists()


def has_begun(team: Team) -> bool:
    """Whether anything was entered or handed in for the team, or moved to it."""
    records = team.track.records
    moved_to = [each.payload["to"] for each in records.filter(action__in=("run.moved", "hand_in.moved"))]
    return records.filter(run__team=team, action__in=_PROGRESS).exists() or team.runs.filter(pk__in=moved_to).exists()


def draws(track: Track) -> list[dict[str, Any]]:
    """Every draw and change of the order, oldest first."""
    records = track.records.filter(action="draw.made")
    return [record.payload | {"at": record.at, "reason": record.reason} for record in records]


def _is_final(track: Track) -> bool:
    turns = track.records.filter(action__in=("track.finalised", "track.reopened"))
    return turns.values_list("action", flat=True).last() == "track.finalised"


def _has_started(track: Track) -> bool:
    return track.records.filter(action__in=_PROGRESS).exists()
