"""Whose paper it is. A run record is one run's. The others are a team's, and hang on its run of the first round."""

from __future__ import annotations

from collections.abc import Sequence

from judging.sheets.kinds import Paper
from judging.standings.results import TeamResult, TrackResults


def subjects(results: TrackResults, paper: Paper) -> Sequence[TeamResult]:
    return results.runs if paper is Paper.RUN_RECORD else results.teams


def subject(results: TrackResults, paper: Paper, run_id: int | None) -> TeamResult | None:
    """None if no such paper hangs on that run, or no longer."""
    return next((each for each in subjects(results, paper) if each.run_id == run_id), None)


def as_subject(results: TrackResults, paper: Paper, result: TeamResult) -> TeamResult:
    """`result` may be a team's or a run's."""
    if paper is Paper.RUN_RECORD:
        return result.runs[0]
    return (result.round and results.of_team(result.team_id)) or result
