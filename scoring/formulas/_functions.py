"""What each function does, apart from those that compare teams."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from scoring.exact import fixed, plain
from scoring.formulas._scope import Compiled, Scope
from scoring.formulas._trace import (
    ZERO,
    Members,
    Trace,
    Undefined,
    added,
    bounded,
    chain,
    defined,
    noted,
    rounded,
    step,
)
from scoring.steps import PARTIAL_STEP
from scoring.text import COMMA, Text

MOST_PLACES = 6
_MOST_INLINE = 3

_OF_NOTHING = Text("It takes {function} of an empty list.", "对空列表求 {function}。")
_OTHER_LENGTH = Text(
    "It pairs a list of {one} with a list of {other}.", "两个列表的长度不同，分别为 {one} 项和 {other} 项。"
)
_PLACES = Text(
    "round takes a whole number of decimals, −{n} to {n}.", "round 的小数位数须为 −{n}～{n} 的整数。"
).format(n=MOST_PLACES)
_HOW_MANY = Text("{function} takes a whole number, 0 or more.", "{function} 的个数须为不小于 0 的整数。")
_DROPPED = Text("Left out: {members}.", "未计入：{members}。")


def round_to(scope: Scope, part: Trace, places: Trace) -> Trace:
    if places.value.denominator != 1 or abs(places.value.numerator) > MOST_PLACES:
        raise Undefined(_PLACES)
    return rounded("round", part, int(places.value))


def steps(scope: Scope, excess: Trace) -> Trace:
    how = scope.run[PARTIAL_STEP]
    return bounded("max", excess, ZERO) if excess.value <= 0 or how == "proportional" else rounded(how, excess)


EACH_MEMBER: dict[str, tuple[int, Callable[..., Trace]]] = {
    "abs": (1, lambda scope, part: Trace(abs(part.value), "abs", (part,))),
    "ceil": (1, lambda scope, part: rounded("ceil", part)),
    "floor": (1, lambda scope, part: rounded("floor", part)),
    "round": (2, round_to),
    "at_least": (2, lambda scope, part, bound: bounded("max", part, bound)),
    "at_most": (2, lambda scope, part, bound: bounded("min", part, bound)),
    "steps": (1, steps),
}
"""By name: how many arguments it takes, and what it does to one member of each."""


def each_member(parts: Sequence[Compiled], apply: Callable[..., Trace]) -> Callable[[Scope], Any]:
    """`apply` takes the scope and a trace for each part."""
    works = [part.work for part in parts]
    if all(part.length is None for part in parts):
        return lambda scope: apply(scope, *[work(scope) for work in works])

    def member(scope: Scope, *row: Trace | Undefined) -> Trace | Undefined:
        return next((each for each in row if isinstance(each, Undefined)), None) or _tried(apply, scope, *row)

    return lambda scope: _paired(scope, [work(scope) for work in works], member)


def chosen(parts: Sequence[Compiled], choose: Callable[..., Trace]) -> Callable[[Scope], Any]:
    """`choose` takes a function that gives the trace of a part by its place. Only what it asks for counts."""
    works = [part.work for part in parts]
    if all(part.length is None for part in parts):
        return lambda scope: choose(lambda index: works[index](scope), scope)

    def member(scope: Scope, *row: Trace | Undefined) -> Trace | Undefined:
        chosen_one: Trace | Undefined = _tried(choose, lambda index: defined(row[index]), None)
        return chosen_one

    def work(scope: Scope) -> Members:
        given = [_tried(each, scope) for each in works]
        if not any(isinstance(each, Members) for each in given):
            raise next(each for each in given if isinstance(each, Undefined))
        return _paired(scope, given, member)

    return work


def band(count: int) -> Callable[..., Trace]:
    def choose(part: Callable[[int], Trace], scope: Scope | None) -> Trace:
        x = part(0)
        index = next((index for index in range(1, count - 1, 2) if x.value <= part(index).value), None)
        value = part(count - 1 if index is None else index + 1)
        bound = part(count - 3 if index is None else index)
        shown = Trace(value.value, "after", (x, value))
        sign = ">" if index is None else "≤"
        return noted(shown, lambda: _SO.format(x=short(x), sign=sign, bound=short(bound))) if scope else shown

    return choose


_SO = Text("The band is chosen by {x} {sign} {bound}.", "按 {x} {sign} {bound} 确定档次。")


def gathered(name: str, parts: Sequence[Compiled]) -> Callable[[Scope], Trace]:
    """`sum`, `mean`, `min`, `max` or `count`."""

    def work(scope: Scope) -> Trace:
        traces: list[Trace] = []
        notes = []
        for part in parts:
            given = part.work(scope)
            traces += _as_terms(given) if isinstance(given, Members) else [given]
            notes += [given.note] if isinstance(given, Members) and given.note else []
        if name == "count":
            return Trace(len(traces))
        if name != "sum" and not traces:
            raise Undefined(_OF_NOTHING.format(function=name))
        if name in ("min", "max"):
            best = (min if name == "min" else max)(each.value for each in traces)
            result = Trace(best, name, traces) if len(traces) > 1 else traces[0]
        else:
            result = added(traces) if name == "sum" else chain("*", "/", added(traces), Trace(len(traces)))
        for note in notes:
            result = noted(result, note)
        return result

    return work


def kept(name: str, listed: Compiled, how_many: Compiled) -> Callable[[Scope], Members]:
    """`best` or `trim`. The members stay in their order, and of equal ones the earlier is the better."""

    def work(scope: Scope) -> Members:
        members, n = listed.work(scope), how_many.work(scope).value
        if n < 0 or n.denominator != 1:
            raise Undefined(_HOW_MANY.format(function=name))
        traces, n = members.whole(), int(n)
        order = sorted(
            range(len(traces)), key=lambda index: (-traces[index].value, index if name == "best" else -index)
        )
        keep = sorted(order[:n] if name == "best" else order[n : max(n, len(order) - n)])

        def dropped() -> Text:
            words = Text("{label} ({value})", "{label}（{value}）") if members.labels else Text.of("{value}")
            left = (index for index in order if index not in keep)
            labels = members.labels or [""] * len(traces)
            return _DROPPED.format(
                members=COMMA.join(words.format(label=labels[i], value=short(traces[i])) for i in left)
            )

        labels = [members.labels[index] for index in keep] if members.labels else ()
        return Members([traces[index] for index in keep], labels, dropped if len(keep) < len(traces) else members.note)

    return work


def short(trace: Trace) -> str:
    """For a note, which nobody calculates with."""
    written = plain(trace.value)
    return (written if "/" not in written else f"{fixed(trace.value, 4)}…").replace("-", "−")


def _as_terms(members: Members) -> list[Trace]:
    """In a long list, each member with arithmetic of its own is a step, so that the sum stays short."""
    traces = members.whole()
    if len(traces) <= _MOST_INLINE:
        return traces
    labels: Sequence[Text | None] = members.labels or [None] * len(traces)
    is_plain = ("number", "term", "line", "step", "test", "round", "after")
    return [each if each.op in is_plain else step(each, "", label) for each, label in zip(traces, labels, strict=True)]


def _tried(function: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except Undefined as undefined:
        return undefined


def _paired(scope: Scope, given: Sequence[Any], member: Callable[..., Trace | Undefined]) -> Members:
    lists = [each for each in given if isinstance(each, Members)]
    length = len(lists[0].traces)
    for other in lists:
        if len(other.traces) != length:
            raise Undefined(_OTHER_LENGTH.format(one=length, other=len(other.traces)))
    columns = [each.traces if isinstance(each, Members) else [each] * length for each in given]
    labels = next((each.labels for each in lists if each.labels), ())
    note = next((each.note for each in lists if each.note), None)
    return Members([member(scope, *row) for row in zip(*columns, strict=True)], labels, note)
