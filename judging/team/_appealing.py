"""Until when a team may appeal by itself, and the appeal that it lodges.

No rulebook sets a time limit. Some workings are hidden until the final results are shown, so the time runs from then.
"""

from __future__ import annotations

import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from competition.errors import Refused
from competition.models import Person, Team, Track
from competition.roster import locked
from judging.appeals.cases import appeals_of
from judging.appeals.forms import _USUAL_TIME_TO_DECIDE
from judging.appeals.service import file_appeal
from judging.files.bundles import Part
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from scoring.text import Text

MINUTES_TO_APPEAL = 60
_MOST_UNDECIDED = 3
_CLOSED = Text(
    "The time for an appeal has passed, so nothing was recorded. Speak to the head judge.",
    "申诉期限已过，本次未作记录。请联系裁判长。",
)
_TOO_MANY = Text(
    "{n} appeals about your result are waiting for a decision, so nothing was recorded. Speak to the head judge.",
    "针对本队成绩已有 {n} 项申诉等待裁决，本次未作记录。请联系裁判长。",
).format(n=_MOST_UNDECIDED)


@dataclass(frozen=True)
class Window:
    """`closes_at` is None until the final results have been shown."""

    closes_at: datetime | None

    @property
    def is_open(self) -> bool:
        return self.closes_at is None or timezone.now() <= self.closes_at


def window_of(track: Track, state: TrackState) -> Window:
    if state["finalised"] is None:
        return Window(None)
    finalised_at = track.records.get(seq=state["finalised"]).at
    since = track.snapshots.filter(created_at__gte=finalised_at).iterator(chunk_size=4)
    shown_at = next((each.created_at for each in since if not json.loads(each.body)["frozen"]), None)
    if shown_at is None and track.board.frozen:
        return Window(None)
    return Window((shown_at or finalised_at) + timedelta(minutes=MINUTES_TO_APPEAL))


def lodge(
    *,
    team: Team,
    line: str,
    appellant: str,
    grounds: str,
    attachments: Sequence[Part],
    uid: uuid.UUID,
    by: Person,
    in_round: int = 1,
) -> int:
    """Against the team's own result. An open appeal holds up finalising, so their number is limited."""
    track = team.track
    with locked(track):
        if not track.records.filter(uid=uid).exists():
            if not window_of(track, current_state(track)).is_open:
                raise Refused(_CLOSED, code="too_late")
            if sum(each.run.team_id == team.pk and not each.decision for each in appeals_of(track)) >= _MOST_UNDECIDED:
                raise Refused(_TOO_MANY, code="too_many")
        return file_appeal(
            run=team.runs.get(replaced=False, round=in_round),
            line=line or None,
            appellant=f"{appellant} ({team.name})",
            grounds=grounds,
            deadline=timezone.now() + _USUAL_TIME_TO_DECIDE,
            attachments=attachments,
            uid=uid,
            by=by,
        )
