"""What must hold after the drill. Each function gives a sentence for each thing that does not."""

from __future__ import annotations

import hashlib
import io
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from django.core.management import call_command

from competition.models import Event, Track
from judging.demo.officials import Acknowledged
from judging.files import store
from judging.ledger.facts import cell_value, files_of
from judging.ledger.models import Record
from judging.ledger.reader import current_state
from judging.ledger.state import STARTED_AT, RunState
from judging.standings.results import Stage
from judging.transfer.verification import verify_tracks
from scoring.document import standings_document
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder

_SENT_BY_DEVICES = ("entry.made", "entry.refused", "hand_in.received", "hand_in.refused")


def ledger_faults(event: Event, acknowledged: Sequence[Acknowledged]) -> Iterator[str]:
    """Every device sent until it had its answer, so the ledger must hold what was acknowledged and nothing else."""
    records = Record.objects.filter(track__event=event, action__in=_SENT_BY_DEVICES)
    kept = Counter((str(each.uid), each.track_id, each.run_id or 0, each.seq) for each in records)
    promised = Counter((each.uid, each.track, each.run, each.seq) for each in acknowledged)
    for _, track, _, seq in (promised - kept).elements():
        yield f"Track {track}: the acknowledged record {seq} is lost."
    for _, track, _, seq in (kept - promised).elements():
        yield f"Track {track}: record {seq} was never acknowledged, or is there twice."
    states = {track.pk: current_state(track) for track in event.tracks.all()}
    for each in acknowledged:
        for name in _differing(each, states[each.track]["runs"][str(each.run)]):
            yield f"Track {each.track}: {name} of record {each.seq} is not what was sent."


def _differing(sent: Acknowledged, run: RunState) -> Iterator[str]:
    for name, value in sent.values.items():
        stored = cell_value(run, name)
        if (stored is not None if name == STARTED_AT else stored) != value:
            yield name
    bundles = files_of(run)
    for slot, hashes in sent.files.items():
        parts = bundles[slot]["parts"] if slot in bundles else []
        contents = [store.read_bytes(part["sha256"]) for part in parts if store.exists(part["sha256"])]
        if sorted(hashlib.sha256(content).hexdigest() for content in contents) != hashes:
            yield f"the file {slot}"


def verify_faults(event: Event) -> list[str]:
    return [f"verify: {fault.en}" for fault in verify_tracks(event.tracks.all()).faults]


def standings_faults(track: Track, board: Mapping[str, Any], played: Collection[str], export: Path) -> Iterator[str]:
    """`board` is what spectators were served. The export, written to `export`, is measured afresh from its files."""
    call_command("export_track", str(track.pk), str(export), stdout=io.StringIO())
    folder = open_folder(export)
    scored = standings_document(folder.setup, folder.title, score_folder(folder).rows, public=True)
    # Only the ledger knows when a file came, so `score` cannot warn that it was late.
    late = {slot.late for slot in folder.setup.rulebook.files}
    shown = {
        row["team"]: row | {"warnings": [each for each in row["warnings"] if each["code"] not in late]}
        for row in board["standings"]
    }
    expected = {row["team"]: row for row in scored["standings"]}
    for team in played:
        row = shown.get(team, {})
        if row.get("stage") != Stage.SCORED:
            yield f"Track {track.pk}: {team} has no score on the board."
        elif differing := [key for key, value in expected[team].items() if row.get(key) != value]:
            yield f"Track {track.pk}: the board and `score` differ for {team} in {', '.join(differing)}."
