import csv
import io
import zipfile

import openpyxl
import pytest
from django.urls import reverse

from competition import roster
from competition.errors import Refused
from judging.jobs.sweeper import wait_for_jobs
from judging.standings.results import track_results
from judging.transfer.export_check import check_export
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.importer import import_folder
from scoring.findings import Problem
from tests.support.events import case_team, client_of, enter_run, imported, new_track, official, result_of, run_of
from tests.support.exports import essentials, published
from tests.support.folders import CASES, expected_of, read_track, rows_of, write_track
from tests.support.oversight import Page
from tests.support.server import manage
from tracks.folder.layout import open_folder

NAMES = ["=1+1", "+86", "-2", "@SUM(A1)", "007", "1-2", "＝1+1", "null", 'a "b", c', "喆玥队"]


def fetch(track, route, language="en"):
    response = client_of(official(track, "notary"), language).get(reverse(route, args=[track.pk]))
    assert response["Content-Disposition"].startswith("attachment")
    return b"".join(response.streaming_content)


def test_a_renamed_team_keeps_its_samples_here_in_an_export_and_after_an_import(event, tmp_path):
    def samples(track, name):
        wait_for_jobs(track)
        return result_of(track, name).measurements[0].outcome.dump()

    track = imported(event, "tillage-draft", keep={"乙队"})
    before = samples(track, "乙队")
    roster.change_team(team=track.teams.get(name="乙队"), name="新队", division=None, by=None, reason="Misspelt.")
    assert samples(track, "新队") == before
    write_folder(export_of(track), tmp_path)
    assert check_export(tmp_path).report.faults == []
    assert samples(import_folder(open_folder(tmp_path), event=event), "新队") == before

    described = read_track(tmp_path)
    assert described["teams"][1].pop("sampled_as") == "乙队"
    assert samples(import_folder(open_folder(write_track(tmp_path, described)), event=event), "新队") != before


def test_an_export_follows_corrections_reruns_withdrawals_and_unconfirmed_runs(event, tmp_path):
    track = imported(event, "laser-weeding")
    enter_run(run_of(track, "甲队"), {"time_s": 2000.5, "autonomous": False}, reason="Misread the watch.")
    rerun = roster.order_rerun(run=run_of(track, "乙队"), reason="Rain.", by=None)
    enter_run(rerun, case_team("laser-weeding", "乙队")["inputs"], confirm=False)
    roster.withdraw_team(team=track.teams.get(name="丙队"), reason="Went home.", by=None)
    for name in NAMES:
        roster.register_team(track=track, name=name, by=None)
    write_folder(export_of(track), tmp_path)
    rescored = rows_of(tmp_path)
    assert (rescored["乙队"]["total"], rescored["丙队"]["status"]) == (None, "dns")
    assert published(track) == essentials(rescored)
    assert check_export(tmp_path).report.faults == []


def test_an_override_survives_export_and_score(event, tmp_path):
    track = imported(event, "bad-paths", keep=["good"])
    form = Page.of(client_of(official(track, "head_judge")), "run-override", run_of(track, "good").pk, "tracking")
    form.submit("", {"value:tracking_error_cm": "6"}, reason="Taped by hand").apply()
    write_folder(export_of(track), tmp_path)
    rescored = rows_of(tmp_path)
    [override] = rescored["good"]["overrides"]
    assert (rescored["good"]["scores"]["S1"], override["reason"]) == ("80.00", "Taped by hand")
    assert expected_of("bad-paths")["good"]["scores"]["S1"] != "80.00"
    assert published(track) == essentials(rescored)
    assert check_export(tmp_path).report.faults == []


def test_an_export_waits_for_the_measures_and_overwrites_nothing(event, tmp_path):
    with pytest.raises(Refused, match="being measured"):
        export_of(import_folder(open_folder(CASES / "evac-life-support"), event=event))
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(Problem, match="not empty"):
        write_folder(export_of(new_track(event)), tmp_path)


def test_the_download_is_the_same_as_the_folder(event, tmp_path):
    track = imported(event, "fish-survey")
    write_folder(export_of(track), tmp_path)
    with zipfile.ZipFile(io.BytesIO(fetch(track, "export-zip"))) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert members == {str(path.relative_to(tmp_path)): path.read_bytes() for path in tmp_path.rglob("*.*")}


def test_the_commands_import_export_and_verify_with_the_server_down(tmp_path):
    here, there = ({"FIELDJUDGE_HOME": str(tmp_path / name), "DATABASE_URL": "", "REDIS_URL": ""} for name in "ab")
    track_id = manage("import_track", CASES / "fish-survey", **here).stdout.split()[-1]
    assert manage("export_track", track_id, tmp_path / "export", **here).returncode == 0
    assert manage("verify", tmp_path / "export", **there).stdout.endswith("Verified.\n")
    swapped = next((tmp_path / "export" / "teams").rglob("*.csv"))
    swapped.write_text("other")
    failed = manage("verify", tmp_path / "export", **there)
    assert (failed.returncode, swapped.name in failed.stdout) == (1, True)
    unknown = manage("export_track", "99", tmp_path / "other", **here)
    assert (unknown.returncode, "no track 99" in unknown.stderr) == (2, True)


def test_names_stay_text_and_points_are_numbers_in_xlsx(event):
    track = imported(event, "laser-weeding")
    for name in NAMES:
        roster.register_team(track=track, name=name, by=None)
    header, *rows = openpyxl.load_workbook(io.BytesIO(fetch(track, "results-xlsx", "zh"))).active.iter_rows()
    assert [cell.value for cell in header[:6]] == ["组别", "名次", "队伍", "单位", "状态", "总分"]
    assert [(cell.value, cell.data_type) for cell in (rows[0][1], rows[0][5])] == [(1, "n"), (109.75, "n")]
    assert {(row[2].value, row[2].data_type) for row in rows} >= {(name, "s") for name in NAMES}


def test_both_spreadsheets_say_which_tie_break_decided(event):
    track = imported(event, "tie-break")
    decided = {each.team["name"]: each.row.tie_break for each in track_results(track).teams if each.row.tie_break}
    in_csv = list(csv.reader(io.StringIO(fetch(track, "results-csv").decode("utf-8-sig"))))
    in_xlsx = list(openpyxl.load_workbook(io.BytesIO(fetch(track, "results-xlsx"))).active.values)
    assert len(decided) >= 2
    for header, *rows in (in_csv, in_xlsx):
        notes = {row[2]: row[header.index("Equal totals")] for row in rows}
        assert all(tie.label.en in notes[team] for team, tie in decided.items())


def test_names_stay_text_in_csv(event):
    content = fetch(new_track(event, teams=NAMES), "results-csv")
    assert content.startswith(b"\xef\xbb\xbf")
    names = {row["Team"] for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))}
    assert names == {*(f"'{name}" for name in NAMES[:7]), *NAMES[7:]}
