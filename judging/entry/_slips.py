"""Slips of the day that a run's own state shows. The judge's tablet and the head judge are told the same words."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from judging.entry import cells
from judging.ledger.facts import cell_value, inputs_of
from judging.ledger.state import STARTED_AT, STATUS, RunState
from scoring.compounds import ListOf
from scoring.fields import TIME, Control
from scoring.findings import Finding, Problem
from scoring.kinds import Count
from scoring.rulebook import Rulebook
from scoring.run import Status
from scoring.text import COMMA, Text

_SHARED = Text(
    "{label}: more than one tablet has added to this tally ({shares}). If they counted the same, it is too high.",
    "{label}：有多台平板对此项计数（{shares}）。若数的是同一批，则总数偏大。",
)
_NEVER_STARTED = Text(
    "The files were handed in, but the clock was never started, so the run has no time. Enter it from another watch.",
    "文件已提交，但从未开始计时，本次上场没有用时。请按其他秒表的读数填写用时。",
)
_STARTED_LATE = Text(
    "The clock was started only after the hand-in, so the run has no time. Enter it from another watch.",
    "提交之后才开始计时，本次上场没有用时。请按其他秒表的读数填写用时。",
)


def added_to_tallies(rulebook: Rulebook, run: RunState, values: Mapping[str, Any]) -> dict[str, int]:
    """By how much `values` raise each tally, under the keys of `RunState.tallies`."""
    added: dict[str, int] = {}
    for source in rulebook.inputs:
        if source.control is Control.TALLY and source.name in values:
            old, new = _counts(source.name, cell_value(run, source.name)), _counts(source.name, values[source.name])
            added |= {key: new.get(key, 0) - old.get(key, 0) for key in old | new}
    return {key: step for key, step in added.items() if step}


def shared_tallies(rulebook: Rulebook, run: RunState) -> Iterator[Finding]:
    for key, by_device in sorted(run.get("tallies", {}).items()):
        shares = [each for each in by_device.values() if each["added"] > 0]
        name, _, place = key.partition("/")
        if len(shares) > 1 and any(each["tapped"] for each in shares) and name in cells.declared(rulebook):
            source, kind, _ = cells.declared(rulebook)[name]
            # A change of rules may have made one count a list, or a list shorter.
            index = int(place or -1)
            places = [kind.label(index)] if isinstance(kind, ListOf) and 0 <= index < (kind.length or 0) else []
            told = COMMA.join(sorted(f"{each['who']} +{each['added']}".strip() for each in shares))
            label = Text(" · ", " · ").join([source.label, *places])
            yield Finding("shared_tally", _SHARED.format(label=label, shares=told), name)


def unclocked(rulebook: Rulebook, run: RunState) -> Iterator[Finding]:
    """Where the desk stops the clock: a hand-in that had none to stop."""
    stopped = rulebook.hand_in_stops_clock and any(each["stops_clock"] and not each["void"] for each in run["hand_ins"])
    if stopped and cell_value(run, STATUS) in (None, Status.FINISHED) and TIME.name not in inputs_of(rulebook, run):
        yield Finding("no_clock", _STARTED_LATE if cell_value(run, STARTED_AT) else _NEVER_STARTED, TIME.name)


def _counts(name: str, raw: Any) -> dict[str, int]:
    places = {f"{name}/{index}": each for index, each in enumerate(raw)} if isinstance(raw, list) else {name: raw}
    counts = {}
    for key, each in places.items():
        try:
            counts[key] = Count().parse(each)
        except Problem:
            counts[key] = 0
    return counts
