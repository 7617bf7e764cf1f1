"""Which of a track's figures were taken by an earlier method than the one that is installed."""

from __future__ import annotations

from collections.abc import Iterator

from judging.standings.results import TeamResult, TrackResults
from scoring.text import COMMA, Text

_MIXED = Text(
    "“{label}” was measured by an earlier method for {earlier}, and by a newer one for {newer}. Measure again.",
    "“{label}”的测量方法不一致：{earlier} 使用较早的方法，{newer} 使用较新的方法。请全部重新测量。",
)


def outdated_teams(results: TrackResults) -> list[TeamResult]:
    return [result for result in results.teams if any(task.outdated for task in result.measurements)]


def can_measure_again(results: TrackResults) -> bool:
    """A reference that an earlier method refused may be fit for the newer one."""
    check = results.reference_check
    refused = check is not None and check.outdated and check.outcome is not None and check.outcome.problem is not None
    return not results.state["final"] and (refused or bool(outdated_teams(results)))


def mixed_methods(results: TrackResults) -> Iterator[Text]:
    """A sentence for each measurement that was not taken by one method for all teams."""
    for measurement in results.setup.rulebook.measurements:
        teams: dict[int, list[Text]] = {}
        for result in results.runs:
            for task in result.measurements:
                if task.work.spec["name"] == measurement.name:
                    teams.setdefault(task.method, []).append(result.label)
        if len(teams) > 1:
            newer = teams.pop(max(teams))
            earlier = [name for names in teams.values() for name in names]
            yield _MIXED.format(label=measurement.label, earlier=_some(earlier), newer=_some(newer))


def _some(names: list[Text]) -> Text:
    named = COMMA.join(names[:3])
    more = Text("{named} and {n} more", "{named} 等 {all} 队")
    return named if len(names) <= 3 else more.format(named=named, n=len(names) - 3, all=len(names))
