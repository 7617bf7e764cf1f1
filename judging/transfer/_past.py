"""Scores a ledger as it stood after any of its records, from measures that are given. It needs no database."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from competition.models import Track
from judging.jobs._intact import damaged_jobs
from judging.jobs.models import Job
from judging.ledger.actions import MEASURE_TAKEN
from judging.ledger.models import Record
from judging.ledger.state import TrackState
from judging.standings._audit.ledger import state_of
from judging.standings._figures import is_scoring
from judging.standings.results import Task, TrackResults, recorded_results
from scoring.findings import Finding
from scoring.jobs import Outcome
from scoring.text import Text

Outcomes = Mapping[str, Any]
"""Stored outcomes, by the keys of their jobs."""

_NEVER_MEASURED = Finding("job_failed", Text("The measuring failed.", "测量未能完成。"))


class Past:
    """`beside` are the outcomes of a track from before the ledger held measures, or None if they are not at hand."""

    def __init__(self, records: Sequence[Record], beside: Outcomes | None = None) -> None:
        self.records, self._beside = records, beside
        self._results: dict[int, TrackResults | None] = {}

    def results_at(self, seq: int) -> TrackResults | None:
        """None if its measures are not at hand."""
        if seq not in self._results:
            self._results[seq] = self._score(state_of(self.records[:seq]))
        return self._results[seq]

    def finalised_at(self, seq: int) -> list[dict[str, Any]] | None:
        """The standings that were final then."""
        finalised = state_of(self.records[:seq])["finalised"]
        return self.records[finalised - 1].payload.get("standings") if finalised else None

    def _score(self, state: TrackState) -> TrackResults | None:
        # An older track's measures enter its ledger only once it is open again.
        records = self.records[: state["seq"]] if state["keeps_measures"] else self.records
        taken = recorded_outcomes(records)
        known = state["keeps_measures"] or bool(taken) or self._beside is not None
        outcomes = taken if state["keeps_measures"] else {**(self._beside or {}), **taken}
        results = scored(state, outcomes)
        lacking = {task.work.key: Outcome(problem=_NEVER_MEASURED).dump() for task in tasks_of(results) if not task.job}
        if not lacking:
            return results
        return scored(state, {**outcomes, **lacking}) if known else None


def scored(state: TrackState, outcomes: Outcomes) -> TrackResults:
    records = [
        Record(seq=seq, action=MEASURE_TAKEN, payload={"key": key, "result": {"outcome": outcome, "evidence": []}})
        for seq, (key, outcome) in enumerate(outcomes.items(), 1)
    ]
    given = state.copy()
    given["measured"] = {record.payload["key"]: record.seq for record in records}
    return recorded_results(given, records)


def tasks_of(results: TrackResults) -> Iterator[Task]:
    """Those that decide a score."""
    yield from filter(None, [results.reference_check])
    yield from (task for result in results.teams for task in result.measurements)


def recorded_outcomes(records: Sequence[Record]) -> Outcomes:
    taken = (record.payload for record in reversed(records) if record.action == MEASURE_TAKEN)
    return {each["key"]: each["result"]["outcome"] for each in taken}


def stored_past(track: Track, records: Sequence[Record]) -> Past:
    """`records` must be a whole chain."""
    if state_of(records)["keeps_measures"]:
        return Past(records, {})
    rows = track.jobs.filter(kind="measure", state=Job.State.DONE)
    whole = rows.exclude(pk__in=damaged_jobs(rows))
    return Past(records, {job.key: job.result.get("outcome") for job in whole if is_scoring(job.spec)})
