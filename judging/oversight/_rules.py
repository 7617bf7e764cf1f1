"""A change of a track's rules: its record, what it means in words, and its writing."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from competition.models import Person, Run, Track
from judging.entry.cells import declared
from judging.json_text import digest
from judging.ledger._rules import RULES_SET
from judging.ledger.facts import entered_run, rulebook_in, setup_of
from judging.ledger.state import TrackState
from judging.ledger.writer import writing
from scoring.admission import admit
from scoring.jobs import methods_of
from scoring.rulebook import Rulebook
from scoring.text import COMMA, Text
from tracks.rule_files.build import rules_text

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


def write_rules(*, track: Track, payload: dict[str, Any], reason: str, by: Person | None) -> None:
    with writing(track, by=by) as ledger:
        ledger.append(RULES_SET, payload, reason=reason)
        track.rulebook, track.rulebook_version = payload["rulebook"], payload["version"]
        track.rule_file = payload["rules"] or ""
        track.save(update_fields=["rulebook", "rulebook_version", "rule_file"])


def consequences(track: Track, before: TrackState, after: TrackState) -> Iterator[Text]:
    """Which runs lack something new, and which have something that is dropped."""
    old, setup = rulebook_in(before), setup_of(after)
    new, found = setup.rulebook, dict[tuple[Text, Text, Text], list[Text]]()
    for run in Run.objects.filter(team__track=track, team__removed=False, replaced=False).order_by("team", "round"):
        run_id, team = run.pk, str(run.team_id)
        if run.round > min(old.runs, new.runs) or str(run_id) not in before["runs"]:
            continue
        name = Text.of(before["teams"][team]["name"])
        if new.runs > 1:
            name = Text("{team} (round {n})", "{team}（第 {n} 轮）").format(team=name, n=run.round)
        was = entered_run(old, before["teams"][team], before["runs"][str(run_id)])
        now = entered_run(new, after["teams"][team], after["runs"][str(run_id)])
        told = [
            (_SHELVED, each.label, Text.of(""))
            for each in (*old.inputs, *old.files)
            if each not in (*new.inputs, *new.files) and each.name in {*was.inputs, *was.files}
        ]
        if after["runs"][str(run_id)]["confirmed"] and now.status not in ("dns", "dsq"):
            lacking = {each.field for each in admit(setup, now).problems if each.code == "missing"}
            for each in (*new.inputs, *new.files):
                if each in (*old.inputs, *old.files) or each.name in {*now.inputs, *now.files}:
                    continue
                if each.name in lacking:
                    told.append((_LACKING, each.label, Text.of("")))
                elif source := next((one for one in new.inputs if one == each), None):
                    shown = None if source.default is None else source.kind.show(source.default)
                    told.append((_DEFAULTED if shown else _LEFT_OUT, each.label, shown or Text.of("")))
        for key in told:
            found.setdefault(key, []).append(name)
    for (words, label, value), names in found.items():
        yield words.format(label=label, value=value, teams=COMMA.join(names))
