"""The entry API: exactly once, refusals, corrections, conflicts and restores."""

import json
import uuid
from datetime import datetime, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from competition import roster
from judging.entry.models import Tablet
from judging.ledger.reader import current_state, replayed_state
from judging.ledger.writer import writing
from tests.judging.entry.conftest import ApiTablet
from tests.support.events import client_of, new_track, official, result_of, run_of


def codes(receipt):
    return [(problem["code"], problem["field"]) for problem in receipt["problems"]]


def disputes(track):
    assert current_state(track) == replayed_state(track)
    disputed = result_of(track, "甲队").run_state["disputed"]
    return {name: [each["value"] for each in others] for name, others in disputed.items()}


def test_a_repeated_batch_gets_the_same_receipts_and_writes_nothing(track, tablet):
    batch = [tablet.tap(values={"sound": n}, counted=True) for n in (1, 2, 3)]
    first = tablet.send(*batch)
    assert tablet.send(*[entry | {"age_s": 40} for entry in batch]) == first
    assert [receipt["outcome"] for receipt in first] == ["saved"] * 3
    assert track.records.filter(action="entry.made").count() == 3
    assert tablet.poll()["values"] == {"sound": 3}


def test_an_id_used_for_something_else_is_refused_alone(event, tablet):
    other = ApiTablet(new_track(event, "tomato-picking"))
    here, elsewhere = tablet.enter({"sound": 1})["uid"], other.enter({"sound": 1})["uid"]
    receipts = tablet.send(*[tablet.tap(values={"sound": 9}, uid=uid) for uid in (here, elsewhere, uuid.uuid4())])
    assert [codes(receipt) for receipt in receipts] == [[("id_reused", None)], [("id_reused", None)], []]


def test_a_run_of_another_track_is_refused_alone(event, track, tablet):
    foreign = run_of(new_track(event, "tomato-picking"), "甲队")
    refused, saved = tablet.send(tablet.tap(values={"sound": 1}, run=foreign.pk), tablet.tap(values={"sound": 2}))
    assert (codes(refused), saved["outcome"]) == ([("unknown_run", None)], "saved")
    assert not foreign.records.filter(action__startswith="entry").exists()


@pytest.mark.parametrize(
    "values", [{"sound": -1}, {"sound": "1.5"}, {"time_s": "1:30"}, {"sond": 1}, {"status": []}, {"started_at": "now"}]
)
def test_an_impossible_value_is_refused_and_kept(track, tablet, values):
    receipt = tablet.enter(values)
    assert (receipt["outcome"], receipt["problems"][0]["field"]) == ("refused", *values)
    assert track.records.get(seq=receipt["seq"]).payload["values"] == values
    assert tablet.poll()["values"] == {}


@pytest.mark.parametrize(
    "part",
    [
        '"values": {"sound": 1e999}',
        r'"values": {"sound": "\ud800"}',
        r'"values": {"\udc00": 1}',
        '"values": {"sound": ' + "[" * 50 + "]" * 50 + "}",
        '"values": {"sound": ' + "[" * 50_000 + "]" * 50_000 + "}",
        r'"values": {}, "reason": "\u0000"',
        '"values": {}, "age_s": "nan"',
        '"values": {}, "seen": 99999999999999999999',
    ],
    ids=range(8),
)
def test_what_cannot_be_stored_is_a_400(track, tablet, part):
    body = f'{{"device": "d", "entries": [{json.dumps(tablet.tap())[:-1]}, {part}}}]}}'
    answer = tablet.client.post(reverse("api-entries", args=[track.pk]), body, content_type="application/json")
    assert answer.status_code == 400


def test_confirming_needs_the_inputs_that_the_status_needs(track, tablet):
    assert codes(tablet.enter({"sound": 3}, confirm=True)) == [("missing", "time_s")]
    assert tablet.enter({"sound": 3, "status": "dnf"}, confirm=True)["outcome"] == "saved"
    assert result_of(track, "甲队").row.run.status == "dnf"


def test_a_correction_needs_a_reason(tablet):
    tablet.enter({"time_s": "600", "sound": 3}, confirm=True)
    assert tablet.enter({"time_s": "600.0", "unripe": 0})["outcome"] == "saved"
    assert codes(tablet.enter({"sound": 4}, reason=" ")) == [("reason_needed", "reason")]
    assert tablet.enter({"sound": 4}, reason="Recounted")["outcome"] == "saved"
    assert tablet.poll()["values"]["sound"] == 4


def test_tablets_that_disagree_are_both_kept_and_those_that_agree_are_not_in_conflict(track, tablet):
    other = ApiTablet(track)
    tablet.enter({"time_s": "600", "sound": 3})
    assert other.enter({"time_s": "600.00", "sound": 4, "unripe": 1})["outcome"] == "disputed"
    assert disputes(track) == {"sound": [4]}
    assert (tablet.poll()["own"], other.poll()["own"]) == ({}, {"sound": 4})
    assert tablet.poll()["values"] == {"time_s": "600", "sound": 3, "unripe": 1}
    other.enter({"sound": "3"})
    assert disputes(track) == {}


