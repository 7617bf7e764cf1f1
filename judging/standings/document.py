"""The public standings: what `score --json` prints, less what is confidential, plus what a board needs."""

import json
import re
from datetime import UTC
from typing import Any

from competition.models import Track
from judging.json_text import digest
from judging.ledger.facts import cell_value
from judging.ledger.state import STARTED_AT
from judging.standings._turns import coming
from judging.standings.results import Stage, TeamResult, TrackResults
from scoring.document import standings_document
from scoring.fields import TIME
from scoring.rulebook import Rulebook

Document = dict[str, Any]

# A lone surrogate from a damaged file name cannot be stored, and some readers of a stream end a line at the others.
_UNSAFE = re.compile("[\x85\u2028\u2029\ud800-\udfff]")


def one_line(document: Document) -> str:
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    return _UNSAFE.sub(lambda found: "?" if found[0] >= "\ud800" else f"\\u{ord(found[0]):04x}", text)


def public_document(track: Track, results: TrackResults) -> Document:
    rulebook = results.setup.rulebook
    rows = [result.row for result in results.teams]
    document: Document = standings_document(results.setup, results.state["title"], rows, public=True)
    anyone_waits = False
    for row, result in zip(document["standings"], results.teams, strict=True):
        stages = [_stage(rulebook, each) for each in result.runs]
        anyone_waits = anyone_waits or Stage.WAITING in stages
        clocks = [_clock_started_at(rulebook, each) for each in result.runs]
        stage = result.stage
        if stage is Stage.RUNNING and stage not in stages:
            stage = Stage.SCORED if result.row.sheet else Stage.WAITING
        row |= {
            "team_id": result.team_id,
            "organisation": result.team["organisation"],
            "stage": stage.value,
            "started_at": None if stage is Stage.SCORED else max(filter(None, clocks), default=None),
        }
        if result.rounds:
            row["run_stages"] = [each.value for each in stages]
    return document | {
        "track_id": track.pk,
        "rules": results.state["rules"] and digest(results.state["rules"]),
        "final": results.state["final"],
        "frozen": False,
        "relative_lines": _relative_lines(results),
        **(_to_come(track, results) if anyone_waits else {"up_next": [], "pace_s": None}),
    }


def _stage(rulebook: Rulebook, result: TeamResult) -> Stage:
    """A secret layout is laid out beforehand, so it does not put its team on the field."""
    secret = {each.name for each in rulebook.inputs if each.confidential}
    entered = {name for name, cell in result.run_state["cells"].items() if cell["value"] is not None}
    return Stage.WAITING if result.stage is Stage.RUNNING and entered <= secret else result.stage


def _clock_started_at(rulebook: Rulebook, result: TeamResult) -> str | None:
    """None unless the clock is still running."""
    if not rulebook.limit_s or result.stage is Stage.SCORED or TIME in result.entered or not result.entered.finished:
        return None
    started_at: str | None = cell_value(result.run_state, STARTED_AT)
    return started_at


def _relative_lines(results: TrackResults) -> list[str]:
    """The lines on which teams are being scored against each other."""
    sheets = [result.row.sheet for result in results.teams if result.row.sheet]
    of_the_team = [
        line.key
        for index, line in enumerate(results.setup.rulebook.lines)
        if line.compares or line.expression is None
        if any(step.from_pool for sheet in sheets for step in sheet.lines[index].sub_steps)
    ]
    return sorted(of_the_team + [line.key for line in results.setup.rulebook.each_run if line.compares and sheets])


def _to_come(track: Track, results: TrackResults) -> Document:
    turns = coming(track, results.state)
    up_next = [
        {
            "team_id": run.team_id,
            "round": run.round,
            "heat": run.heat.number if run.heat else None,
            "starts_at": run.heat.starts_at.isoformat() if run.heat and run.heat.starts_at else None,
            "expected_at": expected and expected.astimezone(UTC).isoformat(timespec="seconds"),
        }
        for run, expected in turns.runs
    ]
    gap = turns.forecast.gap
    return {"up_next": up_next, "pace_s": round(gap.total_seconds()) if gap else None}
