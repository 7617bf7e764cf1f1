"""Writes really fail here: the limit on a file's size is lowered for the process that makes them."""

import resource
from contextlib import contextmanager

import pytest
from django.db import connection
from playwright.sync_api import expect

from competition.errors import DiskFull
from competition.signin.keys import sign_in_path
from judging.jobs.models import Job
from judging.jobs.runner import MAX_ATTEMPTS, run_job
from judging.standings.results import Stage
from judging.transfer.importer import import_folder
from tests.support.api import entry_batch
from tests.support.events import client_of, new_track, official, result_of, run_of
from tests.support.folders import CASES
from tests.support.tablet import all_saved, entry_path, open_team, tap
from tracks.folder.layout import open_folder

only_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's disk is not the tests' to fill")
pytestmark = pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")


@contextmanager
def full_disk(pid=0):
    usual = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (0, usual[1]))
    try:
        yield
    finally:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, usual)


@only_sqlite
def test_an_entry_and_a_page_name_the_full_disk_and_the_entry_then_goes_in_once(event):
    track = new_track(event, "tomato-picking")
    judge = official(track, "judge")
    client, link = client_of(judge), sign_in_path(judge)
    request = (
        f"/api/v1/tracks/{track.pk}/entries/",
        entry_batch(run_of(track, "甲队"), {"sound": 3}),
        "application/json",
    )
    with full_disk():
        refused, page = client.post(*request), client_of().get(link)
    assert (refused.status_code, refused.json()["error"]["code"]) == (503, "disk_full")
    assert (page.status_code, "disk is full" in page.text) == (503, True)
    assert client.post(*request).json()["receipts"][0]["outcome"] == "saved"
    assert track.records.filter(action="entry.made").count() == 1


def test_a_job_waits_out_a_full_disk_and_no_file_is_blamed(event):
    track = import_folder(open_folder(CASES / "evac-elite"), event=event)
    job = result_of(track, "甲队").measurements[0].job

    def fill_while_the_job_works(execute, sql, *rest):
        """The database has room, as on a disk of its own."""
        resource.prlimit(0, resource.RLIMIT_FSIZE, usual)
        done = execute(sql, *rest)
        if sql.startswith("SELECT"):
            resource.prlimit(0, resource.RLIMIT_FSIZE, (0, usual[1]))
        return done

    usual = resource.prlimit(0, resource.RLIMIT_FSIZE)
    for _ in range(MAX_ATTEMPTS + 1):
        with pytest.raises(DiskFull), full_disk(), connection.execute_wrapper(fill_while_the_job_works):
            run_job(job.pk)
    assert Job.objects.values_list("state", "attempts").get(pk=job.pk) == (Job.State.QUEUED, 0)
    for task in result_of(track, "甲队").measurements:
        run_job(task.job.pk)
    assert result_of(track, "甲队").stage == Stage.SCORED


@only_sqlite
def test_the_tablet_says_that_the_disk_is_full_and_sends_its_taps_afterwards(server, visit, event):
    track = new_track(event, "tomato-picking")
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    with full_disk(server.pid_of("web")):
        tap(page, "sound")
        expect(page.get_by_text("The server's disk is full")).to_be_visible()
    all_saved(page)
    expect(page.get_by_text("The server's disk is full")).to_be_hidden()
    assert result_of(track, "甲队").run_state["cells"]["sound"]["value"] == 1
