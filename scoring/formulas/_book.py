"""All of one rulebook's formulas, compiled, and the sheets that they give."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from scoring.fields import Field, Input, Measure, Ruling
from scoring.findings import Finding
from scoring.formulas._names import Level, LineUndefined, Named, RuleFault
from scoring.formulas._scope import Compiled, Peers, Scope, round_label
from scoring.formulas._syntax import parse
from scoring.formulas._trace import Lacking, Trace, Undefined, noted
from scoring.formulas._values import Value
from scoring.formulas._working import working_of
from scoring.lines import Line, Points, RoundSheet, Sheet, Unscorable
from scoring.pool import Pool
from scoring.rulebook import Rulebook, TieBreak
from scoring.run import Run
from scoring.text import Text
from scoring.working import ATOM, Term

_LAST = Fraction(-(10**40))
"""The tie-break of a team that lacks its figure."""


class Formulas:
    """`rulebook` is the draft, with each line's printed formula and its `score` from these formulas.

    A line with no formula is scored by `in_python`. `absent` says why a name can no longer be used.
    """

    def __init__(self, draft: Rulebook, absent: Mapping[str, Text], in_python: Rulebook | None = None) -> None:
        self._in_python = in_python
        of_a_run = draft.each_run if draft.has_rounds else draft.lines
        named = _named(draft, of_a_run)
        group = "each_run" if draft.has_rounds else "lines"
        self._run = self._team = Level(group, named, absent, voided=draft.voided, in_python=self._python_line)
        if draft.has_rounds:
            _refuse_twice(named, draft.lines, "lines")
            self._team = Level("lines", {line.key: line for line in draft.lines}, absent, below=self._run)
        self._each_run = [self._bound(self._run, line) for line in draft.each_run]
        self._lines = [self._bound(self._team, line) for line in draft.lines]
        total = self._team.line(draft.total, "total")
        self._total = (self._described(self._team, draft.total, total, uses=()), total)
        values = [self._run.of(each.name) for each in draft.values]
        ties = [self._tie(each, str(n)) for n, each in enumerate(draft.ties, 1)]
        used = [*(compiled for _, compiled in (*self._each_run, *self._lines, self._total, *ties)), *values]
        self._ties = [compiled for _, compiled in ties]
        rulings = [each for compiled in used for each in compiled.needs if isinstance(each, Ruling)]
        self.rulebook = replace(
            draft,
            each_run=tuple(line for line, _ in self._each_run),
            lines=tuple(line for line, _ in self._lines),
            total=self._total[0],
            ties=tuple(tie for tie, _ in ties),
            rulings=tuple(dict.fromkeys([*draft.rulings, *rulings])),
            score=self.score,
            formulas=self,
        )

    def score(self, run: Run, pool: Pool) -> Sheet:
        """Raises `Unscorable` if a line has no value for this run."""
        scope = self._scope(run, pool)
        try:
            # What is wrong with a run itself comes first, since that takes it out of the others' pools.
            for compares in (False, True):
                for index, each in scope.rounds.items():
                    _work(self._each_run, each, compares, round_label(index))
                _work((*self._lines, self._total), scope, compares)
            ties = [_tie_value(n, compiled, scope) for n, compiled in enumerate(self._ties, 1)]
        except LineUndefined as undefined:
            raise Unscorable(Finding("undefined", undefined.why, undefined.key), undefined.compares) from None
        counting = _rounds_in(self._total[1].work(scope), set()) if scope.rounds else set()
        rounds = [
            RoundSheet(_points(self._each_run, scope.rounds[index]), bool(counting) and index not in counting)
            if index in scope.rounds
            else None
            for index in range(len(run.rounds))
        ]
        return Sheet(_points(self._lines, scope), _points([self._total], scope)[0], self._warnings(scope), rounds, ties)

    def points(self, run: Run, keys: Iterable[str], pool: Pool | None = None) -> list[Points]:
        """Of some lines of one run, which need have no more than they use. Raises `Unscorable`."""
        lines = {line.key: (line, compiled) for line, compiled in self._each_run or self._lines}
        try:
            return _points([lines[key] for key in keys if key in lines], self._scope(run, pool or Pool([run])))
        except LineUndefined as undefined:
            raise Unscorable(Finding("undefined", undefined.why, undefined.key), undefined.compares) from None

    def condition(self, formula: str, *place: str) -> Callable[[Run], bool]:
        """Whether a run's inputs meet `formula`. They do if one that it names is left out."""
        inputs = {name: each for name, each in self._run.named.items() if _is_input(each)}
        others = Text("A check can use only the inputs of one run.", "校验条件只能使用同一次上场的录入项。")
        compiled = Level("", inputs, dict.fromkeys([*self._run.named, *self._team.named], others)).number(
            formula, *place
        )
        if compiled.compares or any(isinstance(each, Ruling) for each in compiled.needs):
            raise RuleFault(place, others)

        def holds(run: Run) -> bool:
            try:
                return bool(compiled.work(Scope(run, Peers())).value)
            except Undefined as undefined:
                return isinstance(undefined, Lacking)

        return holds

    def words(self, formula: str) -> Text:
        """A formula of these rules with labels for its names."""
        return self._team.printed(formula, with_values=False)

    def names(self) -> dict[str, Named]:
        """All that a formula may name."""
        return {**self._run.named, **self._team.named}

    def _bound(self, level: Level, line: Line) -> tuple[Line, Compiled]:
        compiled = level.of(line.key)
        return self._described(level, line, compiled, uses=_direct_fields(level, line)), compiled

    def _described(self, level: Level, line: Line, compiled: Compiled, uses: Sequence[Field[Any]]) -> Line:
        if line.expression is None:
            return line
        shown = tuple(dict.fromkeys([*uses, *(each for each in line.uses if each.name in self._run.named)]))
        return replace(line, formula=level.printed(line.expression), uses=shown, compares=compiled.compares)

    def _tie(self, tie: TieBreak, number: str) -> tuple[TieBreak, Compiled]:
        if tie.expression is None:
            return tie, Compiled(lambda scope: None)
        compiled, syntax = self._team.number(tie.expression, "ties", number), parse(tie.expression)
        if not tie.label.en:
            lower = syntax.kind == "neg"
            words = Text("lower {what}", "{what}低者在前") if lower else Text("higher {what}", "{what}高者在前")
            tie = replace(tie, label=words.format(what=self._team.words(syntax.parts[0] if lower else syntax)))
        index = int(number) - 1
        return replace(tie, metric=lambda run, sheet: sheet.ties[index]), compiled

    def _scope(self, run: Run, pool: Pool) -> Scope:
        if self not in pool.shared:
            pool.shared[self] = _scopes(pool.ranked)
        scope: Scope | None = pool.shared[self].get(id(run))
        return scope or _scopes([*(each for each in pool.ranked if each.team != run.team), run])[id(run)]

    def _python_line(self, line: Line, scope: Scope) -> Trace:
        assert self._in_python is not None
        if "" not in scope.known:
            pool = scope.peers.gathered.setdefault(self, None) or Pool([each.run for each in scope.peers.scopes])
            scope.peers.gathered[self], scope.known[""] = pool, self._in_python.score(scope.run, pool)
        sheet = scope.known[""]
        points = next(each for each in (*sheet.lines, sheet.total) if each.line.key == line.key)
        expression = points.working.replace(" ≈ ", " = ").rpartition(" = ")[0] or points.written
        trace = Trace(points.value, "term", (), Term(points.value, expression, ATOM, points.sub_steps))
        return noted(trace, points.reason) if points.reason else trace

    def _warnings(self, scope: Scope) -> list[Finding]:
        found: list[Finding] = []
        for index, each in scope.rounds.items() or [(None, scope)]:
            own = [*(self.rulebook.warn(each.run) if self.rulebook.warn else ())]
            own += each.known[""].warnings if "" in each.known else ()
            found += own if index is None else [finding.within(round_label(index)) for finding in own]
        return found


