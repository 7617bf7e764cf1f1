"""A synthetic event's tracks and teams."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from tracks.samples import counted, evacuation, fish, survey, tillage
from tracks.samples.sample import Dice, Performance, Sample

SEED = 1
MEMBERS = [f"队员{stem}" for stem in "甲乙丙丁戊"]

_ADVISERS = [f"教师{stem}" for stem in "甲乙"]
_NAMES = [f"合成{colour}{thing}队" for colour, thing in product("青金银赤碧紫丹翠橙蓝", "禾穗犁雁鲤松帆")]
_SCHOOLS = ("农业大学", "理工学院", "职业技术学院")
_OVERRUNS = {
    "extends": "laser-weeding",
    "inputs": {"overruns": {"label": {"zh": "越界次数", "en": "Overruns"}, "kind": "tally"}},
    "lines": {"D": {"label": {"zh": "越界扣分", "en": "Overrun penalty"}, "formula": "-2 * overruns", "signed": True}},
    "total": "50% * A + 50% * B + C + D",
}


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
    """`place` is its place in the running order, from 0. `number` is the team's, on every track that it enters."""

    place: int
    name: str
    organisation: str
    division: str | None
    fate: Fate
    number: str = ""
    members: Sequence[str] = ()
    advisers: Sequence[str] = ()

    @property
    def status(self) -> str:
        return _STATUSES.get(self.fate, "finished")


@dataclass(frozen=True)
class Contest:
    """One track. `morning` teams have run when the demo starts; if that is all of them, the track is final.

    One that is `left_open` is not finalised even then. `teams_of` names the rulebook of an earlier track that has the
    same teams, and `amendment` is a rule file.
    """

    rulebook: str
    sample: Sample
    teams: int
    morning: int
    divisions: Sequence[str | None] = (None,)
    fates: Mapping[int, Fate] = field(default_factory=dict)
    left_open: bool = False
    teams_of: str | None = None
    amendment: Mapping[str, Any] | None = None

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
    Contest("laser-weeding", counted.LaserWeeding(SEED), 7, 3, fates={5: Fate.BREAKS_DOWN}, amendment=_OVERRUNS),
    Contest("poultry-inspection", counted.PoultryInspection(SEED), 7, 3),
    Contest("drone-formation", counted.DroneFormation(SEED), 10, 5, ("youth", "junior", "adult")),
    Contest("evac-search", evacuation.EvacSearch(SEED), 5, 5),
    Contest("evac-life-support", evacuation.EvacLifeSupport(SEED), 5, 5, left_open=True, teams_of="evac-search"),
    Contest("evac-elite", evacuation.EvacElite(SEED), 5, 2, teams_of="evac-search"),
)


def _everybody() -> Iterator[tuple[Contest, Entrant]]:
    names = enumerate(Random(SEED).sample(_NAMES, len(_NAMES)), 1)
    entered: dict[str, list[Entrant]] = {}
    for index, contest in enumerate(PROGRAMME):
        if contest.teams_of:
            entrants = entered[contest.teams_of]
        else:
            entrants = [_entrant(contest, index, place, *next(names)) for place in range(contest.teams)]
        entered[contest.rulebook] = entrants
        yield from ((contest, replace(each, fate=contest.fates.get(each.place, Fate.FINISHES))) for each in entrants)


def _entrant(contest: Contest, index: int, place: int, number: int, name: str) -> Entrant:
    """Nine schools share the tracks, so that they have overall standings. Only clubs enter a track with divisions."""
    division = contest.divisions[place % len(contest.divisions)]
    ordinal, kind = divmod((4 * index + place) % 9, len(_SCHOOLS))
    organisation = f"虚构第{'一二三'[ordinal]}{'航模俱乐部' if division else _SCHOOLS[kind]}"
    people = MEMBERS[: 3 + number % 2], _ADVISERS[: 1 + number % 2]
    return Entrant(place, name, organisation, division, Fate.FINISHES, f"T{number:02}", *people)
