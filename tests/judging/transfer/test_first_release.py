"""`first-release/` holds one synthetic final tillage track as the first release left it: backup, export and PDF.

Beside it is that release's export of the case `fish-survey`.
"""

import json
import shutil
from pathlib import Path

import pytest

from competition.errors import Refused
from competition.models import Track
from judging.backups.restoring import restore
from judging.jobs.sweeper import wait_for_jobs
from judging.oversight.finalising import reopen
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.verification import verify_paths
from tests.support.events import result_of
from tests.support.exports import raise_methods
from tests.support.homes import homes_in
from tests.support.sheets import pdf_of
from tests.support.tampering import change_cached_figure, cover_up, edit_standings, faults_of, verify
from tracks.parts.fish import MISSED
from tracks.registry import get_rulebook

STORED = Path(__file__).parent / "first-release"
PDF = STORED / "result-list.pdf"


@pytest.fixture
def export(database, tmp_path):
    shutil.unpack_archive(STORED / "export.zip", tmp_path / "export")
    return tmp_path / "export"


@pytest.fixture
def track(tmp_path):
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        restore(STORED / "event.zip")
        yield Track.objects.get()


def test_its_export_and_pdf_pass_and_what_was_left_out_is_named(export):
    status, output = verify(export, PDF)
    assert (status, output.splitlines()[-1].startswith("Checked in part only")) == (0, True)
    assert "“Mean absolute error E” was not measured again for 乙队, 甲队" in output
    assert "The ranks and totals are those that were finalised" in output
    assert "without machine-readable figures, so its figures were not compared" in output
    assert verify(export, "--strict")[0] == 1


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda row: row["measures"].update(tracking_error_cm="30.00"), "Scored again, 甲队 › scores › S1 differs"),
        (lambda row: row["scores"].update(S1="1.00"), "Scored again, 甲队 › scores › S1 differs"),
        (lambda row: row.update(rank=1), "甲队 › rank in standings.json is not what was finalised"),
        (lambda row: row["measures"].update(tracking_error_cm="x"), "It cannot be scored"),
        (lambda row: row.update(measures={}), "Scored again, 甲队 › status differs"),
    ],
)
def test_a_damaged_figure_in_its_export_fails(export, edit, named):
    edit_standings(export, lambda rows: edit(rows["甲队"]))
    assert named in faults_of(export)


def test_a_ruling_that_is_slipped_into_its_export_fails(export):
    path = export / "track.yaml"
    path.write_text(path.read_text("utf-8").replace("rulings: {", "rulings: {sampling: stratified, "), "utf-8")
    cover_up(export)
    assert "rulings › sampling" in faults_of(export)


def test_a_newer_method_stands_in_for_figures_that_its_export_does_not_state(database, tmp_path, monkeypatch):
    raise_methods(monkeypatch, "fish-survey")
    shutil.unpack_archive(STORED / "fish-export.zip", tmp_path)
    status, output = verify(tmp_path)
    assert (status, "The newer method stood in for it" in output, "4 teams scored again" in output) == (0, True, True)
    edit_standings(tmp_path, lambda rows: rows["甲队"].update(total="1.00"))
    assert "甲队 › total differs" in faults_of(tmp_path)

    # As if the earlier method had counted the species otherwise.
    [line] = [each.key for each in get_rulebook("fish-survey").lines if MISSED in each.uses]
    edit_standings(tmp_path, lambda rows: rows["甲队"]["scores"].update({line: "1.00"}))
    status, output = verify(tmp_path)
    assert (status, "NOT CHECKED" in output, "The newer method gives 甲队 other points" in output) == (0, True, True)


def test_its_final_track_verifies_and_is_sealed_and_exported_anew(track, tmp_path):
    assert verify("--strict")[0] == 0
    assert "this server's copy of its content are those that were finalised" in verify(PDF, "--strict")[1]
    (sheets := tmp_path / "sheets.pdf").write_bytes(pdf_of(track))
    write_folder(export_of(track), export := tmp_path / "export")
    assert json.loads((export / "manifest.json").read_text("utf-8"))["format"] == 2
    report = verify_paths([export, sheets], Track.objects.all())
    assert (report.faults, report.checked[-1].en) == ([], "sheets.pdf: Its figures are those that the ledger gives.")
    [left_out] = report.unsettled
    assert "not measured again for 乙队, 甲队" in left_out.en
    assert faults_of(STORED / "export.zip", sheets) == ""


@pytest.mark.parametrize("error_cm", ["30", "1.5", "no number"])
def test_a_changed_job_row_is_never_sealed_rebuilt_on_or_recorded(track, error_cm):
    before = result_of(track, "乙队").row.sheet.total.value
    change_cached_figure(track, "乙队", "tracking_error_cm", error_cm)
    with pytest.raises(Refused, match=r"Nothing was sealed.*reopen the track"):
        pdf_of(track, "result-list")
    assert [verify(command=name)[0] for name in ("verify", "rebuild", "verify")] == [1, 1, 1]

    reopen(track=track, reason="A stored figure was damaged.", by=None)
    wait_for_jobs(track)
    recorded = [each.payload["result"]["outcome"]["figures"] for each in track.records.filter(action="measure.taken")]
    assert error_cm not in [figures.get("tracking_error_cm") for figures in recorded]
    assert (result_of(track, "乙队").row.sheet.total.value, verify()[0]) == (before, 0)
