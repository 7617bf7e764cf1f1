"""What a track's ledger adds up to. Plain JSON, so it can be cached, copied and tried out on."""

from __future__ import annotations

from typing import Any, NotRequired, TypedDict

from judging.files.bundles import Bundle

STATE_FORMAT = 5
"""Raise this when the shapes below or the way an action is applied change: cached states are then rebuilt."""

STATUS, STARTED_AT = "status", "started_at"
"""The two cells of a run that are no input of its rulebook."""


class Cell(TypedDict):
    """One entered value, and the record that set it. `corrected` means that it came with a reason."""

    value: Any
    seq: int
    device: str
    corrected: bool
    counted: NotRequired[bool]
    """On a disputed tally: two tablets counted apart, so even an equal count may be of different events."""


class HandIn(TypedDict):
    seq: int
    received_at: str
    stops_clock: bool
    files: dict[str, Bundle]
    void: bool
    read_as: NotRequired[dict[str, dict[str, str | int]]]


class Overridden(TypedDict):
    """`basis` is a digest of the team's files and inputs that the head judge had before them."""

    value: Any
    reason: str
    basis: str
    seq: int


class RuledFile(TypedDict):
    """A file that a referee made, such as a corrected mask. `basis` is as for an override."""

    bundle: Bundle
    reason: str
    basis: str
    seq: int


class Moved(TypedDict):
    """The last record that exchanged a run's entries with those of the run `other`, and whose `lots` it now uses."""

    seq: int
    other: int
    lots: int


class Share(TypedDict):
    """What one tablet has added to a tally, less what it took back. It has `tapped` unless it only typed."""

    who: str
    added: int
    tapped: bool


class RunState(TypedDict):
    """`cells` are keyed by an input's name, or `name.3` for the third seat of a panel.

    `disputed` holds the values that another tablet sent for a cell; the cell stands until the head judge decides.
    `tallies` has each device's share of a tally since its last correction, by cell, or `name/2` for a place in one.
    """

    cells: dict[str, Cell]
    disputed: dict[str, list[Cell]]
    confirmed: Cell | None
    hand_ins: list[HandIn]
    overrides: dict[str, Overridden]
    ruled_files: dict[str, RuledFile]
    moved: NotRequired[Moved]
    shelved: NotRequired[dict[str, Any]]
    """What was entered for inputs that the rules have since dropped."""
    tallies: NotRequired[dict[str, dict[str, Share]]]


class TeamState(TypedDict):
    """`sampled_as` is the name that it registered with, so that a new name draws no new samples.

    `runs` has its run in each round that was ever opened, and `run` is the first: see `facts.counting_runs`.
    `disqualified` is the reason, if the whole team is.
    """

    name: str
    sampled_as: str
    division: str | None
    organisation: str
    withdrawn: bool
    run: int
    runs: list[int]
    disqualified: NotRequired[str]


class TrackState(TypedDict):
    """`teams` and `runs` are keyed by their ids as strings. `seq` and `head` are the last record's.

    `rules` is the track's rule file as JSON text, if it has one.
    `methods` has the oldest version of each method that may still count. `measured` has the record of each finished
    measuring job, by its key, if the track `keeps_measures`. `finalised` is the record that made the track final.
    """

    seq: int
    head: str
    rulebook: str
    version: int
    rules: str | None
    awards: dict[str, Any]
    title: str
    seed: int
    rulings: dict[str, str]
    reference: dict[str, Any]
    final: bool
    finalised: int | None
    methods: dict[str, int]
    keeps_measures: bool
    measured: dict[str, int]
    teams: dict[str, TeamState]
    runs: dict[str, RunState]


def empty_track(head: str) -> TrackState:
    return TrackState(
        seq=0,
        head=head,
        rulebook="",
        version=0,
        rules=None,
        awards={},
        title="",
        seed=0,
        rulings={},
        reference={},
        final=False,
        finalised=None,
        methods={},
        keeps_measures=False,
        measured={},
        teams={},
        runs={},
    )


def empty_run() -> RunState:
    return RunState(cells={}, disputed={}, confirmed=None, hand_ins=[], overrides={}, ruled_files={})
