"""A rulebook's names, and its formulas compiled in the order in which they need each other."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from scoring.exact import fixed, half_up
from scoring.fields import TIME, Input, Measure
from scoring.findings import Problem
from scoring.formulas._compile import compile_syntax, one_number, unknown
from scoring.formulas._scope import ANY_LENGTH, Compiled, Scope, round_label
from scoring.formulas._syntax import FormulaFault, Syntax, parse
from scoring.formulas._trace import ZERO, Lacking, Members, Trace, Undefined, bounded, noted, test
from scoring.formulas._values import Value, as_steps, is_numeric, of_fields, of_python
from scoring.formulas._wording import Wording
from scoring.lines import Line
from scoring.run import Run
from scoring.text import COMMA, Text
from scoring.working import signed

Named = Line | Value | Sequence[Input[Any] | Measure[Any]]
_MOST_POINTS = 10**15
_SCORES_NOTHING = Text("{why} The line scores 0.", "{why}此项得 0 分。")
_TOO_MANY_POINTS = Text("Its points have over 15 digits.", "得分超过 15 位数。")
_FINISHED = Text("finished", "完赛")


class RuleFault(Problem):
    """`place` leads to it through a rule file's keys. In a formula, `start` and `end` count characters from 0."""

    def __init__(self, place: Sequence[str], cause: Text, start: int | None = None, end: int | None = None) -> None:
        where = Text.of(".".join(place))
        if start is not None:
            where = Text("{where}, character {n}", "{where}，第 {n} 个字符").format(where=where, n=start + 1)
        message = Text(": ", "：").join((where, cause)) if place else cause
        super().__init__(message, field=".".join(place) or None, code="rules")
        self.place, self.cause, self.start, self.end = tuple(place), cause, start, end


class LineUndefined(Undefined):
    """Names the first line that had no value, whichever line asked for it."""

    def __init__(self, line: Line, why: Text, compares: bool) -> None:
        is_telling = line.key.replace("_", " ").lower() not in (line.label.en.lower(), line.label.zh.lower())
        name = Text.of("{label} ({key})" if is_telling else "{label}").format(label=line.label, key=line.key)
        super().__init__(
            Text("{name} cannot be worked out. {why}", "无法计算“{name}”。{why}").format(name=name, why=why)
        )
        self.key, self.compares = line.key, compares


@contextmanager
def at(*place: str) -> Iterator[None]:
    try:
        yield
    except FormulaFault as fault:
        raise RuleFault(place, fault.message, fault.start, fault.end) from None


