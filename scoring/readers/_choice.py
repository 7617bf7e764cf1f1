"""The one rule by which every reader chooses among columns: by what the words around a name say of each.

`actual_lon`, `Temp1` and `设定温度` all bear a name and qualify it. The rule knows nothing of tables or units.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import TypeVar

from scoring.readers.text import fold

K = TypeVar("K")

ACTUAL = "actual|act|measured|meas|real|current|curr?|now|pv|实际|实测|实时|当前"
INTENDED = (
    "target|tgt|tar|goal|set|setpoint|sp|sv|desired|des|ref|reference|cmd|command|plan|planned|planning|expected"
    "|目标|设定|设置|给定|期望|参考|规划|计划|预设"
)
_ABOUT_A_FIGURE = (
    "err|error|std|stddev|stdev|sd|sigma|dev|deviation|var|variance|cov|covariance|accuracy|uncertainty|delta|diff"
    "|offset|bias|rate|units?|status|flag|valid|alarm|limit|threshold|range|conf|confidence|clipping|px|pixels?"
    "|误差|偏差|偏移|方差|标准差|精度|差值|变化|单位|状态|报警|[上下]限|阈值|量程|置信度?|像素"
)
_WORD_EDGE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)|[\W_]+")


class Standing(IntEnum):
    """How plainly a heading names what is wanted, from a set point or an error (`OTHER`) up to `actual_lon`."""

    OTHER = 0
    WEAK = 1
    VAGUE = 2
    ASIDE = 3
    LIKELY = 4
    NAMED = 5
    PREFERRED = 6


_RIVALS_FROM = {Standing.NAMED: Standing.LIKELY, Standing.LIKELY: Standing.VAGUE, Standing.ASIDE: Standing.VAGUE}


def is_rival(standing: Standing, best: Standing) -> bool:
    """`lon2` is a rival of `lon`, and `环境温度` of `探头温度`, though not of `温度`."""
    return standing >= _RIVALS_FROM.get(best, best) and standing is not Standing.OTHER


def contenders(standings: Mapping[K, Standing]) -> list[K]:
    """The choice is plain if this is one. If it is none or several, a person must say."""
    best = max(standings.values(), default=Standing.OTHER)
    return [each for each, standing in standings.items() if is_rival(standing, best)]


def words_of(heading: str) -> str:
    """`curLon_2` as `cur lon 2`."""
    return " ".join(_WORD_EDGE.sub(" ", fold(heading)).lower().split())


def has_word(words: str, pattern: str) -> bool:
    return bool(pattern and re.search(f"(?<![a-z])(?:{pattern})(?![a-z])", words))


@dataclass(frozen=True)
class Wording:
    """Patterns of whole words. A heading that holds each of `stems` is a candidate, and its other words rank it.

    An `aside` counts if nothing plainer does, an `other` never. `weak` candidates yield to any listed name.
    """

    stems: tuple[str, ...] = ()
    preferred: str = ""
    aside: str = ""
    other: str = ""
    weak: bool = False

    @cached_property
    def _stems(self) -> list[re.Pattern[str]]:
        joined = "|".join(filter(None, (self.preferred, self.aside, self.other, ACTUAL, INTENDED, "gps|gnss|rtk|air")))
        return [re.compile(f"(?<![a-z])({joined})?(?:{stem})({joined})?(?![a-z])") for stem in self.stems]

    def qualifiers(self, words: str, *, by_unit: bool = False) -> str | None:
        """`words` less the stems; None if one is missing. With `by_unit`, a unit has vouched for the first."""
        for at, stem in enumerate(self._stems):
            words, count = stem.subn(r" \1 \2 ", words)
            if not count and (at or not by_unit):
                return None
        return " ".join(words.split())

    def standing(self, qualifiers: str, otherwise: Standing) -> Standing:
        if has_word(qualifiers, self.other) or has_word(qualifiers, _ABOUT_A_FIGURE):
            return Standing.OTHER
        if has_word(qualifiers, self.aside):
            return min(Standing.ASIDE, otherwise)
        return Standing.PREFERRED if has_word(qualifiers, self.preferred) else otherwise
