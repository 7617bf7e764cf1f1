"""The slips of a real day, as the judges' tablets show them."""

import uuid

from django.urls import reverse
from playwright.sync_api import expect

from competition.organiser.check_in import check_in
from judging.ledger.reader import current_state
from judging.sheets._story import Story
from scoring.fields import TIME
from tests.support import oversight
from tests.support.browsers import LAPTOP, PHONE
from tests.support.events import enter_run, new_track, official, result_of, run_of
from tests.support.tablet import all_saved, cell, choose, confirm, entry_path, open_team, review, tap, type_in


def test_two_judges_who_count_the_same_trusses_see_each_other_and_are_warned(visit, track):
    one = visit(entry_path(track), official(track, "judge"))
    two = visit(entry_path(track), official(track, "judge"), PHONE, "zh")
    head = visit(reverse("oversight", args=[track.pk]), official(track, "head_judge"), LAPTOP)
    open_team(one, "甲队")
    expect(two.locator("a.team").first).to_contain_text("已打开：Synthetic judge")
    open_team(two, "甲队")
    expect(one.locator(".company")).to_have_text("Also on this run: Synthetic judge")
    expect(head.locator("#tablets").get_by_role("link", name="甲队")).to_have_count(2)

    tap(one, "sound", 5)
    expect(cell(two, "sound")).to_have_value("5")
    tap(two, "sound", 5)
    expect(one.get_by_role("alert")).to_contain_text("Synthetic judge +5, Synthetic judge +5")
    expect(two.get_by_role("alert")).to_contain_text("有多台平板对此项计数")
    expect(head.locator("#warnings")).to_contain_text("more than one tablet has added to this tally")
    type_in(one, "time_s", 600)
    expect(review(one).locator("[data-act=confirm]")).to_be_disabled()
    one.keyboard.press("Escape")

    two.locator('[data-undo="sound"]').click(click_count=5)
    expect(one.get_by_role("alert")).to_have_count(0)
    expect(head.locator("#warnings")).to_be_empty()


def test_offline_a_time_is_read_as_the_clock_shows_it_and_an_unlikely_one_is_queried(visit, event):
    track = new_track(event, "tomato-picking", ("甲队", "乙队", "丙队", "丁队"))
    for team, time_s in (("乙队", 600), ("丙队", 700), ("丁队", 800)):
        enter_run(run_of(track, team), {"time_s": time_s, "sound": 18})
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    page.context.set_offline(True)

    for time_s, sound, query in (
        ("2.6", 18, "Time: 2.6 s is unusually low: less than 1 min is rare here."),
        ("4:20", 18, "Time: 4 min 20 s is far from the other teams' 10 min to 13 min 20 s."),
        ("650", 180, "Sound trusses: 180 is far from the other teams' 18 to 18."),
    ):
        type_in(page, "time_s", time_s)
        type_in(page, "sound", sound)
        dialog = review(page)
        expect(dialog.locator(".warn")).to_have_text(query)
        expect(dialog.locator("[data-act=confirm]")).to_be_disabled()
        page.keyboard.press("Escape")

    type_in(page, "sound", 0)
    type_in(page, "time_s", "12:30")
    expect(page.locator(".by-hand")).to_contain_text("= 12 min 30 s")
    expect(review(page).locator("[data-act=confirm]")).to_be_enabled()
    page.keyboard.press("Escape")
    confirm(page)
    page.context.set_offline(False)
    all_saved(page)
    assert result_of(track, "甲队").row.run[TIME] == 750


def test_a_failed_and_a_missing_check_in_show(visit, track):
    answers = {each.name: False for each in track.rules.check_in.questions if each.kind.describe()["type"] == "flag"}
    facts = {"team": track.teams.get(name="乙队"), "answers": answers, "by": official(track, "organiser")}
    check_in(reason="", uid=uuid.uuid4(), **facts)
    page = visit(entry_path(track), official(track, "judge"))
    expect(page.locator("a.team")).to_contain_text(["Not checked in", "Not admitted"])
    open_team(page, "乙队")
    expect(page.get_by_text("Not admitted.")).to_be_visible()
    check_in(reason="Put right on the spot", uid=uuid.uuid4(), **facts)
    expect(page.get_by_text("Not admitted.")).to_have_count(0)


def test_a_run_is_moved_under_its_judge_with_its_paused_clock(visit, track):
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    page.locator("[data-clock=start]").click()
    tap(page, "sound", 3)
    page.locator("[data-clock=pause]").click()
    all_saved(page)
    page.context.set_offline(True)
    tap(page, "sound", 2)

    head = visit(reverse("run", args=[run_of(track, "甲队").pk]), official(track, "head_judge"), LAPTOP)
    head.locator("#move summary").click()
    head.locator("#move select").select_option(label="Move to 乙队")
    head.locator("#move [name=reason]").fill("乙队 is on the field")
    head.locator("#move").get_by_role("button", name="Preview").click()
    oversight.apply_change(head)

    page.context.set_offline(False)
    expect(page.get_by_text("The head judge has moved entries between 甲队 and 乙队")).to_be_visible()
    expect(page.get_by_role("alert")).to_contain_text("甲队 · entries: 2")
    page.get_by_role("button", name="Set aside").click()
    all_saved(page)
    open_team(page, "甲队")
    expect(page.locator("[data-clock=start]")).to_be_visible()
    open_team(page, "乙队")
    expect(cell(page, "sound")).to_have_value("3")
    expect(page.locator("[data-clock=resume]")).to_be_visible()


def test_the_judge_s_reason_for_a_disqualification_reaches_the_sheets(visit, track):
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    choose(page, "status", "dsq")
    confirm(page, reason="Steered by hand")
    all_saved(page)
    story = Story(track, current_state(track)).of_team(run_of(track, "甲队").team_id)
    assert story["why"]["reason"] == "Steered by hand"
