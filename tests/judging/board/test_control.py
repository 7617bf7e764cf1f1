"""The organiser's page for screens, and the poster."""

import html
import re
import uuid

import pytest
import segno

from tests.support.boards import stored
from tests.support.events import client_of, imported, new_event, official
from tests.support.oversight import Page


@pytest.fixture
def organiser(event):
    return client_of(official(event, "organiser"))


def test_each_switch_works_and_can_be_pressed_twice(organiser, track):
    def press_twice(change):
        for _ in range(2):
            page = organiser.post(f"/tracks/{track.pk}/board/", {"change": change}, follow=True).text
        track.refresh_from_db()
        return stored(track)["frozen"], track.is_public, "Frozen at" in page

    version = stored(track)["version"]
    assert press_twice("freeze") == (True, True, True)
    assert press_twice("hide") == (True, False, True)
    assert press_twice("unfreeze") == (False, False, False)
    assert press_twice("show") == (False, True, False)
    assert stored(track)["version"] == version + 2
    assert organiser.post(f"/tracks/{track.pk}/board/", {"change": "melt"}).status_code == 400


def test_only_the_event_s_organiser_can_freeze(event, track):
    for person in (official(event, "judge"), official(new_event(), "organiser")):
        assert client_of(person).post(f"/tracks/{track.pk}/board/", {"change": "freeze"}).status_code == 403
    assert not stored(track)["frozen"]


def test_an_announcement_is_posted_once_and_taken_down_only_in_its_event(organiser, event):
    path, form = f"/events/{event.pk}/screens/", {"uid": uuid.uuid4(), "text": "Lunch <b>now</b>"}
    for _ in range(2):
        assert "Lunch &lt;b&gt;now" in organiser.post(path, form, follow=True).text
    take_down = f"announcements/{event.announcements.get().pk}/take-down/"

    elsewhere = new_event()
    client_of(official(elsewhere, "organiser")).post(f"/events/{elsewhere.pk}/{take_down}")
    assert event.announcements.exists()
    organiser.post(f"/events/{event.pk}/{take_down}")
    assert not event.announcements.exists()


@pytest.mark.parametrize("text", [" ", "长" * 101, "a\0b"])
def test_an_unfit_announcement_is_refused(organiser, event, text):
    assert organiser.post(f"/events/{event.pk}/screens/", {"text": text}).status_code == 400
    assert not event.announcements.exists()


def test_the_poster_leads_to_the_event_at_an_address_that_phones_can_reach(organiser, event):
    def poster(address):
        return organiser.get(f"/events/{event.pk}/poster/", {"address": address}).text

    page = poster("venue.test:8000")
    code = segno.make_qr(f"http://venue.test:8000/live/events/{event.pk}/", error="q")
    assert code.svg_data_uri(border=4, light="#fff") in html.unescape(page)
    assert "cannot reach" not in page
    assert "cannot reach" in poster("http://127.0.0.1:8000")
    assert "Write it like" in poster("not an address")


def test_the_ceremony_takes_the_divisions_in_the_rulebook_s_order(organiser, event):
    page = organiser.get(f"/tracks/{imported(event, 'drone-formation').pk}/ceremony/").text

    assert re.findall(r"<h2>(\w+)", page) == ["Youth", "Adult"]
    assert re.findall(r"place place-(\d)", page) == list("321321")
    assert page.count("Tie-break: shorter time") == 2


def test_ending_a_freeze_asks_first(organiser, event, track):
    page = organiser.post(f"/tracks/{track.pk}/board/", {"change": "freeze"}, follow=True).text
    assert ('value="unfreeze"' in page, f"/tracks/{track.pk}/board/reveal/" in page) == (False, True)
    question = Page.of(organiser, "board-reveal", track.pk)
    assert ("not final yet" in question.text, stored(track)["frozen"]) == (True, True)
    question.submit("/board/", change="unfreeze")
    assert not stored(track)["frozen"]
