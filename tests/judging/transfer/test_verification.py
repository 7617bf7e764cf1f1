import hashlib
import json
import shutil

import pytest
from django.conf import settings

from competition.models import Track
from judging.jobs.sweeper import wait_for_jobs
from judging.json_text import digest
from judging.ledger.models import Projection
from judging.transfer.exporter import export_of, write_folder
from judging.transfer.verification import verify_paths
from tests.support.events import client_of, enter_run, imported, official, run_of
from tests.support.folders import CASES, read_track
from tests.support.oversight import Page
from tests.support.tampering import cover_up, edit_ledger, edit_standings, faults_of, live_faults, unguarded

TEAM = read_track(CASES / "fish-survey")["teams"][0]["name"]


@pytest.fixture
def track(event):
    return imported(event, "fish-survey", keep=[TEAM])


@pytest.fixture
def export(track, tmp_path):
    write_folder(export_of(track), tmp_path / "export")
    return tmp_path / "export"


def test_a_whole_track_passes_live_as_a_folder_and_as_a_zip(track, export, tmp_path):
    zipped = shutil.make_archive(tmp_path / "copy", "zip", tmp_path, "export")
    assert (live_faults(track), faults_of(export), faults_of(tmp_path / zipped)) == ("", "", "")
    assert "teams scored again" in verify_paths([export], Track.objects.none()).checked[-1].en


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda rows: rows[2].update(reason="x"), "record 3 has been changed"),
        (lambda rows: rows.pop(2), "record 3 is missing"),
        (lambda rows: rows.pop(), "tail is cut off"),
        (lambda rows: rows[2].pop("at"), "Line 3 of ledger.jsonl"),
    ],
)
def test_an_exports_changed_ledger_is_named(export, edit, named):
    edit_ledger(export, edit)
    cover_up(export)
    assert named in faults_of(export)


def test_a_record_that_is_hashed_anew_no_longer_fits_the_next(export):
    def rehash(rows):
        del rows[2]["hash"]
        rows[2]["reason"] = "x"
        rows[2]["hash"] = digest(rows[2])

    edit_ledger(export, rehash)
    assert "record 4 does not follow" in faults_of(export)


def test_a_swapped_a_missing_and_an_added_file_are_named_whatever_the_manifest_says(export):
    first, second, *_ = sorted((export / "teams").rglob("*.csv"))
    first.write_bytes(second.read_bytes())
    cover_up(export)
    second.rename(second.with_suffix(".prj"))
    faults = faults_of(export)
    assert f"{first.name} has been changed or swapped" in faults
    assert f"{second.name} is missing" in faults
    assert f"{second.stem}.prj is not in the ledger" in faults


def test_a_changed_input_is_named_whatever_the_manifest_says(export):
    path = export / "track.yaml"
    path.write_text(path.read_text(encoding="utf-8").replace("time_s: '", "time_s: '1"), encoding="utf-8")
    cover_up(export)
    assert f"differs from the ledger at {TEAM} › inputs › time_s" in faults_of(export)


def test_changed_standings_are_caught_by_scoring_again(export):
    edit_standings(export, lambda rows: rows[TEAM].update(total="100.01"))
    assert f"Scored again, {TEAM} › total differs" in faults_of(export)


def test_a_name_in_the_manifest_cannot_lead_outside(export):
    (export.parent / "outside").write_bytes(b"")
    manifest = json.loads((export / "manifest.json").read_text(encoding="utf-8"))
    manifest["files"]["../outside"] = hashlib.sha256(b"").hexdigest()
    (export / "manifest.json").write_text(json.dumps(manifest))
    assert "../outside is missing" in faults_of(export)


def test_what_is_no_export_is_said_so(database, tmp_path):
    assert "not an export" in faults_of(CASES / "laser-weeding")
    assert "no such file" in faults_of(tmp_path / "absent")


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE judging_record SET actor_name = 'x' WHERE track_id = %s AND seq = 3", "record 3 has been changed"),
        ("UPDATE judging_record SET payload = '{' WHERE track_id = %s AND seq = 3", "record 3 has been changed"),
        ("DELETE FROM judging_record WHERE track_id = %s AND seq = 3", "record 3 is missing"),
        ("DELETE FROM judging_record WHERE track_id = %s AND seq > 3", "tail is cut off"),
    ],
)
def test_a_changed_live_ledger_is_named(track, statement, named):
    with unguarded() as cursor:
        cursor.execute(statement, [track.pk])
    assert named in live_faults(track)


def test_a_score_changed_behind_the_ledgers_back_is_named(track):
    enter_run(run_of(track, TEAM), {"interventions": 3}, reason="Miscounted.")
    cached = Projection.objects.get(track=track)
    cached.state["runs"][str(run_of(track, TEAM).pk)]["cells"]["interventions"]["value"] = 0
    cached.save()
    assert "stored state differs" in live_faults(track)


def test_a_swapped_stored_file_is_named(track):
    part = track.records.get(action="hand_in.received").payload["files"]["counts"]["parts"][0]
    stored = next((settings.DATA_HOME / "files").rglob(part["sha256"]))
    away = stored.rename(stored.with_suffix(".away"))
    stored.write_text("other")
    try:
        assert f"{part['name']} of record" in live_faults(track)
    finally:
        away.replace(stored)


def test_the_page_verifies_the_stored_track_only_when_asked_to_and_never_in_place_of_files(track):
    notary = client_of(official(track, "notary"))
    page = Page.of(notary, "export", track.pk)
    without_files = page.submit(nth=-1)
    assert (without_files.status, "nothing was verified" in without_files.text) == (400, True)
    asked = page.submit(nth=-2, stored="")
    wait_for_jobs(track)
    assert "Verified: nothing differs" in asked.again().text
