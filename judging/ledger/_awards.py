"""What the records about awards do to a track's state.

`state["awards"]` has the `grades` and how they `round`, and each `special` award under the record that gave it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from judging.ledger.models import Record
from judging.ledger.state import STATUS, TeamState, TrackState
from scoring.awards import Awards, SpecialAward, read_grades, read_rounding
from scoring.kinds import typed
from scoring.run import Status
from tracks.rule_files.build import stored_rulebook

if TYPE_CHECKING:
    from judging.ledger.writer import Ledger

AWARDS_SET, AWARD_GIVEN, AWARD_WITHDRAWN = "awards.set", "award.given", "award.withdrawn"
CERTIFICATE_DESIGNED = "certificate.designed"


def set_awards(state: TrackState, record: Record) -> None:
    state["awards"] |= record.payload


def give_award(state: TrackState, record: Record) -> None:
    given = {"team": record.payload["team"], "name": record.payload["award"], "reason": record.reason}
    state["awards"].setdefault("special", {})[str(record.seq)] = given


def withdraw_award(state: TrackState, record: Record) -> None:
    del state["awards"]["special"][str(record.payload["given"])]


def awards_in(state: TrackState) -> Awards:
    """A special award does not count while its team is removed or disqualified."""
    stored = state["awards"]
    special: dict[str, list[SpecialAward]] = {}
    for _, each in sorted(stored.get("special", {}).items(), key=lambda item: int(item[0])):
        if (team := state["teams"].get(str(each["team"]))) and not _is_disqualified(state, team):
            special.setdefault(team["name"], []).append(SpecialAward(each["name"], each["reason"]))
    return Awards(read_grades(stored.get("grades")), read_rounding(stored.get("round")), special)


def _is_disqualified(state: TrackState, team: TeamState) -> bool:
    """One of several runs does not disqualify its team."""
    cell = state["runs"][str(team["run"])]["cells"].get(STATUS)
    is_dsq = cell is not None and typed(cell["value"]).lower() == Status.DSQ
    return "disqualified" in team or (
        is_dsq and not stored_rulebook(state["rulebook"], state["version"], state["rules"]).has_rounds
    )


def quota_of(awards: Awards) -> dict[str, object]:
    """The payload of `AWARDS_SET`."""
    return {"grades": [grade.dump() for grade in awards.grades], "round": awards.rounding}


def record_awards(ledger: Ledger, awards: Awards) -> None:
    """Those of a track folder, once its teams are registered."""
    if awards.grades:
        ledger.append(AWARDS_SET, quota_of(awards))
    ids = {team["name"]: int(key) for key, team in ledger.state["teams"].items()}
    for team, given in awards.special.items():
        for each in given:
            ledger.append(AWARD_GIVEN, {"team": ids[team], "award": each.name}, reason=each.reason)
