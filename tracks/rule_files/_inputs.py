"""The inputs of a rule file, new or merged with a rulebook's."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from scoring.admission import unknown_key
from scoring.choice import Choice, ChoiceOption
from scoring.compounds import ListOf
from scoring.fields import TIME, Control, Input, Need
from scoring.kinds import Count, Duration, Flag, Kind, Number, Words, is_blank, typed
from scoring.text import Text, excerpt
from tracks.rule_files._entries import MOST_ENTRIES, Entry

KEYS = ("label", "kind", "least", "most", "unit", "default", "options", "length", "judges", "hint", "optional")
KINDS = ("number", "count", "duration", "tally", "flag", "choice")
MOST_LENGTH, MOST_JUDGES = 200, 15
_OF_THE_KIND = ("kind", "least", "most", "unit", "options", "length", "judges")
_ANY_NUMBER = Number(least=None)
_FIXED = Text(
    "This input has a control of its own, so only its label and hint can be changed.",
    "该录入项使用专用控件，只能修改其名称和提示。",
)


def amended_input(name: str, entry: Entry, old: Input[Any] | None) -> Input[Any]:
    label = entry.required("label", entry.text("label", old.label if old else None))
    made = replace(old, label=label) if old else Input(name, label, Flag())
    if old is None or any(key in entry for key in _OF_THE_KIND):
        made = _with_kind(made, entry, old)
    if "default" in entry:
        made = replace(made, default=_default(entry, made.kind))
    if "optional" in entry and made != TIME:
        made = replace(made, need=Need.OPTIONAL if entry.get("optional", Flag()) else Need.ALWAYS)
    return replace(made, hint=entry.text("hint", made.hint))


def kind_name(source: Input[Any]) -> str | None:
    """As a rule file would call it; None for a kind that a rule file cannot make."""
    item = source.kind.item if isinstance(source.kind, ListOf) else source.kind
    if isinstance(item, Count) and source.control is Control.TALLY:
        return "tally"
    names = {Number: "number", Count: "count", Duration: "duration", Flag: "flag", Choice: "choice"}
    return names.get(type(item))


def _with_kind(made: Input[Any], entry: Entry, old: Input[Any] | None) -> Input[Any]:
    inherited = old and kind_name(old)
    if old and (inherited is None or (old == TIME and any(key in entry for key in ("kind", "length", "judges")))):
        raise entry.fault(_FIXED)
    name = entry.required("kind", entry.over("kind", Words(), inherited)).lower()
    if name not in KINDS:
        raise entry.fault(unknown_key(name, KINDS).message, "kind")
    listed = old.kind if old and isinstance(old.kind, ListOf) else None
    old_item = (listed.item if listed else old.kind) if old else None
    item = _item(entry, name, old_item)
    length, is_panel = _shape(entry, listed, bool(old and old.panel))
    kind: Kind[Any] = item
    if is_panel:
        kind = ListOf(item, length, labels=[Text(f"Judge {n + 1}", f"{n + 1} 号裁判") for n in range(length or 0)])
    elif length != 0:
        kind = ListOf(
            item, length, most=MOST_LENGTH, labels=listed.labels if listed and listed.length == length else ()
        )
    if old and name == inherited and (listed.length if listed else 0) == length and is_panel == old.panel:
        made = replace(made, kind=kind)
        if made.default is not None and "default" not in entry:
            Entry({"default": old.kind.dump(made.default)}, None, *entry.place).get("default", kind)
        return made
    each = {"tally": 0, "flag": False}.get(name) if not is_panel else None
    default = () if length is None else each if not length or each is None else (each,) * length
    if default is not None and "default" not in entry:
        Entry({"default": kind.dump(default)}, None, *entry.place).get("default", kind)
    control = None if is_panel else _control(name, length)
    return Input(made.name, made.label, kind, made.need, default, made.hint, made.confidential, is_panel, control)


def _item(entry: Entry, name: str, old: Kind[Any] | None) -> Kind[Any]:
    unused = {"flag": ("least", "most", "unit", "options"), "choice": ("least", "most", "unit")}.get(name, ("options",))
    for key in unused:
        if not is_blank(entry.written.get(key)):
            raise entry.fault(
                Text("does not apply to the kind {kind}.", "不适用于 {kind} 类型。").format(kind=name), key
            )
    if name == "flag":
        return Flag()
    if name == "choice":
        return old if isinstance(old, Choice) and "options" not in entry else _choice(entry)
    is_whole = name in ("count", "tally")
    bound: Kind[Any] = Count(-(10**9), 10**9) if is_whole else _ANY_NUMBER
    like = old if isinstance(old, Count if is_whole else Number) else None
    least = entry.over("least", bound, getattr(like, "least", None), 0)
    most = entry.over("most", bound, getattr(like, "most", None), Count.most if is_whole else None)
    if most is not None and least > most:
        raise entry.fault(Text("is below “least”.", "小于“least”。"), "most")
    usual = None if "least" in entry or "most" in entry else getattr(like, "usual", None)
    unit = entry.over("unit", Words(20), getattr(like, "unit", None), "")
    if is_whole:
        return Count(least, most, usual)
    above = None if "least" in entry else getattr(like, "above", None)
    return Duration(least, most, "s", usual, above) if name == "duration" else Number(least, most, unit, usual, above)


def _choice(entry: Entry) -> Choice:
    written = Entry(entry.required("options", entry.written.get("options")), None, *entry.place, "options")
    if not 0 < len(written.written) <= MOST_ENTRIES or len({typed(key) for key in written.written} - {""}) < len(
        written.written
    ):
        message = Text("needs 1 to {n} options, each with a key of its own.", "须有 1～{n} 个选项，且键名各不相同。")
        raise written.fault(message.format(n=MOST_ENTRIES))
    options = {}
    for key, each in written.written.items():
        option = Entry(each, ("label", "value"), *written.place, excerpt(key))
        value = option.required("value", option.get("value", _ANY_NUMBER))
        options[key] = ChoiceOption(option.text("label") or Text.of(key), value)
    return Choice(options)


def _shape(entry: Entry, listed: ListOf[Any] | None, was_panel: bool) -> tuple[int | None, bool]:
    """The length, which is 0 for one value and None for an open list, and whether it is a panel."""
    judges = entry.get("judges", Count(1, MOST_JUDGES))
    is_open = typed(entry.written.get("length")).lower() == "any"
    length = None if is_open else entry.get("length", Count(1, MOST_LENGTH)) or 0
    if judges and length != 0:
        raise entry.fault(Text("cannot stand beside “length”.", "不能与“length”同时使用。"), "judges")
    if judges or length != 0:
        return (judges, True) if judges else (length, False)
    return (listed.length, was_panel) if listed and ("judges" if was_panel else "length") not in entry else (0, False)


def _control(name: str, length: int | None) -> Control | None:
    if name == "tally" and length is not None:
        return Control.TALLY
    if name == "duration" and not length:
        return Control.TIMER
    return Control.GRID if name == "number" and (length or 0) > 5 else None


def _default(entry: Entry, kind: Kind[Any]) -> Any:
    """One value stands for each place of a list."""
    if isinstance(kind, ListOf) and kind.length and not isinstance(entry.written["default"], list):
        one = entry.get("default", kind.item)
        return None if one is None else (one,) * kind.length
    return entry.get("default", kind)
