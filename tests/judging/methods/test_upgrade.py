"""`first-release.zip` is a backup of a synthetic event, made by release e6eebeb.

Its tillage teams steer within 2 cm but reverse along their lanes, for which that release gave one of them 5.5 cm.
"""

import json
from pathlib import Path

import pytest

from competition.models import Person, Track
from judging.backups.restoring import restore
from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of, override_basis, setup_of
from judging.ledger.models import Projection
from judging.ledger.reader import current_state
from judging.ledger.writer import writing
from judging.oversight.finalising import Blocked, finalise, reopen
from judging.standings._upgrade import keep_all_measures
from judging.standings.models import Board
from judging.standings.publisher import publish_all
from judging.standings.results import track_results
from tests.support.events import client_of, enter_run, new_track, result_of, run_of
from tests.support.homes import homes_in
from tests.support.oversight import Page, make_ready
from tracks.parts.tillage import PATTERN_SAMPLING

pytestmark = pytest.mark.once


@pytest.fixture
def tracks(tmp_path):
    """By title, after the server's first start."""
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        restore(Path(__file__).with_name("first-release.zip"))
        Projection.objects.all().delete()
        keep_all_measures()
        publish_all()
        found = {track.title: track for track in Track.objects.all()}
        for track in found.values():
            wait_for_jobs(track)
        yield found


@pytest.fixture
def head(tracks):
    return Person.objects.get(name="Synthetic head_judge")


def rows(track, version=None):
    snapshot = track.snapshots.get(version=version) if version else Board.objects.get(track=track).latest
    return {row["team"]: (row["rank"], row["total"], row["measures"]) for row in json.loads(snapshot.body)["standings"]}


def errors(track):
    return [float(measures["tracking_error_cm"]) for rank, _, measures in rows(track).values() if rank]


def test_a_final_track_keeps_its_figures_even_if_they_are_lost(tracks, head):
    track, published = tracks["final"], rows(tracks["final"])
    assert max(errors(track)) == 5.5
    assert track.records.last().action == "track.finalised"
    assert "Newer measuring methods" not in Page.of(client_of(head), "oversight", track.pk).text
    assert client_of(head).post(f"/tracks/{track.pk}/measure-again/", {"reason": "Why not"}).status_code == 409

    track.jobs.all().delete()
    publish_all()
    wait_for_jobs(track)
    assert rows(track) == published
    assert [job for job in track.jobs.all() if job.spec["work"] == "measure"] == []


def test_a_reopened_track_keeps_its_figures_in_the_ledger(tracks, head):
    track, published = tracks["final"], rows(tracks["final"])
    reopen(track=track, reason="An appeal", by=head)
    track.jobs.all().delete()
    publish_all()
    assert rows(track) == published
    assert "Newer measuring methods" in Page.of(client_of(head), "oversight", track.pk).text


def test_an_open_track_keeps_its_figures_until_a_preview_is_applied(tracks, head):
    track, client = tracks["open"], client_of(head)
    before = rows(track)
    assert max(errors(track)) == 5.5

    preview = Page.of(client, "oversight", track.pk).submit("/measure-again/")
    assert "being measured" in preview.text
    wait_for_jobs(track)
    assert "S1" in preview.again().text
    assert rows(track) == before

    assert "Newer measuring methods" not in preview.again().apply().text
    assert errors(track) == pytest.approx([2, 2], abs=0.5)


def test_teams_measured_by_different_methods_cannot_be_finalised(tracks, head):
    track = tracks["open"]
    first = result_of(track, "甲队")
    files = files_of(first.run_state)
    with writing(track, by=head) as ledger:
        hand_in = {"received_at": "2026-05-01T09:00:00+00:00", "stops_clock": False, "files": files}
        ledger.append("hand_in.received", hand_in, run=run_of(track, "丙队"))
    enter_run(run_of(track, "丙队"), {"time_s": "6000", "depths_cm": ["12"] * 20})
    wait_for_jobs(track)
    make_ready(track, head)
    assert sorted(error > 3 for error in errors(track)) == [False, False, True]
    with pytest.raises(Blocked, match="by a newer one for 丙队"):
        finalise(track=track, by=head)

    preview = Page.of(client_of(head), "finalise", track.pk).submit("/measure-again/")
    wait_for_jobs(track)
    preview.again().apply()
    make_ready(track, head)
    finalise(track=track, by=head)
    assert errors(track) == pytest.approx([2, 2, 2], abs=0.5)


def test_a_track_measured_by_one_earlier_method_can_be_finalised_and_keeps_even_sampling(tracks, head):
    track = tracks["pattern"]
    finalise(track=track, by=head)
    assert rows(track)["exact"][:2] == (1, "98.74")
    assert setup_of(current_state(track))[PATTERN_SAMPLING] == "even"
    assert setup_of(current_state(new_track(track.event, "tillage-pattern")))[PATTERN_SAMPLING] == "stratified"


def test_work_that_the_earlier_release_left_queued_is_not_passed_off_as_its_own(tracks):
    track = tracks["queued"]
    (task,) = track_results(track).teams[0].measurements
    assert (task.method, task.outdated) == (2, False)
    old = [job.state for job in track.jobs.all() if job.spec["work"] == "measure" and job.spec["method"] == 1]
    assert old == [Job.State.FAILED]


def test_a_final_track_keeps_a_team_whose_job_failed_and_was_overridden(tracks):
    track, run = tracks["queued"], run_of(tracks["queued"], "甲队")
    with writing(track, by=None) as ledger:
        basis = override_basis(track.rules, ledger.state["runs"][str(run.pk)], "tracking_error_cm")
        overrides = {"tracking_error_cm": {"value": "3", "basis": basis}}
        ledger.append("measure.overridden", {"overrides": overrides}, run=run, reason="By tape")
    # As the first release left it: only its own job, which failed.
    state = current_state(track) | {"final": True}
    del state["measured"][track_results(track).teams[0].measurements[0].work.key]

    assert track_results(track, state).teams[0].row.sheet.lines[0].written == "95.00"
