"""Stores a new snapshot whenever the ledger or a finished job changes a track's public standings."""

from __future__ import annotations

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime

from django.db import transaction
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.utils import timezone

from competition.models import Event, Track
from competition.organiser import heats, history
from competition.roster import locked
from judging import broker
from judging.jobs.models import Job
from judging.jobs.runner import ended
from judging.json_text import digest
from judging.ledger.state import TrackState
from judging.ledger.writer import writing, written
from judging.standings import _figures
from judging.standings.document import Document, one_line, public_document
from judging.standings.models import Board, Snapshot
from judging.standings.moves import note_moves, run_hashes
from judging.standings.results import track_results
from judging.standings.trust import departures_from_final

logger = logging.getLogger(__name__)

_held_back: ContextVar[int | None] = ContextVar("held_back", default=None)


def publish(track: Track, state: TrackState | None = None) -> None:
    """Queues the jobs that the track needs and stores its snapshot. A failure here never costs the caller's write."""
    with locked(track):
        boards = Board.objects.select_related("latest").defer("latest__body", "frozen_copy")
        board, _ = boards.get_or_create(track=track)
        try:
            with transaction.atomic():
                _bring_up_to_date(board, track, state)
        except Exception:
            logger.exception("Track %s could not be scored; its board keeps the last standings", track.pk)
            Board.objects.filter(track=track).update(stale=True)


@contextmanager
def publishing_once(track: Track) -> Iterator[None]:
    """One transaction for many writes to `track`, with one snapshot at its end and none between."""
    with locked(track):
        token = _held_back.set(track.pk)
        try:
            yield
        finally:
            _held_back.reset(token)
        publish(track)


def publish_stale() -> None:
    for track in Track.objects.filter(board__stale=True):
        publish(track)


def publish_all() -> None:
    """At start. No figure changes: a newer method counts only once the head judge has adopted it."""
    for track in Track.objects.all():
        publish(track)


def set_frozen(*, track: Track, frozen: bool) -> None:
    """Freezing stores the standings as they are now, and nothing more until the board is unfrozen."""
    with locked(track):
        publish(track)
        board = Board.objects.get(track=track)
        if board.frozen == frozen or board.latest is None:
            return
        board.frozen = frozen
        if frozen:
            document = json.loads(board.latest.body) | {"frozen": True}
            for row in document["standings"]:
                row["started_at"] = None
            _store(board, document, digest(document), timezone.now())
            order = {"running_order": heats.listed_order(track), "draw_count": len(history.draws(track))}
            board.frozen_copy = {"rulings": document["rulings"], **order}
        board.save()
        publish(track)


def publish_above(track: Track, version: int) -> None:
    """After a restore: spectators have seen up to `version`, so the restored standings get a later one."""
    board = Board.objects.filter(track=track, latest__version__lt=version).first()
    if board and board.latest:
        board.latest.version = version
        _store(board, json.loads(board.latest.body), board.latest.content_hash, timezone.now())
        board.save()


def _bring_up_to_date(board: Board, track: Track, state: TrackState | None) -> None:
    results = track_results(track, state, queue_work=True)
    if board.latest and (faults := departures_from_final(track, results)):
        logger.error("Track %s keeps the standings with which it was finalised. %s", track.pk, faults[0].en)
        return
    before = (board.latest_id, board.stale, board.run_hashes)
    if not board.frozen:
        document = public_document(track, results)
        content_hash, hashes = digest(document), run_hashes(results)
        if board.latest is None or board.latest.content_hash != content_hash:
            now = timezone.now()
            corrected = {team for team, old in board.run_hashes.items() if hashes.get(team, old) != old}
            note_moves(document, json.loads(board.latest.body) if board.latest else None, corrected, _moment(now))
            _store(board, document, content_hash, now)
        board.run_hashes = hashes
    board.stale = False
    if (board.latest_id, board.stale, board.run_hashes) != before:
        board.save()


def _store(board: Board, document: Document, content_hash: str, now: datetime) -> None:
    version = board.latest.version + 1 if board.latest else 1
    body = one_line(document | {"version": version, "updated_at": _moment(now)})
    board.latest = Snapshot.objects.create(
        track_id=board.track_id, version=version, created_at=now, content_hash=content_hash, body=body
    )
    transaction.on_commit(broker.announce_boards)


def _moment(now: datetime) -> str:
    return now.isoformat(timespec="seconds")


@receiver(written)
def _after_records(track: Track, state: TrackState, **_: object) -> None:
    if _held_back.get() != track.pk:
        publish(track, state)


@receiver(ended)
def _after_job(job: Job, **_: object) -> None:
    if job.kind == "measure":
        job.refresh_from_db(fields=["state", "spec", "result"])
        with publishing_once(job.track), writing(job.track, by=None) as ledger:
            if ledger.state["keeps_measures"]:
                _figures.record_result(ledger, job)


@receiver(post_save, sender=Event)
@receiver(post_save, sender=Track)
def _after_set_up(**_: object) -> None:
    """A track that has been hidden must leave the boards at once."""
    transaction.on_commit(broker.announce_boards)
