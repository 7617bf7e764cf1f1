"""The figures that a name in a formula can stand for, apart from lines: inputs, measures and named values."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from scoring.choice import Choice
from scoring.compounds import ListOf, MapOf
from scoring.exact import Exact, fixed, half_up
from scoring.fields import TIME, Field, Input, Measure
from scoring.formulas._scope import ANY_LENGTH, Compiled, Scope
from scoring.formulas._trace import Lacking, Members, Trace, Undefined, noted, step
from scoring.kinds import Count, Flag, Kind, Number, Ratio
from scoring.run import Run, Status
from scoring.text import Text
from scoring.working import Term, signed


@dataclass(frozen=True)
class Figure:
    """What Python gives a formula: a number, with its `label` if it is one of a list, and a `note` for the sheet."""

    value: Exact | Term
    label: Text | None = None
    note: Text | None = None


@dataclass(frozen=True, eq=False)
class Value:
    """A name that formulas can use. It is never rounded, and the sheet shows it as a step.

    It has a `formula`, or else `get` gives it: a number, a `Term` or a `Figure`, a sequence of them if it `is_list`,
    or None if the run lacks it. `uses` are the fields that `get` reads.
    """

    name: str
    label: Text
    formula: str | None = None
    symbol: str = ""
    get: Callable[[Run], Any] | None = None
    is_list: bool = False
    uses: Sequence[Field[Any]] = ()


_AT_THE_LIMIT = Text(
    "The run was not finished or timed, so the limit stands for its time.", "未完赛且没有用时，按限时计。"
)


def is_untimed(run: Run) -> bool:
    return run.status is Status.DNF and TIME not in run


def timed(part: Compiled, scope: Scope) -> Any:
    """`part` worked out, with no limit standing in for a time: that is compared with nobody's."""
    if is_untimed(scope.run) and TIME in part.needs:
        raise Lacking(TIME.name, TIME.label)
    return part.work(scope)


def is_numeric(kind: Kind[Any]) -> bool:
    item = kind.item if isinstance(kind, ListOf | MapOf) else kind
    return isinstance(item, Number | Count | Flag | Choice)


def of_fields(fields: Sequence[Input[Any] | Measure[Any]]) -> Compiled:
    """The first of `fields` that the run has: a typed figure may stand in for the measure of its name."""
    kind, name, label = fields[0].kind, fields[0].name, fields[0].label
    readers = [(each, _reader(each.kind, is_measure=isinstance(each, Measure))) for each in fields]

    def work(scope: Scope) -> Any:
        for source, read in readers:
            if (value := scope.run.values.get(source)) is not None:
                return read(value)
        if fields[0] == TIME and is_untimed(scope.run) and scope.run.limit_s(0):
            return noted(Trace(scope.run.limit_s(0)), _AT_THE_LIMIT)
        raise Lacking(name, label)

    length = (
        (kind.length or ANY_LENGTH) if isinstance(kind, ListOf) else ANY_LENGTH if isinstance(kind, MapOf) else None
    )
    return Compiled(work, length, fields[-1:])


def of_python(value: Value) -> Compiled:
    def work(scope: Scope) -> Trace | Members:
        assert value.get is not None
        try:
            given = value.get(scope.run)
        except (ArithmeticError, LookupError):
            raise Undefined(Text("“{label}” has no value.", "“{label}”无法计算。").format(label=value.label)) from None
        if given is None:
            raise Lacking(value.name, value.label)
        if not value.is_list:
            return _trace(given)
        return Members([_trace(each) for each in given], [each.label for each in given if getattr(each, "label", None)])

    return Compiled(work, ANY_LENGTH if value.is_list else None, value.uses, notes_itself=True)


def as_steps(value: Value, given: Trace | Members) -> Trace | Members:
    """What has arithmetic of its own is worked out apart, under its label."""
    if isinstance(given, Trace):
        return step(given, value.symbol, value.label) if value.symbol or value.formula else given
    labels = [Text(": ", "：").join((value.label, each)) for each in given.labels] or [value.label] * len(given.traces)
    traces = [
        each if isinstance(each, Undefined) or each.op in ("number", "term") else step(each, value.symbol, label)
        for each, label in zip(given.traces, labels, strict=True)
    ]
    return Members(traces, given.labels, given.note)


def _trace(given: Any) -> Trace:
    if isinstance(given, Figure):
        return noted(_trace(given.value), given.note) if given.note else _trace(given.value)
    if isinstance(given, Term):
        trace = Trace(given.value, "term", (), given)
        return noted(trace, given.note) if given.note else trace
    return Trace(given if isinstance(given, Fraction) else int(given))


def _reader(kind: Kind[Any], *, is_measure: bool) -> Callable[[Any], Any]:
    if isinstance(kind, ListOf | MapOf):
        read, labels = _reader(kind.item, is_measure=is_measure), getattr(kind, "labels", ())
        return lambda listed: Members(
            [read(each) for each in (listed.values() if isinstance(listed, Mapping) else listed)], labels
        )
    if isinstance(kind, Choice):
        return lambda key: Trace(kind.options[key].value)
    if not isinstance(kind, Number):
        return lambda count: Trace(int(count))
    if is_measure and not isinstance(kind, Ratio):
        return lambda figure: Trace(half_up(figure), data=signed(fixed(figure)))
    return lambda figure: Trace(figure.numerator if figure.denominator == 1 else figure)
