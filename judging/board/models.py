from django.db import models

from competition.models import Event
from judging.json_text import JsonText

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


class Overall(models.Model):
    """How several tracks add up to one list. The list itself is never stored: it follows the tracks' standings.

    `weights` are by the `uid` of each track that counts. `points` are by rank, or by the name of a grade.
    Every number is exact decimal text. Of a school's teams on a track, the `best` count; all if it is null.
    """

    class Of(models.TextChoices):
        TEAMS = "teams"
        SCHOOLS = "schools"

    class By(models.TextChoices):
        TOTALS = "totals"
        RANKS = "ranks"
        GRADES = "grades"

    event = models.ForeignKey(Event, models.CASCADE, related_name="overalls")
    uid = models.UUIDField(unique=True)
    title = models.CharField(max_length=100)
    of = models.CharField(max_length=10, choices=Of)
    by = models.CharField(max_length=10, choices=By)
    weights = JsonText(default=dict)
    points = JsonText(default=dict)
    best = models.PositiveSmallIntegerField(null=True)
    by_division = models.BooleanField(default=False)
    is_public = models.BooleanField(default=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title
