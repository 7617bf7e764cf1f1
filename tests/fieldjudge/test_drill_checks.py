"""Each of the drill's checks is shown the fault that it is there to find."""

import json
import uuid
from dataclasses import replace

import pytest
from django.conf import settings

from fieldjudge.drill import checks
from judging.demo.officials import Acknowledged
from judging.standings.models import Board
from tests.support.events import enter_run, imported, new_track, run_of


@pytest.fixture
def entry(event):
    run = run_of(new_track(event, "tomato-picking"), "甲队")
    receipt = enter_run(run, {"sound": 18}, confirm=False)
    return Acknowledged(run.track.pk, run.pk, str(receipt.uid), receipt.seq, values={"sound": 18})


def test_a_lost_a_doubled_and_a_changed_entry_are_found(event, entry):
    def found(*acknowledged):
        return " ".join(checks.ledger_faults(event, acknowledged))

    assert found(entry) == ""
    assert "is lost" in found(entry, replace(entry, uid=str(uuid.uuid4()), seq=entry.seq + 1))
    assert "sound of record" in found(replace(entry, values={"sound": 19}))
    enter_run(run_of(event.tracks.get(), "甲队"), {"sound": 18}, confirm=False)
    assert "there twice" in found(entry)


def test_a_damaged_file_is_found_by_its_hash_and_by_verify(event):
    record = imported(event, "evac-search").records.get(action="hand_in.received")
    sha256 = record.payload["files"]["reports"]["parts"][0]["sha256"]
    hand_in = Acknowledged(record.track_id, record.run_id, str(record.uid), record.seq, files={"reports": [sha256]})

    def found():
        return [
            "the file reports" in " ".join(checks.ledger_faults(event, [hand_in])),
            bool(checks.verify_faults(event)),
        ]

    assert found() == [False, False]
    stored = settings.DATA_HOME / "files" / sha256[:2] / sha256
    whole = stored.rename(stored.with_suffix(".whole"))
    try:
        stored.write_bytes(whole.read_bytes()[:-1])
        assert found() == [True, True]
    finally:
        whole.replace(stored)


def test_a_board_that_differs_from_score_or_is_stuck_is_found(event, tmp_path):
    track = imported(event, "tomato-picking")
    board = json.loads(Board.objects.get(track=track).latest.body)
    first, second, *_ = board["standings"]
    teams = [row["team"] for row in board["standings"]]
    assert list(checks.standings_faults(track, board, teams, tmp_path / "true")) == []
    first["total"], second["stage"] = "0.01", "measuring"
    assert list(checks.standings_faults(track, board, teams, tmp_path / "false")) == [
        f"Track {track.pk}: the board and `score` differ for {first['team']} in total.",
        f"Track {track.pk}: {second['team']} has no score on the board.",
    ]
