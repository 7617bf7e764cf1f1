"""Stores a new snapshot whenever the ledger or a finished job changes a track's public standings."""

from __future__ import annotations

import json
import logging

from django.db import transaction
from django.dispatch import receiver
from django.utils import timezone

from competition.models import Track
from competition.roster import locked
from judging import broker
from judging.jobs.models import Job
from judging.jobs.runner import ended
from judging.json_text import digest
from judging.ledger.state import TrackState
from judging.ledger.writer import written
from judging.standings.document import public_document
from judging.standings.models import Board, Snapshot
from judging.standings.results import track_results

logger = logging.getLogger(__name__)


def publish(track: Track, state: TrackState | None = None) -> None:
    """Queues the jobs that the track needs and stores its snapshot. A failure here never costs the caller's write."""
    with locked(track):
        board, _ = Board.objects.select_related("latest").defer("latest__body").get_or_create(track=track)
        try:
            with transaction.atomic():
                _store_snapshot(board, track, state)
        except Exception:
            logger.exception("Track %s could not be scored; its board keeps the last standings", track.pk)
            Board.objects.filter(track=track).update(stale=True)


def publish_stale() -> None:
    for track in Track.objects.filter(board__stale=True):
        publish(track)


def publish_all() -> None:
    """At start: a new release may measure by a newer method."""
    for track in Track.objects.all():
        publish(track)


def _store_snapshot(board: Board, track: Track, state: TrackState | None) -> None:
    document = public_document(track_results(track, state, queue_work=True))
    content_hash = digest(document)
    if board.latest is None or board.latest.content_hash != content_hash:
        version, now = board.latest.version + 1 if board.latest else 1, timezone.now()
        document |= {"version": version, "updated_at": now.isoformat(timespec="seconds")}
        # A lone surrogate from a damaged file name must not stop the board.
        body = json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode(errors="replace").decode()
        board.latest = Snapshot.objects.create(
            track=track, version=version, created_at=now, content_hash=content_hash, body=body
        )
        transaction.on_commit(broker.announce_boards)
    elif not board.stale:
        return
    board.stale = False
    board.save(update_fields=["latest", "stale"])


@receiver(written)
def _after_records(track: Track, state: TrackState, **_: object) -> None:
    publish(track, state)


@receiver(ended)
def _after_job(job: Job, **_: object) -> None:
    if job.kind == "measure":
        publish(job.track)
