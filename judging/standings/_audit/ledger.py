"""The chain itself, and the state that is cached from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from competition.models import Track
from judging.ledger.actions import apply
from judging.ledger.models import Projection, Record
from judging.ledger.state import STATE_FORMAT, TrackState, empty_track
from judging.standings._audit.case import MALFORMED, Case, Fault, WayOut, about
from scoring.text import Text

_STATE_DIFFERS = Text("The stored state differs from the ledger.", "已存状态与台账不符。")


def readable_records(track: Track) -> tuple[list[Record], list[Text]]:
    """One by one if need be, so that a row that is damaged beyond reading is named too."""
    try:
        records = list(track.records.all())
        if all(isinstance(record.payload, dict) and record.at for record in records):
            return records, []
    except ValueError:
        pass
    records, faults = [], []
    for seq in track.records.values_list("seq", flat=True):
        try:
            record = track.records.get(seq=seq)
        except ValueError:
            record = None
        if record and isinstance(record.payload, dict) and record.at:
            records.append(record)
        else:
            faults.append(Text("Ledger record {n} has been changed.", "台账第 {n} 条记录已被改动。").format(n=seq))
    return records, faults


def state_of(records: Iterable[Record]) -> TrackState:
    state = empty_track("")
    for record in records:
        apply(state, record)
    return state


def head_faults(records: Sequence[Record], seq: int, head: str, witness: Text) -> list[Text]:
    """How `records` differ from what `witness` says: that record `seq` has the hash `head`.

    A chain cannot show by itself that its tail was cut off, or that all of it was written anew.
    """
    last = max((record.seq for record in records), default=0)
    if last < seq:
        message = Text(
            "The ledger's tail is cut off: it ends at record {last}, but {witness} names record {seq}.",
            "台账尾部被截断：止于第 {last} 条，而{witness}记载到第 {seq} 条。",
        )
        return [message.format(last=last, seq=seq, witness=witness)]
    if not any(record.seq == seq and record.hash == head for record in records):
        message = Text(
            "The ledger has been rewritten: record {seq} is not the one that {witness} names.",
            "台账已被重写：第 {seq} 条记录与{witness}的记载不符。",
        )
        return [message.format(seq=seq, witness=witness)]
    return []


def projection_faults(case: Case) -> Iterator[Fault]:
    mend = Projection(track=case.track, format=STATE_FORMAT, state=case.state).save
    try:
        row = Projection.objects.filter(track=case.track, format=STATE_FORMAT).first()
        if row is None:
            return
        cached, seq, head = row.state, int(row.state["seq"]), str(row.state["head"])
        true = case.state if seq == case.state["seq"] else state_of(case.records[:seq])
        teams = [team["name"] for key, team in true["teams"].items() if _share(cached, key) != _share(true, key)]
    except MALFORMED:
        yield Fault(_STATE_DIFFERS, mend)
        return
    if all(record.hash != head for record in case.records):
        # To rebuild would wipe out the only sign that records are gone.
        lost = head_faults(case.records, seq, head, Text("the stored state", "已存状态"))
        yield from map(partial(Fault, mend=mend, way_out=WayOut.RESTORE), lost)
    elif cached != true:
        yield from (Fault(about(team, _STATE_DIFFERS), mend) for team in teams or [""])


def _share(state: Any, team_key: str) -> object:
    team = state["teams"].get(team_key)
    return team and (team, [state["runs"].get(str(each)) for each in team["runs"]])
