"""What an arrival holds, as far as it has been copied and inspected."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from judging.desk._checks import failure_of, inspection, jobs_for
from judging.desk.arrivals import slots_for
from judging.desk.listing import grouped
from judging.desk.models import Arrival, StickFile
from judging.files.bundles import Bundle, Part, make_bundle
from judging.jobs.models import Job
from judging.ledger.state import TrackState
from scoring.jobs import Outcome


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
    works = {main: inspection(arrival.track, state, arrival, bundle, slots=slots) for main, bundle in copied.items()}
    jobs = jobs_for(arrival.track, arrival, list(works.values()))
    candidates, checking = [], []
    for main, work in works.items():
        job = jobs.get(work.key)
        if job is None or job.is_open:
            checking.append(main)
        elif job.state == Job.State.FAILED:
            candidates.append(Candidate(main, copied[main], dict.fromkeys(slots, failure_of(job))))
        else:
            for found in job.result:
                outcomes = {slot: Outcome.load(stored) for slot, stored in found["outcomes"].items()}
                candidates.append(Candidate(main + found["path"], found["bundle"], outcomes))
    return Contents(candidates, list(copied.values()), checking, [main for main in groups if main not in copied])


def _part(file: StickFile) -> Part:
    return Part(name=file["path"], sha256=file["sha256"], size=file["size"])
