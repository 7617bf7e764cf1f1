"""What a server does at its start with the tracks of an earlier release."""

from competition.models import Track
from judging.ledger.reader import current_state
from judging.ledger.writer import writing
from judging.standings._audit.case import WayOut
from judging.standings._audit.whole import mend_all
from judging.standings._figures import keep_measures
from scoring.jobs import methods_of


def keep_all_measures() -> None:
    """An open track's figures enter its ledger. One that its last board contradicts is measured again instead."""
    for track in Track.objects.all():
        state = current_state(track)
        if not (state["keeps_measures"] or state["final"]) and methods_of(track.rules):
            mend_all(track, WayOut.REBUILD)
            with writing(track, by=None) as ledger:
                keep_measures(ledger)
