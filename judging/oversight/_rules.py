"""A change of a track's rules: its record, what it means in words, and its writing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from competition.models import Person, Track
from judging.entry.cells import declared
from judging.json_text import digest
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import entered_run, rulebook_in, setup_of, turns
from judging.ledger.state import TrackState
from judging.ledger.writer import writing
from judging.oversight._obstacles import has_begun
from judging.standings.results import run_label
from scoring.admission import admit
from scoring.jobs import methods_of
from scoring.rulebook import Rulebook
from scoring.text import COMMA, Text
from tracks.rule_files.build import rules_text, stored_rulebook
from tracks.rule_files.differences import differences

RULES_CHANGED = Text(
    "The rules have been changed since this was begun. Open the editor again, and start from the rules in force.",
    "开始此项修改之后，规则已有变动。请重新打开编辑器，在现行规则的基础上修改。",
)
_LACKING = Text(
    "These runs have no “{label}”. They are not scored until it is given: {teams}.",
    "以下上场缺少“{label}”，补齐之前不计分：{teams}。",
)
_DEFAULTED = Text(
    "These runs have no “{label}”, so it counts as {value}. Correct any for which that is wrong: {teams}.",
    "以下上场未录入“{label}”，将按 {value} 计分，如与实际不符请更正：{teams}。",
)
_LEFT_OUT = Text(
    "These runs have no “{label}”. A line that needs it scores 0: {teams}.",
    "以下上场未录入“{label}”，需要它的得分项计 0 分：{teams}。",
)
_SHELVED = Text(
    "“{label}” no longer counts. What these runs have of it is kept, and comes back with it: {teams}.",
    "“{label}”不再计分。以下上场的相关内容仍予保留，恢复该项后重新生效：{teams}。",
)
_RETURNS = Text(
    "What these runs had of “{label}” under earlier rules counts again: {teams}.",
    "以下上场在此前规则下留存的“{label}”将重新生效：{teams}。",
)
_ROUND_GONE = Text(
    "These runs no longer count. They are kept, and come back with their round: {teams}.",
    "以下上场不再计分，但仍予保留，恢复该轮后重新生效：{teams}。",
)


def mark_of(state: TrackState) -> str:
    """Tells one set of rules from another."""
    return digest([state["rulebook"], state["version"], state["rules"]])


def rules_payload(state: TrackState, rules: Rulebook) -> dict[str, Any]:
    """What is new starts on today's method and default. What was there stays as it is, even if it leaves."""
    old = rulebook_in(state)
    return {
        "rulebook": rules.id,
        "version": rules.version,
        "rules": rules_text(rules),
        "over": mark_of(state),
        "keeps": {
            "cells": sorted({*declared(rules), *(each.name for each in rules.inputs)}),
            "files": [each.name for each in rules.files],
            "measures": [each.name for each in rules.measures],
        },
        "methods": methods_of(rules) | dict.fromkeys(methods_of(old), 1),
        "rulings": {each.name: each.default for each in rules.rulings if each.before}
        | {each.name: each.before for each in old.rulings if each.before},
        "keeps_measures": not (methods_of(old) or state["methods"]),
    }


def told(before: TrackState, payload: dict[str, Any]) -> Iterator[tuple[Text, Text, Text | None]]:
    """For each difference: what it is about, what holds now, and what held before."""
    new = stored_rulebook(payload["rulebook"], payload["version"], payload["rules"])
    for each in differences(rulebook_in(before), new):
        label = each.label if each.old else Text("{label} (added)", "{label}（新增）").format(label=each.label)
        yield label, each.new or Text("removed", "已删除"), each.old


def write_rules(*, track: Track, payload: dict[str, Any], reason: str, by: Person | None) -> None:
    with writing(track, by=by) as ledger:
        ledger.append(RULES_SET, payload, reason=reason)
        track.rulebook, track.rulebook_version = payload["rulebook"], payload["version"]
        track.rule_file = payload["rules"] or ""
        track.save(update_fields=["rulebook", "rulebook_version", "rule_file"])


def consequences(before: TrackState, after: TrackState) -> Iterator[Text]:
    """Which runs lack something new, and which have something that is dropped."""
    old, setup = rulebook_in(before), setup_of(after)
    new, found = setup.rulebook, dict[tuple[Text, Text, Text], list[Text]]()
    earlier = {turn.run_id: turn for turn in turns(before)}
    for turn in (each for each in turns(after) if each.run_id in earlier):
        name = run_label(turn.team["name"], turn.round if new.has_rounds else None)
        was, now = entered_run(old, turn.team, earlier[turn.run_id].run), entered_run(new, turn.team, turn.run)
        said = [
            (_SHELVED, each.label, Text.of(""))
            for each in (*old.inputs, *old.files)
            if each not in (*new.inputs, *new.files) and each.name in {*was.inputs, *was.files}
        ]
        said += [
            (_RETURNS, each.label, Text.of(""))
            for each in (*new.inputs, *new.files)
            if each.name in {*now.inputs, *now.files} - {*was.inputs, *was.files}
        ]
        if turn.run["confirmed"] and now.status not in ("dns", "dsq"):
            lacking = {each.field for each in admit(setup, now).problems if each.code == "missing"}
            for each in (*new.inputs, *new.files):
                if each in (*old.inputs, *old.files) or each.name in {*now.inputs, *now.files}:
                    continue
                if each.name in lacking:
                    said.append((_LACKING, each.label, Text.of("")))
                elif source := next((one for one in new.inputs if one == each), None):
                    shown = None if source.default is None else source.kind.show(source.default)
                    said.append((_DEFAULTED if shown else _LEFT_OUT, each.label, shown or Text.of("")))
        for key in said:
            found.setdefault(key, []).append(name)
    counting = {turn.run_id for turn in turns(after)}
    if gone := [turn for turn in earlier.values() if turn.run_id not in counting and has_begun(old, turn.run)]:
        yield _ROUND_GONE.format(teams=COMMA.join(run_label(turn.team["name"], turn.round) for turn in gone))
    for (words, label, value), names in found.items():
        yield words.format(label=label, value=value, teams=COMMA.join(names))
