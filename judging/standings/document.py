"""The public standings: what `score --json` prints, less what is confidential, plus what a board needs."""

import json
import re
from typing import Any

from competition.models import Track
from competition.organiser.heats import running_order
from judging.ledger.facts import cell_value
from judging.ledger.state import STARTED_AT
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
    for row, result in zip(document["standings"], results.teams, strict=True):
        row |= {
            "team_id": result.team_id,
            "organisation": result.team["organisation"],
            "stage": _stage(rulebook, result).value,
            "started_at": _clock_started_at(result),
        }
    waiting = {row["team_id"] for row in document["standings"] if row["stage"] == Stage.WAITING}
    return document | {
        "track_id": track.pk,
        "final": results.state["final"],
        "frozen": False,
        "relative_lines": _relative_lines(results),
        "up_next": _up_next(track, waiting) if waiting else [],
    }


def _stage(rulebook: Rulebook, result: TeamResult) -> Stage:
    """A secret layout is laid out beforehand, so it does not put its team on the field."""
    secret = {each.name for each in rulebook.inputs if each.confidential}
    entered = {name for name, cell in result.run_state["cells"].items() if cell["value"] is not None}
    return Stage.WAITING if result.stage is Stage.RUNNING and entered <= secret else result.stage


def _clock_started_at(result: TeamResult) -> str | None:
    """None unless the clock is still running."""
    if result.stage is Stage.SCORED or TIME in result.entered or not result.entered.finished:
        return None
    started_at: str | None = cell_value(result.run_state, STARTED_AT)
    return started_at


def _relative_lines(results: TrackResults) -> list[str]:
    """The lines on which teams are being scored against each other."""
    sheets = [result.row.sheet for result in results.teams if result.row.sheet]
    return sorted(
        line.key
        for index, line in enumerate(results.setup.rulebook.lines)
        if line.compares or line.expression is None
        if any(step.from_pool for sheet in sheets for step in sheet.lines[index].sub_steps)
    )


def _up_next(track: Track, waiting: set[int]) -> list[Document]:
    """A team with neither a heat nor a place in the draw has no turn yet."""
    return [
        {
            "team_id": run.team_id,
            "heat": run.heat.number if run.heat else None,
            "starts_at": run.heat.starts_at.isoformat() if run.heat and run.heat.starts_at else None,
        }
        for run in running_order(track)
        if run.team_id in waiting and (run.heat or run.team.draw_number is not None)
    ]
