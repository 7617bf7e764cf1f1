import json
import os
from pathlib import Path

import pytest

from tests.support.commands import manage
from tests.support.folders import CASES, copy_case, write_track

TEAMS = [
    {"name": "甲队", "inputs": {"time_s": 800, "sound": 10}},
    {"name": "Team B", "inputs": {"time_s": 1201, "sound": 5}},
]
HEAVY = {"django", "celery", "numpy", "scipy", "shapely", "pyproj", "rasterio", "pyogrio", "PIL", "fontTools"}


def track_of(folder, teams):
    return write_track(folder, {"rulebook": "tomato-picking", "title": "Synthetic", "teams": teams})


def test_a_scored_track_prints_an_aligned_table_in_any_locale(tmp_path):
    done = manage("score", track_of(tmp_path, TEAMS), PYTHONIOENCODING="ascii")

    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        "Synthetic (tomato-picking)",
        "",
        "Rank  Team    Status           Total     A1       A       B",
        "   1  甲队    Finished        100.00  40.00  100.00  100.00",
        "   2  Team B  Did not finish   45.00  20.00   50.00    0.00",
        "",
        "Team B: The time of 1201 s is over the limit of 1200 s.",
    ]


def test_an_incomplete_team_gives_status_1_and_the_others_their_scores(tmp_path):
    done = manage("score", track_of(tmp_path, [{"name": "Team C"}, *TEAMS]), "--json")

    rows = json.loads(done.stdout)["standings"]
    assert (done.returncode, done.stderr) == (1, "")
    assert [(row["status"], row["total"]) for row in rows] == [
        ("finished", "100.00"),
        ("dnf", "45.00"),
        ("incomplete", None),
    ]


def assert_one_line(done, words):
    assert (done.returncode, done.stdout or "", len(done.stderr.splitlines())) == (2, "", 1)
    assert words in done.stderr


def test_a_broken_track_gives_status_2_and_one_line(tmp_path):
    assert_one_line(manage("score", tmp_path / "absent"), "There is no track.yaml")
    assert_one_line(manage("score", track_of(tmp_path, TEAMS * 2), "--lang", "zh"), "队名“甲队”重复")


def test_a_broken_reference_gives_status_2_and_one_line(tmp_path):
    folder = copy_case("fish-survey", tmp_path)
    (folder / "reference" / "counts.csv").unlink()

    assert_one_line(manage("score", folder, "--json"), "reference.counts: There is no file")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_gives_status_2_and_one_line(tmp_path):
    with Path("/dev/full").open("w") as full:
        assert_one_line(manage("score", track_of(tmp_path, TEAMS), stdout=full), "cannot be written")


def test_a_reader_that_has_left_is_no_error(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        done = manage("score", track_of(tmp_path, TEAMS), stdout=pipe)

    assert (done.returncode, done.stderr) == (0, "")


def test_evidence_is_written_for_each_team(tmp_path):
    done = manage("score", CASES / "poultry-inspection", "--evidence", tmp_path, "--lang", "zh")

    assert (done.returncode, len(list(tmp_path.iterdir()))) == (0, 5)
    assert "失分笼位" in (tmp_path / "01-甲队-cages.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("case", ["laser-weeding", "tomato-picking", "poultry-inspection", "drone-formation"])
def test_a_counted_track_imports_neither_django_nor_the_geospatial_stack(case):
    done = manage("score", CASES / case, "--json", PYTHONPROFILEIMPORTTIME="1")

    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert json.loads(done.stdout)["rulebook"] == case
    assert "yaml" in imported
    assert not imported & HEAVY
