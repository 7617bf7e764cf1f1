"""The people behind each team. Their names are not in the ledger, so they stand around what a paper attests."""

from __future__ import annotations

from typing import TypedDict

from competition.models import Team
from judging.standings.results import TrackResults


class People(TypedDict):
    members: list[str]
    advisers: list[str]


def people_of(results: TrackResults) -> dict[int, People]:
    """By the team's id."""
    teams = Team.objects.filter(pk__in=[each.team_id for each in results.teams])
    rows = teams.values_list("pk", "members", "squad__advisers")
    return {pk: People(members=members, advisers=advisers or []) for pk, members, advisers in rows}
