from datetime import timedelta

import pytest
from django.utils import timezone

from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of
from judging.ledger.writer import writing
from judging.standings.publisher import publish
from tests.support.events import case_team, client_of, enter_run, imported, official, result_of, run_of
from tests.support.oversight import Page, totals
from tracks.parts.tillage import TRACKING_ERROR


@pytest.fixture
def track(event):
    return imported(event, "tillage-pattern", keep={"exact"})


def hand_in(run, files, at):
    with writing(run.track, by=None) as ledger:
        ledger.append(
            "hand_in.received", {"received_at": at.isoformat(), "stops_clock": False, "files": files}, run=run
        )


def test_a_changed_or_forged_job_row_decides_nothing(track):
    before = totals(track)
    job = Job.objects.get(pk=result_of(track, "exact").measurements[0].job.pk)
    job.result["outcome"]["figures"]["tracking_error_cm"] = "40"
    job.save()
    publish(track)
    assert totals(track) == before

    hand_in(run_of(track, "shifted"), files_of(result_of(track, "exact").run_state), timezone.now())
    forged = result_of(track, "shifted").measurements[0].job
    Job.objects.filter(pk=forged.pk).update(state=Job.State.DONE, result=job.result)
    publish(track)
    assert TRACKING_ERROR not in result_of(track, "shifted").entered
    wait_for_jobs(track)
    assert result_of(track, "shifted").entered[TRACKING_ERROR] < 5


@pytest.mark.once
def test_a_plan_is_late_if_it_came_or_changed_after_the_start(track):
    files, run = files_of(result_of(track, "exact").run_state), run_of(track, "shifted")
    plan, other = {"planned_path": files["planned_path"]}, {"planned_path": files["actual_path"]}

    def is_late():
        return "late_plan" in [each.code for each in result_of(track, "shifted").entered.warnings]

    hand_in(run, plan, timezone.now() - timedelta(minutes=5))
    enter_run(run, {"started_at": True}, confirm=False)
    assert not is_late()
    hand_in(run, plan, timezone.now())
    assert not is_late()
    hand_in(run, other, timezone.now())
    assert is_late()


@pytest.mark.once
def test_the_head_judge_has_a_team_scored_from_the_monitor_and_takes_it_back(track, event):
    files, run = files_of(result_of(track, "exact").run_state), run_of(track, "shifted")
    hand_in(run, {"monitor_path": files.pop("actual_path"), **files}, timezone.now())
    enter_run(run, case_team("tillage-pattern", "exact")["inputs"])
    refused = enter_run(run, {"scored_from_monitor": True}, by=official(track, "judge"), reason="It was lost")
    assert [each.code for each in refused.problems] == ["by_referee"]
    wait_for_jobs(track)
    assert totals(track)["shifted"] == (None, None)

    client = client_of(official(event, "head_judge"))
    preview = Page.of(client, "run", run.pk).submit("/rule/", reason="The team's log was lost")
    wait_for_jobs(track)
    page = preview.again().apply()
    assert totals(track)["shifted"][0] is not None

    page.submit("/rule/", reason="It was the wrong team").apply()
    assert totals(track)["shifted"] == (None, None)
