"""Describes each piece of slow work as JSON, and carries it out.

`score FOLDER` and the workers both go through `perform`. A job holds all that its result depends on.
"""

from __future__ import annotations

import errno
import hashlib
import json
import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from scoring.admission import FileRef, Setup, is_ranked
from scoring.fields import Field, FileSlot, Input, ReferenceFile, ReferenceValue, Ruling, Values
from scoring.findings import REFERENCE_PREFIX, Finding, Problem
from scoring.kinds import Json
from scoring.measuring import Evidence, Given, Measurement
from scoring.overrides import stands_in, with_overrides
from scoring.reading import ReadAs, Reading
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text

logger = logging.getLogger(__name__)

Job = dict[str, Json]
MEASURE, CHECK_FILE, CHECK_REFERENCE = "measure", "check_file", "check_reference"
DRAW_REFERENCE = "draw_reference"
REFERENCE = "reference"

_MACHINE_ERRNOS = {
    errno.EACCES, errno.EAGAIN, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EMFILE, errno.ENFILE, errno.ENOMEM,
    errno.ENOSPC, errno.EROFS, errno.ESTALE,
}  # fmt: skip


@dataclass(frozen=True)
class Outcome:
    """What came of a job. `figures` are stored forms, by name. A file's check gives a `summary` and a `reading`."""

    figures: Mapping[str, Json] = field(default_factory=dict)
    warnings: Sequence[Finding] = ()
    problem: Finding | None = None
    summary: Text | None = None
    evidence: Sequence[Evidence] = ()
    reading: Reading | None = None

    def dump(self) -> dict[str, Json]:
        """All but the evidence, which is stored as files."""
        return {
            "figures": dict(self.figures),
            "warnings": [warning.dump() for warning in self.warnings],
            "problem": self.problem.dump() if self.problem else None,
            "summary": self.summary.dump() if self.summary else None,
        } | ({"reading": self.reading.dump()} if self.reading else {})

    @classmethod
    def load(cls, stored: Mapping[str, Json]) -> Outcome:
        return cls(
            stored["figures"],
            [Finding.load(warning) for warning in stored["warnings"]],
            Finding.load(stored["problem"]) if stored["problem"] else None,
            Text.load(stored["summary"]) if stored["summary"] else None,
            reading=Reading.load(stored["reading"]) if stored.get("reading") else None,
        )


def measure_jobs(setup: Setup, run: Run) -> list[Job]:
    """The measurements that `run` has everything for. They do not wait for the judge's other inputs."""
    if setup.problems or not is_ranked(setup.rulebook, run):
        return []
    return [
        _job(setup, MEASURE, run, (*each.needs, *each.also))
        | {"name": each.name, "method": each.version, "chance": _chance(setup, run) if each.seeded else None}
        | _settled(run.read_as, (*each.needs, *each.also))
        | ({"added": {_key(used): n for n, fields in each.added.items() for used in fields}} if each.added else {})
        for each in setup.rulebook.measurements
        if each.is_due(run)
    ]


def can_check_files(setup: Setup) -> bool:
    """A file's check needs the reference's values, but not its files, which may be made after the runs."""
    return all(part in setup or part.optional for part in setup.rulebook.reference if isinstance(part, ReferenceValue))


def file_check_job(setup: Setup, slot: FileSlot, file: FileRef, read_as: ReadAs | None = None) -> Job:
    values = [part for part in setup.rulebook.reference if isinstance(part, ReferenceValue)]
    job = _job(setup, CHECK_FILE, Values({**setup.values, slot: file}), (slot, *values))
    settled = _settled({slot.name: read_as or {}}, [slot])
    return job | {"name": slot.name, "method": _reading_version(setup.rulebook)} | settled


def reference_check_job(setup: Setup) -> Job:
    job = _job(setup, CHECK_REFERENCE, setup, setup.rulebook.reference) | {"name": REFERENCE}
    return by_method(job, _reading_version(setup.rulebook))


def reference_map_job(setup: Setup) -> Job:
    return reference_check_job(setup) | {"work": DRAW_REFERENCE}


