"""Turns any kind of value into plain form fields, and reads it back. It works from `Kind.describe()` alone."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from scoring.findings import Problem
from scoring.kinds import Flag, is_blank, typed, unit_words
from scoring.text import Text, excerpt

Described = Mapping[str, Any]
Fields = Mapping[str, Any]

_MINUTES = re.compile(r"(\d{1,3}):([0-5]\d(?:\.\d{1,6})?)", re.ASCII)
"""`12:30` is read as every clock on these pages shows it: minutes and seconds. The preview says so in words."""
_SPARE_ROWS = 3
_GROWING = ("list", "map")
_COMPOUND = (*_GROWING, "record")


@dataclass(frozen=True)
class Control:
    """A field, or a group of `parts`. A group that `grows` has spare rows, and a tick that says "there are none"."""

    name: str
    label: Text
    type: str
    value: str = ""
    unit: Text | None = None
    parts: list[Control] = field(default_factory=list)
    grows: bool = False
    options: list[tuple[str, Text]] = field(default_factory=list)


def fields_of(kind: Described, name: str, raw: Any) -> dict[str, str]:
    """The fields that hold `raw`. What does not fit the kind's shape is left out."""
    if kind["type"] not in _COMPOUND:
        return {name: _written(kind, raw)}
    items: dict[str, Any] = {}
    if kind["type"] == "list" and isinstance(raw, list):
        items = {str(index): item for index, item in enumerate(raw)}
    elif kind["type"] == "map" and isinstance(raw, Mapping):
        items = {str(index): {"key": key, "item": item} for index, (key, item) in enumerate(raw.items())}
    elif kind["type"] == "record" and isinstance(raw, Mapping):
        items = dict(raw)
    fields = {name: "none"} if _grows(kind) and raw in ([], {}) else {}
    for key, _, part in _parts(kind, len(items)):
        fields |= fields_of(part, f"{name}-{key}", items.get(key))
    return fields


def value_of(kind: Described, name: str, fields: Fields) -> Any:
    """What the fields hold, as typed. None if they are all blank."""
    if kind["type"] not in _COMPOUND:
        text = fields.get(name, "").strip() or None
        if kind["type"] == "duration" and (clock := _MINUTES.fullmatch(typed(text))):
            return f"{int(clock[1]) // 60}:{int(clock[1]) % 60:02}:{clock[2]}"
        return text == "yes" if text in ("yes", "no") and kind["type"] == "flag" else text
    items = {key: value_of(part, f"{name}-{key}", fields) for key, _, part in _parts(kind, _rows(kind, name, fields))}
    filled = {key: item for key, item in items.items() if item is not None}
    if not filled:
        return ([] if kind["type"] == "list" else {}) if _grows(kind) and fields.get(name) else None
    if kind["type"] == "map":
        return _mapping(list(filled.values()))
    return filled if kind["type"] == "record" else list((filled if _grows(kind) else items).values())


def control_of(kind: Described, name: str, label: Text, fields: Fields) -> Control:
    value = fields.get(name, "")
    if kind["type"] == "choice":
        options = [(each["key"], Text.load(each["label"])) for each in kind["options"]]
        # What was entered for an option that the rules have since dropped must not vanish unseen.
        options += [(value, Text.of(value))] if value and value not in dict(options) else []
        return Control(name, label, "choice", value, options=options)
    if kind["type"] not in _COMPOUND:
        return Control(name, label, kind["type"], value, unit_words(kind["unit"]) if kind.get("unit") else None)
    rows = _rows(kind, name, fields) + _SPARE_ROWS
    parts = [control_of(part, f"{name}-{key}", words, fields) for key, words, part in _parts(kind, rows)]
    return Control(name, label, "group", value, parts=parts, grows=_grows(kind))


def _grows(kind: Described) -> bool:
    return kind["type"] in _GROWING and kind.get("length") is None


def _parts(kind: Described, rows: int) -> Iterator[tuple[str, Text, Described]]:
    if kind["type"] == "record":
        yield from ((part["name"], Text.load(part["label"]), part["kind"]) for part in kind["parts"])
        return
    item, labels = kind["item"], kind.get("labels")
    if kind["type"] == "map":
        key_label = Text("Cage", "笼位") if kind["key"]["type"] == "cage" else Text("Name or number", "名称或编号")
        pair = [("key", key_label, kind["key"]), ("item", Text("Value", "数值"), item)]
        item = {"type": "record", "parts": [{"name": n, "label": words.dump(), "kind": k} for n, words, k in pair]}
    for index in range(rows if _grows(kind) else kind["length"]):
        yield str(index), Text.load(labels[index]) if labels else Text.of(index + 1), item


def _rows(kind: Described, name: str, fields: Fields) -> int:
    """Up to the last row that holds something."""
    if not _grows(kind):
        return 0
    prefix = f"{name}-"
    places = (key.removeprefix(prefix).partition("-")[0] for key in fields if key.startswith(prefix) and fields[key])
    return max((int(place) + 1 for place in places if place.isdecimal() and len(place) <= 3), default=0)


def _mapping(rows: list[dict[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for row in rows:
        key = row.get("key", "")
        if key in found:
            message = Text("“{key}” has two rows. Empty one of them.", "“{key}”填了两行。请清空其中一行。")
            raise Problem(message.format(key=excerpt(key)))
        if row.get("item") is None:
            message = Text("“{key}” has no value. Give one, or empty its row.", "“{key}”缺少数值。请填写，或清空该行。")
            raise Problem(message.format(key=excerpt(key)))
        found[key] = row["item"]
    return found


def _written(kind: Described, raw: Any) -> str:
    if kind["type"] != "flag":
        return "" if is_blank(raw) else excerpt(raw, 1000)
    try:
        return "yes" if Flag().parse(raw) else "no"
    except Problem:
        return ""
