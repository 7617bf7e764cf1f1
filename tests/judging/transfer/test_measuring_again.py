"""An export's measures are taken again from its files, and compared with its ledger."""

import re
import shutil
from decimal import Decimal

import numpy as np
import pytest

from competition.models import Track
from judging.jobs.runner import give_back
from judging.jobs.sweeper import wait_for_jobs
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.importer import import_folder
from judging.transfer.verification import verify_paths
from scoring.measures.tilled_mask import mask_to_png
from scoring.text import Text
from tests.support.events import imported, new_event, result_of
from tests.support.exports import raise_methods
from tests.support.folders import copy_case, read_track, write_track
from tests.support.tampering import edit_standings, faults_of, rewrite_ledger
from tracks.folder.layout import open_folder


@pytest.fixture(scope="module")
def original(database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("original") / "export"
    write_folder(export_of(imported(new_event(), "bad-paths", keep=["good", "empty"])), folder)
    return folder


@pytest.fixture
def export(original, tmp_path):
    return shutil.copytree(original, tmp_path / "export")


def report_on(export):
    report = verify_paths([export], Track.objects.none())
    return ["\n".join(line.en for line in lines) for lines in (report.faults, report.unsettled)]


def recorded_figures(rows):
    outcomes = (row["payload"]["result"]["outcome"] for row in rows if row["action"] == "measure.taken")
    return next(each["figures"] for each in outcomes if each["figures"])


def shift_error(export, step):
    """In the ledger and the standings alike, as the machine that measured would have it."""
    shifted = []

    def shift(rows):
        figures = recorded_figures(rows)
        shifted.append(f"{Decimal(figures['tracking_error_cm']) + Decimal(step):.2f}")
        figures["tracking_error_cm"] = shifted[0]

    rewrite_ledger(export, shift)
    edit_standings(export, lambda rows: rows["good"]["measures"].update(tracking_error_cm=shifted[0]))
    return shifted[0]


def test_a_whole_export_leaves_nothing_out(export):
    assert report_on(export) == ["", ""]


def test_a_recorded_figure_that_its_files_do_not_give_fails(export):
    false = shift_error(export, "0.02")
    assert "good: Measured again, “Mean absolute error E” is " in faults_of(export)
    assert f"not {false.rstrip('0')}" in faults_of(export)


def test_a_difference_in_the_last_digit_is_told_as_such(export):
    shift_error(export, "0.01")
    faults, unsettled = report_on(export)
    assert (faults, "good: Measured again, “Mean absolute error E” differs by one in its last digit" in unsettled) == (
        "",
        True,
    )


def test_a_measure_in_the_standings_must_be_the_ledgers(export):
    edit_standings(export, lambda rows: rows["good"]["measures"].update(tracking_error_cm="0.01"))
    assert "good › measures › tracking_error_cm differs" in faults_of(export)


def test_a_later_release_takes_the_measures_from_the_ledger_and_says_so(export, monkeypatch):
    raise_methods(monkeypatch, "tillage-draft")
    faults, unsettled = report_on(export)
    assert (faults, "“Mean absolute error E” was not measured again for good, empty" in unsettled) == ("", True)
    shift_error(export, "20")
    assert "good › scores › S1 differs" in faults_of(export)


def test_an_export_by_a_later_method_asks_for_an_upgrade(export):
    rewrite_ledger(export, lambda rows: rows[0]["payload"]["methods"].update(tracking=99))
    assert "A newer FieldJudge made this export" in faults_of(export)


def one_team_of(case, event, tmp_path, **more):
    """Imported with `more` under its keys, and not yet measured."""
    described = read_track(folder := tmp_path / case)
    team = described["teams"][0]
    described["teams"] = [team | {key: team.get(key, {}) | value for key, value in more.items()}]
    return import_folder(open_folder(write_track(folder, described)), event=event)


@pytest.mark.once
def test_a_reading_and_a_referees_mask_are_replayed(event, tmp_path):
    folder, tilled = copy_case("tillage-pattern", tmp_path), np.ones((1180, 1180), bool)
    tilled[170:410, 175:215] = False
    (folder / "mask.png").write_bytes(mask_to_png(tilled))
    points = re.findall(r"(\d{3}\.\d+)\D+?(\d{2}\.\d+)", (folder / "actual.yaml").read_text("utf-8"))
    rows = "".join(f"{float(lon) + 0.001},{lat},{lon}\n" for lon, lat in points)
    (folder / "two.csv").write_text("lon,lat,other\n" + rows)
    files, read_as = (
        {"tilled_mask": "mask.png", "actual_path": "two.csv"},
        {"actual_path": {"lon": "other", "lat": "lat"}},
    )
    wait_for_jobs(track := one_team_of("tillage-pattern", event, tmp_path, files=files, read_as=read_as))
    write_folder(export_of(track), tmp_path / "export")
    assert result_of(track, "exact").row.run.problems == ()
    points = {each.line.key: each for each in result_of(track, "exact").row.sheet.lines}
    assert (points["S1"].value > 50, "referee's mask" in points["Psim"].reason.en) == (True, True)
    assert report_on(tmp_path / "export") == ["", ""]


def test_a_measure_that_failed_on_the_server_is_named_and_its_override_counts(event, tmp_path):
    copy_case("bad-paths", tmp_path)
    override = {"tracking_error_cm": {"value": 6, "reason": "Taped by hand."}}
    track = one_team_of("bad-paths", event, tmp_path, overrides=override)
    give_back(track.jobs.get(key=result_of(track, "good").measurements[0].work.key), Text.of("?"), most_attempts=0)
    wait_for_jobs(track)
    write_folder(export_of(track), tmp_path / "export")
    faults, unsettled = report_on(tmp_path / "export")
    assert (result_of(track, "good").row.rank, faults, "the server had failed to" in unsettled) == (1, "", True)