def methods_of(rulebook: Rulebook) -> dict[str, int]:
    """The version of each method that is installed, under the name of its jobs."""
    versions = {each.name: each.version for each in rulebook.measurements}
    return versions | ({REFERENCE: _reading_version(rulebook)} if rulebook.check_reference else {})


def method_of(job: Job) -> int:
    return int(job.get("method", 1))


def by_method(job: Job, version: int) -> Job:
    """The same work, as a release with that version of its method described it."""
    rest = {key: value for key, value in job.items() if key not in ("method", "added")}
    added = job.get("added", {})
    rest["given"] = {key: value for key, value in job["given"].items() if added.get(key, 0) <= version}
    if by_then := {key: n for key, n in added.items() if n <= version}:
        rest["added"] = by_then
    # The first version of a check bore no number.
    return rest if version == 1 and job["work"] != MEASURE else rest | {"method": version}


def measurement_of(rulebook: Rulebook, job: Job) -> Measurement:
    return next(each for each in rulebook.measurements if each.name == job["name"])


def perform(
    rulebook: Rulebook,
    job: Job,
    locate: Callable[[FileRef], Path],
    *,
    machine_faults: tuple[type[BaseException], ...] = (),
) -> Outcome:
    """Never raises for a bad file. An `OSError` from `locate` passes through: that is the machine's fault.

    A caller that stores outcomes names its `machine_faults`, such as a time limit and `MemoryError`. Those then pass
    through, as does a full or failing disk, so that the job can be tried again and no team is blamed.
    """
    try:
        given = given_for(rulebook, job, locate)
    except Problem as problem:
        return Outcome(problem=problem.finding)
    try:
        outcome = _carry_out(rulebook, job, given)
    except Exception as error:
        if machine_faults and (fault := _machine_fault(error, machine_faults)):
            raise fault from None
        logger.debug("%s %s failed", job["work"], job["name"], exc_info=True)
        outcome = Outcome(problem=_finding_of(error, rulebook).about(blamed_field(rulebook, job)))
    # What was repaired in the referees' files is said once, by the reference check, and not to every team.
    warnings = [each for each in given.warnings if job["work"] == CHECK_REFERENCE or not each.about_reference]
    reading = given.readings[-1] if given.readings and job["work"] == CHECK_FILE else None
    return replace(outcome, warnings=tuple(dict.fromkeys(warnings)), reading=reading)


def given_for(rulebook: Rulebook, job: Job, locate: Callable[[FileRef], Path]) -> Given:
    """What `job` works from, with its files located. Raises `Problem` for a value or a file that cannot be had."""
    values: dict[Field[Any], Any] = {each: each.before for each in rulebook.rulings if each.before}
    given = Given(values, job.get("chance"), settled=job.get("read_as", {}))
    for declared in (*rulebook.inputs, *rulebook.files, *rulebook.reference, *rulebook.rulings):
        stored = job["given"].get(_key(declared))
        if stored is not None:
            with suppress(Problem) if given.waives(declared) else given.blaming(declared):
                values[declared] = _load(declared, stored, locate)
    return given


def blamed_field(rulebook: Rulebook, job: Job) -> str:
    """The field that a failure of `job` is shown at when nothing names a better one."""
    if job["work"] == MEASURE:
        return measurement_of(rulebook, job).needs[-1].name
    return str(job["name"]) if job["work"] == CHECK_FILE else REFERENCE_PREFIX


def excused(rulebook: Rulebook, run: Run, job: Job, outcome: Outcome) -> Outcome:
    """A measurement's `outcome`, less its problem with the team's file if the run's overrides stand in for it."""
    if outcome.problem and not outcome.problem.about_reference and stands_in(run, measurement_of(rulebook, job)):
        return replace(outcome, problem=None)
    return outcome


def with_outcomes(rulebook: Rulebook, run: Run, outcomes: Iterable[Outcome]) -> Run:
    """`run` with the measures, warnings and problems of its finished jobs, and its overrides in force."""
    values, warnings, problems = dict(run.values), list(run.warnings), list(run.problems)
    measures = {measure.name: measure for measure in rulebook.measures}
    for outcome in outcomes:
        values |= {measures[name]: measures[name].kind.parse(stored) for name, stored in outcome.figures.items()}
        warnings += outcome.warnings
        problems += [outcome.problem] if outcome.problem else []
    run = replace(run, values=values, warnings=tuple(dict.fromkeys(warnings)), problems=tuple(dict.fromkeys(problems)))
    return with_overrides(rulebook, run)


