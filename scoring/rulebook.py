"""A rulebook's declaration. Validation, forms, the API schema, the rules page and the sheets all come from it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Any

from scoring.check_in import CheckIn
from scoring.exact import plain
from scoring.fields import TIME, FileSlot, FixedRuling, Input, Measure, ReferenceFile, ReferenceValue, Ruling
from scoring.findings import Finding
from scoring.lines import Line, Sheet
from scoring.measuring import Evidence, Given, Measurement
from scoring.pool import Pool
from scoring.run import Run
from scoring.text import Text

if TYPE_CHECKING:
    from scoring.formulas._book import Formulas
    from scoring.formulas._values import Value


@dataclass(frozen=True)
class TieBreak:
    """The larger `metric` wins."""

    key: str
    label: Text
    metric: Callable[[Run, Sheet], Fraction]
    expression: str | None = None


def higher(*lines: Line) -> tuple[TieBreak, ...]:
    """Ties go to the higher points on these lines, in this order."""

    def on(line: Line) -> TieBreak:
        label = Text("higher {key} ({label})", "{key}（{label}）高者在前").format(key=line.key, label=line.label)
        return TieBreak(line.key, label, lambda run, sheet: sheet[line], line.key)

    return tuple(on(line) for line in lines)


SHORTER_TIME = TieBreak(TIME.name, Text("shorter time", "用时短者在前"), lambda run, sheet: -run[TIME], "-time_s")


def over_limit(run: Run, limit_s: int) -> Text | None:
    """Why the run's time makes it a dnf, if it does. Equal is within."""
    time_s = run.get(TIME)
    if time_s is None or not limit_s or time_s <= limit_s:
        return None
    return Text("The time of {time} s is over the limit of {limit} s.", "用时 {time} 秒，超过限时 {limit} 秒。").format(
        time=plain(time_s), limit=limit_s
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Rulebook:
    """Raise `version` when a formula or a field changes, and keep the old module: a track stays on its version.

    - `score` gives one run's sheet. It is pure, and is called only for complete runs that are ranked.
    - `not_finished` says why a run entered as finished is a dnf. It replaces the test of `time_s` against `limit_s`,
      and runs before missing inputs are reported, so it reads with `run.get`.
    - `check` yields a problem for each impossible combination of inputs and files. Required inputs are present.
    - `check_reference` is given the whole reference and raises `Problem` if it is unfit to score against.
    - `draw_reference` is given as much of the reference as there is, and puts it on a map for the organiser.
    - `qualifiers` are the ids of the rulebooks whose summed totals propose this one's teams.
    - `fresh_inputs` draws the confidential inputs of a new run by lot, as JSON under their names.
    - `clock_pauses_for` names what the rules take off the time. Without it the judge's stopwatch cannot pause.
    - `illustrate` draws evidence that needs no file.
    - `warnings` explains each warning code on the rules page.

    `scoring.formulas.declare` makes `score` and `formulas` from the lines' formulas and the named `values`. Then:

    - `warn` yields the warnings of a scored run, and `voided` says why every line of a run is 0.
    - With `each_run` lines a team has `runs` runs, and `lines` combine them. A `limit_s` of 0 means no clock.
    - `amends` is the rulebook that a rule file extends, and `source_rules` that file's content.
    """

    id: str
    version: int
    title: Text
    source: Text
    limit_s: int
    inputs: Sequence[Input[Any]]
    lines: Sequence[Line]
    total: Line
    score: Callable[[Run, Pool], Sheet]
    ties: Sequence[TieBreak] = ()
    files: Sequence[FileSlot] = ()
    reference: Sequence[ReferenceValue[Any] | ReferenceFile] = ()
    rulings: Sequence[Ruling] = ()
    fixed_rulings: Sequence[FixedRuling] = ()
    measurements: Sequence[Measurement] = ()
    warnings: Mapping[str, Text] = field(default_factory=dict)
    divisions: Mapping[str, Text] = field(default_factory=dict)
    not_finished: Callable[[Run], Text | None] | None = None
    check: Callable[[Run], Iterable[Finding]] | None = None
    check_reference: Callable[[Given], None] | None = None
    fresh_inputs: Callable[[Random], Mapping[str, Any]] | None = None
    illustrate: Callable[[Run], Sequence[Evidence]] | None = None
    draw_reference: Callable[[Given], Evidence | None] | None = None
    check_in: CheckIn = field(default_factory=lambda: CheckIn(()))
    qualifiers: Sequence[str] = ()
    dnf_is_ranked: bool = True
    hand_in_stops_clock: bool = False
    clock_pauses_for: Text | None = None
    values: Sequence[Value] = ()
    warn: Callable[[Run], Iterable[Finding]] | None = None
    voided: Callable[[Run], Text | None] | None = None
    runs: int = 1
    each_run: Sequence[Line] = ()
    dense_ranks: bool = False
    formulas: Formulas | None = None
    amends: Rulebook | None = None
    source_rules: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        groups = (self.inputs, self.files, self.reference, self.rulings, self.measurements)
        for names in (*([item.name for item in group] for group in groups), [line.key for line in self.lines]):
            if len(set(names)) != len(names):
                raise ValueError(f"{self.id} declares a name twice among {names}")
        declared = {*self.inputs, *self.files, *self.reference, *self.rulings}
        for measurement in self.measurements:
            for used in (*measurement.needs, *measurement.also, *measurement.unless):
                if used not in declared:
                    raise ValueError(f"{self.id}: measurement {measurement.name} uses undeclared {used.name}")

    @property
    def has_rounds(self) -> bool:
        return self.runs > 1 or bool(self.each_run)

    @cached_property
    def measures(self) -> tuple[Measure[Any], ...]:
        return tuple(dict.fromkeys(measure for each in self.measurements for measure in each.yields))

    def why_not_finished(self, run: Run) -> Text | None:
        return self.not_finished(run) if self.not_finished else over_limit(run, self.limit_s)
