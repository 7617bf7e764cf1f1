"""What blocks finalising, the lock, and the other readings of the rulings."""

import json
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from competition.models import Track
from judging.appeals.service import file_appeal
from judging.files.bundles import store_bundle
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.models import genesis_hash
from judging.ledger.reader import chain_faults, current_state
from judging.ledger.writer import writing
from judging.oversight.blockers import Why
from judging.oversight.finalising import Blocked, finalise, reopen
from judging.oversight.sensitivity import other_readings
from judging.standings.results import track_results
from tests.support.events import client_of, enter_run, imported, new_track, official, result_of, run_of
from tests.support.folders import CASES
from tests.support.oversight import Page, make_ready, totals


@pytest.fixture
def ready(tomato, head):
    make_ready(tomato, head)
    return tomato


def blocked_by(track):
    with pytest.raises(Blocked) as refusal:
        finalise(track=track, by=None)
    assert not current_state(track)["final"]
    return {(blocker.why, blocker.team) for blocker in refusal.value.blockers}


def test_a_conflict_an_appeal_and_a_lapsed_signature_each_block(ready, head):
    enter_run(run_of(ready, "甲队"), {"sound": 17}, reason="Recount", device="late", seen=0)
    enter_run(run_of(ready, "乙队"), {"sound": 17}, reason="Recount")
    deadline = timezone.now() + timedelta(hours=1)
    details = {"line": None, "appellant": "Captain", "grounds": "Count", "deadline": deadline, "uid": uuid.uuid4()}
    file_appeal(run=run_of(ready, "丙队"), by=head, **details)
    assert blocked_by(ready) == {
        (Why.CONFLICT, "甲队"),
        (Why.UNSIGNED, "乙队"),
        (Why.APPEAL, "丙队"),
    }


def test_a_missing_run_blocks_until_its_status_is_corrected(client, event):
    track = new_track(event, teams=["甲队"])
    assert blocked_by(track) == {(Why.MISSING_RUN, "甲队")}
    Page.of(client, "run-correct", run_of(track, "甲队").pk).submit(status="dns", reason="Absent").apply()
    finalise(track=track, by=None)
    assert current_state(track)["final"]
    assert blocked_by(new_track(event, teams=[])) == {(Why.MISSING_RUN, "")}


def test_an_incomplete_team_and_an_unreviewed_warning_block(event):
    assert (Why.INCOMPLETE, "庚队") in blocked_by(imported(event, "laser-weeding"))
    track = imported(event, "drone-formation", keep=["甲队"])
    enter_run(run_of(track, "甲队"), {"time_s": 370}, reason="Clock")
    assert (Why.WARNING, "甲队") in blocked_by(track)


def test_unfinished_jobs_and_a_failing_reference_block(event):
    track = imported(event, "fish-survey", keep=["甲队"])
    with writing(track, by=None) as ledger:
        ledger.append("reference.set", {"reference": {"counts": store_bundle(CASES / "README.md")}})
    assert {(Why.JOB, ""), (Why.JOB, "甲队")} <= blocked_by(track)
    wait_for_jobs(track)
    assert {why for why, _ in blocked_by(track)} & {Why.JOB, Why.REFERENCE} == {Why.REFERENCE}


def test_finalising_locks_the_track_and_reopening_is_recorded(client, event, ready):
    assert "Only the head judge" in Page.of(client_of(official(event, "notary")), "finalise", ready.pk).text
    page = Page.of(client, "finalise", ready.pk)
    final = page.submit("/lock/")
    assert json.loads(Track.objects.get(pk=ready.pk).board.latest.body)["final"]
    assert enter_run(run_of(ready, "甲队"), {"sound": 17}, reason="Late").outcome == "refused"
    assert final.submit("/reopen/", reason=" ").status == 400
    assert "Track reopened Synthetic head_judge" in final.submit("/reopen/", reason="A late appeal").text
    assert "Refused entries and hand-ins that nobody has reviewed: 1" in page.submit("/lock/").text
    assert not current_state(ready)["final"]
    assert ready.records.get(action="track.reopened").reason == "A late appeal"