def _machine_fault(error: BaseException | None, kinds: tuple[type[BaseException], ...]) -> BaseException | None:
    """Looks behind `error` too: a reader or a library may have taken the fault for a damaged file."""
    while error is not None:
        if isinstance(error, kinds) or (isinstance(error, OSError) and error.errno in _MACHINE_ERRNOS):
            return error
        error = error.__context__
    return None


def _finding_of(error: Exception, rulebook: Rulebook) -> Finding:
    if isinstance(error, Problem):
        return error.finding
    message = Text(
        "The file could not be processed ({cause}). Export it again, or call the head judge.",
        "文件无法处理（{cause}）。请重新导出，或联系裁判长。",
    ).format(cause=type(error).__name__)
    slots = {slot.name for slot in rulebook.files}
    return Finding("failed", message, next((note for note in getattr(error, "__notes__", ()) if note in slots), None))


def _carry_out(rulebook: Rulebook, job: Job, given: Given) -> Outcome:
    if job["work"] == CHECK_FILE:
        return Outcome(summary=next(slot for slot in rulebook.files if slot.name == job["name"]).check(given))
    if job["work"] == CHECK_REFERENCE:
        if rulebook.check_reference:
            rulebook.check_reference(given)
        return Outcome()
    if job["work"] == DRAW_REFERENCE:
        picture = rulebook.draw_reference(given) if rulebook.draw_reference else None
        return Outcome(evidence=[picture] if picture else ())
    measured = measurement_of(rulebook, job).take(given)
    figures = {measure.name: measure.kind.dump(value) for measure, value in measured.figures.items()}
    for measure in measured.figures:
        # Here a figure out of range stops one team; when the track is scored it would stop them all.
        measure.kind.parse(figures[measure.name])
    return Outcome(figures, evidence=measured.evidence)


def _job(setup: Setup, work: str, source: Values, fields: Iterable[Field[Any]]) -> Job:
    given = {
        _key(each): each.kind.dump(source[each]) if isinstance(each, Input | ReferenceValue) else source[each]
        for each in fields
        # A ruling as it stood before it could be set leaves the job, and so its key, what it was then.
        if each in source and not (isinstance(each, Ruling) and source[each] == each.before)
    }
    rulebook = setup.rulebook
    job = {"rulebook": rulebook.id, "version": rulebook.version, "work": work, "given": given}
    # As text, since the order of their names counts.
    measures = (rulebook.source_rules or {}).get("measures")
    return job | {"measures": json.dumps(measures)} if measures else job


def _settled(read_as: Mapping[str, ReadAs], used: Iterable[Field[Any]]) -> Job:
    slots = {
        each.name: dict(read_as[each.name]) for each in used if isinstance(each, FileSlot) and read_as.get(each.name)
    }
    return {"read_as": slots} if slots else {}


def _reading_version(rulebook: Rulebook) -> int:
    """Checks use the measurements' readers, so their version rises whenever one of those does."""
    return 1 + sum(each.version - 1 for each in rulebook.measurements)


def _key(declared: Field[Any]) -> str:
    """An input, a file and a part of the reference may share a name."""
    if isinstance(declared, ReferenceValue | ReferenceFile):
        return REFERENCE_PREFIX + declared.name
    group = "inputs" if isinstance(declared, Input) else "files" if isinstance(declared, FileSlot) else "rulings"
    return f"{group}.{declared.name}"


def _load(declared: Field[Any], stored: Json, locate: Callable[[FileRef], Path]) -> object:
    if isinstance(declared, FileSlot | ReferenceFile):
        return locate(stored)
    return declared.kind.parse(stored) if isinstance(declared, Input | ReferenceValue) else stored


def _chance(setup: Setup, run: Run) -> float:
    digest = hashlib.sha256(f"{setup.seed}\n{run.sampled_as or run.team}".encode()).digest()
    return int.from_bytes(digest[:6]) / 2**48
