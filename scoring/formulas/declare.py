"""How a rulebook in Python declares its lines as formulas. `docs/rule-files.md` has the language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn

from scoring.exact import Exact
from scoring.fields import Field
from scoring.formulas._book import Formulas
from scoring.formulas._names import Level, RuleFault
from scoring.formulas._scope import Peers, Scope
from scoring.formulas._trace import Lacking
from scoring.formulas._values import Figure, Value
from scoring.formulas._working import exact_working
from scoring.lines import Line
from scoring.rulebook import Rulebook, TieBreak
from scoring.run import Run
from scoring.text import Text
from scoring.working import Term, num

__all__ = ["Figure", "RuleFault", "Value", "line", "rulebook", "term", "tie", "total"]


def line(
    key: str,
    label: Text,
    clause: Text,
    formula: str,
    most: Exact | None = None,
    *,
    shows: Sequence[Field[Any]] = (),
    part_of: str | None = None,
    signed: bool = False,
    decimals: int = 2,
) -> Line:
    """The sheet prints beside it the fields that the formula reads, and those that it `shows` besides."""
    return Line(key, label, clause, Text.of(formula), most, shows, part_of, signed, decimals, formula)


def total(formula: str, clause: Text, most: Exact | None = None, *, decimals: int = 2) -> Line:
    """The total, which is neither capped nor floored."""
    return line("total", Text("Total", "总分"), clause, formula, most, signed=True, decimals=decimals)


def tie(formula: str, label: Text | None = None) -> TieBreak:
    """The larger wins."""
    return TieBreak(formula, label or Text.of(""), _unbound, formula)


def rulebook(**fields: Any) -> Rulebook:
    """Takes the fields of `Rulebook` but `score`, which its formulas give. Raises `RuleFault` for a faulty one."""
    return Formulas(Rulebook(**fields, score=_unbound), {}).rulebook


def term(formula: str | Line, run: Run, names: Rulebook | Iterable[Field[Any] | Value]) -> Term:
    """A formula on one run alone, neither floored nor rounded, for arithmetic in Python."""
    listed: Any = (*names.inputs, *names.measures, *names.values) if isinstance(names, Rulebook) else names
    level = Level("lines", {each.name: each if isinstance(each, Value) else [each] for each in listed}, {})
    compiled = level.number((formula.expression or "") if isinstance(formula, Line) else formula)
    try:
        trace = compiled.work(Scope(run, Peers()))
    except Lacking as lacking:
        return num(0).because(lacking.why)
    working = exact_working(trace, 2)
    return Term(Fraction(trace.value), working.expression, working.binding, working.steps, working.note)


def _unbound(*_: object) -> NoReturn:
    raise TypeError("a formula is worked out only as part of a rulebook")
