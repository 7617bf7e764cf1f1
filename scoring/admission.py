"""Checks what was written down for a track and its runs against the rulebook's declaration. Opens no file."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from scoring.awards import Awards
from scoring.fields import Field, FileSlot, Input, Need, ReferenceFile, Values, field_path
from scoring.findings import REFERENCE_PREFIX, Finding, Problem
from scoring.kinds import Json, Words, is_blank, typed
from scoring.overrides import OVERRIDE_PREFIX, deciding_measures, read_override
from scoring.reading import ReadAs
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES, Run, Status
from scoring.text import COMMA, Text, excerpt

FileRef = Json
"""Stands for a file without being one: a name in a track folder, or the hashes of an upload."""

_HEADING = Words(200)


@dataclass(frozen=True)
class Setup(Values):
    """A track's rulings and reference. `problems` lists what is missing or impossible in the reference."""

    rulebook: Rulebook
    seed: int
    problems: tuple[Finding, ...] = ()
    awards: Awards = field(default_factory=Awards)


@dataclass(frozen=True)
class RawRun:
    """A run as it was written down. `overrides` holds a `value` and a `reason` under a measure's name.

    `sampled_as` is the first name of a team that has been renamed: its random samples stay those of that name.
    `read_as` holds the columns and units that were settled for a file, under its slot's name.
    Under rules with several runs, `runs` has them in the order of the rounds, with None for one not yet made.
    """

    team: str
    division: str | None = None
    status: object = None
    inputs: Mapping[str, object] = field(default_factory=dict)
    files: Mapping[str, FileRef] = field(default_factory=dict)
    overrides: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    sampled_as: str | None = None
    read_as: Mapping[str, object] = field(default_factory=dict)
    runs: Sequence[RawRun | None] = ()


def unknown_key(key: object, known: Iterable[str], *, field: str | None = None) -> Problem:
    names = list(known)
    close = difflib.get_close_matches(typed(str(key)[:80]).lower(), names, n=1)
    if any(sign in str(key) for sign in ":：，"):
        advice = Text("Use plain colons and commas, with a space after each.", "请使用半角冒号和逗号，并在其后空一格。")
    elif close:
        advice = Text("Did you mean {name}?", "是否应为 {name}？").format(name=close[0])
    elif names:
        advice = Text("Use one of: {names}.", "可用的名称：{names}。").format(names=COMMA.join(names))
    else:
        advice = Text("This rulebook takes none here.", "本规则在此处没有可填的项目。")
    message = Text("“{key}” is unknown. {advice}", "无法识别“{key}”。{advice}").format(key=excerpt(key), advice=advice)
    return Problem(message, field=field, code="unknown_key")


def set_up(rulebook: Rulebook, seed: int, rulings: Mapping[str, object], reference: Mapping[str, object]) -> Setup:
    """Raises `Problem` for a ruling that does not exist. In `reference`, a file's value is its `FileRef`."""
    values: dict[Field[Any], Any] = {ruling: ruling.default for ruling in rulebook.rulings}
    by_name = {ruling.name: ruling for ruling in rulebook.rulings}
    for name, raw in rulings.items():
        if name not in by_name:
            raise unknown_key(name, by_name).within("rulings")
        choice = by_name[name].default if is_blank(raw) else typed(raw).lower()
        if choice not in by_name[name].choices:
            raise unknown_key(raw, by_name[name].choices).within(f"rulings.{name}")
        values[by_name[name]] = choice

    problems = [
        problem.within("reference", field=REFERENCE_PREFIX + str(problem.field)).finding
        for problem in _unknown_keys(reference, rulebook.reference)
    ]
    for part in rulebook.reference:
        raw = reference.get(part.name)
        try:
            if not is_blank(raw):
                values[part] = raw if isinstance(part, ReferenceFile) else part.kind.parse(raw)
            elif not part.optional:
                raise Problem(Text("is missing from the reference.", "标准值中缺少此项。"), code="missing")
        except Problem as problem:
            problems.append(_about(part, problem))
    return Setup(values, rulebook, seed, tuple(problems))


