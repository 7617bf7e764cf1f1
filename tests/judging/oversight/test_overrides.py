"""Overrides and voided hand-ins on the server."""

import pytest
from django.utils import timezone

from judging.files.bundles import store_bundle
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.writer import writing
from tests.support.events import case_team, imported, result_of, run_of
from tests.support.folders import CASES
from tests.support.oversight import Page


@pytest.fixture
def track(event):
    return imported(event, "bad-paths", keep=["empty"])


def hand_in(run, file, wait=wait_for_jobs):
    files = {"actual_path": store_bundle(file)}
    with writing(run.track, by=None) as ledger:
        facts = {"received_at": timezone.now().isoformat(), "stops_clock": False, "files": files}
        ledger.append("hand_in.received", facts, run=run)
    wait(run.track)


def file_of(team):
    return CASES / "bad-paths" / case_team("bad-paths", team)["files"]["actual_path"]


def overriding(client, run, value):
    form = Page.of(client, "run-override", run.pk, "tracking")
    return form.submit("", {"value:tracking_error_cm": value}, reason="Taped by hand")


def accuracy(track):
    sheet = result_of(track, "empty").row.sheet
    return sheet and sheet.lines[0].written


def test_an_override_lapses_with_another_file_and_returns_when_that_is_voided(client, track):
    run = run_of(track, "empty")
    assert "is missing" in overriding(client, run, "").text
    preview = overriding(client, run, "6")
    assert "as measured → 6 cm" in preview.text
    assert "Override in force" in preview.apply().text
    [override] = result_of(track, "empty").overrides
    assert (override.measured, override.value, override.reason, accuracy(track)) == (None, 6, "Taped by hand", "80.00")
    assert "Taped by hand" in Page.of(client, "score-sheet", run.pk).text

    hand_in(run, file_of("empty"))
    assert accuracy(track) == "80.00"

    hand_in(run, file_of("good"))
    assert (accuracy(track), result_of(track, "empty").overrides) == ("90.00", [])
    assert "Lapsed override" in Page.of(client, "run", run.pk).text
    for route in ("oversight", "finalise"):
        assert "to 6 cm no longer counts" in Page.of(client, route, track.pk).text

    Page.of(client, "run", run.pk).submit("/void/", nth=2, reason="Another team's stick").apply()
    assert accuracy(track) == "80.00"

    Page.of(client, "run", run.pk).submit("/withdraw-override/", reason="Mistake").apply()
    assert accuracy(track) is None


def test_an_override_typed_before_a_new_file_came_is_not_applied(client, track):
    run = run_of(track, "empty")
    form = Page.of(client, "run-override", run.pk, "tracking")
    hand_in(run, file_of("good"))
    preview = form.submit("", {"value:tracking_error_cm": "6"}, reason="Taped by hand")
    assert "files have changed" in preview.apply().text
    assert accuracy(track) == "90.00"


def test_a_preview_waits_for_its_own_run_and_not_for_another_teams_file(client, event):
    track = imported(event, "bad-paths", keep=["empty", "one-point"])
    hand_in(run_of(track, "one-point"), file_of("good"), wait=lambda track: None)
    assert "Its effect will appear here" in overriding(client, run_of(track, "one-point"), "6").text
    preview = overriding(client, run_of(track, "empty"), "6")
    assert "are not counted here" in preview.text
    preview.apply()
    assert accuracy(track) == "80.00"
    wait_for_jobs(track)


def test_a_handed_in_file_is_downloaded_only_through_its_own_run(client, track):
    hand_in(run_of(track, "empty"), file_of("good"))
    sha256 = store_bundle(file_of("good"))["parts"][0]["sha256"]
    own, other = (client.get(f"/runs/{run_of(track, name).pk}/history/files/{sha256}/") for name in ("empty", "good"))
    assert (b"".join(own.streaming_content), other.status_code) == (file_of("good").read_bytes(), 404)
