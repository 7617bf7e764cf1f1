"""Expected start times."""

from datetime import UTC, datetime, timedelta

import pytest

from competition import roster
from competition.organiser.heats import plan_heats
from judging.standings._pace import Turn, forecast
from judging.standings.publisher import publish, set_frozen
from tests.support.boards import finish, stored
from tests.support.events import enter_run, new_track, official, run_of

NINE = datetime(2026, 5, 1, 9, tzinfo=UTC)


def at(minutes):
    return None if minutes is None else NINE + timedelta(minutes=minutes)


def of(planned, began):
    turns = zip(planned, [*began, *[None] * len(planned)], strict=False)
    return forecast([Turn(at(plan), at(start), start is None) for plan, start in turns])


@pytest.mark.parametrize(
    ("planned", "began", "expected"),
    [
        pytest.param([0, 10, 20], [], [0, 10, 20], id="the plan, before anything has begun"),
        pytest.param([0, 10, 20], [7], [17, 27], id="a late start moves the rest"),
        pytest.param([0, 10, 20, 30, 40], [0, 14, 28], [42, 56], id="a slow pace adds up"),
        pytest.param([0, 10, 20, 30, 40], [0, 6, 12], [30, 40], id="never before the plan"),
        pytest.param([0, 10, 20, 30, 40], [9, 17, 25], [33, 41], id="a quick pace wins time back"),
        pytest.param([0, 10, 20, 30, 40], [0, 10, 50, 60], [70], id="one mishap sets no pace"),
        pytest.param([0, 10, 20, 30, 120, 130], [0, 14, 28], [42, 120, 134], id="a planned break takes up the delay"),
        pytest.param([0, 10, 20, 120, 130], [0, None, None, 120], [130, 140, 150], id="those passed over come next"),
        pytest.param([None] * 4, [0, 8], [16, 24], id="no plan"),
        pytest.param([None] * 3, [0], [None, None], id="no plan and no pace"),
        pytest.param([None] * 3, [0, 1440], [None], id="a night is no pace"),
    ],
)
def test_expected_starts(planned, began, expected):
    result = of(planned, began)
    assert [start for turn, start in zip(result.turns, result.starts, strict=True) if turn.waits] == [
        *map(at, expected)
    ]


def test_a_turn_that_is_overdue_grows_later_with_the_clock():
    result = of([0, 10, 20], [7])
    assert [result.late(at(now)) for now in (8, 25)] == [timedelta(minutes=7), timedelta(minutes=15)]
    assert [result.end(at(now)) for now in (8, 25)] == [at(37), at(45)]
    assert of([None] * 3, [0, 8]).late(at(20)) is None


def test_the_board_follows_the_starts_and_no_clock_and_stops_at_a_freeze(event):
    track = new_track(event, teams=())
    for number, name in enumerate(("甲队", "乙队", "丙队", "丁队", "戊队"), 1):
        roster.register_team(track=track, name=name, draw_number=number, by=None)
    now = datetime.now(UTC)
    start, gap = now - timedelta(minutes=30), timedelta(minutes=10)
    plan_heats(track=track, first_start=start, size=1, gap=gap, by=official(event, "organiser"))
    for name, minutes_ago in (("甲队", 30), ("乙队", 15), ("丙队", 0)):
        enter_run(run_of(track, name), {"started_at": True}, confirm=False, age_s=60 * minutes_ago)

    document = stored(track)
    minutes = [
        (datetime.fromisoformat(turn["expected_at"]) - now) / timedelta(minutes=1) for turn in document["up_next"]
    ]
    assert minutes == pytest.approx([15, 30], abs=1)
    assert document["pace_s"] == pytest.approx(900, abs=30)
    publish(track)
    assert stored(track) == document

    set_frozen(track=track, frozen=True)
    finish(track, "丁队", 100)
    assert stored(track)["up_next"] == document["up_next"]
