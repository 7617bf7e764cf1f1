"""What a tablet claims about unsent entries, and how they get out."""

import hashlib
from pathlib import Path
from uuid import UUID

import pytest
from django.db.models.signals import pre_save
from django.test import override_settings
from django.urls import reverse
from playwright.sync_api import expect

from competition import roster
from competition.models import Person, Run
from judging.entry.outbox_file import load_outbox
from judging.ledger.facts import inputs_of
from judging.ledger.reader import current_state
from tests.support.events import official, run_of
from tests.support.tablet import all_saved, entry_path, open_team, tap

# Written by the first release's own scripts for `released_set_up`: three taps on “sound”.
RELEASED = Path(__file__).with_name("first-release.outbox")
OLD_BROWSER = """
for (const name of ["BigInt", "BroadcastChannel", "createImageBitmap", "structuredClone"]) delete window[name];
delete Array.prototype.at, delete Element.prototype.replaceChildren, delete DataView.prototype.setBigUint64;
delete HTMLDialogElement.prototype.showModal;
"""


def entered(track):
    return inputs_of(track.rules, current_state(track)["runs"][str(run_of(track, "甲队").pk)])


def offline_with_taps(page, taps=3):
    open_team(page, "甲队")
    page.context.set_offline(True)
    tap(page, "sound", taps)
    expect(page.locator("#outbox")).to_contain_text(f"{taps} waiting")
    return page


def clear(page, what):
    origin = page.evaluate("location.origin")
    page.context.new_cdp_session(page).send("Storage.clearDataForOrigin", {"origin": origin, "storageTypes": what})


@pytest.fixture
def released_set_up(event):
    def numbered(instance, **_):
        instance.pk = 900_001

    track = roster.create_track(event=event, rulebook="tomato-picking", by=None, uid=UUID(int=1))
    pre_save.connect(numbered, Run)
    try:
        roster.register_team(track=track, name="甲队", by=None)
    finally:
        pre_save.disconnect(numbered, Run)
    judge = official(track, "judge")
    Person.objects.filter(pk=judge.pk).update(handle=UUID(int=2))
    with override_settings(SECRET_KEY="synthetic"):
        yield track, Person.objects.get(pk=judge.pk)


def test_a_file_that_the_first_release_saved_is_loaded(event, released_set_up):
    track, _ = released_set_up
    assert load_outbox(event=event, content=RELEASED.read_bytes(), by=official(event, "desk")).saved == 3
    assert entered(track) == {"sound": 3}


def test_entries_get_out_as_values_and_as_text_from_an_old_browser(visit, event, track):
    page = visit("/", official(track, "judge"))
    page.add_init_script(OLD_BROWSER)
    page.goto(entry_path(track))
    offline_with_taps(page).locator("#outbox").click()
    page.get_by_role("button", name="Show the values").click()
    expect(page.locator("dialog .review td")).to_have_text(["3"])
    page.get_by_role("button", name="Back", exact=True).last.click()
    page.get_by_role("button", name="Copy as text").click()
    expect(page.locator("dialog [role=status]")).to_contain_text("Send it to the desk")
    text = page.get_by_label("The outbox as text").input_value()

    desk = visit(reverse("outbox-load", args=[event.pk]), official(event, "desk"))
    for pasted, answer in ((text[:-9], "not the whole text"), (f"{text[:70]}\n{text[70:]}", "Saved now: 3.")):
        desk.locator("#text").fill(pasted)
        desk.get_by_role("button", name="Load").click()
        expect(desk.locator("main")).to_contain_text(answer)
    assert entered(track) == {"sound": 3}

    hashing = """async () => {
      const hash = new (await import("/static/js/lib/sha256.js")).Sha256();
      hash.update(Uint8Array.of(1, 2));
      return [typeof BigInt, hash.hex()];
    }"""
    page.context.set_offline(False)
    assert page.evaluate(hashing) == ["undefined", hashlib.sha256(b"\1\2").hexdigest()]


def test_storage_that_is_cleared_under_the_page_is_filled_again(visit, track):
    page = offline_with_taps(visit(entry_path(track), official(track, "judge")))
    clear(page, "indexeddb,local_storage")
    tap(page, "sound")
    expect(page.locator("#outbox")).to_contain_text("4 waiting")
    page.route("**/entries/", lambda route: route.abort())
    page.context.set_offline(False)
    page.on("dialog", lambda leaving: leaving.accept())
    page.reload()
    expect(page.locator("#outbox")).to_contain_text("4 waiting")
    page.unroute("**/entries/")
    all_saved(page)
    assert entered(track) == {"sound": 4}


def test_entries_that_the_browser_deleted_are_not_called_saved(visit, track):
    page = visit(entry_path(track), official(track, "judge"))
    offline_with_taps(page).close()
    page.context.set_offline(False)
    page = page.context.new_page()
    page.goto("/")
    clear(page, "indexeddb")
    page.goto(entry_path(track))
    expect(page.get_by_role("alert")).to_contain_text("deleted unsent entries: 3")
    expect(page.locator("#outbox")).to_have_text("Not all stored")
    page.get_by_role("button", name="I have checked").click()
    all_saved(page)
