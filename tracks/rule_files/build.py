"""Makes a rulebook from a rule file. A faulty one is refused whole, with the place and the cause."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from scoring.admission import unknown_key
from scoring.choice import Choice
from scoring.compounds import ListOf
from scoring.fields import TIME, Input
from scoring.findings import Finding, Problem
from scoring.formulas import declare
from scoring.formulas._book import Formulas
from scoring.formulas._syntax import parse
from scoring.formulas.declare import RuleFault
from scoring.jobs import Job
from scoring.kinds import Count, Words
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text
from tracks.registry import get_rulebook
from tracks.rule_files import _inputs
from tracks.rule_files._catalogue import fields_of
from tracks.rule_files._entries import Entry, nothing_to_remove
from tracks.rule_files._lines import amended_lines
from tracks.rule_files._measures import amended_measures

OWN_RULES = "own-rules"
"""The id of a rulebook that extends none."""
MOST_RUNS, MOST_CHECKS, MOST_CHARACTERS = 20, 100, 200_000
_KEYS = (
    "extends", "extends_version", "title", "source", "limit_s", "inputs", "measures", "values", "checks", "runs",
    "each_run", "lines", "total", "ties", "decimals", "ranks",
)  # fmt: skip
_REMOVED = Text("“{name}” has been removed, but is still used here.", "“{name}”已被删除，但此处仍在使用。")
_NEEDED = Text(
    "cannot be removed: a measure, or a line that is written in Python, needs it.",
    "不能删除：有测量项或用 Python 编写的得分项需要它。",
)


_KEEPS_SHAPE = Text(
    "must stay the kind of value that it is: a measure, or a line that is written in Python, needs it.",
    "不能改变类型：有测量项或用 Python 编写的得分项需要它。",
)


def rulebook_of(rules: Mapping[str, Any]) -> Rulebook:
    """`rules` is a rule file's content, in which the order of keys counts. Raises `RuleFault`."""
    written = json.dumps(rules, ensure_ascii=False)
    if len(written) > MOST_CHARACTERS:
        message = Text("The rules have over {n:,} characters.", "规则超过 {n:,} 个字符。")
        raise RuleFault((), message.format(n=MOST_CHARACTERS))
    return _built(written)


def stored_rulebook(rulebook_id: str, version: int, rules: str | None) -> Rulebook:
    """A track's rules: those that `rules_text` wrote, or else the published rulebook."""
    return _built(rules) if rules else get_rulebook(rulebook_id, version)


def rules_text(rulebook: Rulebook) -> str | None:
    """Its rule file as JSON, pinned to the version that it extends. None for a published rulebook."""
    if rulebook.source_rules is None:
        return None
    pin = {"extends_version": rulebook.amends.version} if rulebook.amends else {}
    return json.dumps({**rulebook.source_rules, **pin}, ensure_ascii=False)


def rulebook_of_job(job: Job) -> Rulebook:
    """A job names the measures that a rule file added, and no more of it, so a new weight measures nothing anew."""
    if "measures" not in job:
        return get_rulebook(job["rulebook"], job["version"])
    return _measuring(job["rulebook"], job["version"], job["measures"])


@lru_cache(maxsize=32)
def _measuring(rulebook_id: str, version: int, measures: str) -> Rulebook:
    base = None if rulebook_id == OWN_RULES else get_rulebook(rulebook_id, version)
    rules = {"measures": json.loads(measures)}
    return replace(amended_measures(_draft(base), Entry(rules, None)), source_rules=rules)


@lru_cache(maxsize=64)
def _built(written: str) -> Rulebook:
    rules = Entry(json.loads(written), _KEYS)
    base = _base(rules)
    ranks = rules.over("ranks", Words(), "dense" if base and base.dense_ranks else None, "shared").lower()
    if ranks not in ("shared", "dense"):
        raise rules.fault(unknown_key(ranks, ("shared", "dense")).message, "ranks")
    draft = _draft(base)
    draft = replace(
        draft,
        title=rules.text("title") or draft.title,
        source=rules.text("source") or draft.source,
        limit_s=rules.over("limit_s", Count(1, 86_400), draft.limit_s, 0),
        runs=rules.over("runs", Count(1, MOST_RUNS), draft.runs, 1),
        dense_ranks=ranks == "dense",
        source_rules=rules.written,
    )
    draft = amended_lines(_amended_inputs(amended_measures(draft, rules), rules), rules)
    reshaped = _reshaped(draft, rules)
    present = {each for each in (*draft.inputs, *draft.measures, *draft.rulings) if each not in reshaped}
    draft = replace(draft, values=_usable(draft, present))
    gone = _names(base) - _names(draft) if base else set()
    in_python = base if base and base.formulas is None else None
    formulas = Formulas(draft, {name: _REMOVED.format(name=name) for name in gone}, in_python)
    checks = [_check(formulas, each, number) for number, each in enumerate(rules.listed("checks", MOST_CHECKS), 1)]
    hidden = [each for each in (base.inputs if base else ()) if each.name in gone or each in reshaped]
    unread = (
        gone
        | {each.name for each in hidden}
        | {name for name, entry in rules.named("inputs", _inputs.KEYS) if base and entry}
    )
    hooks = {
        name: partial(_tolerant, getattr(draft, name), unread, hidden, nothing)
        for name, nothing in (("check", ()), ("warn", ()), ("illustrate", ()), ("not_finished", None), ("voided", None))
        if unread and getattr(draft, name)
    }
    if base and gone and draft.check_reference:
        hooks["check_reference"] = partial(
            _tolerant,
            draft.check_reference,
            gone | {each.name for each in set(base.reference) - set(draft.reference)},
            (),
            None,
        )
    if base and gone and draft.fresh_inputs:
        hooks["fresh_inputs"] = partial(_without_keys, draft.fresh_inputs, gone)
    if checks:
        hooks["check"] = partial(_checked, hooks.get("check", draft.check), checks)
    return Formulas(replace(draft, **hooks), {}, in_python).rulebook if hooks else formulas.rulebook  # type: ignore[arg-type]


