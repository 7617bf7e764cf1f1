"""Checks a team in against what its rulebook asks. Faults are worked out afresh, as another team's answers add some."""

from __future__ import annotations

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from competition import roster
from competition.models import Person, Team, Track
from competition.organiser import history
from competition.organiser.teams import teams_of
from scoring.check_in import Entrant
from scoring.fields import Field
from scoring.findings import Finding
from scoring.text import Text
from tracks.folder.layout import spelling_key


@dataclass(frozen=True)
class Standing:
    """A team has no `faults` before its check-in."""

    team: Team
    faults: Sequence[Finding]

    @property
    def is_admitted(self) -> bool:
        stored = self.team.check_in
        return stored is not None and all(fault.message.en in stored["waived"] for fault in self.faults)

    @property
    def is_one_tap(self) -> bool:
        """Whether the rules leave nothing that must be asked."""
        return self.team.check_in is None and all(each.optional for each in self.team.track.rules.check_in.questions)

    @property
    def tone(self) -> str:
        return "good" if self.is_admitted else "bad" if self.faults else ""

    @property
    def label(self) -> Text:
        if self.team.check_in is None:
            return Text("Not checked in", "未检录")
        if not self.is_admitted:
            return Text("Not admitted", "检录未通过")
        return Text("Admitted as an exception", "特批准予参赛") if self.faults else Text("Checked in", "检录通过")


def standings(track: Track) -> list[Standing]:
    asked = track.rules.check_in
    circle = [each for each in track.event.tracks.all() if asked.circle and each.rules.check_in.circle == asked.circle]
    others = [_entrant(team) for each in circle for team in teams_of(each) if not team.withdrawn]

    def faults(team: Team) -> list[Finding]:
        # A team is on each track of its circle under the same name.
        rivals = [other for other in others if spelling_key(other.team) != spelling_key(team.name)]
        return [] if team.check_in is None else list(dict.fromkeys(asked.faults(_entrant(team), rivals)))

    return [Standing(team, faults(team)) for team in teams_of(track)]


def standing_of(team: Team) -> Standing:
    return next(standing for standing in standings(team.track) if standing.team == team)


def check_in(*, team: Team, answers: Mapping[str, Any], reason: str, uid: uuid.UUID, by: Person) -> None:
    """`answers` are parsed values by name. With a `reason`, the team is admitted despite the faults that it has now."""
    questions = [each for each in team.track.rules.check_in.questions if answers.get(each.name) is not None]
    stored = {each.name: each.kind.dump(answers[each.name]) for each in questions}
    with roster.locked(team.track):
        if history.is_repeat(team.track, uid):
            return
        team.check_in = {"answers": stored, "waived": []}
        team.save(update_fields=["check_in"])
        faults = standing_of(team).faults
        if reason:
            team.check_in["waived"] = [fault.message.en for fault in faults]
            team.save(update_fields=["check_in"])
        # The ledger is exported and never erased, so it holds the members' ages without their names.
        unnamed = {each.name: sorted(stored[each.name].values()) for each in questions if each.per_member}
        payload = {
            "team": team.pk,
            "answers": stored | unnamed,
            "faults": [fault.code for fault in faults],
            "admitted": bool(reason) or not faults,
        }
        roster.announce(team.track, "team.checked_in", payload, run=team.run, reason=reason, uid=uid, by=by)


def _undo(*, team: Team, by: Person) -> None:
    """For a tap on the wrong team."""
    with roster.locked(team.track):
        if Team.objects.filter(pk=team.pk, check_in__isnull=False).update(check_in=None):
            payload = {"team": team.pk, "answers": {}, "faults": [], "admitted": False, "undone": True}
            reason = "撤销检录 Check-in undone"
            roster.announce(team.track, "team.checked_in", payload, run=team.run, reason=reason, by=by)


def _entrant(team: Team) -> Entrant:
    answers = team.check_in["answers"] if team.check_in else {}
    questions = team.track.rules.check_in.questions
    values: dict[Field[Any], Any] = {
        each: each.kind.parse(answers[each.name]) for each in questions if each.name in answers
    }
    return Entrant(values, team.name, team.division.name if team.division else None, team.members)
