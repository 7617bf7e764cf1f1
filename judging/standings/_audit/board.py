"""The standings that spectators get.

A snapshot must be what was stored, and have the ledger's figures. Its wording may be that of an earlier release.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

from django.utils import timezone

from judging.json_text import digest
from judging.standings._audit.case import MALFORMED, Case, Fault, about
from judging.standings._audit.figures import doubtful_figures
from judging.standings.document import Document, one_line, public_document
from judging.standings.models import Board, Snapshot
from judging.standings.moves import note_moves, run_hashes
from judging.standings.publisher import _store
from scoring.text import Text

_OF_THE_TRACK = ("track_id", "title", "rulebook", "final", "rulings")
_OF_A_TEAM = ("team", "organisation", "division", "status", "rank", "total", "scores", "measures", "tie_break", "tied")
_OF_A_RUN = ("status", "scores", "measures", "dropped")
_STAMPS = ("version", "updated_at")
_DIFFERS = Text("The board's standings differ from the ledger.", "大屏上的排名与台账不符。")
_FROZEN_DIFFERS = Text("The frozen standings are not those at the freeze.", "封榜的排名与封榜时不符。")
_FIGURE_DIFFERS = Text("A stored measure is not the one on the board.", "已存的测量值与大屏上的不符。")


def board_faults(case: Case) -> Iterator[Fault]:
    if case.results is None:
        return
    now = json.loads(one_line(public_document(case.track, case.results)))
    newest = case.track.snapshots.last()
    shown = _body(newest)
    try:
        board = Board.objects.filter(track=case.track).first()
    except MALFORMED:
        board = None
    # If either says so: a rebuild must never reveal what is frozen.
    frozen = shown.get("frozen") is True or Board.objects.filter(track=case.track, frozen=True).exists()
    wanted = (_at_the_freeze(case) if frozen else None) or now | {"frozen": frozen}
    mend = partial(_publish, case, wanted)
    message = _FROZEN_DIFFERS if frozen else _DIFFERS
    if board is None or newest is None or (board.latest_id, board.frozen) != (newest.pk, shown.get("frozen")):
        yield Fault(message, mend)
        return
    whole = _content(shown) == _content(wanted) or digest(_content(shown)) == newest.content_hash
    try:
        rows, true = ({row["team_id"]: row for row in each["standings"]} for each in (shown, wanted))
        teams = [key for key in {**true, **rows} if not _agree(rows.get(key), true.get(key), _OF_A_TEAM)]
        teams += [key for key in true if key not in teams and _runs(rows[key]) != _runs(true[key])]
        figures = [key for key in teams if key in rows and not _agree(rows[key], true.get(key), ("measures",))]
        names = {key: row["team"] for key, row in (rows | true).items()}
        agrees = _agree(shown, wanted, _OF_THE_TRACK) and shown["version"] == newest.version
    except MALFORMED:
        yield Fault(message, mend)
        return
    if whole and figures and not (frozen or case.state["keeps_measures"]):
        # With no measure in the ledger, a snapshot that is whole is the better witness.
        yield from (doubtful_figures(case, names[key], _FIGURE_DIFFERS) for key in figures)
    elif teams or not (whole and agrees):
        yield from (Fault(about(name, message), mend) for name in [names[key] for key in teams] or [None])


def _agree(shown: Any, true: Any, keys: tuple[str, ...]) -> bool:
    """A ruling or a measure that only one release knows of is no difference."""
    if shown is None or true is None:
        return False
    return all(
        _agree(shown[key], true[key], tuple(shown[key].keys() & true[key].keys()))
        if key in ("rulings", "measures")
        else shown[key] == true[key]
        for key in keys
    )


def _runs(row: Document) -> list[Any]:
    return [run and [run[key] for key in _OF_A_RUN] for run in row.get("runs", ())]


def _body(snapshot: Snapshot | None) -> Document:
    """Empty if it cannot be read."""
    try:
        body: Document = json.loads(snapshot.body) if snapshot else {}
        _content(body)
    except MALFORMED:
        return {}
    return body


def _content(body: Document) -> Document:
    """What a snapshot's hash covers."""
    rows = [{key: value for key, value in row.items() if key != "moved"} for row in body["standings"]]
    return {key: value for key, value in body.items() if key not in _STAMPS} | {"standings": rows}


def _at_the_freeze(case: Case) -> Document | None:
    """The last standings before it that are whole, as a freeze stores them."""
    for snapshot in case.track.snapshots.reverse().iterator(chunk_size=4):
        body = _body(snapshot)
        if body.get("frozen") is False and digest(_content(body)) == snapshot.content_hash:
            return body | {"frozen": True, "standings": [row | {"started_at": None} for row in body["standings"]]}
    return None


def _publish(case: Case, document: Document) -> None:
    """As a later version, with no word of moves: what was shown before is nothing to compare with."""
    assert case.results is not None
    try:
        board = Board.objects.get_or_create(track=case.track)[0]
    except MALFORMED:
        board = Board(track=case.track)
    content = _content(document)
    content_hash = digest(content)
    note_moves(content, None, set(), "")
    board.latest, board.frozen, board.stale = case.track.snapshots.last(), document["frozen"], False
    board.run_hashes = run_hashes(case.results)
    _store(board, content, content_hash, timezone.now())
    board.save()
