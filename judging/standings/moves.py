"""Says why a ranked team's total or rank last changed. It needs only the snapshot before, however many there are."""

from collections.abc import Mapping
from enum import StrEnum

from judging.json_text import digest
from judging.ledger.facts import entered_run, is_counted
from judging.standings.document import Document
from judging.standings.results import TrackResults

_MOST_NAMES = 3


class Cause(StrEnum):
    OWN_CORRECTION = "own_correction"
    OWN_RUN = "own_run"
    OTHERS_SCORED = "others_scored"
    OTHERS_LEFT = "others_left"
    OTHERS_CORRECTED = "others_corrected"
    OTHERS_CHANGED = "others_changed"
    REFEREES = "referees"


def run_hashes(results: TrackResults) -> dict[str, str]:
    """For each ranked team, a digest that no other team's run can change. With rounds, one by `team/round`."""
    hashes = {}
    for result in results.teams:
        for run in result.runs:
            if result.row.rank is not None and (run.round is None or is_counted(run.team, run.run_state)):
                raw = entered_run(results.setup.rulebook, run.team, run.run_state)
                own = [raw.division, raw.status, raw.inputs, raw.files, raw.overrides]
                key = f"{run.team_id}/{run.round}" if run.round else str(run.team_id)
                hashes[key] = digest([*own, raw.read_as] if raw.read_as else own)
    return hashes


def note_moves(document: Document, before: Document | None, corrected: set[str], at: str) -> None:
    """Gives each row its `moved`. `corrected` has the keys of the `run_hashes` that are not what they were."""
    corrected = {key.partition("/")[0] for key in corrected}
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


def _made(row: Document | None) -> int:
    return sum(run is not None for run in row.get("runs", ())) if row else 0


def _cause(
    row: Document, old_rows: Mapping[int, Document], new_rows: Mapping[int, Document], corrected: set[str]
) -> tuple[Cause, list[str]]:
    if str(row["team_id"]) in corrected:
        return Cause.OWN_CORRECTION, []
    ran = {team_id for team_id, each in new_rows.items() if _made(each) > _made(old_rows.get(team_id))}
    if row["team_id"] in ran:
        return Cause.OWN_RUN, []
    old, new = (
        {team_id: each["team"] for team_id, each in rows.items() if each["division"] == row["division"]}
        for rows in (old_rows, new_rows)
    )
    groups = {
        Cause.OTHERS_SCORED: [name for team_id, name in new.items() if team_id not in old or team_id in ran],
        Cause.OTHERS_LEFT: [name for team_id, name in old.items() if team_id not in new],
        Cause.OTHERS_CORRECTED: [name for team_id, name in new.items() if team_id in old and str(team_id) in corrected],
    }
    causes = [cause for cause, names in groups.items() if names]
    if not causes:
        return Cause.REFEREES, []
    return causes[0] if len(causes) == 1 else Cause.OTHERS_CHANGED, [name for each in causes for name in groups[each]]
