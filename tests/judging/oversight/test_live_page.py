"""The head judge's live page, and a run's history."""

from datetime import timedelta

import pytest
from django.utils import timezone

from judging.entry.models import Tablet
from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.actions import ACTIONS
from judging.ledger.reader import current_state
from judging.oversight.reviews import warnings_of
from judging.standings.results import track_results
from scoring.text import Text
from tests.support.events import client_of, enter_run, imported, new_track, official, result_of, run_of
from tests.support.folders import expected_of
from tests.support.oversight import Page, totals


def test_a_conflict_shows_both_values_and_is_decided_through_a_preview(client, tomato):
    run, seen = run_of(tomato, "甲队"), current_state(tomato)["seq"]
    judge = official(tomato, "judge")
    enter_run(run, {"sound": 14}, reason="Recount", device="one", by=judge)
    theirs = enter_run(run, {"sound": 17}, reason="Recount", device="two", seen=seen, by=judge)
    page = Page.of(client, "oversight", tomato.pk)
    assert "14 · Synthetic judge" in page.text
    assert "17 · Synthetic judge" in page.text
    preview = page.submit("/settle/", seq=theirs.seq, reason="Counted together")
    assert "14 → 17" in preview.text
    preview.apply()
    assert totals(tomato)["甲队"] == (3, "53.57")
    assert "Nothing is waiting for your decision" in page.again().submit("/warnings/review/").text
    assert page.submit("/settle/", seq=theirs.seq, reason="Again").status == 409


def test_a_refused_entry_is_listed_until_it_is_reviewed_or_counted(client, tomato):
    run = run_of(tomato, "甲队")
    enter_run(run, {"sound": "<b>lots</b>"})
    enter_run(run, {"sound": 17})
    page = Page.of(client, "oversight", tomato.pk)
    assert "&lt;b&gt;lots" in page.html
    assert "<b>" not in page.html
    assert "cannot be used" in page.submit("/adopt/", reason="No").text
    page.submit("/review/", note="A slip")
    page.submit("/review/", note="A slip")
    page.submit("/adopt/", nth=1, reason="The judge was offline").apply()
    assert totals(tomato)["甲队"] == (3, "53.57")
    assert "Refused entries" not in page.again().text
    assert tomato.records.filter(action="refusal.reviewed").count() == 2
    assert Page.of(client, "run", run.pk).text.count("Entry refused and kept") == 2


def test_a_review_holds_only_for_the_warning_as_it_read(client, event):
    track = imported(event, "drone-formation", keep=["甲队"])
    enter_run(run_of(track, "甲队"), {"time_s": 370}, reason="Clock")
    page = Page.of(client, "oversight", track.pk)
    assert "Warnings to review" not in page.submit("/warnings/review/", note="Called late").text
    assert [each.review.reason for each in warnings_of(track, track_results(track))] == ["Called late"]
    enter_run(run_of(track, "甲队"), {"time_s": 400}, reason="Clock")
    assert "Warnings to review" in page.again().text
    assert page.submit("/warnings/review/").status == 409


def test_runs_under_way_name_their_missing_inputs_and_panel_judges(client, event):
    track = new_track(event, "drone-formation")
    first, _ = (official(track, "judge", seat=seat) for seat in (1, 2))
    enter_run(run_of(track, "甲队"), {"started_at": True, "panel.1": [5] * 6}, confirm=False, by=first, age_s=400)
    page = Page.of(client, "oversight", track.pk)
    assert "1 Yet to run 1 Under way" in page.text
    assert "over the limit" in page.text
    assert "Time: nothing has been entered." in page.text
    assert (page.text.count("marks missing"), "seat 1" in page.text) == (4, False)
    assert "seat 2: Synthetic judge" in page.text


def test_a_silent_tablet_is_named_until_its_judge_takes_another(client, tomato):
    judge, long_ago = official(tomato, "judge"), timezone.now() - timedelta(minutes=5)
    Tablet.objects.create(track=tomato, device="old", person=judge, heard_at=long_ago, waiting=3)
    Tablet.objects.create(track=tomato, device="new", person=judge, heard_at=timezone.now())
    page = Page.of(client, "oversight", tomato.pk)
    assert f"3 unsent silent since {long_ago.astimezone(tomato.event.zone):%H:%M:%S}" in page.text
    tomato.tablets.update(waiting=0)
    assert "silent" not in page.again().text


def test_a_failed_job_is_tried_again(client, event):
    track = imported(event, "fish-survey", keep=["甲队"])
    job = result_of(track, "甲队").measurements[0].job
    Job.objects.filter(pk=job.pk).update(state="failed", result=None, error=Text.of("Out of memory.").dump())
    page = Page.of(client, "oversight", track.pk)
    assert "Try again Out of memory." in page.text
    page.submit("/retry/")
    wait_for_jobs(track)
    assert totals(track)["甲队"][0] == 1


def test_a_track_that_cannot_be_scored_says_so_and_can_be_put_right(client, tomato, breaking_rulebook):
    run = run_of(tomato, "甲队")
    enter_run(run, {"mishaps": 13}, reason="Recount")
    for route in ("oversight", "finalise"):
        assert "cannot be scored as it stands" in Page.of(client, route, tomato.pk).text
    assert Page.of(client, "run", run.pk).status == 200
    Page.of(client, "run-correct", run.pk).submit("", {"value:mishaps": "1"}, reason="A slip").apply()
    assert "cannot be scored" not in Page.of(client, "oversight", tomato.pk).text


@pytest.fixture
def breaking_rulebook(tomato):
    """As a faulty plug-in would be: it raises for one value of an input."""
    rulebook = tomato.rules
    sound, mishaps = rulebook.score, next(each for each in rulebook.inputs if each.name == "mishaps")
    object.__setattr__(rulebook, "score", lambda run, pool: sound(run, pool) if run[mishaps] != 13 else 1 / 0)
    yield
    object.__setattr__(rulebook, "score", sound)


@pytest.mark.once
@pytest.mark.parametrize(
    "case",
    [
        "drone-formation", "evac-elite", "evac-life-support", "evac-search", "fish-survey", "laser-weeding",
        "poultry-inspection", "tillage-draft", "tillage-pattern", "tomato-picking", "uav-survey",
    ],
)  # fmt: skip
def test_every_rulebook_has_its_pages_and_forms_that_change_nothing_untouched(head, event, case):
    team = next(iter(expected_of(case)))
    track, client = imported(event, case, keep=[team]), client_of(head, "zh")
    result = result_of(track, team)
    page = Page.of(client, "run", result.run_id)
    assert result.row.sheet.total.written in page.text
    assert all(ACTIONS[record.action].label.zh in page.text for record in track.records.filter(run=result.run_id))
    forms = [Page.of(client, "run-correct", result.run_id)]
    forms += [Page.of(client, "run-override", result.run_id, task.work.spec["name"]) for task in result.measurements]
    for form in (each for each in forms if each.status != 404):
        assert "没有任何改动" in form.submit(reason="理由").text
    assert [Page.of(client, route, track.pk).status for route in ("oversight", "finalise", "appeals")] == [200] * 3
