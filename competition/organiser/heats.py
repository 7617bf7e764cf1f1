"""Puts runs into heats, and gives each heat its time."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import F

from competition import roster
from competition.errors import Refused
from competition.models import Heat, Person, Run, Track
from scoring.text import Text


def running_order(track: Track, in_round: int | None = None) -> list[Run]:
    """The runs that count, of one round or of all: by round, by heat, then by the draw, with re-runs last."""
    rounds = range(1, track.rules.runs + 1)
    return [run for run in _in_order(track) if run.round in rounds and in_round in (None, run.round)]


def _in_order(track: Track) -> list[Run]:
    runs = Run.objects.filter(team__track=track, team__removed=False, replaced=False)
    order = (F("heat__number").asc(nulls_last=True), "attempt", F("team__draw_number").asc(nulls_last=True), "team_id")
    return list(runs.select_related("heat", "team__division__track").order_by("round", *order))


def listed_order(track: Track) -> list[dict[str, Any]]:
    """The running order as it is published. It is plain data, so that a frozen board can keep a copy."""
    return [
        {
            "round": run.round,
            "heat": run.heat and run.heat.number,
            "start": _start(run.heat, track),
            "draw_number": run.team.draw_number,
            "team": run.team.name,
            "organisation": run.team.organisation,
            "division": run.team.division and run.team.division.label.dump(),
            "plot": run.team.plot,
            "withdrawn": run.team.withdrawn,
            "rerun": run.attempt > 1,
        }
        for run in running_order(track)
    ]


def _start(heat: Heat | None, track: Track) -> str | None:
    return f"{heat.starts_at.astimezone(track.event.zone):%m-%d %H:%M}" if heat and heat.starts_at else None


def plan_heats(
    *, track: Track, first_start: datetime, size: int, gap: timedelta, by: Person, in_round: int = 1
) -> None:
    """Fills a round's heats of `size` along the draw, in place of those there are."""
    with roster.locked(track):
        runs = running_order(track, in_round)
        racing = [run for run in runs if not run.team.withdrawn]
        if not racing or any(run.team.draw_number is None for run in racing):
            message = Text("Give every team its place in the draw first.", "请先为每支队伍确定签号。")
            raise Refused(message, code="no_draw")
        racing.sort(key=lambda run: run.team.draw_number or 0)
        numbers = {run.team_id: at // size + 1 for at, run in enumerate(racing)}
        starts = {number: first_start.astimezone(UTC) + (number - 1) * gap for number in numbers.values()}
        set_heats(
            track=track,
            numbers={run.team_id: numbers.get(run.team_id) for run in runs},
            starts=starts,
            by=by,
            in_round=in_round,
        )


def set_heats(
    *,
    track: Track,
    numbers: Mapping[int, int | None],
    starts: Mapping[int, datetime | None],
    by: Person,
    in_round: int = 1,
) -> None:
    """`numbers` are heats by team id, and `starts` times by heat. What they leave out stays; an empty heat goes.

    Each round numbers its own heats.
    """
    with roster.locked(track):
        before = _heats(track)
        for run in running_order(track, in_round):
            if run.team_id in numbers:
                number = numbers[run.team_id]
                run.heat = Heat.objects.get_or_create(track=track, round=in_round, number=number)[0] if number else None
                run.save(update_fields=["heat"])
        for heat_number, starts_at in starts.items():
            track.heats.filter(round=in_round, number=heat_number).update(starts_at=starts_at)
        track.heats.filter(runs=None).delete()
        if (after := _heats(track)) != before:
            roster.announce(track, "heats.set", {"heats": after}, by=by)


def _heats(track: Track) -> list[dict[str, object]]:
    return [
        {"team": run.team_id, "heat": heat.number, "starts_at": heat.starts_at and heat.starts_at.isoformat()}
        | ({"round": run.round} if run.round > 1 else {})
        for run in _in_order(track)
        if (heat := run.heat)
    ]
