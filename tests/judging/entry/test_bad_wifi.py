"""Entries arrive exactly once, whatever happens to the network, the sign-in, the server or the tablet's clock."""

import io
import sqlite3
from contextlib import closing, contextmanager
from datetime import datetime, timedelta

import pytest
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from competition.signin.keys import sign_in_path
from judging.ledger.facts import inputs_of
from judging.ledger.models import Projection
from tests.support.events import enter_run, new_track, official, result_of, run_of
from tests.support.server import eventually
from tests.support.tablet import all_saved, cell, confirm, entry_path, open_team, review, tap, type_in

DROP_REPLIES = """(count) => {
  const real = window.fetch;
  window.dropped = 0;
  window.fetch = async (url, options) => {
    const response = await real(url, options);
    if (url.endsWith("/entries/") && window.dropped < count) throw new TypeError(`reply ${++window.dropped} lost`);
    return response;
  };
}"""
SETTABLE_CLOCK = """{
  const real = Date.now;
  Date.now = () => real() + 1000 * Number(localStorage.clockAhead ?? 0);
}"""
WITH_SCREEN_OFF = """(seconds) => {
  for (const hidden of [true, false]) {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
    if (hidden) localStorage.clockAhead = Number(localStorage.clockAhead ?? 0) + seconds;
  }
}"""


def entered(track, team="甲队"):
    return inputs_of(track.rules, result_of(track, team).run_state)


def entries_in(track):
    return track.records.filter(action__startswith="entry.")


def on_team(visit, track, judge=None):
    page = visit(entry_path(track), judge or official(track, "judge"))
    open_team(page, "甲队")
    return page


def test_twenty_entries_made_offline_arrive_once_though_the_first_replies_are_lost(visit, track):
    page = on_team(visit, track)
    page.context.set_offline(True)
    tap(page, "sound", 7)
    page.locator("[data-undo=sound]").click()
    type_in(page, "time_s", "0:10:05")
    confirm(page)
    open_team(page, "乙队")
    tap(page, "unripe", 10)
    expect(page.locator("#outbox")).to_have_text("20 waiting · offline")
    assert not entries_in(track)

    page.evaluate(DROP_REPLIES, 2)
    page.context.set_offline(False)
    all_saved(page)
    assert page.evaluate("dropped") == 2
    assert [record.action for record in entries_in(track)] == ["entry.made"] * 20
    assert (entered(track), entered(track, "乙队")) == ({"sound": 6, "time_s": "0:10:05"}, {"unripe": 10})
    assert result_of(track, "甲队").row.sheet is not None


def test_the_outbox_outlives_a_reload_two_tabs_a_lapsed_sign_in_and_a_restart(visit, server, track):
    judge = official(track, "judge")
    page = on_team(visit, track, judge)
    outbox = page.locator("#outbox")

    page.context.route("**/api/**", lambda route: route.abort())
    tap(page, "sound", 2)
    expect(outbox).to_contain_text("2 waiting")
    cell(page, "time_s").fill("12:3")
    page.reload()
    expect(cell(page, "time_s")).to_have_value("12:3")
    type_in(page, "time_s", "")
    second = page.context.new_page()
    second.goto(page.url)
    tap(second, "sound")
    tap(page, "sound")
    expect(cell(second, "sound")).to_have_value("4")
    page.context.unroute("**/api/**")
    all_saved(page)

    page.context.clear_cookies(name="csrftoken")
    tap(page, "sound")
    expect(cell(page, "sound")).to_have_value("5")
    all_saved(page)

    # Another judge signs in on this tablet, and then the right one.
    page.context.clear_cookies(name="sessionid")
    tap(page, "sound")
    expect(page.get_by_role("alert")).to_contain_text("Sign in again")
    with page.expect_response(lambda response: response.status == 409):
        second.goto(sign_in_path(official(track, "judge")))
    second.goto(entry_path(track))
    expect(second.get_by_text("wait on this tablet")).to_be_visible()
    second.goto(sign_in_path(judge))
    all_saved(page)

    server.kill("web")
    tap(page, "sound")
    expect(cell(page, "sound")).to_have_value("7")
    all_saved(page)
    assert [(each.payload["values"], each.actor) for each in entries_in(track)] == [
        ({"sound": n}, judge) for n in range(1, 8)
    ]


@contextmanager
def undone_by_a_restore(track):
    """What the ledger takes inside this block is gone after it."""
    if connection.vendor == "sqlite":
        with closing(sqlite3.connect(":memory:")) as backup:
            connection.connection.backup(backup)
            yield
            backup.backup(connection.connection)
        return
    seq = track.records.count()
    yield
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("DELETE FROM judging_record WHERE track_id = %s AND seq > %s", [track.pk, seq])
        Projection.objects.filter(track=track).delete()


