"""Carries a plan out: all of it, or none."""

from __future__ import annotations

from collections.abc import Collection

from django.db import transaction

from competition import roster
from competition.models import Event, Person, Squad, Track
from competition.organiser import _squads, teams
from competition.organiser._signup.plan import Line, Plan
from scoring.findings import Problem


@transaction.atomic
def import_plan(*, event: Event, plan: Plan, remove: Collection[int], reason: str, by: Person) -> None:
    """The caller made `plan` while it held the event's lock. `remove` are ids among the plan's absent entries."""
    added: dict[str, Track] = {}
    for team in (team for team in plan.absent if team.pk in remove):
        teams.remove_team(team=team, reason=reason or "不在报名表中 Not in the registration sheet", by=by)
    for line in plan.due:
        for target in (entry.target for entry in line.entries if not entry.target.track):
            if target.choice not in added:
                added[target.choice] = roster.create_track(event=event, rulebook=target.rules.id, by=by)
        try:
            _import_line(event, line, added, reason, by)
        except Problem as problem:
            raise type(problem)(
                problem.within(line.name).message, field=problem.field, code=problem.finding.code
            ) from None


def _import_line(event: Event, line: Line, added: dict[str, Track], reason: str, by: Person) -> None:
    squad = line.squad or Squad.objects.create(event=event)
    wanted = [(entry, line.details(entry)) for entry in line.entries]
    _squads.describe(squad, number=line.number or squad.number, advisers=line.advisers or squad.advisers)
    for entry, details in wanted:
        if team := entry.team:
            team.squad = squad
            team.save(update_fields=["squad"])
            teams._change_entry(team, details, reason, by)
        else:
            roster.register_team(track=entry.target.track or added[entry.target.choice], squad=squad, by=by, **details)
    if line.squad:
        teams._share_name(squad, line.name, wanted[0][1]["organisation"], reason, by)
        _squads.extend_card(squad)
