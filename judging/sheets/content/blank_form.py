"""The form that a judge fills in by hand when the tablet fails, made from the rulebook's inputs."""

from typing import Any

from judging.sheets.content.draft import Draft
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper
from scoring.choice import Choice
from scoring.compounds import ListOf, LonLat, MapOf, Record
from scoring.fields import Input, Need
from scoring.kinds import Flag, Kind, Words, unit_words
from scoring.run import ENTERED_STATUSES
from scoring.text import Text

_OPEN_BOXES, _OPEN_NAMED_BOXES, _OPEN_LINES = 12, 18, 4
_YES_OR_NO = (Text("yes", "是"), Text("no", "否"))


def blank_form(source: Source) -> Draft:
    """Confidential inputs go on a page of their own, which the team does not sign."""
    rulebook = source.rulebook
    body = {
        "limit_s": rulebook.limit_s,
        "has_rounds": rulebook.has_rounds,
        "statuses": [status.label for status in ENTERED_STATUSES],
        "inputs": [_question(each) for each in rulebook.inputs if not (each.confidential or each.by_referee)],
        "confidential": [_question(each) for each in rulebook.inputs if each.confidential],
        "files": [slot.label for slot in rulebook.files if not slot.by_referee],
    }
    return source.draft(Paper.BLANK_FORM, body)


def _question(source: Input[Any]) -> dict[str, Any]:
    kind = source.kind
    if isinstance(kind, ListOf) and kind.length and isinstance(kind.item, ListOf):
        rows = [{"label": kind.label(index), "boxes": _boxes(kind.item)} for index in range(kind.length)]
    else:
        rows = [{"label": None, "boxes": _boxes(kind)}]
    return {
        "label": source.label,
        "hint": source.hint,
        "expects": _expects(kind),
        "optional": source.need is Need.OPTIONAL,
        "rows": rows,
    }


def _expects(kind: Kind[Any]) -> Text | None:
    """What goes into one box."""
    if isinstance(kind, ListOf):
        return _expects(kind.item)
    if isinstance(kind, MapOf):
        return Text(", then ", "，再写").join((kind.key.expects(), kind.item.expects()))
    return None if isinstance(kind, Flag | Record | Choice) else kind.expects()


def _boxes(kind: Kind[Any]) -> list[dict[str, Any]]:
    if isinstance(kind, Record):
        return [_box(part, label) for label, part in kind.parts.values()]
    if isinstance(kind, ListOf) and kind.length:
        return [_box(kind.item, kind.labels[index] if kind.labels else index + 1) for index in range(kind.length)]
    if isinstance(kind, MapOf) or (isinstance(kind, ListOf) and kind.unique):
        return [_box(kind.item)] * min(kind.most, _OPEN_NAMED_BOXES)
    if isinstance(kind, ListOf):
        return [_box(kind.item)] * min(kind.most, _OPEN_LINES if isinstance(kind.item, Words) else _OPEN_BOXES)
    return [_box(kind) | {"wide": True}]


def _choices(kind: Kind[Any]) -> list[Text]:
    if isinstance(kind, Choice):
        return [option.label for option in kind.options.values()]
    return list(_YES_OR_NO) if isinstance(kind, Flag) else []


def _box(kind: Kind[Any], label: object = None) -> dict[str, Any]:
    return {
        "label": Text.of(label) if label else None,
        "choices": _choices(kind),
        "unit": unit_words(kind.describe().get("unit", "")),
        "wide": isinstance(kind, LonLat | Words | Choice),
    }
