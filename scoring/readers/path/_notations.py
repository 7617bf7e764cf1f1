"""The ways in which receivers and autopilots write degrees as one number."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from scoring.reading import VALUE_WORDS
from scoring.site import Floats
from scoring.text import Text

DEGREES, METRES = "degrees", "metres"
ANYWHERE = (math.nan, math.nan)

_NEAR_DEGREES = 1
_NEAR_IN_ANOTHER_NOTATION = 0.05


@dataclass(frozen=True)
class Notation:
    """`to_degrees` gives NaN for what cannot be in this notation, such as 75 minutes."""

    label: Text
    to_degrees: Callable[[Floats], Floats]
    from_degrees: Callable[[float], float]


def _scaled(label: Text, per_degree: float) -> Notation:
    return Notation(label, lambda values: values / per_degree, lambda degrees: degrees * per_degree)


def _packed(label: Text, places: int, scale: int) -> Notation:
    """Degrees followed by `places` pairs of digits that count to 60, all divided by `scale`."""

    def to_degrees(values: Floats) -> Floats:
        rest, part = (np.abs(values) * scale).round(10), np.zeros_like(values)
        for _ in range(places):
            rest, last = np.divmod(rest, 100)
            part = np.where(last > 60, np.nan, (part + last) / 60)
        return np.asarray(np.copysign(rest + part, values))

    def from_degrees(degrees: float) -> float:
        whole, rest = divmod(abs(degrees), 1)
        for _ in range(places):
            last, rest = divmod(rest * 60, 1)
            whole = whole * 100 + last
        return math.copysign((whole + rest) / scale, degrees)

    return Notation(label, to_degrees, from_degrees)


NOTATIONS = {
    DEGREES: _scaled(VALUE_WORDS[DEGREES], 1),
    "ddmm.mm": _packed(Text("degrees and minutes (ddmm.mm)", "度分（ddmm.mm）"), 1, 1),
    "ddmmss.ss": _packed(Text("degrees, minutes and seconds (ddmmss.ss)", "度分秒（ddmmss.ss）"), 2, 1),
    "dd.mmss": _packed(Text("degrees, minutes and seconds (dd.mmss)", "度分秒（dd.mmss）"), 2, 10_000),
    "dd.mm": _packed(Text("degrees and minutes (dd.mmmm)", "度分（dd.mmmm）"), 1, 100),
    **{
        f"1e{power}": _scaled(Text("degrees × 10{n}", "度 × 10{n}").format(n=raised), 10**power)
        for power, raised in ((6, "⁶"), (7, "⁷"), (8, "⁸"), (9, "⁹"))
    },
    "radians": _scaled(VALUE_WORDS["radians"], math.pi / 180),
}


def is_near(a: float, b: float, site: tuple[float, float]) -> bool:
    """Whether two numbers, in either order and any notation, are a position about `site`, which may be `ANYWHERE`."""
    if math.isnan(site[0]):
        small, large = sorted((abs(a), abs(b)))
        return 1 < small <= 90 and large <= 180 and round(a, 4) != a and round(b, 4) != b
    # A counter passes through the site's latitude too.
    if (a % 1 == 0) != (b % 1 == 0):
        return False
    if min(math.dist((a, b), site), math.dist((b, a), site)) < _NEAR_DEGREES:
        return True
    return in_metres(a, b, site) or any(
        x0 <= x <= x1 and y0 <= y <= y1 for (x0, x1), (y0, y1) in _windows(site) for x, y in ((a, b), (b, a))
    )


def in_metres(a: float, b: float, site: tuple[float, float]) -> bool:
    """Roughly whether they lie about `site` in its UTM or Gauss-Krüger zone, with or without the zone's prefix."""
    if not 1e5 < min(a, b) <= max(a, b) < 1e8 or math.isnan(site[0]):
        return False
    longitude, latitude = site
    north = (111_133 * latitude - 16_039 * math.sin(math.radians(2 * latitude))) % 1e7
    meridians = (longitude // 6 * 6 + 3, round(longitude / 3) * 3)
    easts = [5e5 + (longitude - each) * 111_400 * math.cos(math.radians(latitude)) for each in meridians]
    return any(abs(y - north) < 2e4 and abs(x % 1e6 - east) < 1e4 for x, y in ((a, b), (b, a)) for east in easts)


@lru_cache(maxsize=8)
def _windows(site: tuple[float, float]) -> list[list[list[float]]]:
    reach = (-_NEAR_IN_ANOTHER_NOTATION, _NEAR_IN_ANOTHER_NOTATION)
    return [
        [sorted(notation.from_degrees(middle + way) for way in reach) for middle in site]
        for notation in NOTATIONS.values()
    ]
