from functools import partial

import pytest

from tests.support.counted import fields_at_fault, points, standings
from tracks.rulebooks.laser_weeding import RULEBOOK

USUAL = {
    "time_s": 1000, "weeds_before": [10, 10, 10, 15, 15], "weeds_cleared": [10, 10, 10, 5, 5], "crops_total": 800,
    "crops_burned": 7, "crops_crushed": 3, "width_m": 2, "lasers": 1,
}  # fmt: skip
rows = partial(standings, RULEBOOK, USUAL)


def test_every_line():
    # A = 70 × 40/60 + 30 × 790/800 = 76.2917. V is 5, 7.5 and 12.
    found = rows({}, {"time_s": 500, "lasers": 3, "autonomous": True, "assists": 1}, {"time_s": 2400})

    assert list(map(points, found)) == ["76.29 100.00 0.00 88.15", "76.29 82.14 5.00 84.22", "76.29 50.00 0.00 63.15"]


@pytest.mark.parametrize(("assists", "bonus"), [(0, "10.00"), (2, "0.00"), (3, "0.00")])
def test_the_bonus_stops_at_zero(assists, bonus):
    assert rows({"autonomous": True, "assists": assists})[0]["scores"]["C"] == bonus


@pytest.mark.parametrize("change", [{"time_s": "2400.01"}, {"status": "dnf", "time_s": None}])
def test_a_dnf_keeps_only_its_accuracy(change):
    _, late = rows({}, change | {"autonomous": True})

    assert (late["status"], late["rank"], points(late)) == ("dnf", 2, "76.29 0.00 0.00 38.15")


def test_equal_totals_go_to_the_higher_accuracy():
    whole = {"weeds_cleared": USUAL["weeds_before"], "crops_burned": 0, "crops_crushed": 0}

    fast, accurate = rows(whole | {"weeds_cleared": [10, 10, 10, 0, 0], "crops_burned": 400}, whole | {"lasers": 2})

    assert (points(fast), points(accurate)) == ("50.00 100.00 0.00 75.00", "100.00 50.00 0.00 75.00")
    assert (accurate["rank"], fast["rank"], fast["tie_break"]) == (1, 2, "A")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"weeds_cleared": [11, 0, 0, 0, 0]}, "weeds_cleared"),
        ({"weeds_before": [0] * 5, "weeds_cleared": [0] * 5}, "weeds_before"),
        ({"crops_total": 9}, "crops_total"),
        ({"width_m": 0}, "width_m"),
        ({"lasers": 0}, "lasers"),
        ({"time_s": None}, "time_s"),
    ],
)
def test_an_impossible_run_stays_out_of_the_pool(change, field):
    sound, broken = rows({}, {"time_s": 1} | change)

    assert (broken["status"], broken["total"], fields_at_fault(broken)) == ("incomplete", None, [field])
    assert sound["scores"]["B"] == "100.00"
