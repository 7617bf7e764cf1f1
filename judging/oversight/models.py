from __future__ import annotations

import uuid

from django.conf import settings
from django.db import models

from competition.models import Track
from judging.json_text import JsonText


class Proposal(models.Model):
    """Records that wait for the head judge. Each of `records` is `[action, payload, run id or None]`."""

    class State(models.TextChoices):
        OPEN = "open"
        APPLIED = "applied"
        DROPPED = "dropped"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    track = models.ForeignKey(Track, models.PROTECT, related_name="proposals")
    records = JsonText()
    reason = models.TextField(blank=True)
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)

    class Meta:
        ordering = ["proposed_at"]

    def __str__(self) -> str:
        return f"proposal of {self.proposed_by}"

    @property
    def run_ids(self) -> list[int]:
        """The runs that its records are written on, then any that they move to or restore."""
        named = [payload[key] for _, payload, _ in self.records for key in ("to", "restores") if key in payload]
        return [run_id for _, _, run_id in self.records if run_id is not None] + named
