"""A synthetic event's tracks and teams."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from tracks.samples import counted, evacuation, fish, survey, tillage
from tracks.samples.sample import Dice, Performance, Sample

SEED = 1
MEMBERS = [f"队员{stem}" for stem in "甲乙丙丁戊"]

_NAMES = [f"合成{colour}{thing}队" for colour, thing in product("青金银赤碧紫丹翠橙蓝", "禾穗犁雁鲤松帆")]
_SCHOOLS = ("农业大学", "理工学院", "职业技术学院")


class Fate(Enum):
    FINISHES = auto()
    TIES = auto()
    """Does exactly as the team before it."""
    BREAKS_DOWN = auto()
    IS_DISQUALIFIED = auto()
    WITHDRAWS = auto()


_STATUSES = {Fate.BREAKS_DOWN: "dnf", Fate.IS_DISQUALIFIED: "dsq"}


@dataclass(frozen=True)
class Entrant:
    """`place` is its place in the running order, from 0."""

    place: int
    name: str
    organisation: str
    division: str | None
    fate: Fate

    @property
    def status(self) -> str:
        return _STATUSES.get(self.fate, "finished")


@dataclass(frozen=True)
class Contest:
    """One track. `morning` teams have run when the demo starts; if that is all of them, the track is final."""

    rulebook: str
    sample: Sample
    teams: int
    morning: int
    divisions: Sequence[str | None] = (None,)
    fates: Mapping[int, Fate] = field(default_factory=dict)

    @property
    def entrants(self) -> list[Entrant]:
        return [entrant for contest, entrant in _everybody() if contest is self]

    def perform(self, entrant: Entrant, folder: Path, lots: Mapping[str, Any], seed: int = SEED) -> Performance:
        """Skills are spread evenly over a track's teams, in an order that follows from `seed`."""
        place = entrant.place - (entrant.fate is Fate.TIES)
        standing = Random(f"{seed} {self.rulebook}").sample(range(self.teams), self.teams)[place]
        dice = Dice(f"{seed} {self.rulebook} {place}", skill=0.95 - 0.6 * standing / (self.teams - 1))
        return self.sample.perform(dice, folder, lots)


# The slowest to measure come first, so that the workers start on them while the rest is set up.
PROGRAMME = (
    Contest("uav-survey", survey.UavSurvey(SEED), 6, 6),
    Contest("tillage-pattern", tillage.TillagePattern(SEED), 6, 3),
    Contest("tillage-draft", tillage.TillageDraft(SEED), 6, 6, fates={4: Fate.WITHDRAWS}),
    Contest("fish-survey", fish.FishSurvey(SEED), 6, 3),
    Contest("tomato-picking", counted.TomatoPicking(SEED), 7, 7, fates={2: Fate.TIES, 5: Fate.IS_DISQUALIFIED}),
    Contest("laser-weeding", counted.LaserWeeding(SEED), 7, 3, fates={5: Fate.BREAKS_DOWN}),
    Contest("poultry-inspection", counted.PoultryInspection(SEED), 7, 3),
    Contest("drone-formation", counted.DroneFormation(SEED), 10, 5, ("youth", "junior", "adult")),
    Contest("evac-search", evacuation.EvacSearch(SEED), 5, 5),
    Contest("evac-life-support", evacuation.EvacLifeSupport(SEED), 5, 2),
    Contest("evac-elite", evacuation.EvacElite(SEED), 5, 2),
)


def _everybody() -> Iterator[tuple[Contest, Entrant]]:
    names = iter(Random(SEED).sample(_NAMES, len(_NAMES)))
    for number, contest in enumerate(PROGRAMME):
        for place in range(contest.teams):
            division = contest.divisions[place % len(contest.divisions)]
            school = "航模俱乐部" if division else _SCHOOLS[(number + place) % len(_SCHOOLS)]
            organisation = f"虚构第{'一二三四五六七八九十'[(3 * number + place) % 10]}{school}"
            yield contest, Entrant(place, next(names), organisation, division, contest.fates.get(place, Fate.FINISHES))
