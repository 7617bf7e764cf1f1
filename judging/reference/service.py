"""Sets a track's rulings and reference, and has a worker draw the reference."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from typing import Any

from competition.models import Person, Track
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.facts import setup_of, turns
from judging.ledger.state import TrackState
from judging.ledger.writer import writing
from judging.standings.results import Task
from scoring.admission import Setup
from scoring.findings import REFERENCE_PREFIX
from scoring.jobs import reference_map_job

Change = tuple[str, dict[str, Any], None]


def any_run_counts(state: TrackState) -> bool:
    return any(turn.run["confirmed"] for turn in turns(state))


def set_or_hold(
    *, track: Track, rulings: Mapping[str, str], reference: Mapping[str, Any], uid: uuid.UUID, by: Person
) -> list[Change]:
    """Writes what differs. Once a run counts it writes nothing, and returns the records for the head judge to apply."""
    with writing(track, by=by) as ledger:
        if ledger.earlier(uid):
            return []
        changes = _changes(ledger.state, rulings, reference)
        if any_run_counts(ledger.state):
            return changes
        for index, (action, payload, _) in enumerate(changes):
            ledger.append(action, payload, uid=None if index else uid)
    return []


def map_task(track: Track, setup: Setup) -> Task | None:
    """None if the rulebook has no map, or there is nothing to draw yet."""
    if not (setup.rulebook.draw_reference and any(part in setup for part in setup.rulebook.reference)):
        return None
    work = Work("measure", reference_map_job(setup))
    return Task(work, ensure_jobs(track, [work])[work.key], REFERENCE_PREFIX)


def _changes(state: TrackState, rulings: Mapping[str, str], reference: Mapping[str, Any]) -> list[Change]:
    setup = setup_of(state)
    in_force = {ruling.name: setup[ruling] for ruling in setup.rulebook.rulings}
    differing = {
        "rulings": {name: choice for name, choice in rulings.items() if choice != in_force[name]},
        "reference": {name: value for name, value in reference.items() if value != state["reference"].get(name)},
    }
    return [(f"{what}.set", {what: values}, None) for what, values in differing.items() if values]
