"""Puts a run's cells and figures into words. A value that its kind cannot read is shown as it was written."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from fractions import Fraction
from typing import Any

from django.utils import timezone

from judging.entry.cells import declared
from judging.ledger.facts import cell_value, inputs_of
from judging.ledger.state import STARTED_AT, STATUS, RunState
from scoring.exact import plain
from scoring.findings import Problem
from scoring.kinds import Duration, Kind, is_blank, typed
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES, Status
from scoring.text import COMMA, SEMICOLON, Text, excerpt

NOTHING = Text.of("–")
STATUS_LABEL = Text("Status", "状态")


def cell_values(rulebook: Rulebook, run: RunState) -> dict[str, Any]:
    """What counts in each cell that can be corrected: defaults, the desk's time, and a panel seat by seat."""
    inputs = inputs_of(rulebook, run)
    values = {STATUS: typed(cell_value(run, STATUS)).lower() or cell_value(run, STATUS) or Status.FINISHED.value}
    for name, (source, _, seat) in declared(rulebook).items():
        value = inputs.get(source.name, None if source.default is None else source.kind.dump(source.default))
        if seat is not None:
            value = value[seat - 1] if isinstance(value, list) and seat <= len(value) else None
        values[name] = value
    known = {each.name for each in rulebook.inputs}
    return values | {name: value for name, value in inputs.items() if name not in known}


def cell_label(rulebook: Rulebook, name: str) -> Text:
    if name in (STATUS, STARTED_AT):
        return STATUS_LABEL if name == STATUS else Text("Start", "开始时刻")
    if found := declared(rulebook).get(name):
        source, _, seat = found
        of_seat = Text("{label}, seat {n}", "{label}（{n} 号评委）")
        return source.label if seat is None else of_seat.format(label=source.label, n=seat)
    return next((each.label for each in rulebook.inputs if each.name == name), Text.of(excerpt(name)))


def show_cell(rulebook: Rulebook, name: str, raw: Any) -> Text:
    if name == STATUS and (raw is None or raw in ENTERED_STATUSES):
        return Status(raw or Status.FINISHED).label
    if name == STARTED_AT and isinstance(raw, str):
        try:
            return Text.of(f"{timezone.localtime(datetime.fromisoformat(raw)):%H:%M:%S}")
        except ValueError:
            return as_written(raw)
    if found := declared(rulebook).get(name):
        source, kind, _ = found
        return kind.show(source.default) if raw is None and source.default is not None else show(kind, raw)
    return show(next((each.kind for each in rulebook.inputs if each.name == name), None), raw)


def show(kind: Kind[Any] | None, raw: Any) -> Text:
    try:
        if kind is None or raw is None:
            return as_written(raw)
        value = kind.parse(raw)
    except Problem:
        return as_written(raw)
    if isinstance(kind, Duration) and value >= 60:
        return Text("{s} ({words})", "{s}（{words}）").format(s=kind.show(value), words=_in_words(value))
    return kind.show(value)


def _in_words(seconds: Fraction) -> Text:
    parts = (
        (seconds // 3600, Text("{n} h", "{n} 小时")),
        (seconds // 60 % 60, Text("{n} min", "{n} 分" if seconds % 60 else "{n} 分钟")),
        (seconds % 60, Text("{n} s", "{n} 秒")),
    )
    return Text.of(" ").join(words.format(n=plain(n)) for n, words in parts if n)


def as_written(raw: Any) -> Text:
    if isinstance(raw, Mapping):
        return SEMICOLON.join(Text(": ", "：").join((excerpt(key), as_written(item))) for key, item in raw.items())
    if isinstance(raw, list):
        return COMMA.join(as_written(item) for item in raw)
    if isinstance(raw, bool):
        return Text("yes", "是") if raw else Text("no", "否")
    return NOTHING if is_blank(raw) else Text.of(excerpt(raw, 200))


def measure_words(rulebook: Rulebook, name: str, raw: Any) -> tuple[Text, Text]:
    """The label of the measure `name`, and `raw` as a value of it."""
    measure = next((each for each in rulebook.measures if each.name == name), None)
    return (measure.label, show(measure.kind, raw)) if measure else (Text.of(excerpt(name)), as_written(raw))
