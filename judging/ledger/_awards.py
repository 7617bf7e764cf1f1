"""What the records about awards do to a track's state."""

from judging.ledger.models import Record
from judging.ledger.state import TrackState

AWARDS_SET = "awards.set"


def set_awards(state: TrackState, record: Record) -> None:
    state["awards"] |= record.payload
