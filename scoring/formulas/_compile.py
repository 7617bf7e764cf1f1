"""Checks a parsed formula against the names that it may use, and turns it into a function."""

from __future__ import annotations

import difflib
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Protocol

from scoring.formulas import _comparing, _functions
from scoring.formulas._functions import EACH_MEMBER, chosen, each_member, short
from scoring.formulas._scope import ANY_LENGTH, Compiled, Peers, Scope
from scoring.formulas._syntax import Syntax
from scoring.formulas._trace import Lacking, Trace, Undefined, chain, noted, raised, test
from scoring.formulas._values import timed
from scoring.pool import TIED_PLACES
from scoring.run import Run
from scoring.steps import PARTIAL_STEP
from scoring.text import Text, excerpt

MOST_DEPTH = 120
"""Through all the lines and values that a formula needs."""

_GATHERING = ("sum", "mean", "min", "max", "count")
_ARGUMENTS = {
    **{name: count for name, (count, _) in EACH_MEMBER.items()},
    "if": 3,
    "best": 2,
    "trim": 2,
    "span": 3,
    "place": 2,
    "place_all": 2,
    "highest": 1,
    "lowest": 1,
    "given": 1,
}
FUNCTIONS = (*_ARGUMENTS, "band", *_GATHERING)
_COMPARE = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
TOO_DEEP = Text("Formulas need each other over {most} levels deep.", "公式之间的引用和嵌套超过 {most} 层。").format(
    most=MOST_DEPTH
)
_A_LIST = Text(
    "This is a list, where one number is needed. Use sum, mean, min, max or count on it.",
    "此处需要一个数值，而这是列表。请对它使用 sum、mean、min、max 或 count。",
)


class Names(Protocol):
    def compiled(self, name: Syntax, depth: int) -> Compiled: ...

    def symbol(self, syntax: Syntax) -> str: ...

    def words(self, syntax: Syntax) -> Text: ...


def one_number(syntax: Syntax, names: Names, depth: int = 0) -> Compiled:
    compiled = compile_syntax(syntax, names, depth)
    if compiled.length is not None:
        raise syntax.fault(_A_LIST)
    return compiled


def compile_syntax(syntax: Syntax, names: Names, depth: int = 0) -> Compiled:
    """Raises `FormulaFault`. `depth` is how far down in other formulas this one was come upon."""
    if depth > MOST_DEPTH:
        raise syntax.fault(TOO_DEEP)
    if syntax.kind == "number":
        value = Fraction(syntax.word)
        constant = Trace(value.numerator if value.denominator == 1 else value)
        return Compiled(lambda scope: constant)
    if syntax.kind == "name":
        compiled = names.compiled(syntax, depth + 1)
    elif syntax.kind == "call":
        compiled = _call(syntax, names, depth + 1)
    else:
        compiled = _operation(syntax, [compile_syntax(part, names, depth + 1) for part in syntax.parts])
    if compiled.depth > MOST_DEPTH:
        raise syntax.fault(TOO_DEEP)
    return compiled


def unknown(word: str, known: Sequence[str], what: Text) -> Text:
    close = [each for each in known if each.lower() == word.lower()] or difflib.get_close_matches(word[:80], known, 1)
    advice = Text(" Did you mean {name}?", "是否应为 {name}？").format(name=close[0]) if close else ""
    message = Text("“{word}” is not {what}.{advice}", "“{word}”不是{what}。{advice}")
    return message.format(word=excerpt(word), what=what, advice=advice)


def _operation(syntax: Syntax, parts: list[Compiled]) -> Compiled:
    kind = syntax.kind
    if kind in ("and", "or"):
        return Compiled.of(chosen(parts, partial(_logic, kind, len(parts))), parts, _length(syntax, parts))
    if kind == "^":
        _try_constant(syntax.parts[1], parts[1], lambda exponent: raised(1, exponent.value))
    return Compiled.of(each_member(parts, partial(_operate, syntax)), parts, _length(syntax, parts))


def _operate(syntax: Syntax, scope: Scope, *parts: Trace) -> Trace:
    kind, first = syntax.kind, parts[0].value
    if kind in ("+", "*"):
        return chain(kind, syntax.signs, *parts)
    if kind in ("compare", "not"):
        return test(not first if kind == "not" else _COMPARE[syntax.word](first, parts[1].value), *parts)
    if kind == "^":
        return Trace(raised(first, parts[1].value), kind, parts)
    return Trace(-first if kind == "neg" else Fraction(first, 100), kind, parts)


def _logic(kind: str, count: int, part: Callable[[int], Trace], scope: Scope | None) -> Trace:
    """It stops once the answer is known, so that `b > 0 and a / b > 1` never divides by zero."""
    asked = []
    for index in range(count):
        asked.append(part(index))
        if bool(asked[-1].value) == (kind == "or"):
            break
    return test(asked[-1].value, *asked)


