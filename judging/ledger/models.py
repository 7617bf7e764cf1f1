from __future__ import annotations

from datetime import UTC
from typing import Any

from django.conf import settings
from django.db import models

from competition.models import Run, Track
from judging.json_text import JsonText, digest


class Record(models.Model):
    """One fact: who, when, what and why. Triggers in the database refuse an update, a delete or a broken link.

    `uid` is made by the client, so that a retry finds the record that it has already written.
    """

    track = models.ForeignKey(Track, models.PROTECT, related_name="records")
    seq = models.PositiveIntegerField()
    uid = models.UUIDField(unique=True)
    at = models.DateTimeField()
    action = models.CharField(max_length=40)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="records")
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="records")
    actor_name = models.CharField(max_length=200, blank=True)
    reason = models.TextField(blank=True)
    payload = JsonText()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["seq"]
        indexes = [models.Index(fields=["track", "action"])]
        constraints = [
            models.UniqueConstraint(fields=["track", "seq"], name="one_record_per_place"),
            models.UniqueConstraint(fields=["track", "previous_hash"], name="chain_never_forks"),
        ]

    def __str__(self) -> str:
        return f"{self.seq} {self.action}"

    def content(self) -> dict[str, Any]:
        """All that the hash covers."""
        return {
            "seq": self.seq,
            "uid": str(self.uid),
            "at": self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            "action": self.action,
            "run": self.run_id,
            "actor": self.actor_id,
            "actor_name": self.actor_name,
            "reason": self.reason,
            "payload": self.payload,
            "previous_hash": self.previous_hash,
        }

    def computed_hash(self) -> str:
        return digest(self.content())


def genesis_hash(track: Track) -> str:
    """What a track's first record links to, so that no chain can pass for another track's."""
    return digest({"track": str(track.uid)})


class Projection(models.Model):
    """The state that a track's records add up to. Only a cache: without it the ledger is read from the start."""

    track = models.OneToOneField(Track, models.CASCADE, primary_key=True, related_name="+")
    format = models.PositiveIntegerField()
    state = JsonText()

    def __str__(self) -> str:
        return f"state of track {self.track_id}"
