"""Would another reading of the unclear clauses change a podium?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from competition.models import Track
from judging.oversight.comparison import Move, division_label, is_measuring, moves_between, results_or_none
from judging.standings.results import TrackResults
from scoring.fields import Ruling
from scoring.text import Text

PODIUM_RANKS = 3
Podium = list[tuple[int, str]]


@dataclass(frozen=True)
class Upset:
    """A division whose podium differs. A podium holds every team ranked third or better, as (rank, name)."""

    division: Text | None
    now: Podium
    then: Podium


@dataclass(frozen=True)
class Reading:
    """One other combination of the rulings, by where it `differs`. An `unknown` one could not score every team."""

    differs: Sequence[tuple[Ruling, str]]
    waiting: bool = False
    unknown: bool = False
    upsets: Sequence[Upset] = ()
    moves: Sequence[Move] = ()

    @property
    def choices(self) -> list[tuple[Ruling, str, Text]]:
        return [(ruling, choice, ruling.choices[choice]) for ruling, choice in self.differs]


def other_readings(track: Track, results: TrackResults) -> list[Reading]:
    """Queues the measurements that a reading needs; it is `waiting` until they are done."""
    rulings, readings = results.setup.rulebook.rulings, []
    for choices in product(*(ruling.choices for ruling in rulings)):
        pairs = zip(rulings, choices, strict=True)
        if differs := [(ruling, choice) for ruling, choice in pairs if choice != results.setup[ruling]]:
            readings.append(_read(track, results, differs))
    return sorted(readings, key=lambda reading: (not reading.upsets, len(reading.differs)))


def _read(track: Track, results: TrackResults, differs: Sequence[tuple[Ruling, str]]) -> Reading:
    state = results.state.copy()
    state["rulings"] = state["rulings"] | {ruling.name: choice for ruling, choice in differs}
    trial = results_or_none(track, state, queue_work=True)
    if trial is None:
        return Reading(differs, unknown=True)
    if is_measuring(trial) or is_measuring(results):
        return Reading(differs, waiting=True)
    moves = moves_between(results, trial)
    if any(move.after.problems and not move.before.problems for move in moves):
        return Reading(differs, unknown=True, moves=moves)
    now, then = _podiums(results), _podiums(trial)
    upsets = [
        Upset(division_label(track.rules, division), now[division], then[division])
        for division in now
        if now[division] != then[division]
    ]
    return Reading(differs, upsets=upsets, moves=moves)


def _podiums(results: TrackResults) -> dict[str | None, Podium]:
    podiums: dict[str | None, Podium] = {}
    for result in results.teams:
        podium = podiums.setdefault(result.team["division"], [])
        if result.row.rank and result.row.rank <= PODIUM_RANKS:
            podium.append((result.row.rank, result.team["name"]))
    return podiums
