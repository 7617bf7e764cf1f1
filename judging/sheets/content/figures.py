"""Writes out a value under its label."""

from typing import Any

from scoring.compounds import ListOf, MapOf, Record
from scoring.fields import Input, Measure
from scoring.findings import Problem
from scoring.kinds import Duration, Kind, is_blank
from scoring.text import COMMA, Text, excerpt

NOTHING = Text.of("—")
_UNUSABLE = Text("{raw} (cannot be used)", "{raw}（无效）")
_WITHIN = Text("{whole}, {place}", "{whole}（{place}）")


def figure(source: Input[Any] | Measure[Any], value: Any) -> list[dict[str, Any]]:
    """One row; a row for each place where the places have several values, as a panel's marks are."""
    kind = source.kind
    if isinstance(kind, ListOf) and kind.labels and isinstance(kind.item, ListOf):
        return [_seat(source, kind, kind.item, index, marks) for index, marks in enumerate(value)]
    if isinstance(kind, MapOf) and isinstance(kind.item, Record) and not kind.item.partial and value:
        return [_entry(source.label, kind.item, name, record) for name, record in value.items()]
    return [_row(source.label, _with_clock(kind, value))]


def entered_figure(source: Input[Any], raw: Any) -> list[dict[str, Any]]:
    """As it was written down, even if it cannot be scored."""
    if is_blank(raw):
        return [_row(source.label, NOTHING)] if source.default is None else figure(source, source.default)
    try:
        return figure(source, source.kind.parse(raw))
    except Problem:
        if source.panel and isinstance(source.kind, ListOf) and isinstance(raw, list):
            seats = enumerate(raw[: source.kind.length])
            return [_row(_place(source, source.kind, index), _as_typed(marks)) for index, marks in seats]
        return [_row(source.label, _UNUSABLE.format(raw=_as_typed(raw)))]


def _row(label: Text, value: Text) -> dict[str, Text]:
    return {"label": label, "value": value}


def _seat(
    source: Input[Any] | Measure[Any], kind: ListOf[Any], marks: ListOf[Any], index: int, values: Any
) -> dict[str, Any]:
    """Marks that have labels also come as a line of a `grid`."""
    if not marks.labels:
        return _row(_place(source, kind, index), marks.show(values))
    cells = [marks.item.show(each) for each in values]
    labelled = COMMA.join(Text.of(" ").join(pair) for pair in zip(marks.labels, cells, strict=True))
    grid = {"title": source.label, "columns": marks.labels, "place": kind.label(index), "cells": cells}
    return {**_row(_place(source, kind, index), labelled), "grid": grid}


def _entry(title: Text, kind: Record[Any], name: str, values: Any) -> dict[str, Any]:
    cells = [part.show(values[key]) for key, (_, part) in kind.parts.items()]
    grid = {
        "title": title,
        "columns": [label for label, _ in kind.parts.values()],
        "place": Text.of(name),
        "cells": cells,
    }
    return {**_row(_WITHIN.format(whole=title, place=name), kind.show(values)), "grid": grid}


def _place(source: Input[Any] | Measure[Any], kind: ListOf[Any], index: int) -> Text:
    return _WITHIN.format(whole=source.label, place=kind.label(index))


def _with_clock(kind: Kind[Any], value: Any) -> Text:
    if not isinstance(kind, Duration) or value < 60:
        return kind.show(value)
    minutes, seconds = divmod(int(value), 60)
    return Text.of(f"{kind.show(value).en} ({minutes // 60}:{minutes % 60:02d}:{seconds:02d})")


def _as_typed(raw: Any) -> Text:
    if isinstance(raw, dict):
        return COMMA.join(Text.of(": ").join((excerpt(name), _as_typed(item))) for name, item in raw.items())
    if isinstance(raw, list):
        return COMMA.join(_as_typed(item) for item in raw)
    return NOTHING if is_blank(raw) else Text.of(excerpt(raw, 200))
