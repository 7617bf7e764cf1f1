"""All that spectators may have at one moment, as bytes that are ready to send."""

from __future__ import annotations

import gzip
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from django.db import connection

from judging.board.legend import legend
from judging.board.models import Announcement
from judging.standings.document import Document, one_line
from judging.standings.models import Board, Snapshot
from scoring.findings import Problem
from tracks.registry import get_rulebook

Frames = tuple[bytes, ...]


class Feed(NamedTuple):
    """What a stream follows: one track's standings alone, or an event, whole or narrowed to one track."""

    event_id: int | None
    track_id: int | None


@dataclass(frozen=True)
class Packed:
    """A body in both encodings. Its tag comes from its content, so it holds in every process and after a restore."""

    plain: bytes
    gzipped: bytes
    etag: bytes

    @classmethod
    def of(cls, plain: bytes) -> Packed:
        return cls(plain, gzip.compress(plain, 6, mtime=0), b'"%s"' % hashlib.sha256(plain).hexdigest()[:32].encode())


@dataclass(frozen=True)
class ShownTrack:
    """`identity` is more than the version, which a restored backup can use again for other standings."""

    identity: tuple[Any, ...]
    event_id: int
    standings: Packed
    frame: bytes
    legend_frame: bytes


@dataclass(frozen=True)
class Shelf:
    """Only public tracks are on it, and only the events that have one."""

    tracks: Mapping[int, ShownTrack] = field(default_factory=dict)
    event_frames: Mapping[int, bytes] = field(default_factory=dict)
    feeds: Mapping[Feed, Frames] = field(default_factory=dict)


def frame(kind: str, document: Document) -> bytes:
    return f"event: {kind}\ndata: {one_line(document)}\n\n".encode()


def read_shelf(before: Shelf) -> Shelf:
    """Two queries, and one more for each track that has changed."""
    try:
        return _read(before)
    except Exception:
        connection.close()
        raise


def _read(before: Shelf) -> Shelf:
    tracks: dict[int, ShownTrack] = {}
    events: dict[int, Document] = {}
    for track_id, event_id, name, zone, rulebook, version, snapshot_id, *stamp in _BOARDS.all():
        identity = (snapshot_id, *stamp)
        shown = before.tracks.get(track_id)
        if shown is None or shown.identity != identity:
            body = Snapshot.objects.values_list("body", flat=True).get(pk=snapshot_id).encode()
            rules = _legend_frame(track_id, rulebook, version)
            shown = ShownTrack(identity, event_id, Packed.of(body), b"data: %s\n\n" % body, rules)
        tracks[track_id] = shown
        event = events.setdefault(event_id, {"name": name, "time_zone": zone, "tracks": [], "announcements": []})
        event["tracks"].append(track_id)
    for event_id, text in Announcement.objects.values_list("event_id", "text"):
        if event_id in events:
            events[event_id]["announcements"].append(text)
    event_frames = {event_id: frame("event", event) for event_id, event in events.items()}
    if tracks == before.tracks and event_frames == before.event_frames:
        return before
    return Shelf(tracks, event_frames, _feeds(tracks, event_frames))


_BOARDS = (
    Board.objects.filter(track__is_public=True, latest__isnull=False)
    .order_by("track_id")
    .values_list(
        "track_id",
        "track__event_id",
        "track__event__name",
        "track__event__time_zone",
        "track__rulebook",
        "track__rulebook_version",
        "latest_id",
        "latest__content_hash",
        "latest__created_at",
    )
)


@cache
def _legend_frame(track_id: int, rulebook: str, version: int) -> bytes:
    try:
        rules = get_rulebook(rulebook, version)
    except Problem:
        # Its plug-in has been removed. The stored standings are still served, and so is every other track.
        return b""
    return frame("legend", {"track_id": track_id, **legend(rules)})


def _feeds(tracks: Mapping[int, ShownTrack], event_frames: Mapping[int, bytes]) -> dict[Feed, Frames]:
    feeds: dict[Feed, Frames] = {Feed(event_id, None): (each,) for event_id, each in event_frames.items()}
    for track_id, shown in tracks.items():
        feeds[Feed(None, track_id)] = (shown.frame,)
        feeds[Feed(shown.event_id, track_id)] = (event_frames[shown.event_id], shown.legend_frame, shown.frame)
        feeds[Feed(shown.event_id, None)] += (shown.legend_frame, shown.frame)
    return feeds
