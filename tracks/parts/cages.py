"""The cages of the poultry track: their names, the secret layout of each run, and what a robot found in them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from random import Random

from scoring.compounds import ListOf, MapOf
from scoring.fields import Control, Input
from scoring.findings import Finding
from scoring.kinds import Count, Json, Kind, not_a, typed
from scoring.run import Run
from scoring.text import Text

TIERS = range(1, 4)
POSITIONS = range(1, 41)
DEAD_HENS_OF_A_TIER = (1, 1, 1, 1, 2)
BARREN_CAGES_OF_A_TIER = 3
HENS_IN_A_CAGE = 9

_CAGE = re.compile(r"第?([0-9]{1,2})\s*(?:[-‐–—]|层)\s*第?([0-9]{1,2})号?")


def cage_name(tier: int, position: int) -> str:
    return f"{tier}-{position:02d}"


def in_tier(tier: int, cages: Collection[str]) -> list[str]:
    return [cage for cage in cages if cage.startswith(f"{tier}-")]


@dataclass(frozen=True)
class Cage(Kind[str]):
    """`1-09`: tier, then position. `1-9`, full-width forms and `1层9号` are the same cage."""

    def parse(self, raw: object) -> str:
        found = _CAGE.fullmatch(typed(raw))
        if not found or int(found[1]) not in TIERS or int(found[2]) not in POSITIONS:
            raise not_a(raw, self)
        return cage_name(int(found[1]), int(found[2]))

    def dump(self, value: str) -> Json:
        return value

    def describe(self) -> dict[str, Json]:
        return {"type": "cage", "tiers": len(TIERS), "positions": len(POSITIONS)}

    def schema(self) -> dict[str, Json]:
        return {"type": "string", "pattern": "^[1-3]-(0?[1-9]|[1-3][0-9]|40)$", "example": "1-09"}

    def expects(self) -> Text:
        return Text("a cage from 1-01 to 3-40 (tier-position)", "笼位 1-01～3-40（层-位）")


_ALL = len(TIERS) * len(POSITIONS)

DEAD_LAYOUT = Input(
    "dead_layout",
    Text("Cages with dead hens", "死鸡笼位布置"),
    MapOf(Cage(), Count(least=1, most=max(DEAD_HENS_OF_A_TIER)), most=_ALL),
    hint=Text("Each tier has 4 cages with one dead hen and 1 with two.", "每层 4 个笼位各 1 只死鸡，1 个笼位 2 只。"),
    confidential=True,
    control=Control.RACK,
)
BARREN_LAYOUT = Input(
    "barren_layout",
    Text("Cages with a non-laying hen", "绝产鸡笼位布置"),
    ListOf(Cage(), most=_ALL, unique=True),
    hint=Text("Each tier has 3, none of them with a dead hen.", "每层 3 个，不与死鸡笼位重合。"),
    confidential=True,
    control=Control.RACK,
)
_VERIFIED = Text("Only those that were identified, marked and verified.", "只录入已识别、已标记且经核验的笼位。")
DEAD_MARKED = Input(
    "dead_marked",
    Text("Dead hens marked", "已标记的死鸡"),
    MapOf(Cage(), Count(most=HENS_IN_A_CAGE), most=_ALL),
    hint=_VERIFIED,
    control=Control.RACK,
)
BARREN_MARKED = Input(
    "barren_marked",
    Text("Non-laying hens marked", "已标记的绝产鸡"),
    ListOf(Cage(), most=_ALL),
    hint=_VERIFIED,
    control=Control.RACK,
)


@dataclass(frozen=True)
class Search:
    """The hens of one sort, by cage: those that were there, and those that the robot marked."""

    present: Mapping[str, int]
    marked: Mapping[str, int]

    def found(self, cage: str) -> int:
        return min(self.present.get(cage, 0), self.marked.get(cage, 0))

    def missed(self, cage: str) -> int:
        return self.present.get(cage, 0) - self.found(cage)

    def false(self, cage: str) -> int:
        return self.marked.get(cage, 0) - self.found(cage)


def dead_hens(run: Run) -> Search:
    return Search(run[DEAD_LAYOUT], run[DEAD_MARKED])


def barren_hens(run: Run) -> Search:
    return Search(dict.fromkeys(run[BARREN_LAYOUT], 1), dict.fromkeys(run[BARREN_MARKED], 1))


def fresh_layout(chance: Random) -> dict[str, Json]:
    """The two layout inputs for a new run, by name. For a real run, pass a `random.SystemRandom`."""
    dead: dict[str, int] = {}
    barren: list[str] = []
    for tier in TIERS:
        positions = chance.sample(POSITIONS, len(DEAD_HENS_OF_A_TIER) + BARREN_CAGES_OF_A_TIER)
        cages = [cage_name(tier, position) for position in positions]
        barren += cages[:BARREN_CAGES_OF_A_TIER]
        dead |= zip(cages[BARREN_CAGES_OF_A_TIER:], DEAD_HENS_OF_A_TIER, strict=True)
    return {DEAD_LAYOUT.name: dict(sorted(dead.items())), BARREN_LAYOUT.name: sorted(barren)}


def check_layout(run: Run) -> Iterator[Finding]:
    dead, barren = run[DEAD_LAYOUT], run[BARREN_LAYOUT]
    for tier in TIERS:
        hens = sorted(dead[cage] for cage in in_tier(tier, dead))
        if tuple(hens) != DEAD_HENS_OF_A_TIER:
            message = Text(
                "Tier {tier} needs 4 cages with one dead hen and 1 with two, but has {ones} and {twos}. "
                "Correct the layout.",
                "第 {tier} 层应有 4 个单只死鸡笼位和 1 个两只死鸡笼位，现为 {ones} 个和 {twos} 个。请更正布置。",
            ).format(tier=tier, ones=hens.count(1), twos=hens.count(2))
            yield Finding("impossible", message, DEAD_LAYOUT.name)
        if (count := len(in_tier(tier, barren))) != BARREN_CAGES_OF_A_TIER:
            message = Text(
                "Tier {tier} needs 3 cages with a non-laying hen, but has {count}. Correct the layout.",
                "第 {tier} 层应有 3 个绝产鸡笼位，现为 {count} 个。请更正布置。",
            ).format(tier=tier, count=count)
            yield Finding("impossible", message, BARREN_LAYOUT.name)
    for cage in sorted(dead.keys() & barren):
        message = Text(
            "Cage {cage} has both a dead and a non-laying hen. Correct the layout.",
            "笼位 {cage} 同时布置了死鸡和绝产鸡。请更正布置。",
        )
        yield Finding("impossible", message.format(cage=cage), BARREN_LAYOUT.name)
