"""Tries a proposal's records on a copy of the track's state. Writes nothing but the jobs that the trial needs."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass

from judging.json_text import digest
from judging.ledger.actions import FILE_RULED, apply
from judging.ledger.facts import override_basis, ruled_file_basis
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from judging.ledger.writer import TRACK_IS_FINAL
from judging.oversight.comparison import Move, is_measuring, moves_between, results_or_none
from judging.oversight.history import Account, account_of
from judging.oversight.models import Proposal
from judging.sheets.status import lapsing_signatures
from scoring.rulebook import Rulebook
from scoring.text import Text

RUN_IS_GONE = Text(
    "This run no longer counts: it has been replaced, or its team removed.",
    "该次上场已不再计分：已被重赛取代，或该队已被移除。",
)
_OTHER_FILES = Text(
    "The team's files have changed since this override was typed. Look at the new measures first.",
    "填写改判后，该队的文件已有变动。请先查看新的测量值。",
)
_OTHER_PHOTO = Text(
    "The photo or its corners have changed since this mask was painted. Paint it again.",
    "标注之后，照片或角点已有变动。请重新标注。",
)
_UNSCORABLE = Text("The track could not be scored after this change.", "作此更改后，本赛道将无法计分。")
_TRIAL_RUN = 0


@dataclass(frozen=True)
class Preview:
    """`obstacle` says why the proposal cannot be applied. While it is `waiting` for jobs, its effect is unknown."""

    accounts: Sequence[Account]
    obstacle: Text | None = None
    waiting: bool = False
    moves: Sequence[Move] = ()
    lapsing: Sequence[Text] = ()
    reference_faults: Sequence[Text] = ()
    others_measuring: bool = False

    @property
    def fingerprint(self) -> str:
        """Of the change and its effect, as the page shows them."""
        changes = [(account.team, account.changes) for account in self.accounts]
        return digest(repr((changes, self.moves, self.lapsing, self.reference_faults)))


def preview_of(proposal: Proposal) -> Preview:
    track, state = proposal.track, current_state(proposal.track)
    trial, accounts = copy.deepcopy(state), []
    obstacle = TRACK_IS_FINAL if state["final"] else None
    for action, payload, run_id in proposal.records:
        record = Record(seq=trial["seq"] + 1, action=action, payload=payload, run_id=run_id, reason=proposal.reason)
        accounts.append(account_of(track.rules, trial, record))
        obstacle = obstacle or _obstacle(track.rules, trial, record)
        if action == "run.reopened":
            record = Record(seq=record.seq, action=action, payload=payload, run_id=_TRIAL_RUN)
        if not obstacle:
            apply(trial, record)
    after = None if obstacle else results_or_none(track, trial, queue_work=True)
    if after is None:
        return Preview(accounts, obstacle or _UNSCORABLE)
    # A change to one run must not wait for another team's large file.
    if is_measuring(after, proposal.run_ids):
        return Preview(accounts, waiting=True)
    before = results_or_none(track, state)
    checked = after.reference_check and after.reference_check.outcome
    faults = [*after.setup.problems, *([checked.problem] if checked and checked.problem else [])]
    return Preview(
        accounts,
        moves=moves_between(before, after),
        lapsing=lapsing_signatures(track, before, after) if before else (),
        reference_faults=[fault.message for fault in faults],
        others_measuring=is_measuring(after),
    )


def counts(state: TrackState, run_id: int) -> bool:
    return any(team["run"] == run_id for team in state["teams"].values())


def _obstacle(rulebook: Rulebook, state: TrackState, record: Record) -> Text | None:
    if record.run_id is None:
        return None
    if not counts(state, record.run_id):
        return RUN_IS_GONE
    run = state["runs"][str(record.run_id)]
    for name, given in record.payload.get("overrides", {}).items():
        if given and given["basis"] != override_basis(rulebook, run, name):
            return _OTHER_FILES
    for slot, bundle in record.payload["files"].items() if record.action == FILE_RULED else ():
        if bundle and record.payload["basis"] != ruled_file_basis(rulebook, run, slot):
            return _OTHER_PHOTO
    return None
