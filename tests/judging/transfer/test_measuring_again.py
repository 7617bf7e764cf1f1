"""An export's measures are taken again from its files, and compared with its ledger."""

import shutil
from decimal import Decimal

import pytest

from competition.models import Track
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.verification import verify_paths
from tests.support.events import imported, new_event
from tests.support.tampering import edit_standings, faults_of, rewrite_ledger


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


def test_an_export_by_a_later_method_asks_for_an_upgrade(export):
    rewrite_ledger(export, lambda rows: rows[0]["payload"]["methods"].update(tracking=99))
    assert "A newer FieldJudge made this export" in faults_of(export)
