"""Entries that waited on a tablet while a change of rules dropped their input."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from competition.models import Person
from judging.entry import cells
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import rulebook_in
from judging.ledger.state import STARTED_AT, STATUS
from judging.ledger.writer import Ledger
from tracks.rule_files.build import stored_rulebook


def dropped_cells(ledger: Ledger, values: Mapping[str, Any], by: Person | None) -> dict[str, Any]:
    """Those of `values` that today's rules do not ask for, and that the track's earlier rules would have taken."""
    known = {STATUS, STARTED_AT, *cells.declared(rulebook_in(ledger.state))}
    unknown = {name: value for name, value in values.items() if name not in known}
    if not unknown:
        return {}
    records = ledger.track.records.filter(action__in=("track.opened", RULES_SET))
    earlier = [
        stored_rulebook(facts["rulebook"], facts["version"], facts.get("rules"))
        for facts in records.values_list("payload", flat=True)
    ]
    return {
        name: value
        for name, value in unknown.items()
        if any(not any(cells.faults(ledger.track, {name: value}, by, rulebook)) for rulebook in earlier)
    }