def admit(setup: Setup, raw: RawRun) -> Run:
    """The run with its inputs parsed, its true status, and a problem for all that keeps it from being scored.

    Under rules with several runs, this is one of them: see `scoring.rounds`.
    """
    rulebook = setup.rulebook
    problems = [
        problem.finding
        for given, declared in ((raw.inputs, rulebook.inputs), (raw.files, rulebook.files))
        for problem in _unknown_keys(given, declared)
    ]
    status = typed(raw.status).lower() if not is_blank(raw.status) else Status.FINISHED
    if status not in ENTERED_STATUSES:
        problems.append(unknown_key(raw.status, ENTERED_STATUSES).within("status", field="status").finding)
        status = Status.FINISHED

    values = dict(setup.values)
    impossible: dict[Field[Any], Finding] = {}
    for entered in rulebook.inputs:
        try:
            if not is_blank(raw.inputs.get(entered.name)):
                values[entered] = entered.kind.parse(raw.inputs[entered.name])
            elif entered.default is not None:
                values[entered] = entered.default
        except Problem as problem:
            impossible[entered] = _about(entered, problem)
    values |= {slot: raw.files[slot.name] for slot in rulebook.files if not is_blank(raw.files.get(slot.name))}

    problems += [each.within("read_as").finding for each in _unknown_keys(raw.read_as, rulebook.files)]
    read_as = {}
    for slot in rulebook.files:
        try:
            if slot in values and (settled := parse_read_as(slot, raw.read_as.get(slot.name))):
                read_as[slot.name] = settled
        except Problem as problem:
            impossible[slot] = _about(slot, problem.within("read_as"))

    run = Run(
        values, raw.team, raw.division, Status(status), sampled_as=raw.sampled_as, read_as=read_as, rules=rulebook
    )
    if run.finished and (reason := rulebook.why_not_finished(run)):
        run = replace(run, status=Status.DNF, status_reason=reason)
    if is_ranked(rulebook, run):
        problems += [*impossible.values(), *_missing(rulebook, run, impossible), *setup.problems]
        if rulebook.check and not problems:
            problems += rulebook.check(run)
        run = _admit_overrides(rulebook, run, raw, problems)
    return replace(run, problems=tuple(problems))


def parse_read_as(slot: FileSlot, written: object) -> ReadAs:
    """Raises `Problem` for a key that the slot's form lacks. Whether the file has such a column is for its reader."""
    if is_blank(written):
        return {}
    if not isinstance(written, Mapping):
        raise Problem(Text("must be a mapping of “key: value” lines.", "应为“键: 值”形式的对应表。"))
    settled: dict[str, str | int] = {}
    for key, value in written.items():
        if key not in slot.form.read_as:
            raise unknown_key(key, slot.form.read_as)
        if not is_blank(value):
            try:
                words = _HEADING.parse(str(value) if type(value) is int else value)
            except Problem as problem:
                raise problem.within(key) from None
            settled[key] = int(words) if words.isascii() and words.isdigit() else words
    return settled


def is_ranked(rulebook: Rulebook, run: Run) -> bool:
    return run.finished or (run.status is Status.DNF and rulebook.dnf_is_ranked)


def missing(absent: Input[Any] | FileSlot) -> Finding:
    if isinstance(absent, FileSlot):
        message = Text("{label}: no file has been handed in.", "{label}：尚未提交文件。")
    else:
        message = Text("{label}: nothing has been entered.", "{label}：尚未录入。")
    return Finding("missing", message.format(label=absent.label), absent.name)


def _admit_overrides(rulebook: Rulebook, run: Run, raw: RawRun, problems: list[Finding]) -> Run:
    known = {measure.name: measure for each in rulebook.measurements for measure in deciding_measures(each)}
    overrides = []
    for name in sorted(raw.overrides):
        try:
            if name not in known:
                raise unknown_key(name, known, field=OVERRIDE_PREFIX + excerpt(name, 80))
            overrides.append(read_override(rulebook, run, known[name], raw.overrides[name]))
        except Problem as problem:
            problems.append(problem.finding)
    return replace(run, overrides=tuple(overrides))


def _missing(rulebook: Rulebook, run: Run, impossible: Mapping[Field[Any], Finding]) -> Iterator[Finding]:
    needs = (Need.ALWAYS, Need.TO_FINISH) if run.finished else (Need.ALWAYS,)
    declared: list[Input[Any] | FileSlot] = [*rulebook.inputs, *rulebook.files]
    absent = (each for each in declared if each.need in needs and each not in run and not run.waives(each))
    return (missing(each) for each in absent if each not in impossible)


def _unknown_keys(given: Iterable[str], declared: Iterable[Field[Any]]) -> list[Problem]:
    known = [each.name for each in declared]
    return [unknown_key(name, known, field=excerpt(name, 80)) for name in given if name not in known]


def _about(source: Field[Any], problem: Problem) -> Finding:
    return problem.within(source.label, field=field_path(source)).finding
