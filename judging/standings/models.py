from typing import Any

from django.db import models

from competition.access import Visitor, roles_in
from competition.models import Person, Track
from judging.json_text import JsonText


class Snapshot(models.Model):
    """One version of a track's public standings, ready to send."""

    track = models.ForeignKey(Track, models.PROTECT, related_name="snapshots")
    version = models.PositiveIntegerField()
    created_at = models.DateTimeField()
    content_hash = models.CharField(max_length=64)
    body = models.TextField()

    class Meta:
        ordering = ["version"]
        constraints = [models.UniqueConstraint(fields=["track", "version"], name="one_snapshot_per_version")]

    def __str__(self) -> str:
        return f"version {self.version} of track {self.track_id}"


class Board(models.Model):
    """Which snapshot spectators get. `stale` means that scoring failed, and the sweeper must try again.

    While it is `frozen` no snapshot is stored, so there is nothing later that a public route could let out.
    `frozen_copy` is what the other public pages show meanwhile: the rulings, the running order and its draws.
    `run_hashes` has a digest of each ranked team's own result, which tells whose change moved the others.
    """

    track = models.OneToOneField(Track, models.CASCADE, primary_key=True, related_name="board")
    latest = models.ForeignKey(Snapshot, models.PROTECT, null=True, related_name="+")
    stale = models.BooleanField(default=False)
    frozen = models.BooleanField(default=False)
    frozen_copy = JsonText(default=dict)
    run_hashes = JsonText(default=dict)

    def __str__(self) -> str:
        return f"board of track {self.track_id}"

    def frozen_copy_for(self, visitor: Visitor) -> dict[str, Any] | None:
        """None unless the board is frozen. The track's officials never get the copy, but its teams do."""
        is_official = (isinstance(visitor, Person) and visitor.is_owner) or roles_in(visitor, self.track)
        return self.frozen_copy if self.frozen and not is_official else None
