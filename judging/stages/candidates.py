"""Sums the qualifiers' totals, and proposes the finalists.

Entries are one team if the event says so, or if they share a name and neither number nor organisation parts them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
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
    is_namesake: bool = False

    @property
    def key(self) -> str:
        return spelling_key(self.team.name) + (f"\t{self.team.pk}" if self.is_namesake else "")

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

    def _entered(self, finalists: Iterable[Team]) -> dict[str, Team]:
        return {each.key: team for team in finalists for each in self.candidates if _is_same(each.team, team)}


def qualifiers_of(final: Track) -> list[Track]:
    return list(final.event.tracks.filter(rulebook__in=final.rules.qualifiers))


def field_of(qualifiers: Sequence[Track]) -> Field:
    scored = [track_results(track) for track in qualifiers]
    teams = Team.objects.filter(track__in=qualifiers).select_related("division__track", "squad").in_bulk()
    found: dict[Team, list[TeamResult | None]] = {}
    for at, each in ((at, each) for at, results in enumerate(scored) for each in results.teams):
        team = teams[each.team_id]
        same = [first for first, results in found.items() if not results[at] and _is_same(first, team)]
        first = max(same, key=lambda first: first.squad_id == team.squad_id, default=team)
        found.setdefault(first, [None] * len(scored))[at] = each
    names = Counter(spelling_key(team.name) for team in found)
    candidates = [Candidate(team, results, names[spelling_key(team.name)] > 1) for team, results in found.items()]
    candidates.sort(key=lambda each: (each.division or "", not each.is_eligible, -each.total, each.team.name))
    return Field(candidates, all(results.state["final"] for results in scored))


def _is_same(one: Team, other: Team) -> bool:
    if one.squad_id == other.squad_id:
        return True
    schools = {spelling_key(team.organisation) for team in (one, other) if team.organisation}
    are_parted = len(schools) > 1 or bool(one.squad.number and other.squad.number)
    return spelling_key(one.name) == spelling_key(other.name) and not are_parted
