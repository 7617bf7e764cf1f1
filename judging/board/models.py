from django.db import models

from competition.models import Event

LONGEST_ANNOUNCEMENT = 100


class Announcement(models.Model):
    """The organiser's words, on every board of the event until they are taken down."""

    event = models.ForeignKey(Event, models.CASCADE, related_name="announcements")
    uid = models.UUIDField(unique=True)
    text = models.CharField(max_length=LONGEST_ANNOUNCEMENT)
    posted_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text
