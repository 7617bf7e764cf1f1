from django.db import models

from competition.models import Track
from judging.json_text import JsonText


class Job(models.Model):
    """One piece of slow work. `key` is the hash of `kind` and `spec`, so the same work is never done twice.

    A file that cannot be read is a job that is done, with a problem in its `result`. A job has `failed` when the
    work itself kept dying; `error` then says how.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    track = models.ForeignKey(Track, models.PROTECT, related_name="jobs")
    key = models.CharField(max_length=64)
    kind = models.CharField(max_length=20)
    queue = models.CharField(max_length=20)
    spec = JsonText()
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    steps_done = models.PositiveIntegerField(default=0)
    steps = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    sent_at = models.DateTimeField(null=True)
    heard_at = models.DateTimeField(null=True)
    result = JsonText(null=True)
    error = JsonText(null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["track", "key"], name="one_job_per_key")]

    def __str__(self) -> str:
        return f"{self.kind} job {self.pk}"

    @property
    def is_open(self) -> bool:
        return self.state in (Job.State.QUEUED, Job.State.RUNNING)
