"""A worker's look at one file of a stick: it unpacks a zip, and tries each file in the slots that it may be for.

What it finds is also stored as the file's check, so that the file is not read for that again after its hand-in.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from competition.models import Team
from judging.desk._trials import charge_unpacking
from judging.desk.listing import ZIP, grouped, sift, slots_taking, suffix_of
from judging.desk.models import Arrival
from judging.desk.slot_choice import _named, _one_of_its_layers
from judging.desk.verdicts import _is_ambiguous
from judging.files import store
from judging.files.bundles import Bundle, Part, lay_out, make_bundle
from judging.jobs.models import Job
from judging.jobs.queue import Work
from judging.standings.measuring import MACHINE_FAULTS
from judging.uploads.service import MAX_FILE_BYTES, check_room
from scoring.admission import Setup, set_up
from scoring.fields import FileSlot
from scoring.findings import Finding, Problem
from scoring.jobs import Outcome, can_check_files, file_check_job, perform
from scoring.readers._memo import remembering
from scoring.readers.archive import Archive, ZipLimits, open_archive
from scoring.text import Text
from tracks.rule_files.build import rulebook_of_job

_ZIP_LIMITS = ZipLimits(members=20_000, unpacked_bytes=MAX_FILE_BYTES)
_ZIPS_DEEP = 2
_OTHER_ARCHIVES = (".rar", ".7z", ".tar", ".gz", ".tgz")
_NOT_A_ZIP = Text(
    "{name} is an archive, but not a zip. Unpack it and choose its files.",
    "{name} 是压缩包，但不是 zip 格式。请先解压，再选择其中的文件。",
)
_NOTHING_INSIDE = Text("{name} holds no file that could be a result.", "{name} 中没有可作为成果的文件。")


def inspect(job: Job) -> list[dict[str, Any]]:
    """For each file found: its `path` within the one inspected, its `bundle`, and its `outcomes` by slot."""
    spec = job.spec
    setup = set_up(rulebook_of_job(spec), 0, {}, spec["reference"])
    slots = [slot for slot in setup.rulebook.files if slot.name in spec["slots"]]
    arrival = Arrival.objects.filter(pk=spec["arrival"]).first()
    trial = arrival if spec.get("trial") else None
    teams = [arrival.team] if arrival and arrival.team else list(job.track.teams.filter(removed=False))
    # With `read_as` the file is one that an earlier inspection has found.
    depth = 0 if "read_as" in spec else _ZIPS_DEEP
    # No measure follows a trial.
    with store.scratch_folder() as scratch, nullcontext() if trial else remembering(store.parses_folder()):
        return [
            {"path": path, "bundle": bundle, "outcomes": _outcomes(job, setup, slots, teams, bundle, fault, scratch)}
            for path, bundle, fault in _opened("", spec["bundle"], slots, scratch, depth, trial)
        ]


def _outcomes(
    job: Job,
    setup: Setup,
    slots: Sequence[FileSlot],
    teams: Sequence[Team],
    bundle: Bundle,
    fault: Finding | None,
    scratch: Path,
) -> dict[str, Any]:
    if fault:
        return {slot.name: Outcome(problem=fault).dump() for slot in slots}
    run = partial(perform, setup.rulebook, locate=partial(lay_out, scratch=scratch), machine_faults=MACHINE_FAULTS)
    taking = slots_taking(bundle["name"], slots)
    named, outcomes = _named(bundle["name"], taking, teams), {}
    for slot in dict.fromkeys([*named, *(taking or slots)]):
        check = Work("measure", file_check_job(setup, slot, bundle, job.spec.get("read_as")))
        outcome = run(check.spec)
        outcomes[slot.name] = outcome.dump()
        if can_check_files(setup) and not job.spec.get("trial"):
            _keep(job, check, outcome)
        # It is what its name says: it is tried in another slot only if the desk chooses it there.
        if named == [slot] and (not outcome.problem or _is_ambiguous(outcome)) and not _one_of_its_layers(outcome):
            break
    return outcomes


def _keep(job: Job, check: Work, outcome: Outcome) -> None:
    """Less its rows and sketch: the standings load every check at each change."""
    result = {"outcome": replace(outcome, reading=None).dump(), "evidence": []}
    done = {"kind": check.kind, "spec": check.spec, "queue": check.queue, "state": Job.State.DONE, "result": result}
    Job.objects.get_or_create(track=job.track, key=check.key, defaults=done)


def _opened(
    path: str, bundle: Bundle, slots: Sequence[FileSlot], scratch: Path, depth: int, trial: Arrival | None
) -> Iterator[tuple[str, Bundle, Finding | None]]:
    suffix = suffix_of(bundle["name"])
    if suffix in _OTHER_ARCHIVES:
        yield path, bundle, Finding("unusable", _NOT_A_ZIP.format(name=bundle["name"]))
    elif suffix != ZIP or not depth:
        yield path, bundle, None
    else:
        try:
            members = _unpacked(bundle, slots, scratch, trial)
        except Problem as problem:
            if problem.finding.code == "disk_full":
                raise
            yield path, bundle, problem.finding
        else:
            for member, inner in members.items():
                yield from _opened(f"{path}/{member}", inner, slots, scratch, depth - 1, trial)


def _unpacked(bundle: Bundle, slots: Sequence[FileSlot], scratch: Path, trial: Arrival | None) -> dict[str, Bundle]:
    with open_archive(lay_out(bundle, scratch), _ZIP_LIMITS) as archive:
        taken, _ = sift(archive.sizes, slots)
        if not taken:
            raise Problem(_NOTHING_INSIDE.format(name=bundle["name"]))
        size = sum(archive.sizes[member] for member in taken)
        check_room(bundle["name"], size)
        if trial:
            charge_unpacking(trial, size)
        parts = {member: _stored(archive, member, scratch / "member") for member in taken}
    return {main: make_bundle(parts[main], [parts[each] for each in more]) for main, more in grouped(taken).items()}


def _stored(archive: Archive, member: str, draft: Path) -> Part:
    hasher = hashlib.sha256()
    with draft.open("wb") as out:
        for chunk in archive.chunks(member):
            hasher.update(chunk)
            out.write(chunk)
    store.adopt(draft, hasher.hexdigest())
    return Part(name=member, sha256=hasher.hexdigest(), size=archive.sizes[member])
