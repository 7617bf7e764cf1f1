"""Exact numbers: how they are rounded and printed. Binary floats enter only through `from_float`."""

import math
from fractions import Fraction

Exact = Fraction | int


def half_up(value: Exact, places: int = 2) -> Fraction:
    """Rounds as a calculator does: a half goes away from zero."""
    return Fraction(_in_units(value, places), 10**places)


def _in_units(value: Exact, places: int) -> int:
    """In units of the last place. Whole numbers only, since every save prints thousands of these."""
    numerator, denominator = value.numerator, value.denominator
    rounded: int = (2 * abs(numerator) * 10**places + denominator) // (2 * denominator)
    return rounded if numerator >= 0 else -rounded


def from_float(value: float) -> Fraction:
    """A figure from geometry, an image or a log, rounded half up to 0.01 before any rule sees it."""
    if not math.isfinite(value):
        raise ValueError(f"a measure must be finite, not {value}")
    # Nine places first, so that a true 97.995 held as 97.99499999999999 still goes up.
    return half_up(Fraction(f"{value:.9f}"))


def fixed(value: Exact, places: int = 2) -> str:
    """`value` with exactly `places` decimals."""
    scaled = _in_units(value, places)
    whole, part = divmod(abs(scaled), 10**places)
    return f"{'-' if scaled < 0 else ''}{whole}" + (f".{part:0{places}d}" if places else "")


def decimals(value: Exact) -> int | None:
    """How many decimals write `value` exactly; None if they never end."""
    rest, counts = value.denominator, []
    for prime in (2, 5):
        count = 0
        while rest % prime == 0:
            rest, count = rest // prime, count + 1
        counts.append(count)
    return max(counts) if rest == 1 else None


def plain(value: Exact) -> str:
    """The shortest exact form: `12`, `2.5` or `160/61`. `Fraction` reads it back."""
    places = decimals(value)
    return str(value) if places is None else fixed(value, places)
