import uuid

import pytest
from django.test import Client
from django.urls import reverse

from competition.models import Event
from competition.signin.keys import owner_sign_in_path
from judging.ledger.reader import current_state
from tests.support.events import client_of, new_track, official
from tests.support.organiser import post, read, text_of

NEW = "/events/new/"


@pytest.fixture
def no_demo(database):
    """Other tests leave demo events in the shared database."""
    demos = list(Event.objects.filter(is_demo=True).values_list("pk", flat=True))
    Event.objects.update(is_demo=False)
    yield
    Event.objects.update(is_demo=False)
    Event.objects.filter(pk__in=demos).update(is_demo=True)


def details(**changes):
    return {"uid": uuid.uuid4(), "name": "合成赛事 <b>", "time_zone": "Asia/Urumqi"} | changes


def test_an_organiser_creates_another_event_once_and_organises_it(no_demo, organiser):
    assert NEW in organiser.get("/").content.decode()
    form = details()
    first, second = organiser.post(NEW, form), organiser.post(NEW, form)
    event = Event.objects.get(uid=form["uid"])
    assert first.url == second.url == reverse("event-setup", args=[event.pk])
    assert event.roles.count() == 1
    assert "合成赛事 <b> Asia/Urumqi" in read(organiser, "event-setup", event)


@pytest.mark.parametrize("role", ["head_judge", "judge", "desk", "notary"])
def test_no_other_role_creates_an_event(no_demo, event, role):
    client = client_of(official(event, role))
    assert client.post(NEW, details()).status_code == 403
    assert NEW not in client.get("/").content.decode()


def test_not_even_the_owner_adds_an_event_beside_the_demo(no_demo, event):
    owner = Client(headers={"accept-language": "en"})
    owner.get(owner_sign_in_path())
    Event.objects.filter(pk=event.pk).update(is_demo=True)
    response = owner.post(NEW, form := details())
    assert response.status_code == 409
    assert "holds the demo" in text_of(response)
    assert not Event.objects.filter(uid=form["uid"]).exists()


@pytest.mark.parametrize("fault", [{"time_zone": "../etc"}, {"name": " "}, {"name": "a\0"}, {"starts_on": "x"}])
def test_impossible_details_are_refused(organiser, event, fault):
    assert post(organiser, "event-details", event, **details(**fault)).status_code == 400
    event.refresh_from_db()
    assert event.time_zone == "Asia/Shanghai"


def test_a_track_is_added_once_with_its_seed(organiser, event):
    form = {"uid": uuid.uuid4(), "rulebook": "tillage-draft", "seed": "0"}
    assert [post(organiser, "event-setup", event, **form).status_code for _ in range(2)] == [302, 302]
    track = event.tracks.get()
    assert (track.title, current_state(track)["seed"]) == (track.rules.title.zh, 0)
    twin = post(organiser, "event-setup", event, rulebook="tillage-draft")
    assert (twin.status_code, event.tracks.count()) == (409, 1)


def test_a_track_is_renamed_and_hidden(organiser, event):
    track = new_track(event)
    post(organiser, "track-details", track, title="备用赛道")
    assert current_state(track)["title"] == "备用赛道"
    assert client_of().get(reverse("running-order", args=[track.pk])).status_code == 404
