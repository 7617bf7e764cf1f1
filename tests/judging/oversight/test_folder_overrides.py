"""Overrides in a track folder, and the same folder on the server."""

import pytest

from judging.jobs.sweeper import wait_for_jobs
from judging.standings.results import track_results
from judging.transfer.importer import import_folder
from scoring.document import standings_document
from scoring.findings import Problem
from tests.support.folders import copy_case, read_track, rows_of, write_track
from tracks.folder.layout import open_folder
from tracks.folder.printout import standings_table
from tracks.folder.scorer import score_folder

ERROR = "tracking_error_cm"


def given(**values):
    return {name: {"value": value, "reason": "Taped by hand"} for name, value in values.items()}


def with_overrides(tmp_path, case, by_team):
    """The case with only these teams, each updated with its entry."""
    folder = copy_case(case, tmp_path)
    track = read_track(folder)
    track["teams"] = [team | by_team[team["name"]] for team in track["teams"] if team["name"] in by_team]
    return write_track(folder, track)


def test_an_override_counts_and_stands_in_for_an_unreadable_file_in_score_and_on_the_server(tmp_path, event):
    teams = {
        "good": {"overrides": given(tracking_error_cm="3.10")},
        "not-a-path": {"overrides": given(tracking_error_cm="6")},
        "empty": {"overrides": given(tracking_eror_cm="6")},
    }
    folder = with_overrides(tmp_path, "bad-paths", teams)
    rows = rows_of(folder)
    assert (rows["good"]["scores"]["S1"], rows["good"]["measures"][ERROR]) == ("95.00", "3.10")
    assert float(rows["good"]["overrides"][0]["measured"]) == pytest.approx(4, abs=0.2)
    assert (rows["not-a-path"]["scores"]["S1"], rows["not-a-path"]["problems"]) == ("80.00", [])
    assert rows["not-a-path"]["overrides"] == [
        {"measure": ERROR, "measured": None, "value": "6.00", "reason": "Taped by hand"}
    ]
    assert f"Did you mean {ERROR}?" in rows["empty"]["problems"][0]["message"]

    track = import_folder(open_folder(folder), event=event)
    wait_for_jobs(track)
    results = track_results(track)
    scored = [result.row for result in results.teams]
    assert standings_document(results.setup, "", scored)["standings"] == list(rows.values())
    assert "Taped by hand" not in track.board.latest.body
    assert f"good: override [{ERROR}] 3.1 cm: Taped by hand" in standings_table(track.rules, "", scored, "en")


@pytest.mark.parametrize(
    ("value", "cause"), [("-1", "cannot be used"), ("3.101", "two decimals"), (None, "is missing")]
)
def test_an_impossible_figure_stops_only_its_team(tmp_path, value, cause):
    teams = {"good": {}, "empty": {"overrides": given(tracking_error_cm=value)}}
    rows = rows_of(with_overrides(tmp_path, "bad-paths", teams))
    assert (rows["good"]["rank"], rows["empty"]["status"]) == (1, "incomplete")
    assert rows["empty"]["problems"][0]["field"] == f"overrides.{ERROR}"
    assert cause in rows["empty"]["problems"][0]["message"]


def test_an_override_needs_its_file(tmp_path):
    teams = {"good": {"files": {}, "overrides": given(tracking_error_cm="3")}}
    problems = rows_of(with_overrides(tmp_path, "bad-paths", teams))["good"]["problems"]
    assert "is not measured for this run" in problems[-1]["message"]


def test_an_override_needs_a_reason(tmp_path):
    with pytest.raises(Problem, match=f"overrides.{ERROR}: reason: is missing"):
        open_folder(with_overrides(tmp_path, "bad-paths", {"good": {"overrides": {ERROR: {"value": "3"}}}}))


@pytest.mark.parametrize(
    ("true_count", "field"),
    [({}, "counts"), ({"true_pool3_count": 0}, "overrides.pool2_count"), ({"true_pool3_count": 50}, None)],
)
def test_a_file_is_stood_in_for_only_by_all_its_figures_and_only_if_they_can_be_scored(tmp_path, true_count, field):
    figures = given(pool2_count=50, pool3_count=55, true_pool2_count=50, **true_count)
    folder = with_overrides(tmp_path, "fish-survey", {"甲队": {"overrides": figures}, "乙队": {}})
    track = read_track(folder)
    track["teams"][0]["files"]["counts"] = "track.yaml"
    rows = {row.run.team: row for row in score_folder(open_folder(write_track(folder, track))).rows}
    assert [problem.field for problem in rows["甲队"].run.problems] == ([field] if field else [])
    assert rows["乙队"].rank
    if not field:
        assert next(points.value for points in rows["甲队"].sheet.lines if points.line.key == "A2") == 16 - 7
