from functools import partial

import pytest

from tests.support.counted import fields_at_fault, points, standings
from tracks.rulebooks.drone_formation import RULEBOOK

# The judges' sums are 40, 40, 48, 42 and 36.
PANEL = [[10, 10, 10, 10, 0, 0], [0, 0, 10, 10, 10, 10], [8] * 6, [7] * 6, [6] * 6]
USUAL = {
    "time_s": 360, "takeoff_mark": "8.5", "takeoff_valid": True, "panel": PANEL, "landing_mark": 10,
    "landing_valid": True,
}  # fmt: skip
rows = partial(standings, RULEBOOK, USUAL)


@pytest.mark.parametrize(
    ("trim", "expected"),
    [("total", "8.50 40.67 8.67 10.00 -1.50 66.34"), ("element", "8.50 44.67 8.67 10.00 -1.50 70.34")],
)
def test_every_line_under_each_ruling(trim, expected):
    # By total: (40 + 40 + 42) ÷ 3. By element: 4 × 7 + 2 × 25/3.
    [row] = rows({"bonus_panel": [9, 9, 7, 8, 10], "low_flights": 3}, trim=trim)

    assert (points(row), row["warnings"]) == (expected, [])


@pytest.mark.parametrize(
    ("change", "line", "expected"),
    [
        ({"takeoff_valid": False}, "takeoff", "0.00"),
        ({}, "bonus", "0.00"),
        ({"landing_valid": False}, "landing", "0.00"),
        ({"bounces": [5, 1, 0, 0, 0]}, "landing", "6.00"),
        ({"relaunches": [1, 0, 0, 2, 0]}, "landing", "5.50"),
        ({"relaunches": [1, 1, 1, 1, 1]}, "landing", "4.00"),
        ({"bounces": [3] * 5}, "landing", "0.00"),
    ],
)
def test_deductions_and_their_caps(change, line, expected):
    assert rows(change)[0]["scores"][line] == expected


def test_ties_go_to_the_shorter_time_and_overtime_only_warns():
    found = rows({"time_s": "360.1"}, {}, {}, {"time_s": 300})

    assert [row["rank"] for row in found] == [4, 2, 2, 1]
    assert (found[0]["status"], [each["code"] for each in found[0]["warnings"]]) == ("finished", ["over_time"])


def test_a_crash_needs_no_inputs_and_has_no_rank():
    [row] = standings(RULEBOOK, {}, {"status": "dnf"})

    assert (row["status"], row["rank"], row["total"], row["problems"]) == ("dnf", None, None, [])


@pytest.mark.parametrize("change", [{"panel": PANEL[:4]}, {"landing_mark": "10.5"}, {"takeoff_valid": None}])
def test_a_missing_or_impossible_mark_is_a_problem(change):
    assert fields_at_fault(rows(change)[0]) == list(change)
