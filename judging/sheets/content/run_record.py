"""The run record: what was entered and handed in for one run.

It is written from the ledger alone, never from a measure, a ruling, the reference or another team's run.
"""

from __future__ import annotations

from typing import Any

from judging.ledger.facts import cell_value, entered_run, is_counted
from judging.ledger.state import STARTED_AT, RunState
from judging.sheets.content.draft import Draft
from judging.sheets.content.figures import entered_figure
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper
from judging.standings.results import UNCONFIRMED, TeamResult
from scoring.kinds import is_blank, typed
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES, Status
from scoring.text import Text, excerpt


def run_record(source: Source, result: TeamResult) -> Draft:
    rulebook = source.rulebook
    raw = entered_run(rulebook, result.team, result.run_state)
    shown = [each for each in rulebook.inputs if not (each.confidential or each.by_referee)]
    body = {
        "team": source.team(result),
        "status": _status(raw.status),
        "limit_s": rulebook.limit_s,
        "started_at": cell_value(result.run_state, STARTED_AT),
        "inputs": [row for each in shown for row in entered_figure(each, raw.inputs.get(each.name))],
        "withheld": [each.label for each in rulebook.inputs if each.confidential],
        "files": [
            {"label": slot.label, **_handed_in(result.run_state, slot.name, raw.files.get(slot.name))}
            for slot in rulebook.files
            if not slot.by_referee
        ],
    }
    return source.draft(Paper.RUN_RECORD, body)


def why_no_run_record(rulebook: Rulebook, result: TeamResult) -> Text | None:
    """A judge who is still marking must not read the others' marks on the record."""
    if not is_counted(result.team, result.run_state):
        return UNCONFIRMED.message
    panels = {each.name for each in rulebook.inputs if each.panel}
    if any(problem.field in panels for problem in result.entered.problems):
        return Text("The panel has not finished marking.", "评委尚未完成评分。")
    return None


def _status(raw: object) -> Text:
    word = Status.FINISHED if is_blank(raw) else typed(raw).lower()
    return Status(word).label if word in ENTERED_STATUSES else Text.of(excerpt(raw))


def _handed_in(run: RunState, slot: str, bundle: Any) -> dict[str, Any]:
    times = [each["received_at"] for each in run["hand_ins"] if not each["void"] and each["files"].get(slot) is bundle]
    parts = bundle["parts"] if bundle else []
    return {
        "received_at": times[-1] if parts else None,
        "parts": [{"name": part["name"], "sha256": part["sha256"], "size": part["size"]} for part in parts],
    }
