"""Holds results against the ledger, so that nothing is finalised or sealed on the word of a cache."""

from __future__ import annotations

from typing import Any

from competition.models import Track
from judging.standings.results import TrackResults
from scoring.text import Text


def final_standings(results: TrackResults) -> list[dict[str, Any]]:
    """What the ledger records when the track is finalised."""
    return [
        {
            "team": row.run.team,
            "division": row.run.division,
            "status": row.status.value,
            "rank": row.rank,
            "total": row.sheet.total.fixed if row.sheet else None,
        }
        for row in (result.row for result in results.teams)
    ]


def departures_from_final(track: Track, results: TrackResults) -> list[Text]:
    """A sentence for each team whose result is not the one with which the track was finalised."""
    if results.state["finalised"] is None:
        return []
    recorded = track.records.get(seq=results.state["finalised"]).payload.get("standings")
    if recorded is None:
        return []
    then, now = ({row["team"]: row for row in rows} for rows in (recorded, final_standings(results)))
    message = Text("{team}: the result is not the one that was finalised.", "{team}：成绩与定榜时不符。")
    return [message.format(team=team) for team in {**then, **now} if then.get(team) != now.get(team)]
