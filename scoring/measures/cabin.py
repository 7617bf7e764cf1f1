"""What a cabin's sensor logs say about the time that the casualty was aboard."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from scoring.exact import from_float

Readings = Sequence[tuple[Fraction, ...]]


@dataclass(frozen=True)
class Stay:
    """The part of a log from `start` to `end`, in seconds. `times` ascend."""

    times: Sequence[Fraction]
    readings: Readings
    start: Fraction
    end: Fraction

    @classmethod
    def within(cls, times: Sequence[Fraction], readings: Readings, aboard: Sequence[Fraction] | None) -> "Stay":
        """Time before the first reading or after the last is unknown, and counts neither way."""
        start, end = aboard or (times[0], times[-1])
        return cls(times, readings, max(start, times[0]), min(end, times[-1]))

    @property
    def taken(self) -> range:
        """The readings that were taken during the stay, its ends included."""
        return range(bisect_left(self.times, self.start), bisect_right(self.times, self.end))

    def holds(self) -> list[tuple[Fraction, Fraction, Fraction]]:
        """From when to when each value held. The last reading before the stay holds into it."""
        first, last = bisect_right(self.times, self.start), bisect_left(self.times, self.end)
        edges = [self.start, *self.times[first:last], self.end]
        return [(since, until, self.readings[at][0]) for at, (since, until) in enumerate(pairwise(edges), first - 1)]

    def seconds_between(self, low: int, high: int) -> Fraction:
        return sum((until - since for since, until, value in self.holds() if low <= value <= high), Fraction(0))

    def energy_mean_db(self) -> Fraction:
        energies = [10 ** (float(self.readings[at][0]) / 10) for at in self.taken]
        return from_float(10 * math.log10(math.fsum(energies) / len(energies)))

    def peak(self) -> tuple[int, Fraction]:
        """The index and the size of the largest reading."""
        at = max(self.taken, key=lambda at: size(self.readings[at]))
        return at, from_float(size(self.readings[at]))


def size(reading: tuple[Fraction, ...]) -> float:
    """The absolute value, or the vector's length for three axes."""
    return math.hypot(*reading)
