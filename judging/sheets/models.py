from typing import Any

from django.db import models

from competition.models import Event, Run, Track
from judging.files import store
from judging.sheets.content.draft import load_content

CODE_LENGTH = 24


class Revision(models.Model):
    """One content that a sheet has had. The content is in the file store, under `content_hash`.

    Whether it is current is not stored: it is, whenever the track's results give the facts that it attests.
    """

    track = models.ForeignKey(Track, models.PROTECT, related_name="revisions")
    paper = models.CharField(max_length=20)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="revisions")
    number = models.PositiveIntegerField()
    content_hash = models.CharField(max_length=64, unique=True)
    issued_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["run", "paper", "number"], name="one_revision_per_number")]

    def __str__(self) -> str:
        return f"{self.paper} revision {self.number}"

    @property
    def code(self) -> str:
        """What the paper and its QR code carry."""
        return self.content_hash[:CODE_LENGTH]

    @property
    def content(self) -> dict[str, Any]:
        return load_content(self.content_hash)

    @property
    def size(self) -> int:
        return store.size_of(self.content_hash)


class SealKey(models.Model):
    """A key that has been an event's. The newest seals; all are recognised. The secret half is a file, not a row."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="seal_keys")
    fingerprint = models.CharField(max_length=64)
    subject = models.TextField()
    certificate_pem = models.TextField()
    expires_at = models.DateTimeField()
    supplied = models.BooleanField()
    added_at = models.DateTimeField(auto_now_add=True)
    added_by = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject
