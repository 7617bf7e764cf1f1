"""The head judge's figures in place of measured ones, and what they may stand in for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scoring.exact import half_up
from scoring.fields import Measure
from scoring.findings import Finding, Problem
from scoring.kinds import Number, Ratio
from scoring.lines import Unscorable
from scoring.measuring import Measurement
from scoring.pool import Pool
from scoring.rulebook import Rulebook
from scoring.run import Override, Run
from scoring.text import Text

OVERRIDE_PREFIX = "overrides."


def deciding_measures(measurement: Measurement) -> list[Measure[Any]]:
    """Those that points depend on. Only they can be overridden."""
    return [measure for measure in measurement.yields if not measure.shown_only]


def overridable(rulebook: Rulebook, run: Run) -> list[Measurement]:
    """A figure that a judge typed is corrected as an input, and not overridden."""
    typed = {each.name for each in rulebook.inputs if each in run}
    return [
        each
        for each in rulebook.measurements
        if each.is_due(run) and not any(measure.name in typed for measure in each.yields)
    ]


def parse_figure(measure: Measure[Any], raw: object) -> Any:
    value = measure.kind.parse(raw)
    if isinstance(measure.kind, Number) and not isinstance(measure.kind, Ratio) and value != half_up(value):
        raise Problem(Text("has more than two decimals. Round it.", "小数超过两位。请四舍五入后填写。"))
    return value


def read_override(rulebook: Rulebook, run: Run, measure: Measure[Any], written: Mapping[str, object]) -> Override:
    try:
        if not any(measure in each.yields for each in overridable(rulebook, run)):
            message = Text(
                "is not measured for this run. Hand in its file, or remove the override.",
                "本次上场不测量此项。请提交相应文件，或撤销改判。",
            )
            raise Problem(message)
        return Override(measure, parse_figure(measure, written["value"]), " ".join(str(written["reason"]).split()))
    except Problem as problem:
        raise problem.within(measure.label, field=OVERRIDE_PREFIX + measure.name) from None


def stands_in(run: Run, measurement: Measurement) -> bool:
    """Whether the run can be scored without this measurement."""
    overridden = {override.measure for override in run.overrides}
    return not overridden.isdisjoint(measurement.yields) and overridden.issuperset(deciding_measures(measurement))


def with_overrides(rulebook: Rulebook, run: Run) -> Run:
    """A measured run with its overrides in force, each of which keeps what was measured."""
    if not run.overrides:
        return run
    run = replace(
        run,
        values={**run.values, **{each.measure: each.value for each in run.overrides}},
        overrides=tuple(replace(each, measured=run.get(each.measure)) for each in run.overrides),
    )
    try:
        if not run.problems and not rulebook.has_rounds:
            # Here figures that no measurement could yield stop one team; in the ranking they would stop them all.
            rulebook.score(run, Pool([run]))
    except (ArithmeticError, LookupError) as error:
        if isinstance(error, Unscorable) and error.compares:
            return run
        message = Text(
            "The overriding figures cannot be scored. Look for a true figure of 0, or names that do not match.",
            "改判的数值无法计分。请检查是否有标准值为 0，或名称不一致。",
        )
        return replace(run, problems=(Finding("unusable", message, OVERRIDE_PREFIX + run.overrides[0].measure.name),))
    return run
