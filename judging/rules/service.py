"""Changes a track's rules."""

from __future__ import annotations

from competition import roster
from competition.errors import Refused
from competition.models import Person, Track
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import rulebook_in
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from judging.ledger.writer import require_writable
from judging.oversight._obstacles import has_begun
from judging.oversight._rules import RULES_CHANGED, mark_of, rules_payload, write_rules
from judging.oversight.models import Proposal
from judging.oversight.proposals import store_proposal
from scoring.findings import Problem
from scoring.rulebook import Rulebook
from scoring.text import Text

_NEEDS_REASON = Text("A run has begun, so this change needs a reason.", "已有队伍上场，此更改须填写理由。")


def change_rules(
    *, track: Track, rules: Rulebook, by: Person, reason: str = "", over: str | None = None
) -> Proposal | None:
    """Takes effect at once until a run has begun. From then on it returns a proposal for the head judge to apply.

    `over` is the mark of the rules that were edited. Raises `Refused` if others have taken their place.
    """
    with roster.locked(track):
        state = current_state(track)
        require_writable(state, RULES_SET, reason)
        payload = rules_payload(state, rules)
        if all(payload[key] == state[key] for key in ("rulebook", "version", "rules")):
            return None
        if over not in (None, mark_of(state)):
            raise Refused(RULES_CHANGED, code="changed")
        if not _has_runs(state):
            write_rules(track=track, payload=payload, reason=reason, by=by)
            return None
        if not reason.strip():
            raise Problem(_NEEDS_REASON, field="reason", code="reason_needed")
        return store_proposal(track=track, records=[(RULES_SET, payload, None)], reason=reason, by=by)


def _has_runs(state: TrackState) -> bool:
    return any(has_begun(rulebook_in(state), run) or "shelved" in run for run in state["runs"].values())
