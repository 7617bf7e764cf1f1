"""What a snapshot says, and what it costs."""

import json
from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from competition import roster
from competition.organiser.heats import set_heats
from judging.standings.document import one_line
from judging.standings.models import Snapshot
from judging.standings.publisher import publish
from tests.support.boards import finish, rows, stored, totals
from tests.support.events import case_team, enter_run, imported, new_track, official, run_of


def move_of(track, team):
    moved = rows(stored(track))[team]["moved"]
    return moved and {key: moved[key] for key in ("rank", "total", "scores", "cause", "teams")}


def test_a_faster_finisher_is_named_as_the_cause_of_the_others_moves(track):
    finish(track, "丙队", 750)

    # 甲队's B falls to (2000 − 1000) ÷ (2000 − 750) × 50 + 50 = 90. 乙队 is still the slowest.
    assert totals(stored(track)) == {"丙队": "109.75", "甲队": "104.75", "乙队": "84.75"}
    cause = {"cause": "others_scored", "teams": ["丙队"]}
    assert move_of(track, "甲队") == {"rank": 1, "total": "109.75", "scores": {"B": "100.00"}, **cause}
    assert move_of(track, "乙队") == {"rank": 2, "total": "84.75", "scores": {}, **cause}
    assert move_of(track, "丙队") is None
    assert stored(track)["relative_lines"] == ["B"]


def test_a_move_is_remembered_until_the_next_one(track):
    finish(track, "丙队", 750)
    before = move_of(track, "甲队")

    enter_run(run_of(track, "丁队"), {"started_at": True}, confirm=False)

    assert rows(stored(track))["丁队"]["stage"] == "running"
    assert move_of(track, "甲队") == before


def test_a_correction_and_a_withdrawal_are_told_apart_from_a_finish(track):
    finish(track, "乙队", 500, reason="Misread stopwatch")

    assert move_of(track, "乙队")["cause"] == "own_correction"
    assert (move_of(track, "甲队")["cause"], move_of(track, "甲队")["teams"]) == ("others_corrected", ["乙队"])

    roster.withdraw_team(team=track.teams.get(name="乙队"), reason="Went home", by=None)

    assert (move_of(track, "甲队")["cause"], move_of(track, "甲队")["teams"]) == ("others_left", ["乙队"])


def test_those_to_come_are_in_order_of_heat_and_then_of_the_draw(event):
    track = new_track(event, teams=())
    numbers = {"甲队": 1, "乙队": 3, "丙队": 2, "丁队": 4, "戊队": None}
    ids = {name: roster.register_team(track=track, name=name, draw_number=n, by=None).pk for name, n in numbers.items()}
    heats = {ids["甲队"]: 2, ids["乙队"]: 1, ids["丙队"]: 1, ids["丁队"]: 1}
    set_heats(track=track, numbers=heats, starts={1: datetime(2026, 5, 1, tzinfo=UTC)}, by=official(event, "organiser"))
    finish(track, "丁队", 900)

    # Their heat has begun, and one heat gives no pace.
    first = {"round": 1, "heat": 1, "starts_at": "2026-05-01T00:00:00+00:00", "expected_at": None}
    assert stored(track)["up_next"] == [
        {"team_id": ids["丙队"], **first},
        {"team_id": ids["乙队"], **first},
        {"team_id": ids["甲队"], "round": 1, "heat": 2, "starts_at": None, "expected_at": None},
    ]


def test_the_clock_shows_from_the_start_until_a_time_is_entered(track):
    run = run_of(track, "丙队")
    enter_run(run, {"started_at": True}, confirm=False, age_s=300)

    started_at = datetime.fromisoformat(rows(stored(track))["丙队"]["started_at"])
    assert 300 <= (datetime.now(UTC) - started_at).total_seconds() < 400

    enter_run(run, {"time_s": 310}, confirm=False)
    assert rows(stored(track))["丙队"]["started_at"] is None


def test_a_secret_layout_changes_nothing_in_public(event):
    track = new_track(event, "poultry-inspection")
    before = stored(track)

    layout = {"dead_layout": case_team("poultry-inspection", "甲队")["inputs"]["dead_layout"]}
    assert enter_run(run_of(track, "甲队"), layout, confirm=False).outcome == "saved"

    assert stored(track) == before


def test_a_survey_publishes_only_its_percentages(event):
    """An area beside a high IoU is the true area, and hits and misses add up to the true count."""
    document = stored(imported(event, "uav-survey", keep=["丙队"]))

    assert set(rows(document)["丙队"]["measures"]) == {"coverage_pct", "field_iou_pct", "rice_iou_pct", "gaps_f1_pct"}
    assert "116.0" not in json.dumps(document)


def test_a_save_costs_the_same_after_many_snapshots(track):
    def queries_of_a_correction(time_s):
        with CaptureQueriesContext(connection) as captured:
            finish(track, "乙队", time_s, reason="Misread stopwatch")
        return [query["sql"] for query in captured]

    few = queries_of_a_correction(500)
    Snapshot.objects.bulk_create(
        Snapshot(track=track, version=version, created_at=datetime.now(UTC), body="{}") for version in range(1000, 1500)
    )
    many = queries_of_a_correction(2000)

    assert len(many) == len(few)
    reads = [sql for sql in many if sql.startswith("SELECT") and 'FROM "judging_snapshot"' in sql]
    assert reads
    assert all('WHERE "judging_snapshot"."id" =' in sql for sql in reads)


def test_no_change_makes_no_version(track):
    before = stored(track)
    publish(track)
    assert stored(track) == before


@pytest.mark.parametrize(("text", "read"), [("a\n\r\x85\u2028\u2029b",) * 2, ("a\udc80b", "a?b")])
def test_a_document_is_one_line_of_valid_text(text, read):
    line = one_line({"name": text})
    assert len(line.splitlines()) == 1
    assert json.loads(line.encode()) == {"name": read}
