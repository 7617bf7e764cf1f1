from __future__ import annotations

from typing import TypedDict

from django.conf import settings
from django.db import models

from competition.models import Team, Track
from judging.json_text import JsonText


class StickFile(TypedDict):
    """A file as it was listed on arrival. `fingerprint` and `sha256` are empty until it is sealed and copied."""

    path: str
    size: int
    modified: int
    fingerprint: str
    sha256: str


class Arrival(models.Model):
    """A stick at the desk: when it came, and what was on it then. Nothing counts until it is handed in.

    `team` is set if the team sent it with its own card. `left_out` names the files that are not copied.
    `voided` marks one that is back at the desk because the head judge voided its hand-in.
    A `trial` is a team's try of its files, which has no time and is never handed in. `unpacked_bytes` and `checks`
    count what it has cost.
    """

    class State(models.TextChoices):
        LISTED = "listed"
        SEALED = "sealed"
        HANDED_IN = "handed_in"
        DISCARDED = "discarded"

    id = models.UUIDField(primary_key=True)
    track = models.ForeignKey(Track, models.PROTECT, related_name="arrivals")
    team = models.ForeignKey(Team, models.PROTECT, null=True, related_name="+")
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    received_at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.LISTED)
    voided = models.BooleanField(default=False)
    trial = models.BooleanField(default=False)
    unpacked_bytes = models.PositiveBigIntegerField(default=0)
    checks = models.PositiveIntegerField(default=0)
    files = JsonText()
    left_out = JsonText()

    class Meta:
        ordering = ["received_at"]

    def __str__(self) -> str:
        return f"arrival at {self.received_at}"
