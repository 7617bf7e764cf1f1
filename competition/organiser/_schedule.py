"""The draw and the heats of several tracks in one step, and the teams that are then due in two places."""

from __future__ import annotations

import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations, pairwise

from django.db import transaction

from competition.models import Event, Person, Run, Track
from competition.organiser import _squads, draw, heats
from competition.organiser.teams import teams_of
from scoring.findings import Problem
from scoring.text import Text

UNTIMED = timedelta(minutes=10)
"""What a run is taken to last if its rules have no clock and no heat follows."""


@dataclass(frozen=True)
class Timetable:
    track: Track
    first_start: datetime
    size: int
    gap: timedelta
    plots: Sequence[str]


@dataclass(frozen=True)
class Slot:
    run: Run
    start: datetime
    end: datetime


@transaction.atomic
def draw_and_plan(
    *, event: Event, timetables: Sequence[Timetable], seed: str, again: bool, reason: str, uid: uuid.UUID, by: Person
) -> None:
    """A draw that has been made stands, with late teams at its end, unless it is made `again`. Rounds follow on."""
    _squads.lock(event)
    for each in timetables:
        track, own_uid = each.track, uuid.uuid5(uid, str(each.track.uid))
        racing = [team for team in teams_of(track) if not team.withdrawn]
        last = max((team.draw_number or 0 for team in teams_of(track)), default=0)
        if again or not last:
            if not seed:
                raise Problem(Text("The draw needs a seed.", "抽签须填写种子。"), field="seed")
            # With one seed for all, a team that is first on one track would be first on every track.
            own_seed = f"{seed}/{track.title}"
            draw.draw_by_seed(track=track, seed=own_seed, plots=each.plots, reason=reason, uid=own_uid, by=by)
        else:
            late = enumerate((team for team in racing if team.draw_number is None), last)
            places = {
                team.pk: (at + 1, team.plot or (each.plots[at % len(each.plots)] if each.plots else ""))
                for at, team in late
            }
            draw.type_in(track=track, places=places, reason=reason, uid=own_uid, by=by)
        length = -(-len(racing) // each.size) * each.gap
        for at in range(track.rules.runs):
            start = each.first_start + at * length
            heats.plan_heats(track=track, first_start=start, size=each.size, gap=each.gap, by=by, in_round=at + 1)


def slots_of(track: Track) -> list[Slot]:
    """A run lasts its time limit, but no longer than until the next heat."""
    timed = [(run, run.heat.starts_at) for run in heats.running_order(track) if run.heat and run.heat.starts_at]
    starts, limit = sorted({start for _, start in timed}), timedelta(seconds=track.rules.limit_s)
    gaps = {start: later - start for start, later in pairwise(starts)}
    usual = limit or min(gaps.values(), default=UNTIMED)
    return [
        Slot(run, start, start + min(usual, gaps.get(start, usual))) for run, start in timed if not run.team.withdrawn
    ]


def clashes(event: Event) -> Iterator[tuple[Slot, Slot]]:
    by_squad: dict[int, list[Slot]] = defaultdict(list)
    for slot in sorted((slot for track in event.tracks.all() for slot in slots_of(track)), key=lambda each: each.start):
        by_squad[slot.run.team.squad_id].append(slot)
    for slots in by_squad.values():
        yield from ((one, other) for one, other in combinations(slots, 2) if other.start < one.end)
