"""What every check starts from, and what it finds."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from competition.models import Track
from judging.ledger.models import Record
from judging.ledger.state import TrackState
from judging.standings.results import TrackResults, track_results
from scoring.text import Text

logger = logging.getLogger(__name__)

MALFORMED = (ValueError, LookupError, TypeError, AttributeError, AssertionError, RecursionError, ArithmeticError)
"""What reading data of the wrong shape can raise."""


class WayOut(Enum):
    """The gravest first."""

    RESTORE = Text(
        "This cannot be worked out again from the ledger. Restore the latest backup that passes verification.",
        "此类问题无法根据台账重建。请恢复最近一份能通过核验的备份。",
    )
    REOPEN = Text(
        "Restore a backup that passes verification, or reopen the track, check its results and finalise it again.",
        "请恢复能通过核验的备份；或撤销定榜，核对成绩后重新定榜。",
    )
    REBUILD = Text(
        "The ledger is whole. The head judge can press “Rebuild from the ledger” on the page “Export and verify”.",
        "台账完好。裁判长可在“导出与核验”页面点击“按台账重建”。",
    )


@dataclass(frozen=True)
class Fault:
    """`mend` is called by whoever takes the `way_out`, with the track locked."""

    message: Text
    mend: Callable[[], object] | None = None
    way_out: WayOut = WayOut.REBUILD


@dataclass(frozen=True)
class Case:
    """`records` are a whole chain, and `state` is what they add up to."""

    track: Track
    records: Sequence[Record]
    state: TrackState

    @cached_property
    def results(self) -> TrackResults | None:
        """None if the track cannot be scored."""
        try:
            return track_results(self.track, self.state)
        except Exception:
            logger.exception("Track %s could not be scored", self.track.pk)
            return None


def about(team: object, message: Text) -> Text:
    return Text("{team}: {what}", "{team}：{what}").format(team=team, what=message) if team else message
