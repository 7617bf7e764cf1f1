"""What a paper attests, as plain data under the rulebook's names. A signature covers exactly this.

It holds no label, working, picture, warning, shown-only measure or method's version. Whatever is absent or has its
default is left out, so a release that adds an optional input, a file or a ruling changes the facts of no stored run.
"""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any

from judging.json_text import canonical
from judging.ledger.facts import cell_value, entered_run, hand_ins_by_slot
from judging.ledger.state import STARTED_AT
from judging.sheets._subjects import subject
from judging.sheets.kinds import Paper
from judging.standings.results import TeamResult, TrackResults
from scoring.fields import Input, ReferenceValue
from scoring.findings import Problem
from scoring.kinds import is_blank, typed
from scoring.rulebook import Rulebook
from scoring.run import Override, Run, Status

Facts = dict[str, Any]


def facts_of(results: TrackResults, paper: Paper, run_id: int | None = None) -> Facts | None:
    """Needs no database. None for a run that no longer counts, the blank form and the register.

    The result list and the notice have no run.
    A score sheet's `inputs`, `measures`, `overrides` and `reference` can be confidential.
    """
    result = subject(results, paper, run_id)
    won = _won(results) if paper in (Paper.RESULT_LIST, Paper.AWARD_NOTICE, Paper.CERTIFICATE) else {}
    if paper is Paper.RESULT_LIST:
        body = {"teams": [_listed(each) | won[each.team_id] for each in results.teams]}
    elif paper is Paper.AWARD_NOTICE:
        body = {"teams": [_standing(each) | won[each.team_id] for each in results.teams if won[each.team_id]]}
    elif result is None or paper in (Paper.BLANK_FORM, Paper.REGISTER):
        return None
    elif paper is Paper.RUN_RECORD:
        body = _run_record(results, result)
    else:
        body = _standing(result) | (_score(results, result) if paper is Paper.SCORE_SHEET else won[result.team_id])
    heading = {"paper": paper.value, "rulebook": results.state["rulebook"], "version": results.state["version"]}
    # As it will be read back from a stored content.
    facts: Facts = json.loads(canonical(heading | body))
    return facts


def _team(result: TeamResult) -> Facts:
    team = result.team
    return {
        "team": team["name"],
        "organisation": team["organisation"],
        "division": team["division"],
        "run": team["run"],
    }


def _standing(result: TeamResult) -> Facts:
    row = result.row
    return _team(result) | {
        "status": row.status.value,
        "stage": result.stage.value,
        "rank": row.rank,
        "total": row.sheet.total.fixed if row.sheet else None,
        "tie_break": row.tie_break.key if row.tie_break else None,
        "tied": row.tied,
    }


def _listed(result: TeamResult) -> Facts:
    return _standing(result) | {"points": _points(result, parts=False)}


def _won(results: TrackResults) -> dict[int, Facts]:
    """By the team's id. A score sheet has none of this, so awards that are set late lapse no signature."""
    awards = results.setup.awards
    graded = awards.graded(each.row for each in results.teams)
    return {
        each.team_id: _filled(
            {
                "award": graded.get(each.team["name"]),
                "special_awards": [asdict(award) for award in awards.special.get(each.team["name"], ())],
            }
        )
        for each in results.teams
    }


def _points(result: TeamResult, *, parts: bool) -> dict[str, str]:
    lines = result.row.sheet.lines if result.row.sheet else ()
    return {each.line.key: each.fixed for each in lines if parts or each.line.part_of is None}


def _run_record(results: TrackResults, result: TeamResult) -> Facts:
    rulebook = results.setup.rulebook
    raw = entered_run(rulebook, result.team, result.run_state)
    shown = [each for each in rulebook.inputs if not (each.confidential or each.by_referee)]
    hand_ins = hand_ins_by_slot(result.run_state)
    entered = {
        "status": Status.FINISHED.value if is_blank(raw.status) else typed(raw.status).lower(),
        "started_at": cell_value(result.run_state, STARTED_AT),
        "inputs": _given({each.name: _entered(each, raw.inputs.get(each.name)) for each in shown}),
        "files": {
            slot: {
                "received_at": hand_in["received_at"],
                "parts": [
                    {key: dict(part)[key] for key in ("name", "sha256", "size")}
                    for part in hand_in["files"][slot]["parts"]
                ],
            }
            for slot, hand_in in hand_ins.items()
        },
    }
    return _team(result) | _filled(entered)


def _score(results: TrackResults, result: TeamResult) -> Facts:
    setup, run = results.setup, result.row.run
    rulebook = setup.rulebook
    rulings = {each.name: setup[each] for each in rulebook.rulings if setup[each] != (each.before or each.default)}
    facts: Facts = {"rulings": rulings, "overrides": {each.measure.name: _override(each) for each in result.overrides}}
    if rulebook.source_rules is not None:
        facts["rules"] = _rules(rulebook)
    if result.rounds:
        facts["overrides"], facts["rounds"] = None, [_round(rulebook, each) for each in result.rounds]
    if result.row.sheet:
        facts |= {"points": _points(result, parts=True), **_scored_from(rulebook, run)}
    return _filled(facts)


def _round(rulebook: Rulebook, result: TeamResult) -> Facts:
    facts: Facts = {"run": result.run_id, "status": result.row.status.value}
    if sheet := result.round_sheet:
        facts |= {
            "dropped": sheet.dropped,
            "points": {each.line.key: each.fixed for each in sheet.lines},
            "overrides": {each.measure.name: _override(each) for each in result.overrides},
            **_scored_from(rulebook, result.row.run),
        }
    return _filled(facts)


def _scored_from(rulebook: Rulebook, run: Run) -> Facts:
    inputs = [each for each in rulebook.inputs if _is_set(each, run)]
    measures = [each for each in rulebook.measures if each in run and not each.shown_only]
    reference = [each for each in rulebook.reference if isinstance(each, ReferenceValue) and each in run]
    files: dict[str, Any] = {slot.name: run[slot] for slot in rulebook.files if slot in run}
    return {
        "inputs": {each.name: each.kind.dump(run[each]) for each in inputs},
        "measures": {each.name: each.kind.dump(run[each]) for each in measures},
        "reference": {each.name: each.kind.dump(run[each]) for each in reference},
        "files": {slot: sorted(part["sha256"] for part in bundle["parts"]) for slot, bundle in files.items()},
        "read_as": dict(run.read_as),
    }


def _rules(rulebook: Rulebook) -> Facts:
    """An organiser's rules have no version to stand for them."""
    lines = (*rulebook.each_run, *rulebook.lines, rulebook.total)
    return {"limit_s": rulebook.limit_s, "formulas": {line.key: line.expression for line in lines}}


def _is_set(source: Input[Any], run: Run) -> bool:
    """A referee's flag that was set and taken back is as if it never was."""
    return source in run and run[source] != source.default and not (source.by_referee and run[source] is False)


def _override(override: Override) -> Facts:
    dump = override.measure.kind.dump
    measured = None if override.measured is None else dump(override.measured)
    return {"value": dump(override.value), "measured": measured, "reason": override.reason}


def _entered(source: Input[Any], raw: Any) -> Any:
    """One spelling for one value. What cannot be scored stays as it was written."""
    if is_blank(raw):
        return None
    try:
        value = source.kind.parse(raw)
    except Problem:
        return raw
    return None if value == source.default else source.kind.dump(value)


def _given(values: Facts) -> Facts:
    return {name: value for name, value in values.items() if value is not None}


def _filled(sections: Facts) -> Facts:
    return {name: value for name, value in sections.items() if value}
