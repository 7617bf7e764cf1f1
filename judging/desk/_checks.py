"""Asks a worker to inspect a file, for the desk, for a team's trial or for the head judge."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from competition.models import Track
from judging import broker
from judging.desk import _trials
from judging.desk.listing import ZIP, suffix_of
from judging.desk.models import Arrival
from judging.files.bundles import Bundle
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.facts import rulebook_in
from judging.ledger.state import TrackState
from scoring.fields import FileSlot, ReferenceValue
from scoring.findings import Finding
from scoring.jobs import Outcome
from scoring.reading import ReadAs
from scoring.text import Text

_HEAVY_ZIP_BYTES = 64 * 2**20


def inspection(track: Track, state: TrackState, arrival: Arrival | None, bundle: Bundle, **what: Any) -> Work:
    """`what` names the `slots` to try, and perhaps a `read_as`. A trial's worker is not given the reference."""
    trial = bool(arrival and arrival.trial)
    values = {part.name for part in track.rules.reference if isinstance(part, ReferenceValue) and not trial}
    spec = {
        "rulebook": state["rulebook"],
        "version": state["version"],
        "reference": {name: value for name, value in state["reference"].items() if name in values},
        "bundle": bundle,
        # Under the arrival's id, so that a job that failed is tried afresh when the stick is handed in again.
        "arrival": arrival and str(arrival.pk),
        "trial": trial,
    }
    if measures := (rulebook_in(state).source_rules or {}).get("measures"):
        spec["measures"] = json.dumps(measures)
    large_zip = suffix_of(bundle["name"]) == ZIP and bundle["parts"][0]["size"] > _HEAVY_ZIP_BYTES
    return Work("inspect", spec | what, broker.HEAVY if trial or large_zip else broker.QUICK)


def jobs_for(track: Track, arrival: Arrival | None, works: Sequence[Work]) -> dict[str, Job]:
    """By key. A trial's work has no job while it waits for its turn."""
    return _trials.jobs_in_turn(arrival, works) if arrival and arrival.trial else ensure_jobs(track, works)


def failure_of(job: Job) -> Outcome:
    return Outcome(problem=Finding("job_failed", Text.load(job.error)))


def checked(
    track: Track, state: TrackState, arrival: Arrival | None, slot: FileSlot, bundle: Bundle, read_as: ReadAs
) -> Outcome | None:
    """What comes of reading one file in one slot this way. None until a worker has done so."""
    work = inspection(track, state, arrival, bundle, slots=[slot.name], read_as=dict(read_as))
    job = jobs_for(track, arrival, [work]).get(work.key)
    if job is None or job.is_open:
        return None
    return failure_of(job) if job.state == Job.State.FAILED else Outcome.load(job.result[0]["outcomes"][slot.name])