def test_a_tap_on_the_same_tally_from_two_tablets_is_never_lost(track, tablet):
    other = ApiTablet(track)
    tablet.enter({"sound": 1}, counted=True)
    assert other.enter({"sound": 1}, counted=True)["outcome"] == "disputed"
    assert disputes(track) == {"sound": [1]}
    other.poll()
    other.enter({"sound": 2}, counted=True)
    tablet.enter({"sound": 2}, counted=True)
    assert disputes(track) == {"sound": [2]}


def test_a_tap_on_top_of_a_count_that_was_seen_adds_to_it(track, tablet):
    tablet.enter({"sound": 1}, counted=True)
    assert ApiTablet(track).enter({"sound": 2}, counted=True)["outcome"] == "saved"


def test_a_late_entry_for_a_run_that_another_tablet_confirmed_goes_to_the_head_judge(track, tablet):
    other = ApiTablet(track)
    tablet.enter({"time_s": 600}, confirm=True)
    other.enter({"mishaps": 1}, counted=True)
    assert disputes(track) == {"mishaps": [1]}


def test_entries_for_a_replaced_run_or_a_final_track_are_kept_but_do_not_count(track, tablet):
    late = tablet.tap(values={"sound": 5})
    roster.order_rerun(run=run_of(track, "甲队"), reason="Power cut", by=None)
    assert codes(tablet.send(late)[0]) == [("replaced", None)]
    with writing(track, by=None) as ledger:
        ledger.append("track.finalised", {})
    assert codes(tablet.enter({"sound": 6})) == [("final", None)]
    assert (tablet.poll()["attempt"], tablet.poll()["values"]) == (2, {})
    assert track.records.filter(action="entry.refused").count() == 2


def test_a_start_is_placed_by_its_age(tablet):
    before = timezone.now()
    tablet.enter({"started_at": True}, age_s=300)
    started_at = datetime.fromisoformat(tablet.poll()["values"]["started_at"])
    assert before <= started_at + timedelta(seconds=300) <= timezone.now()


def test_a_typed_time_replaces_the_desks_only_with_a_reason(event):
    tablet = ApiTablet(track := new_track(event, "fish-survey"))
    tablet.enter({"started_at": True, "time_s": "100"}, age_s=900)
    stop = datetime.fromisoformat(tablet.poll()["values"]["started_at"]) + timedelta(seconds=840)
    with writing(track, by=None) as ledger:
        hand_in = {"received_at": stop.isoformat(), "stops_clock": True, "files": {}}
        ledger.append("hand_in.received", hand_in, run=run_of(track, "甲队"))
    assert tablet.poll()["clocked_s"] == "840"
    assert codes(tablet.enter({"time_s": "101"})) == [("reason_needed", "reason")]
    tablet.enter({"time_s": "100"}, reason="The stick waited at the desk")
    assert (tablet.poll()["clocked_s"], tablet.poll()["values"]["time_s"]) == (None, "100")


@pytest.mark.parametrize("ahead", [0, 5])
def test_a_tablet_that_knows_a_record_which_the_ledger_lacks_is_told_so(tablet, ahead):
    receipt = tablet.enter({"sound": 1})
    assert tablet.post("heartbeat", mark=receipt).status_code == 200
    lost = {"seq": receipt["seq"] + ahead, "hash": "f" * 64}
    for answer in (tablet.post("heartbeat", mark=lost), tablet.post("entries", mark=lost, entries=[])):
        assert (answer.status_code, answer.json()["error"]["code"]) == (409, "rewound")


@pytest.mark.parametrize("ahead", [0, 5])
def test_what_was_seen_before_a_restore_overwrites_nothing(track, tablet, ahead):
    seq = ApiTablet(track).enter({"sound": 7})["seq"]
    lost = {"seen": seq + ahead, "seen_hash": "f" * 64}
    assert tablet.enter({"sound": 2}, **lost)["outcome"] == "disputed"
    (for_another_team,) = tablet.send(tablet.tap(values={"unripe": 1}, **lost) | {"team": "丙队"})
    assert codes(for_another_team) == [("unknown_run", None)]


def test_an_outbox_is_not_sent_in_another_name(track, tablet):
    answer = tablet.post("entries", judge=official(track, "judge").handle, entries=[tablet.tap(values={"sound": 1})])
    assert (answer.status_code, answer.json()["error"]["code"]) == (409, "other_judge")
    for person, status in ((None, 401), (official(track, "desk"), 403)):
        tablet.client = client_of(person)
        assert tablet.post("entries", entries=[]).status_code == status


def test_a_poll_is_the_heartbeat(track, tablet):
    tablet.poll(waiting=4)
    assert list(Tablet.objects.filter(track=track).values_list("person", "waiting")) == [(tablet.person.pk, 4)]
