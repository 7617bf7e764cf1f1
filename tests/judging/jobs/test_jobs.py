from datetime import timedelta

import pytest
from django.conf import settings
from django.utils import timezone

from judging import broker
from judging.files import store
from judging.jobs.models import Job
from judging.jobs.queue import retry
from judging.jobs.runner import MAX_ATTEMPTS, MAX_INTERRUPTIONS, run_job
from judging.jobs.sweeper import sweep_jobs, wait_for_jobs
from judging.ledger.writer import writing
from judging.standings.results import Stage
from judging.transfer.importer import import_folder
from tests.support.events import enter_run, imported, result_of, run_of
from tests.support.folders import CASES, expected_of, read_track
from tests.support.server import eventually
from tracks.folder.layout import open_folder

TEAM = read_track(CASES / "tillage-draft")["teams"][0]["name"]


@pytest.fixture
def unmeasured(event):
    return import_folder(open_folder(CASES / "tillage-draft"), event=event)


def job_of(track):
    return Job.objects.get(pk=result_of(track, TEAM).measurements[0].job.pk)


def abandon(job, attempts):
    """As a worker leaves a job when it is killed."""
    long_ago = timezone.now() - timedelta(hours=1)
    Job.objects.filter(pk=job.pk).update(state=Job.State.RUNNING, attempts=attempts, heard_at=long_ago)


def test_a_team_is_unranked_until_its_files_are_measured(unmeasured):
    assert (result_of(unmeasured, TEAM).stage, result_of(unmeasured, TEAM).row.rank) == (Stage.MEASURING, None)
    wait_for_jobs(unmeasured)
    assert result_of(unmeasured, TEAM).row.rank == expected_of("tillage-draft")[TEAM]["rank"]


def test_a_job_that_is_delivered_twice_runs_once(unmeasured):
    for _ in range(2):
        run_job(job_of(unmeasured).pk)
    assert (job_of(unmeasured).state, job_of(unmeasured).attempts) == (Job.State.DONE, 1)


def test_a_measure_is_taken_again_only_when_what_it_depends_on_changes(event):
    track = imported(event, "tillage-draft", keep=[TEAM])
    first = job_of(track)
    enter_run(run_of(track, TEAM), {"interventions": 7}, reason="Miscounted.")
    assert job_of(track) == first
    corners = read_track(CASES / "tillage-draft")["reference"]["field"]
    with writing(track, by=None) as ledger:
        ledger.append("reference.set", {"reference": {"work_area": corners}})
    assert job_of(track).state == Job.State.QUEUED


def test_the_sweeper_takes_back_a_dead_workers_job_also_after_several_restarts(unmeasured):
    abandon(job_of(unmeasured), attempts=MAX_ATTEMPTS)
    sweep_jobs()
    assert job_of(unmeasured).state == Job.State.QUEUED


def test_a_job_that_keeps_dying_fails_visibly_and_alone_and_can_be_retried(unmeasured):
    abandon(job_of(unmeasured), attempts=MAX_INTERRUPTIONS)
    wait_for_jobs(unmeasured)
    (problem,) = result_of(unmeasured, TEAM).row.run.problems
    assert (problem.code, "The file is kept" in problem.message.en) == ("job_failed", True)
    assert unmeasured.jobs.filter(state=Job.State.FAILED).count() == 1
    retry(job_of(unmeasured))
    wait_for_jobs(unmeasured)
    assert result_of(unmeasured, TEAM).stage == Stage.SCORED


def test_a_fault_of_the_machine_is_never_stored_as_the_files_problem(unmeasured):
    sha256 = result_of(unmeasured, TEAM).run_state["hand_ins"][0]["files"]["actual_path"]["parts"][0]["sha256"]
    stored = next((settings.DATA_HOME / "files").rglob(sha256))
    away = stored.rename(stored.with_suffix(".away"))
    run_job(job_of(unmeasured).pk)
    away.rename(stored)
    assert (job_of(unmeasured).state, store.exists(sha256)) == (Job.State.QUEUED, True)


def test_real_workers_measure_what_is_handed_in(server, unmeasured):
    eventually(lambda: result_of(unmeasured, TEAM).stage == Stage.SCORED)
    assert result_of(unmeasured, TEAM).row.rank is not None


def test_a_job_that_never_reached_the_broker_is_sent_by_the_scheduler(server, unmeasured):
    eventually(lambda: not unmeasured.jobs.exclude(state=Job.State.DONE).exists())
    assert broker.workers_answer()
    Job.objects.filter(pk=job_of(unmeasured).pk).update(state=Job.State.QUEUED, result=None, sent_at=None)
    eventually(lambda: job_of(unmeasured).state == Job.State.DONE)
    assert job_of(unmeasured).attempts == 2
