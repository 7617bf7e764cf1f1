"""Parts a synthetic run's inputs into what each judge enters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from scoring.fields import TIME
from scoring.rulebook import Rulebook


def cells_by_seat(rulebook: Rulebook, inputs: Mapping[str, Any]) -> dict[int | None, dict[str, Any]]:
    """None is the judge with the stopwatch. The time is left out: it is entered last, or set by the desk."""
    cells: dict[int | None, dict[str, Any]] = {}
    for each in rulebook.inputs:
        if each is TIME or each.name not in inputs:
            continue
        if each.panel:
            for seat, marks in enumerate(inputs[each.name], 1):
                cells.setdefault(seat, {})[f"{each.name}.{seat}"] = as_typed(marks)
        else:
            cells.setdefault(None, {})[each.name] = as_typed(inputs[each.name])
    return cells


def closing_cells(rulebook: Rulebook, inputs: Mapping[str, Any], status: str) -> dict[str, Any]:
    is_typed = rulebook.limit_s and not rulebook.hand_in_stops_clock
    return {"status": status} | ({TIME.name: as_typed(inputs[TIME.name])} if is_typed else {})


def as_typed(value: Any) -> Any:
    """A tablet sends decimals as text."""
    if isinstance(value, list):
        return [as_typed(each) for each in value]
    return str(value) if isinstance(value, float) else value
