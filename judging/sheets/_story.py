"""How a result came about: the decisions in the ledger that touch it, chosen for each paper.

The story stands around a content, as signatures do. An appeal that is dismissed therefore lapses no signature.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.module_loading import import_string

from competition.models import Track
from judging.ledger.facts import counting_runs, turns
from judging.ledger.models import Record
from judging.ledger.state import STATUS, TrackState
from judging.sheets.content.draft import plain_json
from judging.sheets.kinds import Paper
from scoring.rulebook import Rulebook
from scoring.text import Text

# The head judge's pages put records into words, a layer above this one.
_TELLER = "judging.oversight._story.decisions_of"
_OF_THE_SCORE = ("appeal.", "measure.", "file.", "reading.")
_WITHHELD = Text("The referees have the details.", "详情由裁判组掌握。")


@dataclass(frozen=True)
class Decision:
    """`teams` names those whom it is about, by id; none for the whole track. A `secret` one can reveal the reference.

    `touches` has the ids of the teams on whose present result it bears.
    """

    record: Record
    label: Text
    teams: dict[int, str]
    touches: frozenset[int]
    details: Sequence[Text]
    secret: bool

    def dump(self, *, secrets: bool = True) -> dict[str, Any]:
        record, told = self.record, secrets or not self.secret
        entry = {
            "seq": record.seq,
            "at": record.at.isoformat(),
            "by": record.actor_name,
            "label": self.label,
            "teams": list(self.teams.values()),
            "details": self.details if told else [_WITHHELD],
            "reason": record.reason if told else "",
            "withheld": not told,
        }
        return dict(plain_json(entry))


class Story:
    def __init__(self, track: Track, state: TrackState) -> None:
        self._state = state
        self.decisions: list[Decision] = import_string(_TELLER)(track, state)

    def around(self, paper: Paper, run_id: int | None) -> dict[str, Any] | None:
        """What a paper prints. Teams and judges read a run record, so it tells no secret."""
        teams = {turn.run_id: turn.team_id for turn in turns(self._state)}
        if paper is Paper.RESULT_LIST:
            told = ((team_id, self.of_team(team_id)) for team_id in dict.fromkeys(teams.values()))
            return {
                "notes": [
                    {"team": self._state["teams"][str(team_id)]["name"], "why": story["why"], "won": story["won"]}
                    for team_id, story in told
                    if story["why"] or story["won"]
                ]
            }
        if run_id not in teams or paper is Paper.CERTIFICATE:
            return None
        if paper is Paper.RUN_RECORD:
            return self.of_team(teams[run_id], secrets=False, track=False, score=False, run_id=run_id)
        return self.of_team(teams[run_id])

    def of_team(
        self, team_id: int, *, secrets: bool = True, track: bool = True, score: bool = True, run_id: int | None = None
    ) -> dict[str, Any]:
        """`why` is the decision behind a status other than finished. `won` has the numbers of upheld appeals.

        With `run_id`, what is about the team's other rounds is left out.
        """
        runs = counting_runs(self._state, self._state["teams"][str(team_id)])
        others = set(runs) - {run_id} if run_id else set()
        own = [
            each
            for each in self.decisions
            if (team_id in each.touches if each.teams else track)
            and (each.record.run_id not in others or each.record.action.startswith("team."))
            and not each.record.action.startswith("award.")
            and (score or not each.record.action.startswith(_OF_THE_SCORE))
        ]
        why = self._status_decision(team_id, run_id or (None if runs[1:] else runs[0]), own)
        return {
            "why": why.dump(secrets=secrets) | {"status": why.record.action != "team.withdrawn"} if why else None,
            "won": [each.record.payload["appeal"] for each in own if each.record.payload.get("verdict") == "upheld"],
            "entries": [each.dump(secrets=secrets) for each in own],
        }

    def _status_decision(self, team_id: int, run_id: int | None, own: Sequence[Decision]) -> Decision | None:
        team = self._state["teams"][str(team_id)]
        if team["withdrawn"]:
            return next((each for each in reversed(own) if each.record.action == "team.withdrawn"), None)
        if "disqualified" in team:
            return next((each for each in reversed(own) if each.record.action == "team.disqualified"), None)
        cell = self._state["runs"][str(run_id)]["cells"].get(STATUS) if run_id else None
        if cell is None or not is_setback(cell["value"]):
            return None
        return next((each for each in own if each.record.seq == cell["seq"]), None)


def has_secrets(rulebook: Rulebook) -> bool:
    return bool(rulebook.reference) or any(each.confidential for each in rulebook.inputs)


def is_setback(status: object) -> bool:
    return status is not None and str(status).strip().lower() not in ("", "finished")
