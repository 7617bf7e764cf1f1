"""A track's results, as the contents are written from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from competition.models import Run, Track
from judging.sheets._attested import attested, sealed_contents
from judging.sheets._story import Story
from judging.sheets.content.draft import Draft, load_content, plain_json
from judging.sheets.facts import facts_of
from judging.sheets.kinds import Paper
from judging.standings.results import TeamResult, TrackResults
from scoring.rulebook import Rulebook
from scoring.text import Text
from tracks.rule_files.differences import amendments


@dataclass(frozen=True)
class Source:
    track: Track
    results: TrackResults

    @property
    def rulebook(self) -> Rulebook:
        return self.results.setup.rulebook

    @cached_property
    def _attempts(self) -> dict[int, int]:
        return dict(Run.objects.filter(team__track=self.track).values_list("pk", "attempt"))

    @cached_property
    def _sealed(self) -> list[str]:
        """The contents that have been sealed since the track became final."""
        since = self.results.state["finalised"]
        return [each for each, seq in sealed_contents(self.track).items() if seq >= since] if since else []

    @cached_property
    def _story(self) -> Story:
        return Story(self.track, self.results.state)

    @cached_property
    def _graded(self) -> dict[str, str]:
        return self.results.setup.awards.graded(each.row for each in self.results.teams)

    def division(self, name: str | None) -> Text | None:
        return self.rulebook.divisions.get(name, Text.of(name)) if name else None

    def team(self, result: TeamResult) -> dict[str, Any]:
        return {
            "name": result.team["name"],
            "organisation": result.team["organisation"],
            "division": self.division(result.team["division"]),
            "run": result.run_id,
            "attempt": 1 if result.rounds else self._attempts.get(result.run_id, 1),
        } | ({"round": result.round} if result.round else {})

    def draft(self, paper: Paper, body: dict[str, Any], pictures: Sequence[bytes] = ()) -> Draft:
        rulebook = self.rulebook
        heading: dict[str, Any] = {
            "paper": paper.value,
            "track": {"uid": str(self.track.uid), "title": self.results.state["title"]},
            "rulebook": {"title": rulebook.title, "source": rulebook.source, "version": rulebook.version},
        }
        if amendments(rulebook):
            heading["is_amended"] = True
        if facts := facts_of(self.results, paper, body.get("team", {}).get("run")):
            heading["facts"] = facts
            # Once sealed, a paper keeps its words, whatever a later release would write.
            if sealed := next((each for each in self._sealed if attested(self.track, each) == facts), None):
                return Draft(load_content(sealed))
        return Draft(plain_json(heading | body), list(pictures))
