"""The boards in Chromium, against the running server."""

import io
import re
import uuid

from PIL import Image
from playwright.sync_api import expect

from competition import roster
from judging import broker
from judging.board import service
from tests.support.boards import declare_final, finish, give_awards, new_overall, sow
from tests.support.browsers import LAPTOP, PHONE, PROJECTOR
from tests.support.events import enter_run, imported, official, run_of, track_of_rounds
from tests.support.server import eventually

MARKUP = "<img src=x>队"
TWO, THREE = ["109.75", "84.75"], ["109.75", "104.75", "84.75"]


def points(page):
    return page.locator("ol .points")


def test_phones_follow_a_finish_and_the_team_s_page_says_why_it_moved(visit, event, track):
    roster.register_team(track=track, name=MARKUP, draw_number=1, by=None)
    page = visit(f"/live/events/{event.pk}/", size=PHONE)
    team = visit(f"/live/tracks/{track.pk}/teams/{track.teams.get(name='甲队').pk}/", size=PHONE, language="zh")
    expect(points(page)).to_have_text(TWO)
    expect(page.locator(".next")).to_contain_text(MARKUP)
    link = page.locator(".standings").get_by_role("link", name="甲队")
    expect(link).to_have_accessible_name(re.compile(r"Rank 1 甲队 109.75 provisional Weeding accuracy 99.50"))
    link.focus()
    page.evaluate(
        """() => { const animate = Element.prototype.animate; window.slid = [];
        Element.prototype.animate = function (frames, ...rest) {
          if (frames.transform) slid.push(this.querySelector("strong").textContent);
          return animate.call(this, frames, ...rest); }; }"""
    )

    enter_run(run_of(track, "丙队"), {"started_at": True}, confirm=False, age_s=600)
    expect(page.locator(".now")).to_contain_text(re.compile(r"丙队1[01]:\d\d"))
    finish(track, "丙队", 750)

    expect(points(page)).to_have_text(THREE)
    expect(link).to_contain_text("down 1")
    expect(link).to_be_focused()
    expect(page.locator("#news")).to_contain_text("丙队 scores 109.75. Rank 1.")
    assert "甲队" in page.evaluate("slid")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
    expect(team.locator("#story")).to_contain_text(re.compile("丙队出分.*由 100.00 变为 90.00.*名次由 1 变为 2"))

    finish(track, "丁队", 1000)
    finish(track, MARKUP, 2000)
    expect(link).to_contain_text("Joint rank 2")
    expect(team.locator(".score-lines")).to_have_count(0)
    declare_final(track)
    expect(team.locator(".score-lines")).to_contain_text("104.75")
    expect(page.locator(".track .badge")).to_have_text("Final")
    expect(link).not_to_contain_text("provisional")


def test_a_page_says_how_old_it_is_and_recovers_from_each_kind_of_loss(visit, server, track):
    page = visit(f"/live/tracks/{track.pk}/", size=PHONE)
    expect(points(page)).to_have_text(TWO)

    page.context.set_offline(True)
    expect(page.locator("#connection")).to_contain_text(re.compile(r"No connection.*standings are \d+ s old"))
    finish(track, "丙队", 750)
    expect(points(page)).to_have_text(TWO)
    page.context.set_offline(False)
    expect(points(page)).to_have_text(THREE)
    expect(page.locator("#connection")).to_be_hidden()

    server.kill("web")
    finish(track, "丁队", 1500)
    expect(points(page)).to_have_text(["109.75", "104.75", "94.75", "84.75"])

    # A Redis server named in REDIS_URL is not ours to kill.
    if "REDIS_URL" not in server.environment:
        server.kill("broker")
    finish(track, "丁队", 1750, reason="Misread stopwatch")
    expect(points(page)).to_have_text(["109.75", "104.75", "89.75", "84.75"])
    eventually(server.is_healthy)
    # Without the broker a page is only late, so that alone would not show that the server listens to it again.
    eventually(lambda: broker.client().pubsub_numsub(broker.boards_channel())[0][1])


