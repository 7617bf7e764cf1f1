"""What the organiser does to the public boards. Each write can be repeated without harm."""

import uuid

from django.db import transaction

from competition.models import Event, Track
from judging import broker
from judging.board.models import Announcement, Overall


def set_public(*, track: Track, public: bool) -> None:
    """Hiding a board ends its open streams."""
    track.is_public = public
    track.save(update_fields=["is_public"])


def announce(*, event: Event, text: str, uid: uuid.UUID) -> None:
    Announcement.objects.get_or_create(uid=uid, defaults={"event": event, "text": " ".join(text.split())})
    transaction.on_commit(broker.announce_boards)


def take_down(*, event: Event, announcement_id: int) -> None:
    event.announcements.filter(pk=announcement_id).delete()
    transaction.on_commit(broker.announce_boards)


def _save_overall(overall: Overall) -> Overall:
    """A form that is sent twice finds the first one's list by its `uid`."""
    overall.pk = overall.pk or overall.event.overalls.filter(uid=overall.uid).values_list("pk", flat=True).first()
    overall.save()
    transaction.on_commit(broker.announce_boards)
    return overall


def _remove_overall(overall: Overall) -> None:
    overall.delete()
    transaction.on_commit(broker.announce_boards)
