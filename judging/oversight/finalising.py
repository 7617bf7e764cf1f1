"""Locks a track's results, and unlocks them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from uuid import UUID

from competition.errors import Refused
from competition.models import Person, Track
from competition.roster import locked
from judging.json_text import digest
from judging.ledger.writer import writing
from judging.oversight.blockers import Blocker, blockers_of
from judging.oversight.comparison import results_or_none
from judging.sheets._trust import require_sound
from judging.standings._audit.case import WayOut
from judging.standings._audit.whole import mend_all
from judging.standings._figures import keep_measures
from judging.standings.results import TrackResults
from judging.standings.trust import final_standings
from scoring.text import SENTENCES, Text

_MOVED = Text(
    "Nothing was finalised: the standings have changed since they were shown. Check them again.",
    "未定榜：排名已与刚才显示的不同。请重新核对。",
)


class Blocked(Refused):
    def __init__(self, blockers: Sequence[Blocker]) -> None:
        opening = Text("The track cannot be finalised yet.", "本赛道尚不能定榜。")
        super().__init__(SENTENCES.join((opening, *(each.sentence for each in blockers))), code="blocked")
        self.blockers = blockers


def finalise(*, track: Track, by: Person | None, shown: str | None = None, uid: UUID | None = None) -> None:
    """Judged and recorded in one transaction, so an entry comes wholly before it or is refused after it.

    `shown` is the `standings_fingerprint` of what `by` saw. Finalising a final track changes nothing.
    It is refused while anything that is derived from the ledger differs from it.
    """
    with _checked(track), writing(track, by=by) as ledger:
        if ledger.state["final"] or (uid and ledger.repeated(uid, "track.finalised", {})):
            return
        keep_measures(ledger)
        results = results_or_none(track, ledger.state)
        if blockers := blockers_of(track, results):
            raise Blocked(blockers)
        assert results is not None
        if shown is not None and shown != standings_fingerprint(results):
            raise Refused(_MOVED, code="changed")
        ledger.append("track.finalised", {"standings": final_standings(results)}, uid=uid)


def reopen(*, track: Track, reason: str, by: Person | None, uid: UUID | None = None) -> None:
    with writing(track, by=by) as ledger:
        if ledger.state["final"] and not (uid and ledger.repeated(uid, "track.reopened", {}, reason=reason)):
            if not ledger.state["keeps_measures"]:
                # Or a figure that was damaged after the track was finalised would enter the ledger.
                mend_all(track, WayOut.REOPEN)
            ledger.append("track.reopened", {}, reason=reason, uid=uid)
            keep_measures(ledger)


def standings_fingerprint(results: TrackResults) -> str:
    return digest(final_standings(results))


@contextmanager
def _checked(track: Track) -> Iterator[None]:
    with locked(track):
        require_sound(track, Text("Nothing was finalised.", "未定榜。"))
        yield
