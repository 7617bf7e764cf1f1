"""All that spectators may have at one moment, as bytes that are ready to send."""

from __future__ import annotations

import gzip
import hashlib
import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.db import connection
from django.forms import model_to_dict

from judging.board._overall import Entrant, Source, entrants_of, overall_document, team_identities
from judging.board.legend import legend
from judging.board.models import Announcement, Overall
from judging.json_text import digest
from judging.ledger._rules import RULES_SET
from judging.ledger.models import Record
from judging.standings.document import Document, one_line
from judging.standings.models import Board, Snapshot
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from tracks.registry import get_rulebook
from tracks.rule_files.build import stored_rulebook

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
    """`identity` is more than the version, which a restored backup can use again for other standings.

    `source` is None if the standings cannot be read, or their rules are gone.
    """

    identity: tuple[Any, ...]
    event_id: int
    standings: Packed
    frame: bytes
    legend_frame: bytes
    source: Source | None = field(default=None, compare=False)
    rules: Rulebook | None = field(default=None, compare=False)


@dataclass(frozen=True)
class _Across:
    """What an event's stream says across its tracks, and all that this was made from."""

    basis: tuple[Any, ...]
    teams_frame: bytes
    overall_frame: bytes


@dataclass(frozen=True)
class Shelf:
    """Only public tracks are on it, and only the events that have one."""

    tracks: Mapping[int, ShownTrack] = field(default_factory=dict)
    event_frames: Mapping[int, bytes] = field(default_factory=dict)
    feeds: Mapping[Feed, Frames] = field(default_factory=dict)
    across: Mapping[int, _Across] = field(default_factory=dict)


def frame(kind: str, document: Document) -> bytes:
    return f"event: {kind}\ndata: {one_line(document)}\n\n".encode()


def read_shelf(before: Shelf) -> Shelf:
    """Four queries, and one more for each track that has changed."""
    try:
        return _read(before)
    except Exception:
        connection.close()
        raise


def _read(before: Shelf) -> Shelf:
    tracks: dict[int, ShownTrack] = {}
    events: dict[int, Document] = {}
    for track_id, uid, event_id, name, zone, *identity in _BOARDS.all():
        shown = before.tracks.get(track_id)
        if shown is None or shown.identity != tuple(identity):
            shown = _shown(track_id, str(uid), event_id, tuple(identity), shown)
        tracks[track_id] = shown
        event = events.setdefault(event_id, {"name": name, "time_zone": zone, "tracks": [], "announcements": []})
        event["tracks"].append(track_id)
    for event_id, text in Announcement.objects.values_list("event_id", "text"):
        if event_id in events:
            events[event_id]["announcements"].append(text)
    event_frames = {event_id: frame("event", event) for event_id, event in events.items()}
    entrants, overalls = entrants_of(events), list(Overall.objects.filter(is_public=True))
    across = {
        event_id: _across(
            [tracks[track_id] for track_id in event["tracks"]],
            entrants.get(event_id, {}),
            [each for each in overalls if each.event_id == event_id],
            before.across.get(event_id),
        )
        for event_id, event in events.items()
    }
    if (tracks, event_frames, across) == (before.tracks, before.event_frames, before.across):
        return before
    return Shelf(tracks, event_frames, _feeds(tracks, event_frames, across), across)


_BOARDS = (
    Board.objects.filter(track__is_public=True, latest__isnull=False)
    .order_by("track_id")
    .values_list(
        "track_id",
        "track__uid",
        "track__event_id",
        "track__event__name",
        "track__event__time_zone",
        "latest_id",
        "latest__content_hash",
        "latest__created_at",
    )
)


def _shown(track_id: int, uid: str, event_id: int, identity: tuple[Any, ...], before: ShownTrack | None) -> ShownTrack:
    body = Snapshot.objects.values_list("body", flat=True).get(pk=identity[0]).encode()
    shown = ShownTrack(identity, event_id, Packed.of(body), b"data: %s\n\n" % body, b"")
    try:
        document = json.loads(body)
        if before and before.source and before.rules and _pin(before.source.document) == _pin(document):
            rules, legend_frame = before.rules, before.legend_frame
        else:
            rules = _rules(track_id, *_pin(document))
            legend_frame = frame("legend", {"track_id": track_id, **legend(rules)})
    except (Problem, ValueError, KeyError):
        # Its plug-in has been removed, or it is damaged. What is stored is still served, and so is every other track.
        return shown
    return replace(shown, legend_frame=legend_frame, source=Source(uid, document, rules.divisions), rules=rules)


def _pin(document: Document) -> tuple[str, int, str | None]:
    return document["rulebook"], document["rulebook_version"], document.get("rules")


def _rules(track_id: int, rulebook: str, version: int, rules_digest: str | None) -> Rulebook:
    """The rules by which the standings were scored. On a frozen board those may not be the track's rules of today."""
    if rules_digest is None:
        return get_rulebook(rulebook, version)
    records = Record.objects.filter(track_id=track_id, action__in=("track.opened", RULES_SET))
    texts = {digest(facts.get("rules")): facts.get("rules") for facts in records.values_list("payload", flat=True)}
    return stored_rulebook(rulebook, version, texts[rules_digest])


def _across(
    tracks: Sequence[ShownTrack], entrants: Mapping[int, Entrant], overalls: Sequence[Overall], before: _Across | None
) -> _Across:
    """From the public standings alone, so it can tell nothing that a frozen or a hidden board does not."""
    basis = ([each.identity for each in tracks], entrants, [model_to_dict(each) for each in overalls])
    if before and before.basis == basis:
        return before
    sources = [each.source for each in tracks if each.source]
    numbers: dict[Hashable, int] = {}
    identities = sorted(team_identities(sources, entrants).items())
    teams = {
        entry: {
            "same_as": numbers.setdefault(who, entry),
            "number": entrants[entry].number if entry in entrants else "",
        }
        for entry, who in identities
    }
    lists = [overall_document(each, sources, entrants) for each in overalls]
    shown = [each for each in lists if each["tracks"]]
    return _Across(basis, frame("teams", {"teams": teams}), frame("overall", {"standings": shown}))


def _feeds(
    tracks: Mapping[int, ShownTrack], event_frames: Mapping[int, bytes], across: Mapping[int, _Across]
) -> dict[Feed, Frames]:
    feeds: dict[Feed, Frames] = {
        Feed(event_id, None): (each, across[event_id].teams_frame) for event_id, each in event_frames.items()
    }
    for track_id, shown in tracks.items():
        event, own = (
            (event_frames[shown.event_id], across[shown.event_id].teams_frame),
            (shown.legend_frame, shown.frame),
        )
        feeds[Feed(None, track_id)] = (shown.frame,)
        feeds[Feed(shown.event_id, track_id)] = (*event, *own)
        feeds[Feed(shown.event_id, None)] += own
    for event_id, each in across.items():
        feeds[Feed(event_id, None)] += (each.overall_frame,)
    return feeds