def _call(syntax: Syntax, names: Names, depth: int) -> Compiled:
    name = syntax.word
    _check_count(syntax)
    if name in ("span", "place", "place_all", "highest", "lowest"):
        return _comparison(syntax, names, [one_number(part, names, depth) for part in syntax.parts])
    parts = [compile_syntax(part, names, depth) for part in syntax.parts]
    if name in _GATHERING:
        return Compiled.of(_functions.gathered(name, parts), parts)
    if name in ("best", "trim"):
        if parts[0].length is None:
            raise syntax.parts[0].fault(Text("{name} needs a list here.", "{name} 在此处需要列表。").format(name=name))
        if parts[1].length is not None:
            raise syntax.parts[1].fault(_A_LIST)
        return Compiled.of(_functions.kept(name, *parts), parts, ANY_LENGTH)
    if name == "given":
        return Compiled.of(partial(_given, parts[0]), parts)
    if name == "if":
        choose = partial(_if, syntax.parts[0], names, parts[0].notes_itself)
        return Compiled.of(chosen(parts, choose), parts, _length(syntax, parts))
    if name == "band":
        return Compiled.of(chosen(parts, _functions.band(len(parts))), parts, _length(syntax, parts))
    if name == "round":
        _try_constant(syntax.parts[1], parts[1], lambda places: EACH_MEMBER[name][1](None, Trace(0), places))
    needs = [PARTIAL_STEP] if name == "steps" else []
    return Compiled.of(each_member(parts, EACH_MEMBER[name][1]), parts, _length(syntax, parts), needs=needs)


def _comparison(syntax: Syntax, names: Names, parts: list[Compiled]) -> Compiled:
    name, symbol = syntax.word, names.symbol(syntax.parts[0])
    if name == "span":
        return Compiled.of(_comparing.span(symbol or "x", *parts), parts, compares=True)
    if name in ("highest", "lowest"):
        return Compiled.of(_comparing.extreme(symbol, parts[0], largest=name == "highest"), parts, compares=True)
    work = _comparing.place(parts[0], parts[1], finishers_only=name == "place")
    return Compiled.of(work, parts, needs=[TIED_PLACES], compares=True)


def _given(part: Compiled, scope: Scope) -> Trace:
    try:
        timed(part, scope)
    except Lacking:
        return test(False)
    return test(True)


def _if(condition: Syntax, names: Names, is_noted: bool, part: Callable[[int], Trace], scope: Scope | None) -> Trace:
    holds = part(0)
    value = part(1 if holds.value else 2)
    shown = Trace(value.value, "after", (holds, value))
    if holds.value or scope is None or is_noted or (condition.kind, condition.word) == ("call", "given"):
        return shown

    def why() -> Text:
        figures = f" ({short(holds.parts[0])})" if condition.kind == "compare" else ""
        return Text("Not met: {words}{figures}.", "不满足条件：{words}{figures}。").format(
            words=names.words(condition), figures=figures
        )

    return noted(shown, why)


def _check_count(syntax: Syntax) -> None:
    name, count = syntax.word, len(syntax.parts)
    if name not in FUNCTIONS:
        raise replace(syntax, end=syntax.start + len(name)).fault(unknown(name, FUNCTIONS, Text("a function", "函数")))
    if name == "band" and (count < 4 or count % 2):
        wanted = Text(
            "a value, pairs of a bound and a result, and a last result", "一个数值、若干组“上限、结果”和最后一个结果"
        )
    elif name in _GATHERING and not count:
        wanted = Text("at least one argument", "至少一个参数")
    elif _ARGUMENTS.get(name, count) != count:
        wanted = Text("{n} argument{s}", " {n} 个参数").format(n=_ARGUMENTS[name], s="s" * (_ARGUMENTS[name] > 1))
    else:
        return
    message = Text("{name} takes {wanted}, but has {count}.", "{name} 需要{wanted}，现有 {count} 个参数。")
    raise syntax.fault(message.format(name=name, wanted=wanted, count=count))


def _length(syntax: Syntax, parts: Sequence[Compiled]) -> int | None:
    lengths = {part.length for part in parts if part.length is not None}
    if len(known := sorted(lengths - {ANY_LENGTH})) > 1:
        message = Text("This pairs a list of {a} with a list of {b}.", "两个列表的长度不同，分别为 {a} 项和 {b} 项。")
        raise syntax.fault(message.format(a=known[0], b=known[1]))
    return max(lengths, default=None)


def _try_constant(syntax: Syntax, part: Compiled, use: Callable[[Trace], object]) -> None:
    """What is wrong with a constant is wrong for every run, so it is refused now."""
    if (
        part.length is None
        and not part.needs
        and not part.compares
        and all(each.kind != "name" for each in syntax.walk())
    ):
        try:
            use(part.work(Scope(Run({}, ""), Peers())))
        except Undefined as undefined:
            raise syntax.fault(undefined.why) from None
