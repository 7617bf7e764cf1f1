import hashlib
from pathlib import Path

from django.conf import settings
from django.db import models

from competition.models import Event

EMPTY_SHA256 = hashlib.sha256().hexdigest()


class Upload(models.Model):
    """One file on its way in. `sha256` is that of the first `received` bytes, which are on the disk."""

    id = models.UUIDField(primary_key=True)
    event = models.ForeignKey(Event, models.CASCADE, related_name="+")
    sender = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    received = models.PositiveBigIntegerField(default=0)
    sha256 = models.CharField(max_length=64, default=EMPTY_SHA256)
    finished = models.BooleanField(default=False)
    touched_at = models.DateTimeField(auto_now=True, db_index=True)

    def __str__(self) -> str:
        return self.name

    @property
    def draft(self) -> Path:
        """Where the bytes gather: on the local store's disk, so that the whole file is moved and not copied."""
        return drafts_folder() / self.id.hex


def drafts_folder() -> Path:
    folder: Path = settings.DATA_HOME / "uploads"
    folder.mkdir(exist_ok=True)
    return folder
