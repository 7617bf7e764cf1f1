"""Rules as an editor holds them: every row written out, where a rule file has only what differs.

A row has its `name` and a rule file's fields. One that comes with the rulebook also has what it `was`, and is marked
`removed` rather than left out. One that is new has a passing name, such as `new__3`, until it is `christened`.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from scoring.choice import Choice
from scoring.compounds import ListOf
from scoring.exact import plain
from scoring.fields import TIME, Input, Need
from scoring.formulas._syntax import folded, is_name
from scoring.formulas._values import is_numeric
from scoring.kinds import Count
from scoring.lines import Line
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.rule_files import _inputs, _lines
from tracks.rule_files._catalogue import fields_of
from tracks.rule_files._entries import _RESERVED, Entry
from tracks.rule_files._measures import amended_measures
from tracks.rule_files.build import _base, _draft, _names

Draft = dict[str, Any]
Row = dict[str, Any]

_FIELDS = {
    "inputs": _inputs.KEYS,
    "measures": ("label", "kind"),
    "values": ("label", "formula", "symbol"),
    "each_run": _lines.KEYS,
    "lines": _lines.KEYS,
}
_SETTINGS = ("title", "source", "limit_s", "runs", "decimals", "ranks")
_PASSING = re.compile(r"\bnew__\d+")
_MOST_SLUG = 40


def draft_of(rulebook: Rulebook) -> Draft:
    base = rulebook if rulebook.source_rules is None else rulebook.amends
    rules = dict(rulebook.source_rules or {})
    origin = {"extends": base and base.id, "extends_version": base and base.version}
    draft, was = _written_out(rulebook), _written_out(_published(rules | origin))
    was["measures"] = _measures(base) if base else []
    draft["measures"] = _amended_measures(was["measures"], rules)
    old_lines = {row["name"]: row for row in (*was["each_run"], *was["lines"])}
    for group in _FIELDS:
        old = old_lines if group in ("each_run", "lines") else {row["name"]: row for row in was[group]}
        draft[group] = [row | ({"was": old[row["name"]]} if row["name"] in old else {}) for row in draft[group]]
        present = {row["name"] for each in _siblings(group) for row in draft[each]}
        gone = [row for row in was[group] if row["name"] not in present]
        # A value that went with its input is no removal of its own: it returns with that.
        draft[group] += [row | {"was": row, "removed": row["name"] in (rules.get(group) or ())} for row in gone]
    if draft["each_run"] and base and not base.has_rounds:
        draft["each_run"] += [row for row in draft["lines"] if row.get("removed")]
        draft["lines"] = [row for row in draft["lines"] if not row.get("removed")]
    checks = [Entry(each, None) for each in rules.get("checks") or ()]
    draft["checks"] = [{"require": each.formula("require"), "message": _dump(each.text("message"))} for each in checks]
    settings = {key: was[key] for key in (*_SETTINGS, "total", "ties")}
    return draft | origin | {"was": settings if base else None, "published": base and base.title.dump()}


def rules_of(draft: Draft) -> dict[str, Any]:
    """The rule file, with only what differs from the rulebook that it extends. Raises `RuleFault`."""
    rules = _origin(draft)
    base, was = _base(Entry(rules, None)), _written_out(_published(rules | _brings(draft)))
    rules |= _differing(draft, was, _SETTINGS)
    splits = bool(base and not base.has_rounds and (draft["each_run"] or str(draft["runs"]).strip() not in ("", "1")))
    lines = [row | {"decimals": None} if "decimals" in rules else row for row in (*was["each_run"], *was["lines"])]
    groups = {
        "inputs": _entries(draft["inputs"], was["inputs"], _input_entry),
        "measures": _brings(draft)["measures"],
        "values": _entries(draft["values"], was["values"], lambda row, old: _differing(row, old, _FIELDS["values"])),
        **{
            group: _entries(draft[group], lines, lambda row, old: _differing(row, old, _lines.KEYS))
            for group in ("each_run", "lines")
        },
    }
    if splits:
        # A published line becomes one of each run, unless `lines` removes it or gives it a formula.
        for row in (row for row in draft["lines"] if "was" in row and not row.get("removed")):
            groups["lines"][row["name"]] = groups["lines"].get(row["name"], {}) | {"formula": row["formula"]}
        for name in [name for name, entry in groups["each_run"].items() if entry is None]:
            groups["lines"][name] = groups["each_run"].pop(name)
        was["ties"] = [{"formula": f"max({row['formula']})"} for row in was["ties"] if row["formula"]]
    rules |= {group: entries for group, entries in groups.items() if entries}
    if draft["checks"]:
        rules["checks"] = [_differing(row, {}, ("require", "message")) for row in draft["checks"]]
    if base is None or draft["total"] != was["total"]:
        rules["total"] = draft["total"]
    if [row["formula"] for row in draft["ties"]] != [row["formula"] for row in was["ties"]]:
        rules["ties"] = [row["formula"] or "" for row in draft["ties"]]
    return rules


def brought(draft: Draft) -> list[Row]:
    """The names that come with the rulebook, the clock and the measures, even while a formula is faulty."""
    rulebook = _published(_origin(draft) | _brings(draft))
    groups: dict[str, Sequence[Any]] = {"measures": rulebook.measures, "inputs": rulebook.inputs}
    return [
        *(
            {"name": each.name, "label": each.label.dump(), "group": group, "usable": is_numeric(each.kind)}
            for group, fields in groups.items()
            for each in fields
        ),
        *(
            {"name": each.name, "label": each.label.dump(), "group": "values", "usable": True}
            for each in rulebook.values
        ),
    ]


def christened(draft: Draft, earlier: Mapping[str, Text | None]) -> Draft:
    """With names made from the labels of what is new.

    `earlier` has the label of each name that runs may hold values under. Only the same label gets that name again.
    """
    draft, names = copy.deepcopy(draft), dict[str, str]()
    published = _published(_origin(draft) | _brings(draft))
    rows = [(group, row) for group in _FIELDS for row in draft[group]]
    fields = (*published.files, *published.reference, *published.measurements)
    taken = {*_names(published), *(each.name for each in fields), *(row["name"] for _, row in rows), *_RESERVED}
    for group, row in rows:
        if _PASSING.fullmatch(row["name"]):
            label = Entry(row, None).text("label")
            others = {name for name, old in earlier.items() if old != label}
            # A measure's name is also that of its files.
            words = row["kind"] if group == "measures" and not (label and label.zh.isascii()) else label and label.zh
            names[row["name"]] = _free_name(words or "", {*taken, *others, *names.values()})
        for option in row.get("options") or ():
            if _PASSING.fullmatch(option["name"]):
                label = Entry(option, None).text("label")
                option["name"] = _free_name(label.zh if label else "", [each["name"] for each in row["options"]])
    for row in (draft, *(row for _, row in rows), *draft["ties"], *draft["checks"]):
        for key in row.keys() & {"name", "formula", "require", "total"}:
            row[key] = row[key] and _PASSING.sub(lambda found: names.get(found[0], found[0]), row[key])
    return draft


def _free_name(label: str, taken: Collection[str]) -> str:
    slug = "_".join(re.findall(r"[^\W_²³¹\u2070-\u2089]+", folded(label).lower()))[:_MOST_SLUG]
    slug = slug if is_name(slug) else f"n_{slug}"
    return next(name for n in count(1) if (name := slug if n == 1 else f"{slug}_{n}") not in taken)


def _siblings(group: str) -> tuple[str, ...]:
    return ("each_run", "lines") if group in ("each_run", "lines") else (group,)


def _origin(draft: Draft) -> dict[str, Any]:
    return {key: draft[key] for key in ("extends", "extends_version") if draft["extends"]}


def _brings(draft: Draft) -> dict[str, Any]:
    base = _base(Entry(_origin(draft), None))
    old = _measures(base) if base else []
    measures = _entries(draft["measures"], old, lambda row, was: _differing(row, was, _FIELDS["measures"]))
    return {"measures": measures, "limit_s": draft["limit_s"]}


def _published(rules: Mapping[str, Any]) -> Rulebook:
    """The rulebook that `rules` extend, with what their measures and their clock bring along."""
    entry = Entry(rules, None)
    rulebook = amended_measures(_draft(_base(entry)), entry)
    is_timed = bool(rules.get("limit_s", rulebook.limit_s))
    if is_timed and TIME not in rulebook.inputs:
        return replace(rulebook, inputs=[TIME, *rulebook.inputs])
    if not is_timed and rulebook.limit_s:
        return replace(rulebook, inputs=[each for each in rulebook.inputs if each != TIME])
    return rulebook


def _written_out(rulebook: Rulebook) -> Draft:
    needed = (*fields_of(rulebook.measurements), *[TIME] * bool(rulebook.limit_s))
    return {
        "title": _dump(rulebook.title),
        "source": _dump(rulebook.source),
        "limit_s": str(rulebook.limit_s) if rulebook.limit_s else None,
        "runs": str(rulebook.runs),
        "decimals": str(rulebook.total.decimals),
        "ranks": "dense" if rulebook.dense_ranks else "shared",
        "inputs": [_input_row(each) | {"needed": each in needed} for each in rulebook.inputs],
        "values": [
            {"name": each.name, "label": _dump(each.label), "formula": each.formula, "symbol": each.symbol or None}
            for each in rulebook.values
        ],
        "each_run": [_line_row(line, rulebook) for line in rulebook.each_run],
        "lines": [_line_row(line, rulebook) for line in rulebook.lines],
        "total": rulebook.total.expression,
        "ties": [{"formula": each.expression, "words": each.label.dump()} for each in rulebook.ties],
    }


def _input_row(source: Input[Any]) -> Row:
    row = dict.fromkeys(_inputs.KEYS) | {"name": source.name, "label": _dump(source.label), "hint": _dump(source.hint)}
    if not (kind := _inputs.kind_name(source)):
        return row
    listed = source.kind if isinstance(source.kind, ListOf) else None
    item: Any = listed.item if listed else source.kind
    row |= {"kind": kind, "optional": source.need is Need.OPTIONAL, "default": _default(source, kind)}
    if listed:
        row["judges" if source.panel else "length"] = str(listed.length or "any")
    if isinstance(item, Choice):
        row["options"] = [
            {"name": key, "label": _dump(each.label), "value": plain(each.value)} for key, each in item.options.items()
        ]
    elif kind != "flag":
        row["least"] = plain(item.least) if item.least else None
        row["most"] = None if item.most is None or item == replace(item, most=Count.most) else plain(item.most)
        row["unit"] = (item.unit or None) if kind == "number" else None
    return row


def _default(source: Input[Any], kind: str) -> Any:
    """None where it is the kind's own. One value stands for a list of equal ones."""
    dumped: Any = None if source.default is None else source.kind.dump(source.default)
    if isinstance(dumped, list) and dumped and dumped.count(dumped[0]) == len(dumped):
        dumped = dumped[0] if getattr(source.kind, "length", None) else dumped
    if dumped in (None, []) or (kind in ("tally", "flag") and not dumped):
        return None
    return dumped if isinstance(dumped, list) else "yes" if dumped is True else str(dumped)


