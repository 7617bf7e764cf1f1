"""Exact values that remember how they came about. Nothing is written out until somebody asks for the working."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from scoring.exact import Exact, half_up
from scoring.text import Text

MOST_EXPONENT = 12
MOST_BITS = 20_000


class Trace:
    """By `op`, `data` holds:

    - number: how it is written, or None. `line`: that, the line's own trace, and its round.
    - `+` and `*`: the signs between the `parts`. `round`: how, and to how many decimals.
    - `step`: its symbol, label, and whether the pool decides it. `note`: a `Text`, or what makes one.
    - `test`: nothing. It is written as 1 or 0. `max`, `min`, `abs`, `neg`, `^`: nothing.
    """

    __slots__ = ("data", "op", "parts", "value")

    def __init__(self, value: Exact, op: str = "number", parts: Sequence[Trace] = (), data: Any = None) -> None:
        self.value, self.op, self.parts, self.data = value, op, parts, data


class Undefined(Exception):
    """A formula has no value for this run."""

    def __init__(self, why: Text) -> None:
        super().__init__(why.en)
        self.why = why


class Lacking(Undefined):
    """The run lacks a figure that it may lack."""

    def __init__(self, name: str, label: Text) -> None:
        super().__init__(Text("There is no figure for “{label}”.", "缺少“{label}”的数值。").format(label=label))
        self.name = name


class Members:
    """A list. A member with no value counts only once it is used, so that `if` can pass it over."""

    __slots__ = ("labels", "note", "traces")

    def __init__(
        self, traces: Sequence[Trace | Undefined], labels: Sequence[Text] = (), note: Callable[[], Text] | None = None
    ) -> None:
        self.traces, self.labels, self.note = traces, labels, note

    def whole(self) -> list[Trace]:
        return [defined(each) for each in self.traces]


ZERO, ONE = Trace(0), Trace(1)
_BY_ZERO = Text("It divides by zero.", "出现除以零。")
_TOO_LARGE = Text("A figure in it has too many digits.", "其中的数值位数过多。")
_EXPONENT = Text(
    "An exponent must be a whole number from −{most} to {most}.", "指数须为 −{most}～{most} 的整数。"
).format(most=MOST_EXPONENT)


def defined(member: Trace | Undefined) -> Trace:
    if isinstance(member, Undefined):
        raise member
    return member


def noted(trace: Trace, note: Text | Callable[[], Text]) -> Trace:
    return Trace(trace.value, "note", (trace,), note)


def step(trace: Trace, symbol: str, label: Text | Callable[[], Text] | None, *, from_pool: bool = False) -> Trace:
    return Trace(trace.value, "step", (trace,), (symbol, label, from_pool))


def test(holds: object, *parts: Trace) -> Trace:
    return Trace(1 if holds else 0, "test", parts)


def calculate(values: Sequence[Exact], signs: Iterable[str]) -> Exact:
    value = values[0]
    for sign, other in zip(signs, values[1:], strict=True):
        if sign == "+":
            value += other
        elif sign == "-":
            value -= other
        elif sign == "*":
            value *= other
        elif not other:
            raise Undefined(_BY_ZERO)
        else:
            value = Fraction(value, other) if type(value) is int and type(other) is int else value / other  # type: ignore[assignment]
        if value.numerator.bit_length() + value.denominator.bit_length() > MOST_BITS:
            raise Undefined(_TOO_LARGE)
    return value


def chain(op: str, signs: Sequence[str], *parts: Trace) -> Trace:
    return Trace(calculate([part.value for part in parts], signs), op, parts, signs)


def added(parts: Sequence[Trace]) -> Trace:
    return chain("+", "+" * (len(parts) - 1), *parts) if len(parts) > 1 else parts[0] if parts else ZERO


def raised(base: Exact, exponent: Exact) -> Exact:
    if exponent.denominator != 1 or abs(exponent.numerator) > MOST_EXPONENT:
        raise Undefined(_EXPONENT)
    if (base.numerator.bit_length() + base.denominator.bit_length()) * abs(exponent.numerator) > MOST_BITS:
        raise Undefined(_TOO_LARGE)
    if not base and exponent < 0:
        raise Undefined(_BY_ZERO)
    return Fraction(base) ** int(exponent)


def rounding(value: Exact, how: str, places: int) -> Exact:
    if how != "round":
        return math.ceil(value) if how == "ceil" else math.floor(value)
    return half_up(value, places) if places >= 0 else half_up(Fraction(value, 10**-places), 0) * 10**-places


def rounded(how: str, part: Trace, places: int = 0) -> Trace:
    value = rounding(part.value, how, places)
    return part if value == part.value else Trace(value, "round", (part,), (how, places))


def bounded(op: str, part: Trace, bound: Trace) -> Trace:
    """The bound is written only where it bites."""
    bites = part.value < bound.value if op == "max" else part.value > bound.value
    return Trace(bound.value, op, (part, bound)) if bites else part
