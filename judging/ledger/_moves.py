"""What a move does to two runs, and which run a record counts for after it.

A move exchanges contents. Each run stays with its team and its heat, and the same record again undoes it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from judging.ledger.models import Record
from judging.ledger.state import Moved, RunState, TrackState

RUN_MOVED, HAND_IN_MOVED = "run.moved", "hand_in.moved"
MOVES = (RUN_MOVED, HAND_IN_MOVED)
RERUN_WITHDRAWN, RERUN_RESTORED = "rerun.withdrawn", "rerun.restored"

_ENTRIES = ("entry.made", "entry.corrected", "conflict.settled")


def exchange(state: TrackState, record: Record) -> None:
    assert record.run_id is not None
    move = record.payload
    one, other = state["runs"][str(record.run_id)], state["runs"][str(move["to"])]
    both = [*one["hand_ins"], *other["hand_ins"]]
    ours = {each["seq"] for each in one["hand_ins"]} ^ set(move["hand_ins"])
    both.sort(key=lambda each: each["seq"])
    one["hand_ins"] = [each for each in both if each["seq"] in ours]
    other["hand_ins"] = [each for each in both if each["seq"] not in ours]
    _swap(one["overrides"], other["overrides"], move["overrides"])
    _swap(one["ruled_files"], other["ruled_files"], move["ruled_files"])
    names = [name for name in sorted({*_names(one), *_names(other)}) if takes_cell(record, name)]
    _swap(one["cells"], other["cells"], names)
    _swap(one["disputed"], other["disputed"], names)
    if record.action == RUN_MOVED:
        one["confirmed"], other["confirmed"] = other["confirmed"], one["confirmed"]
        one["tallies"], other["tallies"] = other.get("tallies", {}), one.get("tallies", {})
        one["shelved"], other["shelved"] = other.get("shelved", {}), one.get("shelved", {})
        lots = [lots_of(one, record.run_id), lots_of(other, move["to"])]
        one["moved"] = Moved(seq=record.seq, other=move["to"], lots=lots[1 if move["lots"] else 0])
        other["moved"] = Moved(seq=record.seq, other=record.run_id, lots=lots[0 if move["lots"] else 1])


def takes_cell(move: Record, name: str) -> bool:
    return name not in move.payload["stays"] if move.action == RUN_MOVED else name in move.payload["cells"]


def lots_of(run: RunState, run_id: int) -> int:
    """The run whose lots this one uses: a layout that one team has run on is never given to another."""
    return run["moved"]["lots"] if "moved" in run else run_id


def concerns(record: Record, run_id: int) -> bool:
    """Whether the record is the run's own, or one that moved, replaced or restored it."""
    key = _OTHER_RUN.get(record.action)
    return record.run_id == run_id or (key is not None and record.payload[key] == run_id)


def holder_of(record: Record, moves: Iterable[Record]) -> int | None:
    """The run for which `record` counts now. `moves` are the track's, in order; other records among them are skipped.

    Signatures, appeals, reviews and refusals stay where they were made.
    """
    run_id = record.run_id
    # A photo that waited on a tablet is of the run as that tablet last saw it.
    since = record.payload.get("seen", record.seq) if record.action == "photo.taken" else record.seq
    for move in moves:
        if move.action in MOVES and move.seq > since and _takes(move, record):
            run_id = {move.run_id: move.payload["to"], move.payload["to"]: move.run_id}.get(run_id, run_id)
    return run_id


_OTHER_RUN = {
    **dict.fromkeys(MOVES, "to"),
    **dict.fromkeys((RERUN_WITHDRAWN, RERUN_RESTORED), "restores"),
    "run.reopened": "replaces",
}


def _takes(move: Record, record: Record) -> bool:
    moved: Mapping[str, Any] = move.payload
    facts = record.payload
    if record.action in _ENTRIES:
        names = [*facts["values"], *facts.get("disputed", ())]
        return any(takes_cell(move, name) for name in names) if names else move.action == RUN_MOVED
    if record.action in ("hand_in.received", "reading.changed"):
        return facts.get("hand_in", record.seq) in moved["hand_ins"]
    if record.action == "measure.overridden":
        return any(name in moved["overrides"] for name in facts["overrides"])
    if record.action == "file.ruled":
        return any(slot in moved["ruled_files"] for slot in facts["files"])
    return record.action == "photo.taken" and move.action == RUN_MOVED


def _names(run: RunState) -> list[str]:
    return [*run["cells"], *run["disputed"]]


def _swap(one: dict[str, Any], other: dict[str, Any], names: Iterable[str]) -> None:
    for name in names:
        for target, value in ((other, one.pop(name, None)), (one, other.pop(name, None))):
            if value is not None:
                target[name] = value