def _line_row(line: Line, rulebook: Rulebook) -> Row:
    return {
        "name": line.key,
        "symbol": line.symbol,
        "label": _dump(line.label),
        "formula": line.expression,
        "clause": _dump(line.clause),
        "most": None if line.most is None else plain(line.most),
        "signed": line.signed,
        "decimals": None if line.decimals == rulebook.total.decimals else str(line.decimals),
    }


def _measures(base: Rulebook) -> list[Row]:
    """A figure that can be typed or measured has one row for both."""
    firsts = {tuple(each.yields): each for each in reversed(base.measurements)}.values()
    return [
        {"name": each.name, "label": _dump(each.label), "kind": None} for each in base.measurements if each in firsts
    ]


def _amended_measures(published: Sequence[Row], rules: Mapping[str, Any]) -> list[Row]:
    rows = {row["name"]: row for row in published}
    for name, entry in Entry(rules, None).named("measures", _FIELDS["measures"]):
        old = rows.pop(name, {}) if entry is None else rows.get(name, {})
        if entry:
            kind = entry.written.get("kind")
            label = _dump(entry.text("label")) or old.get("label")
            rows[name] = {"name": name, "label": label, "kind": kind and kind.strip().lower()}
    return list(rows.values())


def _entries(rows: Sequence[Row], published: Sequence[Row], entry: Callable[[Row, Row], Row]) -> dict[str, Any]:
    old, entries = {row["name"]: row for row in published}, dict[str, Any]()
    for row in rows:
        name = row["name"]
        if row.get("removed"):
            entries |= {name: None} if name in old else {}
        elif name in old:
            entries |= {name: fields} if (fields := entry(row, old[name])) else {}
        # Otherwise it has left with its measure or with the clock.
        elif "was" not in row:
            entries[name] = entry(row, {}) or {"label": None}
    return entries


def _input_entry(row: Row, old: Row) -> Row:
    entry = _differing(row, old, _inputs.KEYS)
    if old and entry.keys() & {"kind", "length", "judges"}:
        # Another kind or shape inherits no default, and perhaps no bounds.
        entry = {key: value for key, value in entry.items() if key != "default"}
        entry |= _differing(row, {}, ("least", "most", "unit", "default", "options"))
    if entry.get("options"):
        entry["options"] = {each["name"]: _differing(each, {}, ("label", "value")) for each in entry["options"]}
    return entry


def _differing(row: Row, old: Row, keys: Sequence[str]) -> Row:
    ours = {key: _filed(row.get(key)) for key in keys}
    return {key: value for key, value in ours.items() if (value or None) != (_filed(old.get(key)) or None)}


def _filed(value: Any) -> Any:
    """As a rule file has it: a text that is the same in both languages is written once."""
    if isinstance(value, dict) and value.keys() == {"en", "zh"}:
        zh, en = value["zh"].strip(), value["en"].strip()
        return {"zh": zh, "en": en} if zh and en and zh != en else zh or en or None
    return None if isinstance(value, str) and not value.strip() else value


def _dump(text: Text | None) -> dict[str, str] | None:
    return text.dump() if text and text.en else None
