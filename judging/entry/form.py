"""All that the judge's page is built from: the rulebook's declaration, and who the judge is."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from django.urls import reverse

from competition.access import Can, allows
from competition.models import Person, Track
from judging.entry._plausible import APART, is_compared, likely_range
from judging.entry.cells import may_use_seat
from judging.entry.outbox_file import outbox_key
from scoring.compounds import ListOf
from scoring.fields import Input
from scoring.rulebook import Rulebook
from scoring.run import ENTERED_STATUSES
from scoring.text import Text


def page_facts(track: Track, judge: Person) -> dict[str, Any]:
    return {
        "track": str(track.uid),
        "title": track.title,
        "rehearsal": track.event.is_rehearsal,
        "judge": {
            "id": str(judge.handle),
            "name": judge.name,
            "key": outbox_key(track, judge).hex(),
            "decides": allows(judge, Can.DECIDE, track),
        },
        "urls": {name: reverse(f"api-{name}", args=[track.pk]) for name in ("entries", "photos", "heartbeat")}
        | {"sign_in": reverse("sign-in")},
        **form_facts(track.rules, partial(may_use_seat, judge, track)),
    }


def form_facts(rulebook: Rulebook, may_mark: Callable[[int], bool] = lambda seat: True) -> dict[str, Any]:
    """The part that follows from the rules. `may_mark` says which of a panel's seats are the reader's."""
    return {
        "rounds": rulebook.runs if rulebook.has_rounds else None,
        "limit_s": rulebook.limit_s,
        "pauses_for": _words(rulebook.clock_pauses_for),
        "desk_stops_clock": rulebook.hand_in_stops_clock,
        "dnf_is_ranked": rulebook.dnf_is_ranked,
        "statuses": {status.value: status.label.dump() for status in ENTERED_STATUSES},
        "apart": APART,
        "inputs": [_described(each, rulebook, may_mark) for each in rulebook.inputs if not each.by_referee],
    }


def _described(source: Input[Any], rulebook: Rulebook, may_mark: Callable[[int], bool]) -> dict[str, Any]:
    kind = source.kind
    seats = range(1, (kind.length or 0) + 1) if source.panel and isinstance(kind, ListOf) else None
    return {
        "name": source.name,
        "label": source.label.dump(),
        "hint": _words(source.hint),
        "kind": kind.describe(),
        "need": source.need.value,
        "default": None if source.default is None else kind.dump(source.default),
        "confidential": source.confidential,
        "control": source.control.value if source.control else None,
        "photo": _words(source.photo),
        "grades": [{"label": each.label.dump(), "least": each.least, "most": each.most} for each in source.grades],
        "likely": likely_range(rulebook, source),
        "compared": is_compared(source),
        "seats": None if seats is None else [seat for seat in seats if may_mark(seat)],
    }


def _words(text: Text | None) -> dict[str, str] | None:
    return text.dump() if text else None
