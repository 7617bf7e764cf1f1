"""Grades by quota in a track folder."""

import pytest

from scoring.findings import Problem
from tests.support.folders import rows_of, write_track

THREE = [{"name": "一", "share": "10%"}, {"name": "二", "share": "20%"}, {"name": "三", "share": "30%"}]


def graded(tmp_path, sound, awards=THREE, others=(), **more):
    """The grades in the order of `sound`, the trusses that each team picked, with a dash for none."""
    teams = [{"name": f"t{n}", "inputs": {"time_s": 100, "sound": count}} for n, count in enumerate(sound)]
    rows = rows_of(
        write_track(tmp_path, {"rulebook": "tomato-picking", "awards": awards, "teams": [*teams, *others], **more})
    )
    return "".join(rows[team["name"]]["award"] or "-" for team in (*teams, *others))


@pytest.mark.parametrize(
    ("teams", "rounding", "expected"),
    [
        (10, None, "一二二三三三----"),
        (11, None, "一一二二二三三三三--"),
        (11, "down", "一二二三三三-----"),
        (5, "nearest", "一二三三-"),
        (4, "nearest", "二三--"),
        (1, "down", "-"),
    ],
)
def test_each_share_is_rounded_alone(tmp_path, teams, rounding, expected):
    assert graded(tmp_path, range(teams, 0, -1), awards_round=rounding) == expected


def test_teams_tied_at_an_edge_all_go_up_and_use_up_the_next_places(tmp_path):
    awards = [{"name": "一", "count": 1}, {"name": "二", "count": 1}, {"name": "三", "count": 2}]
    assert graded(tmp_path, [9, 9, 8, 7, 7, 6], awards) == "一一三三三-"


def test_each_division_counts_only_its_own_ranked_teams(tmp_path):
    others = [
        {"name": "out", "status": "dsq"},
        {"name": "lacking", "inputs": {"sound": 1}},
        {"name": "young", "division": "youth", "inputs": {"time_s": 100, "sound": 1}},
    ]
    assert graded(tmp_path, [2, 1], [{"name": "一", "share": 0.5}], others) == "一---一"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"awards": [{"name": "一", "share": 10}]}, "grade no. 1: “10” is not a share"),
        ({"awards": [{"name": "一", "share": "10%", "count": 1}]}, "either a share or a count"),
        ({"awards": [{"name": "一", "cuont": 1}]}, "either a share or a count"),
        ({"awards": [{"name": "一", "count": -1}]}, "“-1”"),
        ({"awards": [THREE[0], THREE[0]]}, "listed twice"),
        ({"awards": [{"name": "一", "share": "60%"}, {"name": "二", "share": "60%"}]}, "add up to 120"),
        ({"awards": "一等奖"}, "awards: must be a list"),
        ({"awards_round": "half"}, "awards_round: “half”"),
        ({"special_awards": [{"name": "创意奖", "team": "nobody", "reason": "x"}]}, "no team “nobody”"),
    ],
)
def test_a_faulty_quota_is_refused_with_its_place(tmp_path, keys, cause):
    with pytest.raises(Problem, match=cause):
        graded(tmp_path, [1], **keys)
