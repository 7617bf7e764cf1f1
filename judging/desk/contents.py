"""What an arrival holds, as far as it has been copied and inspected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from judging import broker
from judging.desk.arrivals import slots_for
from judging.desk.listing import ZIP, grouped, suffix_of
from judging.desk.models import Arrival, StickFile
from judging.files.bundles import Bundle, Part, make_bundle
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.state import TrackState
from scoring.fields import ReferenceValue
from scoring.findings import Finding
from scoring.jobs import Outcome
from scoring.text import Text

_HEAVY_ZIP_BYTES = 64 * 2**20


@dataclass(frozen=True)
class Candidate:
    """A file with its sidecars. A zip's member has the zip's path in front of its own. `outcomes` are by slot."""

    path: str
    bundle: Bundle
    outcomes: Mapping[str, Outcome]

    def fits(self, slot: str) -> bool:
        return slot in self.outcomes and self.outcomes[slot].problem is None


@dataclass(frozen=True)
class Contents:
    """`copied` are the files as they came, zips unopened. `checking` and `uncopied` are still to be dealt with."""

    candidates: Sequence[Candidate]
    copied: Sequence[Bundle]
    checking: Sequence[str]
    uncopied: Sequence[str]


def contents_of(arrival: Arrival, state: TrackState) -> Contents:
    """Also asks the workers to inspect what has been copied."""
    files: dict[str, StickFile] = {file["path"]: file for file in arrival.files}
    groups = grouped(files)
    copied = {
        main: make_bundle(_part(files[main]), [_part(files[path]) for path in sidecars])
        for main, sidecars in groups.items()
        if all(files[path]["sha256"] for path in (main, *sidecars))
    }
    slots = [slot.name for slot in slots_for(arrival.track, arrival.team)]
    values = {part.name for part in arrival.track.rules.reference if isinstance(part, ReferenceValue)}
    reference = {name: value for name, value in state["reference"].items() if name in values}
    spec = {"rulebook": state["rulebook"], "version": state["version"], "reference": reference, "slots": slots}
    works = {
        # Under the arrival's id, so that a job that failed is tried afresh when the stick is handed in again.
        main: Work("inspect", spec | {"bundle": bundle, "arrival": str(arrival.pk)}, _queue(files[main]))
        for main, bundle in copied.items()
    }
    jobs = ensure_jobs(arrival.track, list(works.values()))
    candidates, checking = [], []
    for main, work in works.items():
        job = jobs[work.key]
        if job.is_open:
            checking.append(main)
        elif job.state == Job.State.FAILED:
            failure = Outcome(problem=Finding("job_failed", Text.load(job.error)))
            candidates.append(Candidate(main, copied[main], dict.fromkeys(slots, failure)))
        else:
            for found in job.result:
                outcomes = {slot: Outcome.load(stored) for slot, stored in found["outcomes"].items()}
                candidates.append(Candidate(main + found["path"], found["bundle"], outcomes))
    return Contents(candidates, list(copied.values()), checking, [main for main in groups if main not in copied])


def _part(file: StickFile) -> Part:
    return Part(name=file["path"], sha256=file["sha256"], size=file["size"])


def _queue(file: StickFile) -> str:
    return broker.HEAVY if suffix_of(file["path"]) == ZIP and file["size"] > _HEAVY_ZIP_BYTES else broker.QUICK
