"""Runs the checks in order: to find what differs, or to put it right."""

from __future__ import annotations

import copy
import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from competition.models import Track
from competition.roster import locked
from judging.ledger.models import Record, genesis_hash
from judging.ledger.reader import chain_faults
from judging.standings._audit.board import board_faults
from judging.standings._audit.case import MALFORMED, Case, Fault, WayOut
from judging.standings._audit.figures import final_faults, job_faults, put_back_rows
from judging.standings._audit.ledger import projection_faults, readable_records, state_of
from judging.standings._audit.roster import roster_faults
from judging.standings.publisher import publish
from scoring.text import Text

logger = logging.getLogger(__name__)

Check = Callable[[Case], Iterable[Fault]]

NO_TRACK = Text("The ledger's records do not add up to a track.", "台账记录无法还原为赛道。")


@dataclass(frozen=True)
class Audit:
    """`case` is None if the chain is broken, and nothing can be held against it."""

    records: Sequence[Record]
    case: Case | None
    faults: Sequence[Fault]

    @property
    def way_out(self) -> WayOut | None:
        return next((way for way in WayOut if any(fault.way_out is way for fault in self.faults)), None)


def audit(track: Track, further: Sequence[Check] = ()) -> Audit:
    """Judges wait for it only if something seems to differ, which a write between two reads can also cause."""
    found = _audit(track, further)
    if found.faults:
        with locked(track):
            found = _audit(track, further)
    return found


def mend_all(track: Track, way_out: WayOut, further: Sequence[Check] = ()) -> None:
    """Mends the faults that have this way out. Each check sees what those before it have put right."""
    with locked(track):
        case = _opened(track).case
        if case is None:
            return
        for check in (*_CHECKS, *further):
            faults = [fault for fault in check(replace(case)) if fault.way_out is way_out and fault.mend]
            for fault in faults:
                logger.warning("Track %s is put right. %s", track.pk, fault.message.en)
            for mend in dict.fromkeys(fault.mend for fault in faults if fault.mend):
                mend()
        if way_out is WayOut.REBUILD:
            track.refresh_from_db()
            put_back_rows(replace(case))
            if not case.state["final"]:
                # This asks again for the work whose rows were dropped.
                publish(track)


def _standings_faults(case: Case) -> list[Fault]:
    """A final track keeps the board with which it was finalised."""
    return list(final_faults(case)) or list(board_faults(case))


_CHECKS: tuple[Check, ...] = (projection_faults, roster_faults, job_faults, _standings_faults)


def _audit(track: Track, further: Sequence[Check]) -> Audit:
    opened = _opened(track)
    if opened.case is None:
        return opened
    return replace(opened, faults=[fault for check in (*_CHECKS, *further) for fault in check(opened.case)])


def _opened(track: Track) -> Audit:
    records, broken = readable_records(track)
    broken += chain_faults(records, genesis_hash(track))
    if records and not broken:
        try:
            state, true = state_of(records), copy.copy(track)
            # The row may be what is damaged, and the other checks need the rules.
            true.rulebook, true.rulebook_version = state["rulebook"], state["version"]
            true.rule_file = state["rules"] or ""
            return Audit(records, Case(true, records, state), [])
        except MALFORMED:
            logger.exception("The ledger of track %s could not be added up", track.pk)
    return Audit(records, None, [Fault(each, way_out=WayOut.RESTORE) for each in dict.fromkeys(broken or [NO_TRACK])])