def _base(rules: Entry) -> Rulebook | None:
    name = rules.get("extends", Words())
    try:
        return get_rulebook(name.lower(), rules.get("extends_version", Count(1))) if name else None
    except RuleFault:
        raise
    except Problem as problem:
        raise rules.fault(problem.message, "extends") from None


def _draft(base: Rulebook | None) -> Rulebook:
    if base:
        return replace(base, amends=base)
    title, source = Text("Own rules", "自定规则"), Text("Written by the organiser", "由主办方制定")
    total = declare.total("0", Text.of(""))
    return declare.rulebook(
        id=OWN_RULES, version=1, title=title, source=source, limit_s=0, inputs=(), lines=(), total=total
    )


def _amended_inputs(draft: Rulebook, rules: Entry) -> Rulebook:
    inputs: dict[str, Input[Any]] = {each.name: each for each in draft.inputs}
    if draft.limit_s:
        inputs = {TIME.name: TIME} | inputs
    elif draft.amends and draft.amends.limit_s:
        inputs.pop(TIME.name, None)
    is_python = draft.amends is not None and draft.amends.formulas is None
    for name, entry in rules.named("inputs", _inputs.KEYS):
        if entry:
            inputs[name] = _inputs.amended_input(name, entry, inputs.get(name))
        elif name not in inputs:
            raise nothing_to_remove("inputs", name)
        elif is_python or inputs.pop(name) in (*fields_of(draft.measurements), *[TIME] * bool(draft.limit_s)):
            raise rules.fault(_NEEDED, "inputs", name)
    stops_clock = draft.hand_in_stops_clock and bool(draft.limit_s)
    return replace(draft, inputs=list(inputs.values()), hand_in_stops_clock=stops_clock)


def _reshaped(draft: Rulebook, rules: Entry) -> set[Any]:
    """The published inputs that are no longer what the rulebook's Python takes them for."""

    def shape(source: Input[Any]) -> tuple[bool, bool]:
        item = source.kind.item if isinstance(source.kind, ListOf) else source.kind
        return item is source.kind, isinstance(item, Choice)

    now = {each: each for each in draft.inputs}
    reshaped = {old for old in (draft.amends.inputs if draft.amends else ()) if shape(now.get(old, old)) != shape(old)}
    for each in reshaped:
        if each in fields_of(draft.measurements) or (draft.amends and draft.amends.formulas is None):
            raise rules.fault(_KEEPS_SHAPE, "inputs", each.name)
    return reshaped


def _usable(draft: Rulebook, present: set[Any]) -> list[declare.Value]:
    """A published value goes with what it was made of. A line that still uses it is then refused."""
    published = set(draft.amends.values) if draft.amends else set()
    values = [each for each in draft.values if present.issuperset(each.uses)]
    while True:
        known = {"finished", *_names(replace(draft, values=values))}
        kept = [
            value
            for value in values
            if value not in published
            or not value.formula
            or all(each.word in known for each in parse(value.formula).walk() if each.kind == "name")
        ]
        if len(kept) == len(values):
            return kept
        values = kept


def _names(rulebook: Rulebook) -> set[str]:
    named: Sequence[Any] = (*rulebook.inputs, *rulebook.measures, *rulebook.values)
    return {each.name for each in named} | {line.key for line in (*rulebook.lines, *rulebook.each_run)}


Check = tuple[Callable[[Run], bool], Finding]


def _check(formulas: Formulas, written: object, number: int) -> Check:
    entry = Entry(written, ("require", "message"), "checks", str(number))
    formula = entry.formula("require")
    holds = formulas.condition(formula, *entry.place, "require")
    named = (each.word for each in parse(formula).walk() if each.kind == "name" and each.word != "finished")
    return holds, Finding("impossible", entry.required("message", entry.text("message")), next(named, "status"))


def _checked(published: Any, checks: Sequence[Check], run: Run) -> Iterator[Finding]:
    yield from published(run) if published else ()
    yield from (finding for holds, finding in checks if not holds(run))


def _tolerant(hook: Any, gone: set[str], inputs: Sequence[Input[Any]], nothing: Any, given: Any) -> Any:
    """A published check sees removed or reshaped `inputs` at their defaults. If it lacks one, it says no more."""
    values = {field: value for field, value in given.values.items() if field not in inputs}
    values |= {each: each.default for each in inputs if each.default is not None}
    found: list[Any] = []
    try:
        result = hook(replace(given, values=values))
        if nothing is None:
            return result
        found.extend(result)
    except KeyError as error:
        if not any(str(error.args[0]).startswith(f"{name} ") for name in gone):
            raise
    return found if nothing is not None else None


def _without_keys(make: Any, gone: set[str], chance: Any) -> dict[str, Any]:
    return {name: value for name, value in make(chance).items() if name not in gone}