class _Points(Points):
    """Every save scores a whole track, and few of its workings are ever read. So each is written when asked for."""

    __slots__ = ("_exact",)
    _exact: Trace

    def __getattr__(self, name: str) -> Any:
        if name not in ("working", "sub_steps", "reason"):
            raise AttributeError(name)
        working = working_of(self._exact, self.line.decimals)
        _set(self, working=working.equation, sub_steps=working.steps, reason=working.note)
        return getattr(self, name)


def _set(points: Points, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(points, name, value)


def _points(lines: Iterable[tuple[Line, Compiled]], scope: Scope) -> list[Points]:
    made: list[Points] = []
    for line, compiled in lines:
        trace, points = compiled.work(scope), object.__new__(_Points)
        written, exact, _ = trace.data
        _set(
            points,
            value=Fraction(trace.value),
            written=written,
            binding=ATOM,
            steps=(),
            note=None,
            line=line,
            _exact=exact,
        )
        made.append(points)
    return made


def _work(lines: Iterable[tuple[Line, Compiled]], scope: Scope, compares: bool, within: Text | None = None) -> None:
    try:
        for _, compiled in lines:
            if compiled.compares == compares:
                compiled.work(scope)
    except LineUndefined as undefined:
        why = Text(": ", "：").join((within, undefined.why)) if within else undefined.why
        raise Unscorable(Finding("undefined", why, undefined.key), undefined.compares) from None


def _tie_value(number: int, compiled: Compiled, scope: Scope) -> Fraction:
    try:
        trace = compiled.work(scope)
    except Lacking:
        return _LAST
    except Undefined as undefined:
        why = Text("Tie-break {n} cannot be worked out. {why}", "无法计算第 {n} 条同分规则。{why}")
        raise Unscorable(
            Finding("undefined", why.format(n=number, why=undefined.why), "ties"), compiled.compares
        ) from None
    return Fraction(trace.value) if trace else _LAST


def _scopes(runs: Sequence[Run]) -> dict[int, Scope]:
    """By the identity of the run."""
    teams, rounds = Peers(), dict[int, Peers]()
    for run in runs:
        teams.scopes.append(scope := Scope(run, teams))
        for index, each in run.counting_rounds.items():
            scope.rounds[index] = Scope(each, rounds.setdefault(index, Peers()))
            rounds[index].scopes.append(scope.rounds[index])
    return {id(scope.run): scope for scope in teams.scopes}


def _rounds_in(trace: Trace, seen: set[int]) -> set[int]:
    """The rounds whose figures `trace` rests on."""
    if id(trace) in seen:
        return set()
    seen.add(id(trace))
    if trace.op == "line":
        return _rounds_in(trace.data[1], seen) if trace.data[2] is None else {trace.data[2]}
    parts = trace.parts
    if trace.op in ("max", "min") and any(part.op == "line" and part.data[2] is not None for part in parts):
        parts = [next(part for part in parts if part.value == trace.value)]
    return {index for part in parts for index in _rounds_in(part, seen)}


def _named(draft: Rulebook, lines: Sequence[Line]) -> dict[str, Named]:
    named: dict[str, Named] = {}
    fields: list[Input[Any] | Measure[Any]] = [*draft.inputs, *draft.measures]
    for each in fields:
        named[each.name] = [other for other in fields if other.name == each.name]
    _refuse_twice(named, draft.values, "values")
    named |= {each.name: each for each in draft.values}
    _refuse_twice(named, lines, "each_run" if draft.has_rounds else "lines")
    return named | {line.key: line for line in lines}


def _refuse_twice(named: Mapping[str, Named], more: Iterable[Line | Value], group: str) -> None:
    for name in (each.key if isinstance(each, Line) else each.name for each in more):
        if name in named:
            raise RuleFault((group, name), Text("This name is taken. Choose another.", "该名称已被使用，请另取一个。"))


def _is_input(named: Named) -> bool:
    return not isinstance(named, Line | Value) and isinstance(named[0], Input)


def _direct_fields(level: Level, line: Line) -> list[Field[Any]]:
    """Those that it reads itself or through values, but not through other lines."""

    def read_by(formula: str) -> Iterator[Field[Any]]:
        for syntax in parse(formula).walk():
            found = level.named.get(syntax.word) if syntax.kind == "name" else None
            if found is not None and not isinstance(found, Line):
                yield from (each for each in level.of(syntax.word).needs if not isinstance(each, Ruling))

    return list(read_by(line.expression)) if line.expression else []
