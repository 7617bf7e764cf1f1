"""Takes in what waited in an outbox, whether it came over the network or in a file."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from competition.errors import Refused
from competition.models import Person, Run, Track
from judging.entry.photos import Photo, attach
from judging.entry.service import Entry, Receipt, enter, turned_away
from judging.ledger.models import Record
from scoring.findings import Finding
from scoring.text import Text

Tap = Mapping[str, Any]

_UNKNOWN_RUN = Finding(
    "unknown_run",
    Text(
        "The server does not have this run. Show the entry to the head judge.",
        "服务器上没有这次上场。请向裁判长出示这条录入。",
    ),
)


def check_mark(track: Track, mark: Mapping[str, Any] | None) -> None:
    """Refuses a tablet that knows of a record which the ledger lacks, so that it sends everything again, in order."""
    if mark and not Record.objects.filter(track=track, seq=mark["seq"], hash=mark["hash"]).exists():
        message = Text(
            "The server was restored from a backup. Send all entries again.", "服务器已从备份恢复，请重新发送全部录入。"
        )
        raise Refused(message, code="rewound")


def take_entries(*, track: Track, device: str, taps: Sequence[Tap], by: Person) -> list[Receipt]:
    def entry(tap: Tap, run: Run, seen: int) -> Entry:
        details = {name: tap[name] for name in ("uid", "values", "counted", "confirm", "reason", "age_s")}
        return Entry(run=run, device=device, seen=seen, **details)

    return _take(track, taps, lambda placed: enter(track=track, entries=[entry(*each) for each in placed], by=by))


def take_photos(*, track: Track, taps: Sequence[Tap], by: Person) -> list[Receipt]:
    def keep(placed: Sequence[tuple[Tap, Run, int]]) -> list[Receipt]:
        photos = [Photo(tap["uid"], run, tap["name"], tap["place"], tap["jpeg"], seen) for tap, run, seen in placed]
        return attach(track=track, photos=photos, by=by)

    return _take(track, taps, keep)


def _take(
    track: Track, taps: Sequence[Tap], write: Callable[[Sequence[tuple[Tap, Run, int]]], list[Receipt]]
) -> list[Receipt]:
    """A receipt for each tap. One that names no run of the track does not hold up the others."""
    runs = {run.pk: run for run in Run.objects.filter(team__track=track).select_related("team")}
    records = Record.objects.filter(track=track, seq__in={tap["seen"] for tap in taps})
    hashes = dict(records.values_list("seq", "hash"))

    def place(tap: Tap) -> tuple[Tap, Run, int] | None:
        run = runs.get(tap["run"])
        if run and tap["seen"] in hashes and tap["seen_hash"] in ("", hashes[tap["seen"]]):
            return tap, run, tap["seen"]
        # The tap was made on a history that a restore has undone. Its judge has seen nothing of this one, in which
        # even the run's id may have gone to another team or round.
        is_same = run and tap["team"] in ("", run.team.name) and tap.get("round") in (None, run.round)
        return (tap, run, 0) if run and is_same else None

    placed = [place(tap) for tap in taps]
    receipts = iter(write([each for each in placed if each]))
    return [
        next(receipts) if each else turned_away(tap["uid"], _UNKNOWN_RUN)
        for tap, each in zip(taps, placed, strict=True)
    ]
