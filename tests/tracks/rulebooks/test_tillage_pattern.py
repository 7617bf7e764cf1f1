import shutil

import pytest

from tests.support.folders import CASES, read_track, rows_of, write_track

CASE = CASES / "tillage-pattern"
PATTERN = {"sim": 27.5, "pos": 24.25, "mat": 33.31}


def row_of(folder, **inputs):
    """The row of a lone team whose path is its plan."""
    shutil.copytree(CASE / "reference", folder / "reference")
    shutil.copy(CASE / "plan.yaml", folder)
    inputs = {"time_s": 3600, "depths_cm": [12] * 20, "pattern": PATTERN} | inputs
    team = {
        "name": "甲",
        "inputs": {name: value for name, value in inputs.items() if value is not None},
        "files": {"planned_path": "plan.yaml", "actual_path": "plan.yaml"},
    }
    return rows_of(write_track(folder, read_track(CASE) | {"teams": [team]}))["甲"]


@pytest.mark.parametrize(
    ("inputs", "s3", "s4", "s5", "total"),
    [
        ({}, "100.00", "100.00", "100.00", "96.27"),
        ({"entry_s": [300, 300], "depths_cm": [9, 9.02] * 10}, "90.00", "100.00", "100.00", "94.27"),
        ({"entry_s": [300, 301], "depths_cm": [9] * 20}, "80.00", "90.00", "100.00", "90.27"),
        ({"entry_s": [6001], "depths_cm": [25] * 20, "time_s": 7201}, "0.00", "100.00", "0.00", "66.27"),
    ],
)
def test_every_line(tmp_path, inputs, s3, s4, s5, total):
    row = row_of(tmp_path, **inputs)
    figure = {"Psim": "27.50", "Ppos": "24.25", "Pmat": "33.31", "S2": "85.06"}

    assert (row["scores"], row["total"]) == ({"S1": "100.00", **figure, "S3": s3, "S4": s4, "S5": s5}, total)


@pytest.mark.parametrize(
    ("pattern", "field"), [(None, "after_image"), (PATTERN | {"sim": 30.01}, "pattern"), ({"sim": 1}, "pattern")]
)
def test_a_run_needs_an_image_or_an_evaluators_three_figures(tmp_path, pattern, field):
    row = row_of(tmp_path, pattern=pattern)

    assert (row["status"], [problem["field"] for problem in row["problems"]]) == ("incomplete", [field])
