import hashlib
import uuid
from datetime import datetime, timedelta

import pytest
from django.db.models import F

from competition import roster
from judging.desk.models import Arrival
from judging.desk.service import void_hand_in
from judging.files import store
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import cell_value, clocked_time_s, files_of
from judging.ledger.writer import writing
from judging.transfer.verification import verify_tracks
from tests.support.desk import Stick
from tests.support.events import client_of, enter_run, new_event, official, result_of, run_of


@pytest.fixture
def run(tillage):
    """Started an hour ago."""
    run = run_of(tillage, "甲队")
    enter_run(run, {"started_at": True}, confirm=False, age_s=3600)
    return run


def state_of(run):
    return result_of(run.track, run.team.name).run_state


def time_s(run):
    return clocked_time_s(run.track.rules, state_of(run))


def age(stick, **by):
    Arrival.objects.filter(pk=stick.uid).update(received_at=F("received_at") - timedelta(**by))


def received_at(answer):
    return datetime.fromisoformat(answer.json()["received_at"])


def code(answer):
    return answer.status_code, answer.json()["error"]["code"]


def test_the_first_request_sets_the_time_however_long_copying_takes(desk, tillage, run, paths):
    stick = Stick(desk, tillage, paths)
    first = received_at(stick.receive())
    assert received_at(stick.receive()) == first
    stick.seal()
    age(stick, minutes=20)
    for path in paths:
        stick.copy(path)
    stick.hand_in(run)
    elapsed = first - timedelta(minutes=20) - datetime.fromisoformat(cell_value(state_of(run), "started_at"))
    assert time_s(run) * 10 == elapsed // timedelta(milliseconds=100)


def test_a_track_still_verifies_after_a_stick_has_been_inspected(desk, tillage, run, paths):
    Stick(desk, tillage, paths).arrive().hand_in(run)
    wait_for_jobs(tillage)
    assert tillage.jobs.filter(kind="inspect", state="done").exists()
    assert list(verify_tracks([tillage]).faults) == []


def test_the_last_hand_in_counts_and_earlier_ones_are_kept(desk, tillage, run, paths):
    first = Stick(desk, tillage, paths).arrive()
    age(first, minutes=30)
    assert first.review()["clock"]["text"].startswith("This hand-in stops the clock at 0:3")
    first.hand_in(run)
    before = time_s(run)
    second = Stick(desk, tillage, {"实际.yaml": b"changed"}).arrive()
    assert second.review(run.team)["clock"]["moves"]
    second.hand_in(run)
    assert time_s(run) >= before + 1800
    assert files_of(state_of(run))["actual_path"]["name"] == "实际.yaml"
    assert len(state_of(run)["hand_ins"]) == 2
    earlier = list(paths.values())[1]
    assert desk.get(f"/runs/{run.pk}/files/{hashlib.sha256(earlier).hexdigest()}/").getvalue() == earlier


def test_the_organisers_files_never_stop_the_clock(desk, tillage, run, paths):
    Stick(desk, tillage, {"监测.yaml": list(paths.values())[1]}).arrive().hand_in(run)
    assert (list(files_of(state_of(run))), time_s(run)) == (["monitor_path"], None)


def test_a_time_cannot_be_used_for_changed_files(desk, tillage, run):
    stick = Stick(desk, tillage, {"实际.yaml": b"first"})
    stick.receive()
    stick.seal()
    stick.files = {"实际.yaml": b"later"}
    assert code(stick.copy("实际.yaml")) == code(stick.seal()) == (409, "other_files")
    stick.files = {"实际.yaml": b"longer"}
    assert code(stick.receive()) == (409, "id_reused")


def test_a_team_that_seals_late_gets_a_later_time(tillage, run, paths):
    stick = Stick(client_of(official(tillage, "team", team=run.team)), tillage, paths, run.team)
    first = received_at(stick.receive())
    age(stick, minutes=5)
    assert received_at(stick.seal()) >= first - timedelta(seconds=30)


def test_only_the_same_stick_resumes_with_its_first_time(desk, tillage, paths):
    first = Stick(desk, tillage, paths)
    time = received_at(first.receive())
    first.seal()
    first.copy(first.paths[0])
    changed = {path: content[::-1] for path, content in paths.items()}
    for files, resumed in ((paths, True), (changed, False)):
        again = Stick(desk, tillage, files)
        again.receive()
        answer = again.seal()
        assert (again.uid == first.uid, received_at(answer) == time) == (resumed, resumed)
        assert [file["copied"] for file in answer.json()["files"]] == [resumed, False]


def test_a_hand_in_is_recorded_once(desk, tillage, run, paths):
    stick, uid = Stick(desk, tillage, paths).arrive(), str(uuid.uuid4())
    assert stick.hand_in(run, uid=uid).json() == stick.hand_in(run, uid=uid).json()
    assert code(stick.hand_in(run)) == code(desk.delete(f"/api/v1/arrivals/{stick.uid}/")) == (409, "closed")
    assert code(stick.hand_in(run_of(tillage, "乙队"), {"actual_path": "x"}, uid=uid)) == (409, "id_reused")
    assert len(state_of(run)["hand_ins"]) == 1