class Level:
    """The names of one run, or with `below` those of a team, to which each name of a run is a list.

    `group` is the key under which a rule file has its lines. `absent` says why a name cannot be used.
    """

    def __init__(
        self,
        group: str,
        named: Mapping[str, Named],
        absent: Mapping[str, Text],
        *,
        below: Level | None = None,
        voided: Callable[[Run], Text | None] | None = None,
        in_python: Callable[[Line, Scope], Trace] | None = None,
    ) -> None:
        self.named, self._group, self._absent, self._below = named, group, absent, below
        self._voided, self._in_python = voided, in_python
        self._compiled: dict[str, Compiled] = {}
        self._open: list[str] = []

    def of(self, name: str) -> Compiled:
        return self.compiled(Syntax("name", 0, 0, name), 0)

    def number(self, formula: str, *place: str) -> Compiled:
        with at(*place):
            return one_number(parse(formula), self)

    def compiled(self, name: Syntax, depth: int) -> Compiled:
        word = name.word
        if word == "finished":
            return Compiled(lambda scope: test(scope.run.finished))
        if word in self._open:
            loop = COMMA.join(self._open[self._open.index(word) :])
            raise name.fault(
                Text("These lines need each other: {loop}.", "这些得分项相互引用：{loop}。").format(loop=loop)
            )
        if word not in self._compiled:
            self._open.append(word)
            self._compiled[word] = self._compile(name, depth)
            self._open.pop()
        return self._compiled[word]

    def line(self, line: Line, *place: str, depth: int = 0) -> Compiled:
        """Its trace is the printed points, and holds the trace of the working."""
        if line.expression is None:
            formula = Compiled(lambda scope: self._in_python(line, scope), None, line.uses, True)  # type: ignore[misc]
        else:
            with at(*place):
                formula = one_number(parse(line.expression), self, depth)
        return _once(line.key, formula, lambda scope: self._points(line, formula, scope))

    def symbol(self, syntax: Syntax) -> str:
        found = self._find(syntax.word) if syntax.kind == "name" else None
        return found.symbol if isinstance(found, Line | Value) else "T" if found and found[0] == TIME else ""

    def words(self, syntax: Syntax) -> Text:
        return Wording(self._label, self.symbol).words(syntax)

    def printed(self, formula: str, *, with_values: bool = True) -> Text:
        """With what its symbols and values stand for."""
        wording, syntax = Wording(self._label, self.symbol), parse(formula)
        parts, waiting, seen = [wording.words(syntax)], [syntax] if with_values else [], set()
        while waiting:
            for name in (each.word for each in waiting.pop(0).walk() if each.kind == "name"):
                if isinstance(value := self.named.get(name), Value) and name not in seen:
                    seen.add(name)
                    waiting += [parse(value.formula)] if value.formula else []
                    if value.formula or value.symbol:
                        meaning = wording.words(waiting[-1]) if value.formula else value.label
                        parts.append(Text.of(" = ").join((self._label(name), meaning)))
        return Text("; ", "；").join(dict.fromkeys([*parts, *wording.legend]))

    def _find(self, name: str) -> Named | None:
        return self.named.get(name) or (self._below._find(name) if self._below else None)

    def _label(self, name: str) -> Text:
        found = self._find(name)
        if found is None:
            return _FINISHED
        if isinstance(found, Line | Value) and found.symbol:
            return Text.of(found.symbol)
        label = found.label if isinstance(found, Line | Value) else found[0].label
        return Text("[{label}]", "「{label}」").format(label=label)

    def _compile(self, name: Syntax, depth: int) -> Compiled:
        found = self.named.get(name.word)
        if isinstance(found, Line):
            return self.line(found, self._group, found.key, "formula", depth=depth)
        if isinstance(found, Value):
            with at("values", found.name, "formula"):
                inner = compile_syntax(parse(found.formula), self, depth) if found.formula else of_python(found)
            return _once(found.name, inner, lambda scope: as_steps(found, inner.work(scope)))
        if found and is_numeric(found[0].kind):
            return of_fields(found)
        if found:
            raise name.fault(
                Text("“{name}” is no number or list of numbers.", "“{name}”不是数值或数值列表。").format(name=name.word)
            )
        if self._below and name.word in self._below.named:
            return _of_each_run(name, self._below.compiled(name, depth))
        known = [*self.named, *(self._below.named if self._below else ())]
        what = Text("an input, a measure or a line", "录入项、测量值或得分项")
        raise name.fault(self._absent.get(name.word) or unknown(name.word, known, what))

    def _points(self, line: Line, formula: Compiled, scope: Scope) -> Trace:
        why = self._voided(scope.run) if self._voided and line.key != "total" else None
        try:
            exact = noted(ZERO, why) if why else formula.work(scope)
        except LineUndefined:
            raise
        except Undefined as undefined:
            # With no time, a penalty by the second would favour a team that did not finish.
            if (
                not isinstance(undefined, Lacking)
                or line.key == "total"
                or (line.signed and undefined.name == TIME.name)
            ):
                raise LineUndefined(line, undefined.why, formula.compares) from None
            exact = noted(ZERO, _SCORES_NOTHING.format(why=undefined.why))
        exact = exact if line.signed else bounded("max", exact, ZERO)
        if not -_MOST_POINTS < exact.value < _MOST_POINTS:
            raise LineUndefined(line, _TOO_MANY_POINTS, formula.compares)
        written = signed(fixed(exact.value, line.decimals))
        value = exact.value if type(exact.value) is int else half_up(exact.value, line.decimals)
        return Trace(value, "line", (), (written, exact, None))


def _once(name: str, inner: Compiled, work: Callable[[Scope], Any]) -> Compiled:
    def remembered(scope: Scope) -> Any:
        known = scope.known.get(name)
        if known is None:
            try:
                known = work(scope)
            except Undefined as undefined:
                known = undefined
            scope.known[name] = known
        if isinstance(known, Undefined):
            raise known.with_traceback(None)
        return known

    return replace(inner, work=remembered, depth=inner.depth + 1)


def _of_each_run(name: Syntax, inner: Compiled) -> Compiled:
    if inner.length is not None:
        message = Text(
            "“{name}” is a list in each run. Work it out in a line under each_run.",
            "“{name}”在每一轮中都是列表。请先在 each_run 的得分项中计算。",
        )
        raise name.fault(message.format(name=name.word))

    def work(scope: Scope) -> Members:
        traces, labels = [], []
        for index, each in scope.rounds.items():
            try:
                trace = inner.work(each)
            except Lacking:
                continue
            traces.append(Trace(trace.value, "line", (), (trace.data[0] if trace.op == "line" else None, ZERO, index)))
            labels.append(round_label(index))
        return Members(traces, labels)

    return replace(inner, work=work, length=ANY_LENGTH, depth=inner.depth + 1)
