"""Reads a track's state, and checks its chain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from competition.models import Track
from judging.ledger.actions import apply
from judging.ledger.models import Projection, Record, genesis_hash
from judging.ledger.state import STATE_FORMAT, TrackState, empty_track
from scoring.text import Text


def current_state(track: Track) -> TrackState:
    """The caller's own copy. Its cost depends on the number of teams, not on the length of the ledger."""
    cached = Projection.objects.filter(track=track, format=STATE_FORMAT).first()
    state: TrackState = cached.state if cached else empty_track(genesis_hash(track))
    return _fold(state, Record.objects.filter(track=track, seq__gt=state["seq"]))


def replayed_state(track: Track, up_to_seq: int | None = None) -> TrackState:
    """The state from the records alone, as it is now or as it was after one of them."""
    records = Record.objects.filter(track=track)
    records = records if up_to_seq is None else records.filter(seq__lte=up_to_seq)
    return _fold(empty_track(genesis_hash(track)), records.iterator())


def chain_faults(records: Iterable[Record], genesis: str) -> Iterator[Text]:
    """Each place where `records`, in order, are not the chain that was written."""
    seq, head = 0, genesis
    for record in records:
        if record.seq != seq + 1:
            yield Text("Ledger record {n} is missing.", "台账缺少第 {n} 条记录。").format(n=seq + 1)
        elif record.previous_hash != head:
            message = Text("Ledger record {n} does not follow the one before it.", "台账第 {n} 条记录与前一条不衔接。")
            yield message.format(n=record.seq)
        if record.hash != record.computed_hash():
            yield Text("Ledger record {n} has been changed.", "台账第 {n} 条记录已被改动。").format(n=record.seq)
        seq, head = record.seq, record.hash


def _fold(state: TrackState, records: Iterable[Record]) -> TrackState:
    for record in records:
        apply(state, record)
    return state
