import numpy as np
import pytest

from scoring.findings import Problem
from tests.support.folders import rows_of, write_track
from tests.support.paths import Ground, dense, drive, save, written
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder
from tracks.parts import tillage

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


def scored(folder, teams, paths, ground=GROUND, **track):
    """`teams` maps a name to its inputs and files; `paths` maps a file's name to its points or its text."""
    for name, path in {"plan": ground.waypoints(), **paths}.items():
        save(folder / name, path if isinstance(path, str) else written(ground.degrees(path)))
    listed = [
        {
            "name": name,
            "inputs": {"time_s": 3600, "depths_cm": [12] * 20} | inputs,
            "files": {"planned_path": "plan"} | files,
        }
        for name, (inputs, files) in teams.items()
    ]
    reference = {"field": ground.corners(10), "work_area": ground.corners()}
    track |= {"rulebook": "tillage-draft", "title": "Synthetic", "seed": 1, "reference": reference, "teams": listed}
    result = score_folder(open_folder(write_track(folder, track)), with_evidence=True)
    return {row.run.team: row for row in result.rows}, result.evidence


def test_a_team_can_be_scored_from_the_monitor_whatever_became_of_its_own_file(tmp_path):
    weaving = drive(GROUND.route(), lambda distances: 0.12 * np.sin(distances / 2), count=20_000, noise_m=0.003)
    paths = {"edited": dense(GROUND.route(), 0.001), "monitor": weaving, "broken": "no path"}
    ruled, monitor = {"scored_from_monitor": True}, {"monitor_path": "monitor"}
    teams = {
        "not ruled": ({"scored_from_monitor": False}, monitor | {"actual_path": "edited"}),
        "edited": (ruled, monitor | {"actual_path": "edited"}),
        "broken": (ruled, monitor | {"actual_path": "broken"}),
        "lost": (ruled, monitor | {"actual_path": "no such file"}),
        "none": (ruled, monitor),
        "no monitor": (ruled, {"actual_path": "edited"}),
    }

    rows, evidence = scored(tmp_path, teams, paths)

    assert rows["not ruled"].run[tillage.TRACKING_ERROR] < 1
    assert [(each.code, each.field) for each in rows["no monitor"].run.problems] == [("missing", "monitor_path")]
    for name in ("edited", "broken", "lost", "none"):
        assert rows[name].run[tillage.TRACKING_MEAN] == pytest.approx(12 * 2 / np.pi, abs=0.6)
        assert "organiser's receiver" in rows[name].sheet.lines[0].reason.en
        assert "organiser's receiver" in evidence[name][0].title.en
        assert [each.code for each in rows[name].warnings] == ["monitor_mismatch"] * (name == "edited")


def test_a_monitor_that_is_off_the_centre_line_is_not_scored_silently(tmp_path):
    team = ({"scored_from_monitor": True}, {"monitor_path": "monitor"})

    rows, _ = scored(tmp_path, {"a": team}, {"monitor": dense(GROUND.route(), 0.08)})

    assert [each.code for each in rows["a"].warnings] == ["monitor_doubtful"]


@pytest.mark.parametrize(("rulings", "in_step"), [({}, True), ({"sampling": "stratified"}, False)])
def test_even_samples_can_fall_in_step_with_fifty_lanes_and_are_then_warned_of(tmp_path, rulings, in_step):
    ground = Ground(passes=50, length_m=20)
    lanes = ground.waypoints(home=False).reshape(-1, 2)
    # Each lane is 8 cm off for its first half, and true for the second.
    actual = np.concatenate([np.linspace(*lane, 97) + 0.08 * (np.arange(97) < 48) for lane in lanes])
    teams = {str(n): ({}, {"actual_path": "actual"}) for n in range(4)}

    rows, _ = scored(tmp_path, teams, {"plan": lanes.ravel(), "actual": actual}, ground=ground, rulings=rulings)

    for row in rows.values():
        assert row.run[tillage.TRACKING_MEAN] == pytest.approx(4, abs=0.15)
        assert (abs(row.run[tillage.TRACKING_ERROR] - 4) > 3) == in_step
        assert ("unlucky_sample" in [each.code for each in row.warnings]) == in_step