def test_a_tablet_sends_again_what_a_restore_lost(visit, track):
    page = on_team(visit, track)
    tap(page, "sound")
    eventually(lambda: entered(track))
    with undone_by_a_restore(track):
        tap(page, "sound", 2)
        type_in(page, "unripe", 5)
        eventually(lambda: "unripe" in entered(track))
        all_saved(page)
        page.context.set_offline(True)
        # A heartbeat that is still on its way must not meet the restored server.
        expect(page.locator("#outbox")).to_contain_text("offline")
    enter_run(run_of(track, "甲队"), {"unripe": 9}, confirm=False)
    assert entered(track) == {"sound": 1, "unripe": 9}

    tap(page, "sound")
    expect(page.locator("#outbox")).to_contain_text("1 waiting")
    page.context.set_offline(False)
    all_saved(page)
    assert entered(track) == {"sound": 4, "unripe": 9}
    assert [each["value"] for each in result_of(track, "甲队").run_state["disputed"]["unripe"]] == ["5"]
    assert entries_in(track).count() == 6


@pytest.mark.parametrize("jump_s", [-7200, 7200])
def test_a_wrong_or_jumping_clock_changes_no_time(visit, track, jump_s):
    page = visit("/", official(track, "judge"))
    page.context.add_init_script(SETTABLE_CLOCK)
    page.evaluate("localStorage.clockAhead = -86400 * 400")
    page.goto(entry_path(track))
    open_team(page, "甲队")

    def press(name):
        before = timezone.now()
        page.locator(f"[data-clock={name}]").click()
        return before, timezone.now()

    def pins():
        return page.evaluate("Object.keys(localStorage).filter((key) => key.includes('/span/')).length")

    eventually(pins)
    page.context.set_offline(True)
    start = press("start")
    page.evaluate(f"localStorage.clockAhead -= {-jump_s}")
    expect(page.get_by_role("timer")).not_to_contain_text("0:00.")
    pause = press("pause")
    page.evaluate("localStorage.clockAhead -= -9000")
    expect(page.locator("#outbox")).to_have_text("1 waiting · offline")
    pins_before = pins()
    page.context.set_offline(False)
    all_saved(page)
    eventually(lambda: pins() > pins_before)
    page.goto("/")
    pins_before = pins()
    page.goto(entry_path(track))
    open_team(page, "甲队")
    eventually(lambda: pins() > pins_before)
    resume = press("resume")

    # Offline, a clock that is set forward behind a dark screen cannot be told from sleep, and counts as sleep.
    page.context.set_offline(True)
    page.evaluate(WITH_SCREEN_OFF, 1000)
    stop = press("stop")
    expect(review(page)).to_contain_text("Compare with another watch")
    page.keyboard.press("Escape")
    assert float(cell(page, "time_s").input_value()) >= 1000
    confirm(page)
    page.context.set_offline(False)
    eventually(lambda: float(entered(track).get("time_s", 1000)) < 1000)

    # Each pin to the server's clock is within 1 s.
    least, most = pause[0] - start[1] + stop[0] - resume[1], pause[1] - start[0] + stop[1] - resume[0]
    assert least.total_seconds() - 2 <= float(entered(track)["time_s"]) <= most.total_seconds() + 2
    first = entries_in(track).first()
    started_at = datetime.fromisoformat(first.payload["values"]["started_at"])
    assert start[0] - timedelta(seconds=2) <= started_at < first.at - timedelta(seconds=1)


def test_a_saved_outbox_with_a_photo_is_loaded_at_the_desk_exactly_once(visit, event, tmp_path):
    track = new_track(event, "laser-weeding")
    judge = official(track, "judge")
    page = on_team(visit, track, judge)
    page.context.set_offline(True)
    tap(page, "assists", 2)
    picture = io.BytesIO()
    Image.new("RGB", (3000, 600), "green").save(picture, "PNG")
    camera = page.locator('[data-photo="weeds_before/2"]')
    camera.set_input_files({"name": "a.png", "mimeType": "image/png", "buffer": picture.getvalue()})
    page.get_by_text("3 waiting").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save as a file").click()
    download.value.save_as(saved := tmp_path / "saved.outbox")
    assert b"assists" not in saved.read_bytes()

    desk = visit(reverse("outbox-load", args=[event.pk]), official(event, "desk"))
    for answer in ("Saved now: 3. Already on the server: 0.", "Saved now: 0. Already on the server: 3."):
        desk.locator("#outbox").set_input_files(saved)
        desk.get_by_role("button", name="Load").click()
        expect(desk.get_by_role("status")).to_contain_text(answer)
    page.context.set_offline(False)
    all_saved(page)
    assert [(each.action, each.actor) for each in run_of(track, "甲队").records.all()[1:]] == [
        ("entry.made", judge),
        ("entry.made", judge),
        ("photo.taken", judge),
    ]
    assert entered(track) == {"assists": 2}
    elsewhere = on_team(visit, track)
    expect(elsewhere.get_by_alt_text("Quadrat 3: Photo before")).to_have_js_property("naturalWidth", 2560)
