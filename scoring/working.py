"""Arithmetic that writes itself down.

A `Term` holds an exact value and the expression that gave it, so a sheet's working cannot drift from its points:
`100 - 5 * ceil(printed(4) - num("2.5"))` has the value 90 and is written `100 − 5 × ⌈4.00 − 2.5⌉`.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from scoring.exact import Exact, decimals, fixed, half_up, plain
from scoring.text import Text

SUM, PRODUCT, ATOM = range(3)


@dataclass(frozen=True, slots=True)
class Step:
    """A named figure that a working uses. `from_pool` marks one that other teams' runs decide."""

    symbol: str
    written: str
    label: Text | None = None
    from_pool: bool = False


@dataclass(frozen=True, slots=True)
class Term:
    value: Fraction
    written: str
    binding: int = ATOM
    steps: tuple[Step, ...] = ()
    note: Text | None = None

    def __add__(self, other: Operand) -> Term:
        return _combine(self, "+", other)

    def __radd__(self, other: Exact) -> Term:
        return _combine(other, "+", self)

    def __sub__(self, other: Operand) -> Term:
        return _combine(self, "−", other)

    def __rsub__(self, other: Exact) -> Term:
        return _combine(other, "−", self)

    def __mul__(self, other: Operand) -> Term:
        return _combine(self, "×", other)

    def __rmul__(self, other: Exact) -> Term:
        return _combine(other, "×", self)

    def __truediv__(self, other: Operand) -> Term:
        return _combine(self, "÷", other)

    def __rtruediv__(self, other: Exact) -> Term:
        return _combine(other, "÷", self)

    def __abs__(self) -> Term:
        return Term(abs(self.value), f"|{self.written}|", ATOM, self.steps)

    def named(self, symbol: str, label: Text | None = None, *, from_pool: bool = False) -> Term:
        """Works this term out as a step of its own (`h = 319 ÷ 20 = 15.95`) and goes on with its exact value."""
        bare = num(self.value)
        written = self.equation()
        if decimals(self.value) is None:
            written += f" ≈ {signed(fixed(self.value, 4))}"
        if self.binding == ATOM and self.written == signed(fixed(self.value)):
            bare, written = self, self.written
        return replace(bare, steps=(*self.steps, Step(symbol, written, label, from_pool)))

    def because(self, note: Text) -> Term:
        """This term with the reason that a line made of it alone will print."""
        return Term(self.value, self.written, self.binding, self.steps, note)

    def equation(self) -> str:
        result = signed(plain(self.value))
        return result if self.written == result else f"{self.written} = {result}"


Operand = Term | Fraction | int


def signed(number: str) -> str:
    """A number with the typographic minus that workings use."""
    return number.replace("-", "−")


def num(value: Operand | str) -> Term:
    """An exact number as a term. Write decimals as strings: `num("2.5")`."""
    if isinstance(value, Term):
        return value
    if isinstance(value, float):
        raise TypeError("a binary float cannot enter a score; use a string or scoring.exact.from_float")
    exact = Fraction(value)
    # A fraction binds loosest, so that it always stands in brackets beside × and ÷.
    return Term(exact, signed(plain(exact)), SUM if decimals(exact) is None else ATOM)


def printed(value: Exact) -> Term:
    """A measure or a score line, as the sheet prints it: with two decimals."""
    return Term(half_up(value), signed(fixed(value)))


def percent(share: int) -> Term:
    return Term(Fraction(share, 100), f"{share}%")


def ceil(term: Operand) -> Term:
    term = num(term)
    return Term(Fraction(math.ceil(term.value)), f"⌈{term.written}⌉", ATOM, term.steps)


def floor(term: Operand) -> Term:
    term = num(term)
    return Term(Fraction(math.floor(term.value)), f"⌊{term.written}⌋", ATOM, term.steps)


def largest(*terms: Operand) -> Term:
    return _choose(max, terms)


def smallest(*terms: Operand) -> Term:
    return _choose(min, terms)


def at_least(bound: Exact, term: Operand) -> Term:
    """`term`, with `max(bound, …)` written around it only where the bound bites."""
    return num(term) if num(term).value >= bound else largest(bound, term)


def total(terms: Iterable[Operand]) -> Term:
    """The sum, written out; 0 for no terms."""
    listed = [num(term) for term in terms]
    return reduce(operator.add, listed) if listed else num(0)


def weighted(*parts: tuple[int, Operand]) -> Term:
    """`40% × S1 + 20% × S2 + …` from pairs of a percentage and a term."""
    return total(percent(share) * term for share, term in parts)


_OPERATIONS: dict[str, tuple[Callable[[Fraction, Fraction], Fraction], int]] = {
    "+": (operator.add, SUM),
    "−": (operator.sub, SUM),
    "×": (operator.mul, PRODUCT),
    "÷": (operator.truediv, PRODUCT),
}


def _combine(left: Operand, sign: str, right: Operand) -> Term:
    left, right = num(left), num(right)
    operation, binding = _OPERATIONS[sign]
    first = left.written if left.binding >= binding else f"({left.written})"
    second = right.written if right.binding > binding and right.written[0] != "−" else f"({right.written})"
    return Term(operation(left.value, right.value), f"{first} {sign} {second}", binding, _steps((left, right)))


def _choose(choice: Callable[[Iterable[Fraction]], Fraction], operands: Iterable[Operand]) -> Term:
    terms = [num(operand) for operand in operands]
    written = f"{choice.__name__}({', '.join(term.written for term in terms)})"
    return Term(choice(term.value for term in terms), written, ATOM, _steps(terms))


def _steps(terms: Iterable[Term]) -> tuple[Step, ...]:
    return tuple(dict.fromkeys(step for term in terms for step in term.steps))
