"""Sums the qualifiers' totals, and proposes the finalists. A team is the same team on each track by its name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from competition.models import Team, Track
from judging.standings.results import TeamResult, track_results
from scoring.run import Status
from tracks.folder.layout import spelling_key


@dataclass(frozen=True)
class Candidate:
    """`results` has a place for each qualifier: None where the team is not entered. `team` is its first entry."""

    team: Team
    results: Sequence[TeamResult | None]

    @property
    def key(self) -> str:
        return spelling_key(self.team.name)

    @property
    def division(self) -> str | None:
        return self.team.division.name if self.team.division else None

    @property
    def total(self) -> Fraction:
        """A qualifier without a total adds nothing."""
        return sum((each.row.sheet.total.value for each in self.results if each and each.row.sheet), Fraction(0))

    @property
    def is_eligible(self) -> bool:
        rows = [each.row for each in self.results if each]
        return any(row.sheet for row in rows) and all(row.run.status != Status.DSQ for row in rows)


@dataclass(frozen=True)
class Field:
    """The candidates by division, best first."""

    candidates: Sequence[Candidate]
    is_final: bool

    def rank(self, candidate: Candidate) -> int | None:
        rivals = [each for each in self.candidates if each.is_eligible and each.division == candidate.division]
        return 1 + sum(each.total > candidate.total for each in rivals) if candidate.is_eligible else None

    def proposal(self, places: int) -> list[Candidate]:
        """The rules break no ties, so all who share the last place are proposed."""
        return [each for each in self.candidates if (self.rank(each) or places + 1) <= places]


def qualifiers_of(final: Track) -> list[Track]:
    return list(final.event.tracks.filter(rulebook__in=final.rules.qualifiers))


def field_of(qualifiers: Sequence[Track]) -> Field:
    scored = [track_results(track) for track in qualifiers]
    by_name = [{spelling_key(each.team["name"]): each for each in results.teams} for results in scored]
    teams = Team.objects.filter(track__in=qualifiers).select_related("division__track").in_bulk()
    first = {key: teams[each.team_id] for found in reversed(by_name) for key, each in found.items()}
    candidates = [Candidate(team, [found.get(key) for found in by_name]) for key, team in first.items()]
    candidates.sort(key=lambda each: (each.division or "", not each.is_eligible, -each.total, each.team.name))
    return Field(candidates, all(results.state["final"] for results in scored))
