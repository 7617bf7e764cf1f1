import pytest

from scoring.findings import Problem
from tests.support.folders import rows_of, write_track
from tests.support.paths import Ground, dense, save, written

GROUND = Ground(passes=2)


@pytest.fixture
def score(tmp_path):
    """Scores teams that are given as changes to a flawless run, `error_cm` among them."""

    def team(name, error_cm=1, status="finished", **inputs):
        actual = GROUND.degrees(dense(GROUND.route(), error_cm / 100))
        save(tmp_path / f"{name}.yaml", written(actual, decimals=11))
        return {
            "name": name,
            "status": status,
            "inputs": {"time_s": 3600, "depths_cm": [12] * 20} | inputs,
            "files": {"planned_path": "plan.yaml", "actual_path": f"{name}.yaml"},
        }

    def scored(work_area=None, **teams):
        save(tmp_path / "plan.yaml", written(GROUND.degrees(GROUND.waypoints()), decimals=11))
        reference = {"field": GROUND.corners(10), "work_area": work_area or GROUND.corners()}
        listed = [team(name, **changes) for name, changes in teams.items()]
        track = {"rulebook": "tillage-draft", "title": "Synthetic", "seed": 1, "reference": reference, "teams": listed}
        return rows_of(write_track(tmp_path, track))

    return scored


@pytest.mark.parametrize(
    ("error_cm", "points"), [(2.5, "100.00"), (2.51, "95.00"), (3.5, "95.00"), (3.51, "90.00"), (30, "0.00")]
)
def test_each_started_centimetre_over_the_tolerance_costs_5(score, error_cm, points):
    row = score(a={"error_cm": error_cm})["a"]

    assert (row["measures"]["tracking_error_cm"], row["scores"]["S1"]) == (f"{error_cm:.2f}", points)


@pytest.mark.parametrize(
    ("depths", "points"),
    [
        ([10] * 20, "100.00"),
        ([9] * 19 + [9.1], "100.00"),
        ([8.9, 9.1] * 10, "90.00"),
        ([16] * 19 + [15.9], "100.00"),
        ([17.5] * 20, "80.00"),
        ([29] * 20, "0.00"),
    ],
)
def test_each_whole_centimetre_of_mean_depth_outside_the_range_costs_10(score, depths, points):
    assert score(a={"depths_cm": depths})["a"]["scores"]["S2"] == points


def test_every_line_and_the_total(score):
    rows = score(
        fast={"time_s": 3000, "interventions": 11},
        middle={"time_s": 4000, "error_cm": 4, "depths_cm": [8] * 20, "interventions": 3},
        slow={"time_s": 7200},
        late={"time_s": 7201},
    )

    assert {name: [*row["scores"].values(), row["total"], row["status"]] for name, row in rows.items()} == {
        "fast": ["100.00", "100.00", "0.00", "100.00", "80.00", "finished"],
        "middle": ["90.00", "80.00", "70.00", "76.19", "81.24", "finished"],
        "slow": ["100.00", "100.00", "100.00", "0.00", "80.00", "finished"],
        "late": ["100.00", "100.00", "100.00", "0.00", "80.00", "dnf"],
    }


def test_ties_go_to_accuracy_then_depth(score):
    rows = score(a={"error_cm": 3}, b={"depths_cm": [9] * 20}, c={"interventions": 1})

    assert [(name, row["total"]) for name, row in rows.items()] == [("c", "98.00"), ("b", "98.00"), ("a", "98.00")]


def test_a_work_area_outside_the_field_is_a_broken_reference(score):
    with pytest.raises(Problem, match="work area does not lie inside the field"):
        score(work_area=GROUND.corners(12), a={})