def test_only_the_standings_that_were_shown_are_finalised(client, head, ready):
    page = Page.of(client, "finalise", ready.pk)
    enter_run(run_of(ready, "甲队"), {"sound": 17}, reason="Recount")
    assert "something new stands in the way" in page.submit("/lock/").text
    make_ready(ready, head)
    assert "the standings have changed" in page.submit("/lock/").text
    assert not current_state(ready)["final"]


def test_a_reading_that_changes_the_podium_is_shown_and_can_be_adopted(client, tomato):
    assert "Every podium is the same" in Page.of(client, "finalise", tomato.pk).text
    # Counting only sound trusses, 乙队's A1 falls from 76 to 48 and 丙队's from 68 to 52.
    enter_run(run_of(tomato, "丙队"), {"sound": 19}, reason="Recount")
    page = Page.of(client, "finalise", tomato.pk)
    assert "As ruled 1. 丁队 2. 乙队 3. 丙队 With this reading 1. 丁队 2. 丙队 3. 乙队" in page.text
    preview = page.submit("/reading/", reason="The referees met")
    assert "丙队 3 → 2 rises" in preview.text
    preview.apply()
    assert (current_state(tomato)["rulings"], totals(tomato)["丙队"][0]) == ({"truss_count": "sound"}, 2)


def test_every_other_combination_is_tried_and_waits_for_its_measurements(client, event):
    track = imported(event, "uav-survey", keep=["甲队"])
    readings = other_readings(track, track_results(track))
    assert (len(readings), sum(each.waiting for each in readings)) == (3 * 2 - 1, 3)
    page = Page.of(client, "finalise", track.pk)
    assert "Not known yet" in page.text
    preview = Page(
        client,
        client.post(f"{page.path}reading/", {"ruling:duplicate_points": "false_alarm", "reason": "Met"}, follow=True),
    )
    assert "being measured" in preview.text
    assert "Nothing was applied" in preview.apply().text
    wait_for_jobs(track)
    assert "Apply the change" in preview.again().text
    assert "Every podium is the same" in page.again().text


def in_own_connection(work):
    try:
        return work()
    finally:
        connection.close()


def racers(track, head, sound):
    run = run_of(track, "甲队")

    def finalising():
        with suppress(Blocked):
            finalise(track=track, by=head)

    return {"entry": lambda: enter_run(run, {"sound": sound}, reason="Recount"), "finalising": finalising}


def outcome_of(track, receipt, sound):
    """Counted, which lapses a signature and so blocks finalising; or refused and kept. Nothing in between."""
    record, state = track.records.get(uid=receipt.uid), current_state(track)
    counted = result_of(track, "甲队").run_state["cells"]["sound"]["value"] == sound
    assert (record.action, counted, state["final"]) in {("entry.made", True, False), ("entry.refused", False, True)}
    assert record.payload["values"] == {"sound": sound}
    assert json.loads(Track.objects.get(pk=track.pk).board.latest.body)["final"] == state["final"]
    assert not list(chain_faults(track.records.all(), genesis_hash(track)))
    return receipt.outcome


@pytest.mark.parametrize(("first", "expected"), [("entry", "saved"), ("finalising", "refused")])
def test_whichever_comes_between_the_others_check_and_its_record_must_wait(ready, head, first, expected):
    work, started = racers(ready, head, 17), []
    [second] = set(work) - {first}
    with ThreadPoolExecutor(1) as pool:

        def before_the_record(execute, sql, *rest):
            if sql.startswith('INSERT INTO "judging_record"') and not started:
                started.append(pool.submit(in_own_connection, work[second]))
                assert not wait(started, timeout=0.4).done
            return execute(sql, *rest)

        with connection.execute_wrapper(before_the_record):
            answers = {first: work[first]()}
        answers[second] = started[0].result()
    assert outcome_of(ready, answers["entry"], 17) == expected


def test_an_entry_racing_with_finalising_is_counted_or_refused_and_kept(ready, head):
    for sound in range(14, 20):
        start = threading.Barrier(2, timeout=60)

        def race(work, start=start):
            start.wait()
            return in_own_connection(work)

        with ThreadPoolExecutor(2) as pool:
            receipt, _ = pool.map(race, racers(ready, head, sound).values())
        outcome_of(ready, receipt, sound)
        reopen(track=ready, reason="Once more", by=head)
        make_ready(ready, head)
