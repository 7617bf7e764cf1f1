"""What a change of rules does to a track's state."""

from judging.ledger.models import Record
from judging.ledger.state import TrackState

RULES_SET = "rules.set"


def set_rules(state: TrackState, record: Record) -> None:
    """`rules` is the rule file as JSON text, since the order of its keys counts; None for the published rulebook."""
    facts = record.payload
    state.update({"rulebook": facts["rulebook"], "version": facts["version"], "rules": facts["rules"]})
