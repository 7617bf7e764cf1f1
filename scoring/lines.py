"""Score lines: the one place where points are bounded and rounded."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from scoring.exact import Exact, fixed, half_up
from scoring.fields import Field
from scoring.findings import Finding
from scoring.text import Text
from scoring.working import Operand, Step, Term, at_least, num, signed


@dataclass(frozen=True, eq=False)
class Line:
    """One line of a sheet.

    `most` is the best it can be; None where the rules set no ceiling. Only a `signed` line can fall below 0.
    `part_of` names the line that this one feeds; without it the line feeds the total. `uses` is printed beside it.
    A line of `scoring.formulas` has its `expression`, from which `formula`, `uses` and `compares` are derived.
    """

    key: str
    label: Text
    clause: Text
    formula: Text
    most: Exact | None
    uses: Sequence[Field[Any]] = ()
    part_of: str | None = None
    signed: bool = False
    decimals: int = 2
    expression: str | None = None
    compares: bool = False

    @property
    def symbol(self) -> str:
        """Its key if that is a symbol of the rules, such as `S2`. Empty for a name such as `low_flight`."""
        return self.key if re.fullmatch(r"[A-Z][a-z]{0,3}\d{0,3}", self.key) else ""

    def of(self, term: Operand, note: Text | None = None) -> Points:
        """The points for `term`. `note` gives the reason where the arithmetic alone does not."""
        exact = num(term) if self.signed else at_least(0, term)
        value = half_up(exact.value, self.decimals)
        shown = signed(fixed(value, self.decimals))
        if exact.written in (shown, num(value).written):
            working = shown
        else:
            working = f"{exact.written} {'=' if value == exact.value else '≈'} {shown}"
        return Points(value, shown, line=self, working=working, sub_steps=exact.steps, reason=note or exact.note)


@dataclass(frozen=True, slots=True, kw_only=True)
class Points(Term):
    """A line's result. As a term it is the printed value, so later lines agree with a notary's calculator."""

    line: Line
    working: str
    sub_steps: tuple[Step, ...]
    reason: Text | None

    @property
    def fixed(self) -> str:
        """With the line's decimals and a plain minus, as JSON and spreadsheets have it."""
        return fixed(self.value, self.line.decimals)


class Unscorable(ArithmeticError):
    """A line has no value for a run. If the line `compares` teams, another team's fault may be the cause."""

    def __init__(self, finding: Finding, compares: bool) -> None:
        super().__init__(finding.message.en)
        self.finding, self.compares = finding, compares


@dataclass(frozen=True)
class RoundSheet:
    """The `each_run` lines of one of a team's several runs. The total rests on none that is `dropped`."""

    lines: Sequence[Points]
    dropped: bool = False


@dataclass(frozen=True)
class Sheet:
    """What a rulebook's `score` returns: every declared line, the total, and any warnings.

    With several runs, `rounds` has None for each that does not count. `ties` are the values of tie-break formulas.
    """

    lines: Sequence[Points]
    total: Points
    warnings: Sequence[Finding] = ()
    rounds: Sequence[RoundSheet | None] = ()
    ties: Sequence[Fraction] = ()

    def __getitem__(self, line: Line) -> Fraction:
        # A template tries `sheet["total"]` before `sheet.total`, and needs a KeyError to go on.
        return {points.line.key: points.value for points in self.lines}[getattr(line, "key", "")]


def total_line(formula: str, clause: Text, most: Exact | None = None) -> Line:
    """The total, which is neither capped nor floored."""
    return Line("total", Text("Total", "总分"), clause, Text.of(formula), most, signed=True)
