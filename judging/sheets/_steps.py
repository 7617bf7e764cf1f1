"""Lays a working's many steps out as a table, with a row for each thing that they are about."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from scoring.text import Text
from scoring.working import Step

_MOST_IN_A_LINE = 5
_MOST_IN_A_ROW = 3


@dataclass(frozen=True)
class StepRow:
    label: Text
    cells: Sequence[Sequence[Step]]


def step_table(given: Sequence[Step | Mapping[str, Any]]) -> list[StepRow]:
    """Empty for a few steps. "Error: carp, length" and the points for "carp, length" share a row."""
    if len(given) <= _MOST_IN_A_LINE:
        return []
    groups: list[list[Step]] = []
    for step in map(_step, given):
        recent = range(max(0, len(groups) - _MOST_IN_A_ROW + 1), len(groups))
        start = next(
            (at for at in reversed(recent) if len(groups[at]) == 1 and _leads_to(groups[at][0], step)), len(groups)
        )
        groups[start:] = [[*(each for group in groups[start:] for each in group), step]]
    two_columns = any(group[1:] for group in groups)
    return [_row(group, two_columns) for group in groups]


def _step(step: Step | Mapping[str, Any]) -> Step:
    if isinstance(step, Step):
        return step
    return Step(step["symbol"], step["written"], step["label"] and Text.load(step["label"]), step["from_pool"])


def _leads_to(first: Step, last: Step) -> bool:
    return bool(
        first.symbol and first.label and last.label and not last.symbol and first.label.zh.endswith(last.label.zh)
    )


def _row(group: Sequence[Step], two_columns: bool) -> StepRow:
    first, *rest = [replace(step, label=None) if step in (group[0], group[-1]) else step for step in group]
    return StepRow(group[-1].label or Text.of(""), [[first], rest] if two_columns else [[first]])
