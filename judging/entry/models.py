from __future__ import annotations

from django.conf import settings
from django.db import models

from competition.models import Track


class Tablet(models.Model):
    """When a judge's page was last heard from, and how many entries it had yet to send.

    `on_run` is the id of the run that it had open.
    """

    track = models.ForeignKey(Track, models.CASCADE, related_name="tablets")
    device = models.CharField(max_length=64)
    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tablets")
    heard_at = models.DateTimeField()
    waiting = models.PositiveIntegerField(default=0)
    on_run = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["track", "device"], name="one_tablet_per_device")]

    def __str__(self) -> str:
        return f"tablet of {self.person}"
