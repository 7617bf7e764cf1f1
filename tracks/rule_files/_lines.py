"""The lines, named values, total and tie-breaks of a rule file, new or merged with a rulebook's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from scoring.formulas import declare
from scoring.formulas._syntax import parse
from scoring.formulas.declare import Value
from scoring.kinds import Count, Flag, Number, Words
from scoring.lines import Line
from scoring.rulebook import Rulebook, TieBreak
from scoring.text import Text
from tracks.rule_files._entries import Entry, formula_text, nothing_to_remove

KEYS = ("label", "formula", "clause", "most", "signed", "decimals")
MOST_TIES = 20
DECIMALS = Count(0, 6)
_NO_CLAUSE = Text.of("")
_IN_PYTHON = Text(
    "This rulebook is written in Python, so “{key}” cannot follow a change. Give it a formula too.",
    "该规则由 Python 编写，“{key}”不会随其他得分项的修改而变化。请同时为它写出公式。",
)


def amended_lines(draft: Rulebook, rules: Entry) -> Rulebook:
    base, decimals = draft.amends, rules.over("decimals", DECIMALS, None, draft.total.decimals)
    inherited = {line.key: replace(line, decimals=decimals) if "decimals" in rules else line for line in draft.lines}
    written = dict(rules.named("lines", KEYS))
    of_a_run = {line.key: line for line in draft.each_run}
    of_each = dict(rules.named("each_run", KEYS))
    ties = draft.ties
    if base and not base.has_rounds and (draft.runs > 1 or of_each):
        # The lines of a rulebook with one run are those of each run.
        stays = {key for key, entry in written.items() if entry and "formula" in entry}
        of_a_run = {
            key: line
            for key, line in inherited.items()
            if key not in stays and (key not in written or written[key] or key in of_each)
        }
        of_each = {key: entry for key, entry in written.items() if key in of_a_run and entry} | of_each
        inherited = {key: line for key, line in inherited.items() if key not in of_a_run}
        written = {key: entry for key, entry in written.items() if key not in of_a_run}
        ties = [declare.tie(f"max({each.expression})") for each in ties if each.expression]
    lines, each_run = _merged("lines", inherited, written, decimals), _merged("each_run", of_a_run, of_each, decimals)
    total = replace(draft.total, decimals=decimals)
    if "total" in rules or base is None:
        total = declare.total(rules.formula("total"), draft.total.clause, decimals=decimals)
    if base and (changed := [key for key, entry in written.items() if key in inherited and _rescores(entry)]):
        total = replace(total, most=None)
        _refuse_stale([*lines, total], [inherited[key] for key in changed], rules)
    if draft.runs > 1 or each_run:
        _refuse_stale([*lines, total], lines + each_run, rules)
    if "ties" in rules:
        ties = [_tie(each, number, draft.ties) for number, each in enumerate(rules.listed("ties", MOST_TIES), 1)]
    # A file may give the name of a published value to something of its own, once no published formula uses it.
    taken = {each.name for each in draft.inputs} | {line.key for line in (*lines, *each_run)}
    formulas = {line.expression for line in (*draft.lines, draft.total)} & {
        line.expression for line in (*lines, *each_run, total)
    }
    rewritten = {
        entry.formula("formula") for entry in (*written.values(), *of_each.values()) if entry and "formula" in entry
    }
    used = {part.word for each in formulas - rewritten if each for part in parse(each).walk() if part.kind == "name"}
    draft = replace(draft, values=[each for each in draft.values if each.name not in taken - used])
    return replace(draft, lines=lines, each_run=each_run, total=total, ties=ties, values=_values(draft, rules))


def _merged(
    group: str, inherited: Mapping[str, Line], written: Mapping[str, Entry | None], decimals: int
) -> list[Line]:
    lines = dict(inherited)
    for key, entry in written.items():
        if entry:
            lines[key] = _line(key, entry, lines.get(key), decimals)
        elif lines.pop(key, None) is None:
            raise nothing_to_remove(group, key)
    return [line if line.part_of in lines else replace(line, part_of=None) for line in lines.values()]


def _line(key: str, entry: Entry, old: Line | None, decimals: int) -> Line:
    line = old or declare.line(key, Text.of(key), _NO_CLAUSE, "", decimals=decimals)
    if old is None or "formula" in entry:
        shown = [each for each in line.uses if getattr(each, "shown_only", False)]
        line = replace(line, expression=entry.formula("formula"), uses=shown)
    return replace(
        line,
        label=entry.required("label", entry.text("label", old.label if old else None)),
        clause=entry.text("clause", line.clause) or _NO_CLAUSE,
        most=entry.over("most", Number(least=None), line.most),
        signed=entry.over("signed", Flag(), line.signed, False),
        decimals=entry.over("decimals", DECIMALS, line.decimals, decimals),
    )


def _rescores(entry: Entry | None) -> bool:
    return entry is None or any(key in entry for key in ("formula", "signed", "decimals"))


def _refuse_stale(lines: Sequence[Line], changed: Sequence[Line], rules: Entry) -> None:
    """A line that Python works out would go on using the published lines."""
    for line in lines:
        if line.expression is None and any((each.part_of or "total") == line.key for each in changed):
            raise rules.fault(
                _IN_PYTHON.format(key=line.key), *(["total"] if line.key == "total" else ["lines", line.key])
            )


def _tie(written: object, number: int, published: Sequence[TieBreak]) -> TieBreak:
    formula = formula_text(written, "ties", str(number))
    return next((each for each in published if each.expression == formula), None) or declare.tie(formula)


def _values(draft: Rulebook, rules: Entry) -> list[Value]:
    values = {each.name: each for each in draft.values}
    for name, entry in rules.named("values", ("label", "formula", "symbol")):
        old = values.get(name)
        is_published = draft.amends is not None and any(each.name == name for each in draft.amends.values)
        if entry is None and values.pop(name, None) is None and not is_published:
            raise nothing_to_remove("values", name)
        if entry:
            label = entry.required("label", entry.text("label", old.label if old else None))
            value = (
                replace(old, label=label)
                if old and "formula" not in entry
                else Value(name, label, entry.formula("formula"))
            )
            values[name] = replace(value, symbol=entry.over("symbol", Words(10), old and old.symbol, ""))
    return list(values.values())