def test_the_organiser_freezes_calls_the_podium_and_then_reveals(visit, event, track):
    phone = visit(f"/live/tracks/{track.pk}/", size=PHONE)
    control = visit(f"/events/{event.pk}/screens/", official(event, "organiser"), LAPTOP)

    control.get_by_role("button", name="Freeze", exact=True).click()
    expect(phone.locator(".track .badge")).to_contain_text("Frozen at")
    finish(track, "丙队", 750)
    control.get_by_label("New announcement").fill(MARKUP)
    control.get_by_role("button", name="Announce").click()
    expect(phone.locator("#announcements")).to_have_text(MARKUP)
    expect(points(phone)).to_have_text(TWO)

    stage = control.context.new_page()
    stage.goto(f"/tracks/{track.pk}/ceremony/")
    called = stage.locator(".place strong:visible")
    expect(stage.locator(".podium")).to_be_visible()
    expect(called).to_have_count(0)
    for teams in (["乙队"], ["乙队", "甲队"]):
        stage.keyboard.press("ArrowRight")
        expect(called).to_have_text(teams)
    stage.reload()
    expect(called).to_have_text(["乙队", "甲队"])
    stage.get_by_role("button", name="Next").click()
    expect(called).to_have_text(["乙队", "甲队", "丙队"])
    stage.close()

    control.get_by_role("link", name="Unfreeze").click()
    control.get_by_role("button", name="Unfreeze").click()
    expect(points(phone)).to_have_text(THREE)
    control.get_by_role("button", name="Hide").click()
    expect(phone.locator("#closed")).to_be_visible()
    expect(points(phone)).to_have_count(0)
    control.get_by_role("button", name="Show").click()
    expect(points(phone)).to_have_text(THREE)


def test_the_big_screen_turns_by_itself_keeps_the_server_s_time_and_does_not_grow(visit, event, track):
    for number in range(2):
        for name in (
            "合成农业大学田间机器人创新实验室代表队",
            "The Extraordinarily Long-Named Synthetic Weed Whackers",
        ):
            roster.register_team(track=track, name=f"{name} {number}", by=None)
    imported(event, "drone-formation")
    enter_run(run_of(track, "丙队"), {"started_at": True}, confirm=False, age_s=600)
    service.announce(event=event, text="公告" * 40, uid=uuid.uuid4())
    page = visit(f"/live/events/{event.pk}/overlay/", size=PROJECTOR)
    expect(page.locator(".lower-third")).to_contain_text("丙队")
    assert Image.open(io.BytesIO(page.screenshot(omit_background=True))).getpixel((960, 540))[3] == 0

    page.clock.install(time="2001-01-01T00:00:00Z")
    page.goto(f"/live/events/{event.pk}/screen/")
    expect(page.locator(".clock")).to_have_text(re.compile(r"1[01]:\d\d"))
    expect(page.locator("footer")).to_contain_text("公告")
    page.evaluate("document.fonts.ready")
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 5)
    look = """() => ({
        slide: document.querySelector("ol").dataset.key, heading: document.querySelector("h1").textContent,
        rows: document.querySelectorAll("ol li").length, elements: document.querySelectorAll("*").length,
        cut: [...document.querySelectorAll(".fit")].some((each) => each.scrollHeight > each.clientHeight + 1) })"""
    seen = []
    for _ in range(8):
        seen.append(page.evaluate(look))
        page.clock.fast_forward(10_000)

    assert seen[:4] == seen[4:]
    assert sorted(each["rows"] for each in seen[:4]) == [2, 4, 5, 6]
    assert {each["heading"] for each in seen} >= {track.title, "drone-formation Youth (ages 14–17)"}
    assert not any(each["cut"] for each in seen)


def test_an_open_ceremony_uncrowns_a_team_that_is_disqualified(visit, event, track):
    page = visit(f"/tracks/{track.pk}/ceremony/#2", official(event, "head_judge"), PROJECTOR)
    expect(page.locator(".place-1 strong")).to_have_text("甲队")
    expect(page.locator(".place-1 strong")).to_be_visible()

    enter_run(run_of(track, "甲队"), {"status": "dsq"}, reason="Remote control")
    expect(page.locator("#changed")).to_be_visible()
    expect(page.get_by_text("甲队")).to_have_count(0)
    expect(page.get_by_text("乙队")).to_be_hidden()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".place-1").get_by_text("乙队")).to_be_visible()

    page.context.set_offline(True)
    expect(page.locator("#stale")).to_be_visible()


