"""Saved outboxes and photos, as the server takes them."""

import base64
import json
import os
import time
from datetime import datetime

import pytest
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from judging.entry.outbox_file import outbox_key
from tests.judging.entry.conftest import ApiTablet
from tests.support.events import client_of, new_event, new_track, official

JPEG = b"\xff\xd8\xff synthetic"


def saved(tablet, *entries, keyed_for=None, carried_s=0):
    label = json.dumps({"fieldjudge_outbox": 1, "track": str(tablet.track.uid), "judge": str(tablet.person.handle)})
    contents = {"device": "d", "saved_ms": int((time.time() - carried_s) * 1000), "entries": entries, "photos": []}
    cipher, nonce = ChaCha20Poly1305(outbox_key(tablet.track, keyed_for or tablet.person)), os.urandom(12)
    return label.encode() + b"\n" + nonce + cipher.encrypt(nonce, json.dumps(contents).encode(), label.encode())


def load(event, content):
    url = reverse("outbox-load", args=[event.pk])
    return client_of(official(event, "desk")).post(url, {"outbox": SimpleUploadedFile("a.outbox", content)})


def test_a_start_in_a_file_is_placed_by_its_age_and_the_walk_to_the_desk(event, track, tablet):
    before = time.time()
    load(event, saved(tablet, tablet.tap(values={"started_at": True}, age_s=100), carried_s=500))
    started = datetime.fromisoformat(tablet.poll()["values"]["started_at"]).timestamp()
    assert before - 0.01 <= started + 600 <= time.time()
    assert (track.records.last().action, track.records.last().actor_name) == ("outbox.loaded", "Synthetic desk")


def test_the_desk_is_told_counts_and_no_values(event):
    tablet = ApiTablet(new_track(event, "poultry-inspection"))
    entries = [tablet.tap(values={"dead_layout": {"2-37": hens}}) for hens in (1, 7)]
    page = load(event, saved(tablet, *entries, {"uid": "broken"})).text
    assert "Saved now: 1." in page
    assert "Refused: 2." in page
    assert "2-37" not in page


def test_a_file_that_is_not_this_judges_own_enters_nothing(event, track, tablet):
    entry = tablet.tap(values={"sound": 9})
    genuine = saved(tablet, entry)
    for content, says in (
        (saved(tablet, entry, keyed_for=official(track, "judge")), "does not come from"),
        (genuine[:-20] + bytes([genuine[-20] ^ 1]) + genuine[-19:], "is damaged"),
        (genuine.partition(b"\n")[0], "is damaged"),
        (b"\xff\xfe\x00", "not a saved outbox"),
        (b"[" * 50_000, "not a saved outbox"),
    ):
        answer = load(event, content)
        assert (answer.status_code, says in answer.text) == (400, True)
    assert "another event" in load(new_event(), genuine).text
    tablet.person.roles.all().delete()
    assert load(event, genuine).status_code == 409
    assert not track.records.filter(action__startswith="entry")


@pytest.fixture
def weeding(event):
    return ApiTablet(new_track(event, "laser-weeding"))


def photo(tablet, name="weeds_before", place=4, content=JPEG):
    return tablet.tap(name=name, place=place, jpeg=base64.b64encode(content).decode())


def test_a_photo_is_kept_once_and_shown_to_judges_alone(weeding):
    taken = photo(weeding)
    first, again = weeding.post("photos", photos=[taken, taken]).json()["receipts"]
    assert (first["outcome"], again) == ("saved", first)
    url = weeding.poll()["photos"]["weeds_before.4"]
    assert weeding.client.get(url).getvalue() == JPEG
    assert client_of(official(weeding.track, "desk")).get(url).status_code == 403
    other_run = weeding.state["runs"][1]["id"]
    assert weeding.client.get(reverse("entry-photo", args=[other_run, url.split("/")[-2]])).status_code == 404


@pytest.mark.parametrize("fault", [{"name": "lasers"}, {"place": 5}, {"content": b"<svg/>"}])
def test_a_photo_that_fits_nowhere_is_refused(weeding, fault):
    (receipt,) = weeding.post("photos", photos=[photo(weeding, **fault)]).json()["receipts"]
    assert (receipt["outcome"], weeding.poll()["photos"]) == ("refused", {})
