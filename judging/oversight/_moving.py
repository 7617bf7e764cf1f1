"""Works out the records that move a run or a hand-in to another team, or withdraw a re-run. Writes none of them."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from competition import roster
from competition.models import Run
from judging.ledger._moves import HAND_IN_MOVED, RERUN_RESTORED, RERUN_WITHDRAWN, RUN_MOVED
from judging.ledger.facts import hand_ins_by_slot, override_basis, ruled_file_basis
from judging.ledger.state import RunState, TrackState
from judging.oversight.proposals import Proposed
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from scoring.text import Text

_NOTHING = Text("There is nothing to move: both runs are empty.", "两次上场都是空的，没有可调换的内容。")


def run_move(run: Run, to: int, state: TrackState, *, with_files: bool, layouts_stay: bool) -> Proposed:
    """The two teams exchange their entries. What was made on the files goes where the files go."""
    rulebook = run.track.rules
    both = state["runs"][str(run.pk)], state["runs"][str(to)]
    stays = [
        each.name
        for each in rulebook.inputs
        if (layouts_stay and each.confidential) or (not with_files and (each.corners_of or each.by_referee))
    ]
    moving = both if with_files else ()
    payload = {
        "to": to,
        "stays": stays,
        "lots": not layouts_stay,
        "hand_ins": sorted(each["seq"] for facts in moving for each in facts["hand_ins"] if not each["void"]),
        "overrides": sorted({name for facts in moving for name in facts["overrides"]}),
        "ruled_files": sorted({slot for facts in moving for slot in facts["ruled_files"]}),
    }
    if not (payload["hand_ins"] or any(facts["cells"] or facts["confirmed"] for facts in both)):
        raise Problem(_NOTHING, code="no_change")
    return RUN_MOVED, payload, run


def hand_in_move(run: Run, to: int, state: TrackState, seqs: Collection[int]) -> Proposed:
    """Each of `seqs` goes to the other run, with the corners, masks and overrides that were made on its files."""
    both = state["runs"][str(run.pk)], state["runs"][str(to)]
    leaving = [_made_on(run.track.rules, facts, seqs) for facts in both]
    payload: dict[str, Any] = {"to": to, "hand_ins": sorted(seqs)}
    for key in leaving[0]:
        # What a team has of its own is never pushed out. The newcomer then stays behind, and lapses.
        kept = {name for facts, gone in zip(both, leaving, strict=True) for name in _parts(facts)[key] - gone[key]}
        payload[key] = sorted((leaving[0][key] | leaving[1][key]) - kept)
    return HAND_IN_MOVED, payload, run


def restoration(run: Run, instead_of: Run) -> Proposed:
    action = RERUN_WITHDRAWN if run.attempt < instead_of.attempt else RERUN_RESTORED
    return action, roster._turn(run) | {"restores": run.pk}, instead_of


def _parts(facts: RunState) -> dict[str, set[str]]:
    return {"cells": {*facts["cells"]}, "overrides": {*facts["overrides"]}, "ruled_files": {*facts["ruled_files"]}}


def _made_on(rulebook: Rulebook, facts: RunState, seqs: Collection[int]) -> dict[str, set[str]]:
    slots = {slot for slot, each in hand_ins_by_slot(facts).items() if each["seq"] in seqs}
    without = facts.copy()
    without["hand_ins"] = [each for each in facts["hand_ins"] if each["seq"] not in seqs]
    corners = {each.name for each in rulebook.inputs if each.corners_of and each.corners_of.photo.name in slots}
    return {
        "cells": corners & facts["cells"].keys(),
        "overrides": {
            name
            for name, each in facts["overrides"].items()
            if override_basis(rulebook, facts, name) == each["basis"] != override_basis(rulebook, without, name)
        },
        "ruled_files": {
            slot
            for slot, each in facts["ruled_files"].items()
            if ruled_file_basis(rulebook, facts, slot) == each["basis"] != ruled_file_basis(rulebook, without, slot)
        },
    }
