"""A change is first stored as a proposal and previewed. Then the head judge applies it, once, or drops it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition import roster
from competition.access import actor
from competition.errors import Refused
from competition.models import Person, Run, Track
from judging.appeals.cases import appeals_of
from judging.desk.service import void_hand_in
from judging.json_text import canonical
from judging.ledger._moves import RERUN_RESTORED, RERUN_WITHDRAWN
from judging.ledger._rules import RULES_SET
from judging.ledger.reader import current_state
from judging.ledger.writer import require_writable, writing
from judging.oversight._rules import write_rules
from judging.oversight.models import Proposal
from judging.oversight.preview import preview_of
from judging.oversight.reviews import review_warning
from scoring.text import Text

Proposed = tuple[str, dict[str, Any], Run | None]
"""An action, its payload and its run. For a re-run, that is the run to be replaced."""

_CHANGED = Text(
    "Nothing was applied: the effect has changed since it was shown. Check it again below.",
    "未执行：此更改的影响已与刚才显示的不同。请在下方重新核对。",
)
_DROPPED = Text("This change has been dropped.", "此更改已被放弃。")
_APPLIED = Text("This change has already been applied.", "此更改已经执行。")


def propose(request: HttpRequest, *, track: Track, records: Sequence[Proposed], reason: str = "") -> HttpResponse:
    """Stores the proposal and sends the visitor to its preview."""
    proposal = store_proposal(track=track, records=records, reason=reason, by=actor(request))
    return redirect("proposal", track.pk, proposal.pk)


def store_proposal(*, track: Track, records: Sequence[Proposed], reason: str, by: Person) -> Proposal:
    """A form that is sent twice finds the proposal that it has made."""
    stored = [[action, payload, run and run.pk] for action, payload, run in records]
    with roster.locked(track):
        state = current_state(track)
        for action, _, _ in records:
            require_writable(state, action, reason)
        waiting = track.proposals.filter(state=Proposal.State.OPEN, proposed_by=by, reason=reason.strip())
        twin = next((each for each in waiting if canonical(each.records) == canonical(stored)), None)
        return twin or Proposal.objects.create(track=track, records=stored, reason=reason.strip(), proposed_by=by)


def apply_proposal(
    *, proposal: Proposal, shown: str, by: Person, remedies: Collection[int] = (), checked: bool = False
) -> None:
    """`shown` is the fingerprint of the preview that `by` saw. `remedies` are the upheld appeals it carries out.

    Unless `by` has `checked` the preview's unlikely values, they wait as warnings to review.
    """
    with roster.locked(proposal.track):
        proposal.refresh_from_db(fields=["state"])
        if proposal.state == Proposal.State.APPLIED:
            return
        if proposal.state == Proposal.State.DROPPED:
            raise Refused(_DROPPED, code="dropped")
        preview = preview_of(proposal)
        if preview.obstacle:
            raise Refused(preview.obstacle, code="obstacle")
        if preview.waiting or preview.fingerprint != shown:
            raise Refused(_CHANGED, code="changed")
        _write(proposal, remedies, by)
        for doubt in preview.doubts if checked else ():
            review_warning(track=proposal.track, key=doubt.key, note=proposal.reason, by=by)
        proposal.state = Proposal.State.APPLIED
        proposal.save(update_fields=["state"])


def drop_proposal(*, proposal: Proposal) -> None:
    with roster.locked(proposal.track):
        proposal.refresh_from_db(fields=["state"])
        if proposal.state == Proposal.State.APPLIED:
            raise Refused(_APPLIED, code="applied")
        proposal.state = Proposal.State.DROPPED
        proposal.save(update_fields=["state"])


def _write(proposal: Proposal, remedies: Collection[int], by: Person) -> None:
    runs, reason, plain = Run.objects.in_bulk(proposal.run_ids), proposal.reason, []
    for action, payload, run_id in proposal.records:
        # These change rows beside the ledger, so they go through their own services.
        if action == "run.reopened":
            roster.order_rerun(run=runs[run_id], reason=reason, by=by)
        elif action in (RERUN_WITHDRAWN, RERUN_RESTORED):
            roster.restore_run(run=runs[payload["restores"]], instead_of=runs[run_id], reason=reason, by=by)
        elif action == "hand_in.voided":
            void_hand_in(run=runs[run_id], seq=payload["supersedes"], reason=reason, by=by)
        elif action == RULES_SET:
            write_rules(track=proposal.track, payload=payload, reason=reason, by=by)
        else:
            plain.append((action, payload, runs.get(run_id)))
    with writing(proposal.track, by=by) as ledger:
        for action, payload, run in plain:
            ledger.append(action, payload, run=run, reason=reason)
        for appeal in appeals_of(proposal.track):
            if appeal.number in remedies and appeal.awaits_remedy:
                ledger.append(
                    "appeal.remedied", {"appeal": appeal.number}, run=appeal.run, reason=reason or appeal.reasons
                )
