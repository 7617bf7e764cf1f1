"""Says why a ranked team's total or rank last changed. It needs only the snapshot before, however many there are."""

from collections.abc import Mapping
from enum import StrEnum

from judging.json_text import digest
from judging.ledger.facts import entered_run
from judging.standings.document import Document
from judging.standings.results import TrackResults

_MOST_NAMES = 3


class Cause(StrEnum):
    OWN_CORRECTION = "own_correction"
    OTHERS_SCORED = "others_scored"
    OTHERS_LEFT = "others_left"
    OTHERS_CORRECTED = "others_corrected"
    OTHERS_CHANGED = "others_changed"
    REFEREES = "referees"


def run_hashes(results: TrackResults) -> dict[str, str]:
    """For each ranked team, a digest that no other team's run can change."""
    hashes = {}
    for result in results.teams:
        if result.row.rank is not None:
            raw = entered_run(results.setup.rulebook, result.team, result.run_state)
            own = [raw.division, raw.status, raw.inputs, raw.files, raw.overrides]
            hashes[str(result.team_id)] = digest([*own, raw.read_as] if raw.read_as else own)
    return hashes


def note_moves(document: Document, before: Document | None, corrected: set[str], at: str) -> None:
    """Gives each row its `moved`. `corrected` has the ids of the teams whose own result is not what it was."""
    old_rows, new_rows = _ranked(before) if before else {}, _ranked(document)
    for row in document["standings"]:
        old = old_rows.get(row["team_id"])
        if old is None or row["rank"] is None:
            row["moved"] = None
        elif (old["rank"], old["total"]) == (row["rank"], row["total"]):
            row["moved"] = old.get("moved")
        else:
            cause, teams = _cause(row, old_rows, new_rows, corrected)
            row["moved"] = {
                "at": at,
                "rank": old["rank"],
                "total": old["total"],
                "scores": {key: points for key, points in old["scores"].items() if row["scores"].get(key) != points},
                "cause": cause.value,
                "teams": teams[:_MOST_NAMES],
                "team_count": len(teams),
            }


def _ranked(document: Document) -> dict[int, Document]:
    return {row["team_id"]: row for row in document["standings"] if row["rank"] is not None}


def _cause(
    row: Document, old_rows: Mapping[int, Document], new_rows: Mapping[int, Document], corrected: set[str]
) -> tuple[Cause, list[str]]:
    if str(row["team_id"]) in corrected:
        return Cause.OWN_CORRECTION, []
    old, new = (
        {team_id: each["team"] for team_id, each in rows.items() if each["division"] == row["division"]}
        for rows in (old_rows, new_rows)
    )
    groups = {
        Cause.OTHERS_SCORED: [name for team_id, name in new.items() if team_id not in old],
        Cause.OTHERS_LEFT: [name for team_id, name in old.items() if team_id not in new],
        Cause.OTHERS_CORRECTED: [name for team_id, name in new.items() if team_id in old and str(team_id) in corrected],
    }
    causes = [cause for cause, names in groups.items() if names]
    if not causes:
        return Cause.REFEREES, []
    return causes[0] if len(causes) == 1 else Cause.OTHERS_CHANGED, [name for each in causes for name in groups[each]]
