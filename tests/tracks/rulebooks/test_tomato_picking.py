from functools import partial

import pytest

from tests.support.counted import points, standings
from tracks.rulebooks.tomato_picking import RULEBOOK

rows = partial(standings, RULEBOOK, {"time_s": 1200})
MIXED = {"sound": 20, "unripe": 3, "damaged": 2, "unripe_and_damaged": 1, "interventions": 1, "mishaps": 2}


@pytest.mark.parametrize(
    ("ruling", "expected"), [("all", "74.00 61.67 50.00 60.50"), ("sound", "50.00 41.67 50.00 42.50")]
)
def test_every_line_under_each_ruling(ruling, expected):
    # Y = 7; X is 26 or 20; A1 = 4X − 14 − 8 − 8, against a best of 120.
    mixed, best = rows(MIXED, {"sound": 30, "time_s": 900}, truss_count=ruling)

    assert (points(mixed), points(best)) == (expected, "120.00 100.00 100.00 100.00")


def test_a_dnf_can_set_the_best_raw_score_but_a_disqualified_team_cannot():
    finisher, dnf, _ = rows({"sound": 10}, {"sound": 20, "time_s": 1201}, {"sound": 99, "status": "dsq"})

    assert (points(finisher), points(dnf)) == ("40.00 50.00 100.00 55.00", "80.00 100.00 0.00 90.00")


def test_no_raw_score_above_zero_gives_nobody_picking_points():
    found = rows({"mishaps": 1}, {"interventions": 2}, {})

    assert list(map(points, found)) == [f"{raw} 0.00 100.00 10.00" for raw in ("-4.00", "-16.00", "0.00")]
    assert {(row["rank"], row["tied"]) for row in found} == {(1, True)}
