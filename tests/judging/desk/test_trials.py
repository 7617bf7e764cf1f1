import io
import json
import zipfile
from datetime import timedelta

import pytest
from django.db.models import F

from judging import broker
from judging.desk import _trials
from judging.desk.models import Arrival
from judging.jobs.models import Job
from judging.jobs.sweeper import wait_for_jobs
from tests.support.desk import Stick, with_sidecars
from tests.support.events import client_of, new_track, official, run_of
from tests.support.folders import CASES, read_track

OPEN = [Job.State.QUEUED, Job.State.RUNNING]


@pytest.fixture
def trial(event):
    """`trial(track, files)` is 甲队's. No job that another test left is in its way."""
    Job.objects.filter(state__in=OPEN).delete()

    def begin(track, files, trial=True):
        team = run_of(track, "甲队").team
        return Stick(client_of(official(track, "team", team=team)), track, files, team, trial=trial)

    return begin


def code(answer):
    return answer.json()["error"]["code"]


@pytest.mark.once
@pytest.mark.parametrize("case", ["tillage-draft", "tillage-pattern", "uav-survey", "fish-survey", "evac-search"])
def test_each_kind_of_file_is_shown_before_any_reference_is_set(event, trial, case):
    written = read_track(CASES / case)
    track = new_track(event, written["rulebook"])
    own = [slot.name for slot in track.rules.files if not (slot.from_organiser or slot.by_referee)]
    files = {
        slot: name for team in written["teams"][::-1] for slot, name in team.get("files", {}).items() if slot in own
    }
    paths = with_sidecars(CASES / case / name for name in files.values())
    stick = trial(track, {str(path.relative_to(CASES / case)): path.read_bytes() for path in paths}).arrive()
    stick.review()
    for slot, name in files.items():
        shown = stick.reading(slot, name)
        assert (slot, shown["verdict"], bool(shown["reading"]["facts"])) == (slot, "Readable", True), shown["notes"]


def test_a_trial_tells_nothing_of_the_site(event, trial, tillage, paths):
    far = {"实际.yaml": list(paths.values())[1].replace(b": 116.0", b": 116.9")}
    real = trial(tillage, far, trial=False).arrive()
    real.review()
    assert real.reading("actual_path", "实际.yaml")["verdict"] == "Unreadable"
    shown = [trial(track, far).arrive() for track in (tillage, new_track(event, "tillage-draft"))]
    assert [stick.review()["checking"] for stick in shown] == [[], []]
    with_reference, without = (stick.reading("actual_path", "实际.yaml") for stick in shown)
    assert (with_reference, with_reference["verdict"]) == (without, "Readable")
    assert "116.0" not in json.dumps([job.spec for job in tillage.jobs.filter(kind="inspect") if job.spec["trial"]])


def test_a_trial_is_no_hand_in_and_lends_no_time(desk, trial, tillage, two_receivers):
    run, records, files = run_of(tillage, "甲队"), tillage.records.count(), {"实际.csv": two_receivers}
    tried = trial(tillage, files).arrive()
    assert tried.review()["clock"] is None
    assert tried.reading("actual_path", "实际.csv", lon="lon2", lat="lat2")["verdict"] == "Readable"
    assert code(tried.hand_in(run)) == "trial"
    assert tillage.records.count() == records
    assert tried.uid not in desk.get(f"/tracks/{tillage.pk}/desk/").content.decode()
    real = trial(tillage, files, trial=False).arrive()
    assert len({tried.uid, real.uid, trial(tillage, files).arrive().uid}) == 3


def test_a_trial_waits_for_real_work_and_takes_one_heavy_turn_at_a_time(desk, trial, tillage, paths):
    Stick(desk, tillage, paths).arrive()
    tried = trial(tillage, paths).arrive()
    assert list(tillage.jobs.filter(state__in=OPEN).values_list("queue", flat=True)) == [broker.QUICK] * 2
    wait_for_jobs(tillage)
    for _ in range(3):
        assert len(tried.client.get(f"/api/v1/arrivals/{tried.uid}/").json()["checking"]) == 2
    assert list(tillage.jobs.filter(state__in=OPEN).values_list("queue", flat=True)) == [broker.HEAVY]
    assert tried.review()["checking"] == []


def test_trials_are_limited_by_the_hour_and_hand_ins_are_not(trial, tillage, paths):
    sticks = [trial(tillage, paths) for _ in range(_trials.TRIALS_AN_HOUR + 1)]
    assert {stick.receive().status_code for stick in sticks[:-1]} == {200}
    assert "Try again in 60 min" in sticks[-1].receive().json()["error"]["message"]
    assert [stick.receive().status_code for stick in (sticks[0], trial(tillage, paths, trial=False))] == [200, 200]
    Arrival.objects.filter(pk=sticks[0].uid).update(received_at=F("received_at") - timedelta(hours=1))
    assert sticks[-1].receive().status_code == 200


def test_the_checks_of_one_trial_are_limited(trial, tillage, two_receivers):
    tried = trial(tillage, {"实际.csv": two_receivers}).arrive()
    tried.review()
    Arrival.objects.filter(pk=tried.uid).update(checks=_trials.CHECKS_A_TRIAL - 1)
    assert tried.reading("actual_path", "实际.csv", lon=2, lat=3)["verdict"] == "Readable"
    assert tried.reading("actual_path", "实际.csv", lon=4, lat=5)["error"]["code"] == "too_many"


def test_stored_bytes_are_bounded_also_inside_a_zip(trial, tillage, monkeypatch):
    monkeypatch.setattr(_trials, "BYTES_A_TEAM", 3000)
    for _ in range(3):
        trial(tillage, {"a.csv": b"1" * 1000}).arrive().review()
    assert code(trial(tillage, {"b.csv": b"2" * 2001}).receive()) == "too_large"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("c.csv", b"3" * 2000)
    option = trial(tillage, {"c.zip": packed.getvalue()}).arrive().review()["slots"][0]["options"][0]
    assert (option["path"], "left for trying files" in option["notes"][0]) == ("c.zip", True)
