"""Tries a proposal's records on a copy of the track's state. Writes nothing but the jobs that the trial needs."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import dataclass

from judging.json_text import digest
from judging.ledger._rules import RULES_SET
from judging.ledger.actions import apply
from judging.ledger.facts import rulebook_in
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.ledger.writer import TRACK_IS_FINAL
from judging.oversight._obstacles import RUN_IS_GONE, counts, obstacle_to
from judging.oversight._rules import RULES_CHANGED, consequences, mark_of
from judging.oversight.comparison import Move, is_measuring, moves_between, results_or_none
from judging.oversight.history import Account, account_of
from judging.oversight.models import Proposal
from judging.oversight.reviews import Reviewable, _doubted
from judging.sheets.status import lapsing_signatures
from judging.standings.results import Stage
from scoring.text import Text

__all__ = ["RUN_IS_GONE", "Preview", "counts", "preview_of"]

_UNSCORABLE = Text("The track could not be scored after this change.", "作此更改后，本赛道将无法计分。")
_TRIAL_RUN = 0


@dataclass(frozen=True)
class Preview:
    """`obstacle` says why the proposal cannot be applied. While it is `waiting` for jobs, its effect is unknown.

    `doubts` are the unlikely values that it brings. `unconfirmed` means that it corrects a run which stays unscored.
    `notes` say what new rules mean for the runs that exist.
    """

    accounts: Sequence[Account]
    obstacle: Text | None = None
    waiting: bool = False
    moves: Sequence[Move] = ()
    lapsing: Sequence[Text] = ()
    reference_faults: Sequence[Text] = ()
    others_measuring: bool = False
    doubts: Sequence[Reviewable] = ()
    unconfirmed: bool = False
    notes: Sequence[Text] = ()

    @property
    def fingerprint(self) -> str:
        """Of the change and its effect, as the page shows them."""
        changes = [(account.team, account.changes) for account in self.accounts]
        doubts = [each.key for each in self.doubts]
        return digest(repr((changes, self.moves, self.lapsing, self.reference_faults, doubts, self.notes)))


def preview_of(proposal: Proposal) -> Preview:
    track, state = proposal.track, current_state(proposal.track)
    trial, accounts = copy.deepcopy(state), []
    obstacle = TRACK_IS_FINAL if state["final"] else None
    for action, payload, run_id in proposal.records:
        record = Record(seq=trial["seq"] + 1, action=action, payload=payload, run_id=run_id, reason=proposal.reason)
        obstacle = obstacle or obstacle_to(rulebook_in(trial), trial, record)
        if action == RULES_SET and payload["over"] != mark_of(trial):
            obstacle = obstacle or RULES_CHANGED
        accounts.append(account_of(rulebook_in(trial), trial, record))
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
    known = {each.key for each in _doubted(track, before)} if before else set()
    corrected = [after.of_run(run_id) for action, _, run_id in proposal.records if action == "entry.corrected"]
    return Preview(
        accounts,
        doubts=[
            each
            for each in _doubted(track, after)
            if each.key not in known and not each.review and each.result and each.result.run_id in proposal.run_ids
        ],
        unconfirmed=any(each and each.stage in (Stage.WAITING, Stage.RUNNING) for each in corrected),
        moves=moves_between(before, after),
        lapsing=lapsing_signatures(track, before, after) if before else (),
        reference_faults=[fault.message for fault in faults],
        others_measuring=is_measuring(after),
        notes=list(consequences(state, trial)) if mark_of(state) != mark_of(trial) else (),
    )
