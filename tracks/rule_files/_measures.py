"""The measures of a rule file: takes those that it removes out of a rulebook, and puts those that it adds in."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from scoring.admission import unknown_key
from scoring.fields import FileSlot, Input, ReferenceFile, ReferenceValue, Ruling
from scoring.findings import Finding
from scoring.kinds import Words
from scoring.measuring import Given
from scoring.rulebook import Rulebook
from scoring.run import Run
from scoring.text import Text
from tracks.parts import reference_maps
from tracks.rule_files._catalogue import CATALOGUE, Kit, fields_of, required_files
from tracks.rule_files._entries import Entry, nothing_to_remove

_TWICE = Text("The rules already have this measure, or one of its names.", "规则中已有该测量项，或已有同名项。")
_IN_PYTHON = Text(
    "This rulebook is written in Python, so its measures stay.", "该规则由 Python 编写，不能删除其测量项。"
)


def amended_measures(draft: Rulebook, rules: Entry) -> Rulebook:
    kits = []
    for name, entry in rules.named("measures", ("label", "kind")):
        old = next((each for each in draft.measurements if each.name == name), None)
        if entry is None and old is None:
            raise nothing_to_remove("measures", name)
        if old and (entry is None or "kind" in entry):
            if draft.amends and draft.amends.formulas is None:
                raise rules.fault(_IN_PYTHON, "measures", name)
            draft = _without(draft, name)
        if entry and old and "kind" not in entry:
            draft = _relabelled(draft, name, entry.text("label"))
        elif entry:
            kind = entry.required("kind", entry.get("kind", Words())).lower()
            if kind not in CATALOGUE:
                raise entry.fault(unknown_key(kind, CATALOGUE).message, "kind")
            kits.append(
                CATALOGUE[kind][1](name, entry.required("label", entry.text("label", old.label if old else None)))
            )
            draft = _with(draft, kits[-1], entry)
    drawn = [kit.layer for kit in kits if kit.layer]
    if drawn and (draft.amends is None or draft.amends.draw_reference is None):
        return replace(draft, draw_reference=partial(reference_maps.survey_map, drawn))
    return draft


def _without(draft: Rulebook, name: str) -> Rulebook:
    """A figure that can be typed or measured goes in both its forms."""
    yields = next(each.yields for each in draft.measurements if each.name == name)
    gone = [each for each in draft.measurements if each.yields == yields]
    truth = ReferenceFile(name, Text.of(""), None)  # type: ignore[arg-type]
    kept = [
        replace(each, also=[used for used in each.also if used != truth])
        for each in draft.measurements
        if each not in gone
    ]
    unused = set(fields_of(gone)) - set(fields_of(kept))

    def rest(fields: Sequence[Any]) -> list[Any]:
        return [each for each in fields if each not in unused]

    return replace(
        draft,
        measurements=kept,
        inputs=rest(draft.inputs),
        files=rest(draft.files),
        reference=rest(draft.reference),
        rulings=rest(draft.rulings),
        hand_in_stops_clock=draft.hand_in_stops_clock and bool(kept),
    )


def _relabelled(draft: Rulebook, name: str, label: Text | None) -> Rulebook:
    main = next(each.needs[-1] for each in draft.measurements if each.name == name)
    return replace(
        draft, files=[replace(each, label=label) if label and each == main else each for each in draft.files]
    )


def _with(draft: Rulebook, kit: Kit, entry: Entry) -> Rulebook:
    names = {each.name for each in draft.measurements} | {each.name for each in draft.measures}
    own_files = {slot for each in kit.measurements for slot in each.needs if isinstance(slot, FileSlot)}
    yielded = [name for each in kit.measurements for name in (each.name, *(measure.name for measure in each.yields))]
    if names.intersection(yielded) or own_files & set(draft.files):
        raise entry.fault(_TWICE)
    is_survey = draft.amends is not None and draft.amends.id == "uav-survey" and kit.layer is not None
    used = list(dict.fromkeys([*(() if is_survey else required_files(kit)), *fields_of(kit.measurements)]))

    def merged(declared: Sequence[Any], *kinds: type) -> list[Any]:
        added: list[Any] = [each for each in used if isinstance(each, kinds) and each not in declared]
        if {each.name for each in added} & {each.name for each in declared}:
            raise entry.fault(_TWICE)
        return [*declared, *added]

    return replace(
        draft,
        measurements=[*draft.measurements, *kit.measurements],
        inputs=merged(draft.inputs, Input),
        files=merged(draft.files, FileSlot),
        reference=merged(draft.reference, ReferenceValue, ReferenceFile),
        rulings=merged(draft.rulings, Ruling),
        warnings={**kit.warnings, **draft.warnings},
        fixed_rulings=list(dict.fromkeys([*draft.fixed_rulings, *kit.fixed_rulings])),
        values=[*draft.values, *(each for each in kit.values if each.name not in {old.name for old in draft.values})],
        check=_both(partial(_both_checks, draft.check, kit.check), draft.check, kit.check),
        check_reference=_both(
            partial(_both_references, draft.check_reference, kit.check_reference),
            draft.check_reference,
            kit.check_reference,
        ),
        draw_reference=draft.draw_reference or kit.draw_reference,
    )


def _both(together: Any, first: Any, second: Any) -> Any:
    return together if first and second and first is not second else first or second


def _both_checks(first: Any, second: Any, run: Run) -> Iterator[Finding]:
    yield from dict.fromkeys([*first(run), *second(run)])


def _both_references(first: Any, second: Any, given: Given) -> None:
    first(given)
    second(given)
