"""Puts back from a track's ledger all that is derived from it. It writes no record."""

from __future__ import annotations

from competition.models import Track
from competition.roster import locked
from judging.sheets._trust import CHECKS, audit_track, refusal_of
from judging.standings._audit.case import WayOut
from judging.standings._audit.whole import mend_all
from scoring.text import Text

_MENDED = Text("Put right: {what}", "已修复：{what}")
_NOTHING = Text("Nothing differed from the ledger.", "与台账一致，无需重建。")


def rebuild_track(track: Track, *, accept_ledger: bool = False) -> tuple[list[Text], list[Text]]:
    """What was done, and what is still wrong.

    Raises `Refused` if the ledger is in doubt. `accept_ledger` overrules a stored state that names a record it lacks.
    """
    with locked(track):
        before = audit_track(track)
        if any(each.way_out is WayOut.RESTORE and not (accept_ledger and each.mend) for each in before.faults):
            raise refusal_of(before, Text("Nothing was rebuilt.", "未重建。"))
        if accept_ledger:
            mend_all(track, WayOut.RESTORE)
        mend_all(track, WayOut.REBUILD, CHECKS)
        after = audit_track(track)
    if not before.faults:
        return [_NOTHING], []
    left = {fault.message for fault in after.faults}
    done = dict.fromkeys(_MENDED.format(what=each.message) for each in before.faults if each.message not in left)
    return list(done), [refusal_of(after, Text("Still wrong:", "仍有问题：")).message] if left else []
