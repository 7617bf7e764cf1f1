"""The public standings: what `score --json` prints, less what is confidential, plus what a board needs."""

from typing import Any

from judging.standings.results import TrackResults
from scoring.document import standings_document


def public_document(results: TrackResults) -> dict[str, Any]:
    rows = [result.row for result in results.teams]
    document = standings_document(results.setup, results.state["title"], rows, public=True)
    for row, result in zip(document["standings"], results.teams, strict=True):
        row |= {"team_id": result.team_id, "organisation": result.team["organisation"], "stage": result.stage.value}
    return document | {"final": results.state["final"]}
