"""What the organiser does to the public boards. Each write can be repeated without harm."""

import uuid
from collections.abc import Mapping

from django.db import transaction
from django.dispatch import receiver

from competition.models import Event, Track
from competition.organiser._copying import copied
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


@receiver(copied)
def _copy_overalls(source: Event, event: Event, tracks: Mapping[Track, Track], **_: object) -> None:
    uids = {str(original.uid): str(copy.uid) for original, copy in tracks.items()}
    for overall in Overall.objects.filter(event=source):
        overall.pk, overall.event, overall.uid = None, event, uuid.uuid5(event.uid, str(overall.uid))
        overall.weights = {uids[uid]: weight for uid, weight in overall.weights.items() if uid in uids}
        if overall.weights:
            _save_overall(overall)