def test_the_overlay_and_the_big_screen_name_the_tie_break(visit, event):
    track = imported(event, "drone-formation")
    for page in ("overlay", "screen"):
        expect(
            visit(f"/live/tracks/{track.pk}/{page}/", size=PROJECTOR).get_by_text("Tie-break: shorter time")
        ).to_have_count(2)


def test_every_board_has_a_column_for_each_round_and_strikes_the_dropped_run_out(visit, event):
    track = track_of_rounds(event, teams=(), decimals=0, limit_s=None)
    team, _ = (roster.register_team(track=track, name=name, draw_number=n, by=None) for n, name in enumerate("甲乙", 1))
    for name, in_round, sown in (("甲", 1, 4), ("甲", 2, 2), ("甲", 3, 6), ("乙", 1, 3)):
        enter_run(run_of(track, name, in_round), {"sown": sown})
    enter_run(run_of(track, "乙", 2), {"missed": 1}, confirm=False)

    page = visit(f"/live/tracks/{track.pk}/", size=PHONE)
    expect(page.locator(".next")).to_contain_text("乙Round 3")
    for path, cells in (("", ".round-strip > span"), ("screen/", "li .cell"), ("overlay/", "li .cell")):
        page.goto(f"/live/tracks/{track.pk}/{path}")
        expect(points(page)).to_have_text(["50", "15"])
        expect(page.locator(cells)).to_contain_text(["20", "10", "30", "15", "…", "–"])
        expect(page.locator("s")).to_have_text("10 dropped")
        expect(page.locator(".now, .lower-third")).to_contain_text("乙Round 2")
    page.goto(f"/live/tracks/{track.pk}/teams/{team.pk}/")
    expect(page.locator("#rounds s")).to_have_text("10 dropped")
    expect(page.locator("#story")).to_contain_text(re.compile(r"It leads 乙 by 35\..*leaves out round 2"))
    assert "raw" not in page.locator("main").inner_text()


def test_a_spectator_finds_a_team_follows_it_and_opens_the_overall_working(visit, event, track):
    other = track_of_rounds(event, teams=())
    squad = track.teams.get(name="乙队").squad
    squad.number = "A07"
    squad.save()
    roster.register_team(track=other, name="乙队", squad=squad, by=None)
    new_overall(event, {track: "1", other: "2"}, of="teams")
    page = visit(f"/live/events/{event.pk}/", size=PHONE)
    expect(page.locator(".overall .points")).to_have_text(TWO)
    assert page.locator(".points").first.bounding_box()["y"] < PHONE[1] / 2

    page.get_by_role("searchbox").fill("ａ07")
    page.get_by_role("button", name="Follow").click()
    page.reload()
    expect(page.locator(".found li")).to_have_count(2)
    sow(other, "乙队", 1, 4)
    expect(page.locator(".found .points")).to_have_text(["84.75", "20.00"])
    page.get_by_role("button", name="Following").click()
    expect(page.locator(".found")).to_have_count(0)

    page.get_by_role("link", name="The whole list").click()
    page.get_by_text("乙队").click()
    sow(other, "乙队", 2, 1)
    expect(page.get_by_text("84.75 + 2 × 25.00 = 134.75")).to_be_visible()


def test_awards_wait_for_the_final_board_and_are_called_before_the_podium(visit, event, track):
    give_awards(track, {"一等奖": 1, "二等奖": 1}, 乙队="创意奖")
    page = visit(f"/live/tracks/{track.pk}/", size=PHONE)
    expect(points(page)).to_have_text(TWO)
    expect(page.locator(".award")).to_have_count(0)
    declare_final(track)
    expect(page.locator(".award")).to_have_text(["一等奖", "二等奖", "创意奖"])
    page.goto(f"/live/tracks/{track.pk}/screen/")
    expect(page.locator(".award")).to_have_text(["一等奖", "二等奖", "创意奖"])

    stage = visit(f"/tracks/{track.pk}/ceremony/", official(event, "head_judge"), PROJECTOR)
    for heading, team in (("Special awards", "乙队"), ("二等奖", "乙队"), ("一等奖", "甲队")):
        expect(stage.locator("h2:visible")).to_have_text(heading)
        expect(stage.locator("strong:visible")).to_have_count(0)
        stage.keyboard.press("ArrowRight")
        expect(stage.locator("strong:visible")).to_have_text(team)
        stage.keyboard.press("ArrowRight")
    expect(stage.locator(".podium")).to_be_visible()
