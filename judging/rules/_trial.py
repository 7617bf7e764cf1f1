"""Scores one made-up team under rules that are not saved yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

from scoring.admission import RawRun, Setup, admit, is_ranked, set_up
from scoring.fields import TIME, Measure, Need
from scoring.findings import Problem
from scoring.kinds import Count, Flag, Number, is_blank
from scoring.lines import Points, Sheet, Unscorable
from scoring.pool import Pool
from scoring.rounds import team_of_rounds
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text

_SAMPLE, _SAMPLE_PCT = 10, 95
_UNRANKED = Text("With this outcome the team has no score.", "此完赛状态下，该队没有成绩。")
_NEEDS_FILES = Text(
    "A part of these rules needs real files or the reference, and cannot be tried here.",
    "本规则的部分内容需要真实的文件或标准值，无法在此试算。",
)


@dataclass
class Trial:
    """`samples` stand in for what was not entered. With no `sheet`, `lines` are those that could be worked out."""

    sheet: Sheet | None = None
    lines: list[Points] = field(default_factory=list)
    problems: list[Text] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)
    samples: dict[Text, Text] = field(default_factory=dict)


def figures_of(rulebook: Rulebook) -> list[Measure[Any]]:
    """The measures that a trial takes as typed, since it has no files."""
    typed = {each.name for each in rulebook.inputs}
    numbers = (each for each in rulebook.measures if isinstance(each.kind, Number | Count))
    return [each for each in numbers if not each.shown_only and each.name not in typed]


def tried(rulebook: Rulebook, rulings: Mapping[str, str], runs: Sequence[Mapping[str, Any]]) -> Trial:
    """Each of `runs` may have a `status`, `inputs` and `figures`."""
    trial, setup = Trial(), replace(set_up(rulebook, 0, rulings, {}), problems=())
    made = [_run(setup, runs[index] if index < len(runs) else {}, trial) for index in range(rulebook.runs)]
    team = team_of_rounds(setup, "", None, made) if rulebook.has_rounds else made[0]
    trial.problems += [each.message for each in team.problems]
    trial.remarks += dict.fromkeys(each.status_reason for each in made if each.status_reason)
    if any(not isinstance(each.kind, Number | Count | Flag) and not each.shown_only for each in rulebook.measures):
        trial.remarks.append(_NEEDS_FILES)
    if trial.problems:
        return trial
    if not is_ranked(rulebook, team):
        return replace(trial, problems=[_UNRANKED])
    if any(line.compares for line in (*rulebook.each_run, *rulebook.lines, rulebook.total)):
        trial.remarks.append(Text("Where teams are compared, this one is alone.", "与其他队伍比较时，按只有本队计算。"))
    try:
        trial.sheet = rulebook.score(team, Pool([team]))
    except Unscorable as fault:
        trial.problems.append(fault.finding.message)
    except LookupError:
        trial.problems.append(_NEEDS_FILES)
    trial.lines = list(trial.sheet.lines) if trial.sheet else _workable(rulebook, made[0])
    return trial


def _run(setup: Setup, given: Mapping[str, Any], trial: Trial) -> Run:
    rulebook, entered = setup.rulebook, given.get("inputs") or {}
    inputs, lots = {}, rulebook.fresh_inputs(Random(0)) if rulebook.fresh_inputs else {}
    for each in rulebook.inputs:
        inputs[each.name] = raw = entered.get(each.name)
        if each.default is None and (each.need is not Need.OPTIONAL or each.name in _stood_in(rulebook)):
            inputs[each.name] = _filled(each.kind.describe(), lots.get(each.name) if is_blank(raw) else raw)
            if each == TIME and is_blank(raw) and rulebook.limit_s:
                inputs[each.name] = max(1, rulebook.limit_s // 2)
            if inputs[each.name] != raw:
                try:
                    trial.samples.setdefault(each.label, each.kind.show(each.kind.parse(inputs[each.name])))
                except Problem:
                    inputs[each.name] = raw
    typed_instead = [each for each in rulebook.measurements if any(one.name in inputs for one in each.yields)]
    unwanted = {slot for each in typed_instead for slot in each.needs}
    files = {slot.name: slot.name for slot in rulebook.files if not slot.by_referee and slot not in unwanted}
    raw_run = RawRun("", None, given.get("status"), inputs, files)
    try:
        run = admit(setup, raw_run)
    except LookupError:
        # The published check reads the reference.
        run = admit(replace(setup, rulebook=replace(rulebook, check=None)), raw_run)
    figures: dict[Any, Any] = {}
    for measure in figures_of(rulebook):
        typed = (given.get("figures") or {}).get(measure.name)
        try:
            figures[measure] = measure.kind.parse(_filled(measure.kind.describe(), typed))
        except Problem as problem:
            trial.problems.append(problem.within(measure.label).message)
            continue
        if is_blank(typed):
            trial.samples.setdefault(measure.label, measure.kind.show(figures[measure]))
    # There are no files to find fault with.
    problems = tuple(each for each in run.problems if each.field in inputs or each.field == "status")
    return replace(run, values={**run.values, **figures}, problems=problems)


def _stood_in(rulebook: Rulebook) -> set[str]:
    """Inputs that are optional only because a file may give their figure."""
    return {each.name for each in rulebook.measures}


def _filled(kind: Mapping[str, Any], raw: Any) -> Any:
    """`raw`, with a possible value in each of its gaps."""
    if kind["type"] == "list":
        known = raw if isinstance(raw, list) else []
        length = kind["length"] or len(known)
        return [_filled(kind["item"], known[at] if at < len(known) else None) for at in range(length)]
    if not is_blank(raw):
        return raw
    if kind["type"] in ("number", "count", "duration"):
        low, high = kind["usual"] or (kind["least"], kind["most"])
        sample = _SAMPLE_PCT if kind["unit"] == "%" else _SAMPLE
        sample = sample if low is None else max(low, sample)
        return f"{sample if high is None else min(sample, high):f}".rstrip("0").rstrip(".")
    return kind["options"][0]["key"] if kind["type"] == "choice" else {"flag": False, "map": {}}.get(kind["type"])


def _workable(rulebook: Rulebook, run: Run) -> list[Points]:
    found = []
    for line in rulebook.each_run or rulebook.lines:
        try:
            found += rulebook.formulas.points(run, [line.key]) if rulebook.formulas else []
        except (Unscorable, LookupError):
            continue
    return found