def test_what_cannot_be_handed_in_is_named(desk, tillage, run, paths):
    assert code(Stick(desk, tillage, {"Thumbs.db": b"x"}).receive()) == (400, "nothing_usable")
    stick, plan = Stick(desk, tillage, paths), next(iter(paths))
    stick.receive()
    stick.seal()
    stick.copy(plan)
    assert code(stick.hand_in(run)) == (409, "unfinished")
    faulty = [{}, {"planned_path": "other.yaml"}, {"plan": plan}]
    codes = [code(stick.hand_in(run, files, without_rest=True))[1] for files in faulty]
    assert codes == ["no_file", "no_file", "unknown_key"]
    assert "Not copied" in desk.get(stick.hand_in(run, without_rest=True).json()["receipt"]).text


@pytest.mark.parametrize("bar", ["final", "replaced"])
def test_a_refused_hand_in_is_kept(desk, tillage, run, paths, bar):
    stick = Stick(desk, tillage, paths).arrive()
    if bar == "final":
        with writing(tillage, by=None) as ledger:
            ledger.append("track.finalised", {})
    else:
        roster.order_rerun(run=run, reason="Rain", by=None)
    answer = stick.hand_in(run).json()
    record = tillage.records.get(seq=answer["seq"])
    assert (record.action, record.payload["problems"][0]["code"]) == ("hand_in.refused", bar)
    assert store.read_bytes(record.payload["files"]["planned_path"]["parts"][0]["sha256"]) == next(iter(paths.values()))
    assert answer["refused"]
    assert files_of(state_of(run)) == {}
    assert "kept but do not count" in desk.get(answer["receipt"]).text


def test_a_stick_filed_for_the_wrong_team_is_voided_and_keeps_its_time(desk, tillage, run, paths):
    stick, wrong = Stick(desk, tillage, paths).arrive(), run_of(tillage, "乙队")
    files = stick.proposed()
    mistake = stick.hand_in(wrong, files).json()
    for _ in range(2):
        void_hand_in(run=wrong, seq=mistake["seq"], reason="Wrong team", by=None)
    assert files_of(state_of(wrong)) == {}
    assert client_of(official(tillage, "team", team=wrong.team)).get(mistake["receipt"]).status_code == 404
    stick.hand_in(run, files)
    assert state_of(run)["hand_ins"][0]["received_at"] == state_of(wrong)["hand_ins"][0]["received_at"]
    assert tillage.records.filter(action="hand_in.voided").count() == 1


def test_the_receipt_has_time_and_hashes_and_no_page_has_a_score(desk, tillage, run, paths):
    stick = Stick(desk, tillage, paths | {"<b>notes.doc": b"notes"}).arrive()
    address = stick.hand_in(run).json()["receipt"]
    enter_run(run, {"depths_cm": [12] * 20})
    wait_for_jobs(tillage)
    receipt = desk.get(address).text
    time = Arrival.objects.get(pk=stick.uid).received_at.astimezone(tillage.event.zone)
    for wanted in (f"{time:%Y-%m-%d %H:%M:%S}", *(hashlib.sha256(each).hexdigest() for each in stick.files.values())):
        assert wanted in receipt
    result = result_of(tillage, "甲队")
    error_cm = result.measurements[0].outcome.figures["tracking_error_cm"]
    assert result.stage == "scored"
    for page in (receipt, desk.get(f"/tracks/{tillage.pk}/desk/").text, str(stick.review())):
        assert "Readable" in page
        assert f"{error_cm} cm" not in page
        assert "116.0" not in page


def test_a_team_hands_in_and_sees_only_its_own_files(desk, tillage, run, paths):
    own, rival = (client_of(official(tillage, "team", team=run_of(tillage, name).team)) for name in ("甲队", "乙队"))
    stick = Stick(own, tillage, paths, run.team).arrive()
    assert [team["name"] for team in stick.review()["teams"]] == ["甲队"]
    assert code(stick.hand_in(run, {"monitor_path": next(iter(paths))})) == (400, "unknown_key")
    assert code(stick.hand_in(run_of(tillage, "乙队"))) == (400, "other_team")
    receipt = stick.hand_in(run).json()["receipt"]
    monitor = Stick(desk, tillage, {"监测.yaml": b"the organiser's"}).arrive()
    hidden = monitor.hand_in(run).json()["receipt"]

    def file(content):
        return f"/runs/{run.pk}/files/{hashlib.sha256(content).hexdigest()}/"

    page = f"/teams/{run.team_id}/desk/"
    addresses = [page, receipt, file(next(iter(paths.values()))), f"/api/v1/arrivals/{stick.uid}/"]
    stranger = client_of(official(new_event(), "desk"))
    for client, status in ((own, 200), (desk, 200), (rival, 403), (stranger, 403)):
        assert [client.get(address).status_code for address in addresses] == [status] * 4
    barred = [hidden, file(b"the organiser's"), f"/api/v1/arrivals/{monitor.uid}/", f"/tracks/{tillage.pk}/desk/"]
    assert [own.get(address).status_code for address in barred] == [404, 404, 403, 403]
    assert [Stick(rival, tillage, paths, team).receive().status_code for team in (run.team, None)] == [403, 403]
    assert page in own.get("/").text
    assert not any(word in own.get(page).text for word in ("乙队", "监测"))
