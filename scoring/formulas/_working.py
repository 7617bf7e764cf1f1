"""Writes a trace out so that a pocket calculator, given the printed figures, reaches the printed points."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from scoring.exact import Exact, decimals, fixed, half_up, plain
from scoring.formulas._trace import Trace, Undefined, calculate, raised, rounding
from scoring.text import SENTENCES, Text
from scoring.working import ATOM, PRODUCT, SUM, Step, signed

_PLACES_TRIED = (4, 5, 6, 8, 10, 12)
_SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷"}
_ROUNDED = {
    "ceil": Text("rounded up", "向上取整"),
    "floor": Text("rounded down", "向下取整"),
    "round": Text("rounded", "四舍五入"),
}


@dataclass(frozen=True)
class Working:
    equation: str
    steps: tuple[Step, ...]
    note: Text | None
    expression: str
    binding: int


@dataclass(frozen=True, slots=True)
class _Written:
    """`value` is what a calculator gives for `text`."""

    text: str
    value: Exact
    binding: int = ATOM

    def within(self, binding: int, *, may_be_negative: bool = False) -> str:
        is_safe = self.binding >= binding and (may_be_negative or self.text[0] != "−")
        return self.text if is_safe else f"({self.text})"


def working_of(trace: Trace, places: int) -> Working:
    """With as few decimals as reach the points. Where none do, a figure that never ends is written as a division."""
    points = half_up(trace.value, places)
    for shown in (count for count in _PLACES_TRIED if count > places):
        writer = _Writer(shown)
        try:
            written = writer.write(trace)
        except Undefined:
            continue
        if half_up(written.value, places) == points:
            return writer.working(written, points, places)
    return exact_working(trace, places)


def exact_working(trace: Trace, places: int) -> Working:
    writer = _Writer(None)
    return writer.working(writer.write(trace), half_up(trace.value, places), places)


class _Writer:
    def __init__(self, places: int | None) -> None:
        self._places = places
        self._steps: list[Step] = []
        self._notes: list[Text] = []
        self._done: dict[int, _Written] = {}

    def working(self, written: _Written, points: Exact, places: int) -> Working:
        result = signed(fixed(points, places))
        is_bare = written.text in (result, signed(plain(points)))
        equation = result if is_bare else f"{written.text} {'=' if written.value == points else '≈'} {result}"
        note = SENTENCES.join(dict.fromkeys(self._notes)) if self._notes else None
        return Working(equation, tuple(dict.fromkeys(self._steps)), note, written.text, written.binding)

    def write(self, trace: Trace) -> _Written:
        if id(trace) not in self._done:
            self._done[id(trace)] = self._written(trace)
        return self._done[id(trace)]

    def _written(self, trace: Trace) -> _Written:
        op, data = trace.op, trace.data
        if op in ("number", "line"):
            text = data[0] if op == "line" else data
            return _Written(text, trace.value) if text else self._number(trace.value, least=6)
        parts = [self.write(part) for part in trace.parts]
        if op in ("+", "*"):
            binding = SUM if op == "+" else PRODUCT
            rest = (f" {_SIGNS[sign]} {part.within(binding + 1)}" for sign, part in zip(data, parts[1:], strict=True))
            text = parts[0].within(binding, may_be_negative=True) + "".join(rest)
            return _Written(text, calculate([part.value for part in parts], data), binding)
        if op in ("max", "min"):
            value = (max if op == "max" else min)(part.value for part in parts)
            return _Written(f"{op}({', '.join(part.text for part in parts)})", value)
        if op == "test":
            return _Written(str(trace.value), trace.value)
        if op == "note":
            self._notes.append(data() if callable(data) else data)
        if op in ("note", "after"):
            return parts[-1]
        if op == "term":
            self._steps += data.steps
            return _Written(data.written, data.value, data.binding)
        return self._step(trace, parts[0]) if op in ("step", "round") else _simple(op, *parts)

    def _number(self, value: Exact, least: int = 0) -> _Written:
        count = decimals(value)
        if count is not None and (self._places is None or count <= max(self._places, least)):
            return _Written(signed(plain(value)), value)
        if self._places is None:
            return _Written(signed(f"{value.numerator} ÷ {value.denominator}"), value, SUM)
        return _Written(signed(fixed(value, self._places)), half_up(value, self._places))

    def _step(self, trace: Trace, inner: _Written) -> _Written:
        is_bare = inner.binding == ATOM and inner.text.lstrip("−").replace(".", "").isdigit()
        result = inner if is_bare else self._number(inner.value)
        sign = "=" if result.value == inner.value else "≈"
        equation = inner.text if result.text == inner.text else f"{inner.text} {sign} {result.text}"
        if trace.op == "step":
            symbol, label, from_pool = trace.data
            self._steps.append(Step(symbol, equation, label() if callable(label) else label, from_pool))
            return result
        if rounding(result.value, *trace.data) != trace.value:
            raise Undefined(Text.of("too few decimals"))
        whole = self._number(trace.value, least=6)
        self._steps.append(Step("", f"{equation} → {whole.text}", _ROUNDED[trace.data[0]]))
        return whole


def _simple(op: str, part: _Written, exponent: _Written | None = None) -> _Written:
    if exponent is not None:
        return _Written(f"{part.within(ATOM)}^{exponent.within(ATOM)}", raised(part.value, exponent.value), PRODUCT)
    if op == "abs":
        return _Written(f"|{part.text}|", max(part.value, -part.value))
    if op == "%":
        return _Written(f"{part.within(ATOM)}%", Fraction(part.value, 100))
    return _Written(f"−{part.within(ATOM)}", -part.value)
