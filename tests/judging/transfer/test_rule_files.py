"""A track with a rule file goes in and out whole, rules and rounds included."""

import pytest

from judging.jobs.sweeper import wait_for_jobs
from judging.transfer.export_check import check_export
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.importer import import_folder
from scoring.findings import Problem
from tests.support.events import SEVERAL_RUNS, enter_run, run_of, track_of_rounds
from tests.support.exports import essentials, published
from tests.support.folders import ROOT, rows_of, write_track
from tracks.folder.layout import open_folder

RULE_CASES = sorted(path.parent for path in (ROOT / "tests" / "rule-cases").glob("*/track.yaml"))
RUN = {"inputs": {"time_s": 100, "sown": 3}}


def exported(track, folder):
    write_folder(export_of(track), folder)
    assert check_export(folder).report.faults == []
    return rows_of(folder)


def folder_of(parent, *teams):
    folder = write_track(parent / "rules", SEVERAL_RUNS)
    (folder / "track.yaml").rename(folder / "rules.yaml")
    return write_track(folder, {"rules": "rules.yaml", "teams": list(teams)})


def assert_round_trip(event, case, tmp_path):
    track, scored = import_folder(open_folder(case), event=event), rows_of(case)
    wait_for_jobs(track)
    again = exported(track, tmp_path / "export")
    assert published(track) == essentials(scored) == essentials(again)
    assert [row.get("runs") for row in again.values()] == [row.get("runs") for row in scored.values()]


@pytest.mark.parametrize("case", RULE_CASES, ids=lambda path: path.name)
def test_import_export_and_score_agree(event, tmp_path, case):
    assert_round_trip(event, case, tmp_path)


def test_a_gap_and_a_disqualified_team_are_kept(event, tmp_path):
    teams = {"name": "甲队", "runs": [None, RUN]}, {"name": "乙队", "status": "dsq", "runs": [RUN]}, {"name": "丙队"}
    assert_round_trip(event, folder_of(tmp_path, *teams), tmp_path)


@pytest.mark.parametrize("team", [{"runs": [RUN] * 4}, RUN])
def test_runs_that_fit_no_round_are_refused(event, tmp_path, team):
    with pytest.raises(Problem, match="甲队"):
        import_folder(open_folder(folder_of(tmp_path, {"name": "甲队", **team})), event=event)
    assert not event.tracks.exists()


def test_rules_that_need_no_input_tell_an_empty_run_from_none(event, tmp_path):
    inputs = {"goals": {"label": "进球", "kind": "tally"}}
    track = track_of_rounds(event, runs=1, each_run=None, limit_s=None, inputs=inputs, total="1 + goals")
    enter_run(run_of(track, "甲队"), {})
    rows = exported(track, tmp_path / "export")
    assert (rows["甲队"]["total"], rows["乙队"]["total"]) == ("1.00", None)
    assert published(track) == essentials(rows)


def test_changed_rules_are_found(event, tmp_path):
    exported(track_of_rounds(event), tmp_path)
    rules = tmp_path / "rules.yaml"
    rules.write_text(rules.read_text(encoding="utf-8").replace("5 * sown", "6 * sown"), encoding="utf-8")
    assert any("each_run › raw › formula" in fault.en for fault in check_export(tmp_path).report.faults)
