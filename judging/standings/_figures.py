"""Which measuring job counts for a piece of work, and what came of it.

A worker's result enters the ledger, and is read from there: the table of jobs is only a queue. A track that was opened
before the ledger held measures is read from that table until `keep_measures` has copied them.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from django.db import transaction

from competition.models import Track
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs, find_jobs, send
from judging.ledger.actions import MEASURE_TAKEN, MEASURES_KEPT
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.ledger.state import TrackState
from judging.ledger.writer import Ledger
from scoring import jobs as core_jobs

Found = dict[str, tuple[Work, Job | None]]
"""By the key of the work that the installed method would do: the work that counts in its place, and its job."""


def is_scoring(spec: Mapping[str, Any]) -> bool:
    """A file's check and a map decide no score."""
    return spec["work"] in (core_jobs.MEASURE, core_jobs.CHECK_REFERENCE)


def look_up(track: Track, state: TrackState, works: Sequence[Work], *, queue_work: bool) -> Found:
    if state["keeps_measures"]:
        seqs = [state["measured"].get(each.key) for work in works for each in _candidates(state, work)]
        wanted = [seq for seq in seqs if seq]
        found = recorded(state, works, track.records.filter(seq__in=wanted) if wanted else ())
        _name_rows(track, {work.key: job for work, job in found.values() if job})
    else:
        rows = find_jobs(track, (each for work in works for each in _candidates(state, work)))
        found = _first_done(state, works, {key: job for key, job in rows.items() if job.state == Job.State.DONE})
    if state["final"]:
        found |= _failed(track, state, [work for work, job in found.values() if job is None])
    # What a final track lacks has been lost. A newer method must not make up for it.
    lacking = [work for work, job in found.values() if job is None and not (state["final"] and _is_newer(state, work))]
    jobs = (ensure_jobs if queue_work else find_jobs)(track, lacking) if lacking else {}
    for work in lacking:
        job = jobs.get(work.key)
        if job and job.state == Job.State.DONE and state["keeps_measures"] and is_scoring(work.spec):
            job = _unrecorded(track, job, queue_work)
        found[work.key] = (work, job)
    return found


def recorded(state: TrackState, works: Sequence[Work], records: Iterable[Record]) -> Found:
    """From `records` alone."""
    done = {
        each.payload["key"]: Job(key=each.payload["key"], state=Job.State.DONE, result=each.payload["result"])
        for each in records
        if each.action == MEASURE_TAKEN and state["measured"].get(each.payload["key"]) == each.seq
    }
    return _first_done(state, works, done)


def record_result(ledger: Ledger, job: Job) -> None:
    if job.state == Job.State.DONE and is_scoring(job.spec) and job.key not in ledger.state["measured"]:
        method = core_jobs.method_of(job.spec)
        ledger.append(MEASURE_TAKEN, {"key": job.key, "name": job.spec["name"], "method": method, "result": job.result})


def keep_measures(ledger: Ledger) -> None:
    """Copies an older track's figures into its ledger, once. A final track is left as it is until it is reopened."""
    if ledger.state["keeps_measures"] or ledger.state["final"] or not core_jobs.methods_of(ledger.track.rules):
        return
    for job in ledger.track.jobs.filter(kind="measure", state=Job.State.DONE):
        record_result(ledger, job)
    ledger.append(MEASURES_KEPT, {})


def _candidates(state: TrackState, work: Work) -> list[Work]:
    """The same work by each method that the track may still use, oldest first."""
    if not is_scoring(work.spec):
        return [work]
    versions = range(state["methods"].get(work.spec["name"], 1), core_jobs.method_of(work.spec))
    return [*(replace(work, spec=core_jobs.by_method(work.spec, version)) for version in versions), work]


def _first_done(state: TrackState, works: Sequence[Work], done: Mapping[str, Job]) -> Found:
    return {
        work.key: next(((each, done[each.key]) for each in _candidates(state, work) if each.key in done), (work, None))
        for work in works
    }


def _failed(track: Track, state: TrackState, works: Sequence[Work]) -> Found:
    """A track can be finalised with a job that failed, if overrides stand in for it. Any method's will do."""
    rows = find_jobs(track, (each for work in works for each in _candidates(state, work))) if works else {}
    failed = {key: job for key, job in rows.items() if job.state == Job.State.FAILED}
    return {key: pair for key, pair in _first_done(state, works, failed).items() if pair[1]}


def _name_rows(track: Track, jobs: Mapping[str, Job]) -> None:
    """A job that was read from the ledger gets the id of its row, and nothing else of it."""
    for key, pk in track.jobs.filter(key__in=jobs).values_list("key", "pk") if jobs else ():
        jobs[key].pk, jobs[key].track = pk, track


def _is_newer(state: TrackState, work: Work) -> bool:
    return len(_candidates(state, work)) > 1


def _unrecorded(track: Track, job: Job, queue_work: bool) -> Job:
    """A result that the ledger does not hold counts for nothing, so the work is done again."""
    # The caller's state may be older than the job's end.
    if queue_work and job.key not in current_state(track)["measured"]:
        Job.objects.filter(pk=job.pk, state=Job.State.DONE).update(state=Job.State.QUEUED, attempts=0, result=None)
        transaction.on_commit(partial(send, [job]), robust=True)
    job.state, job.result = Job.State.QUEUED, None
    return job
