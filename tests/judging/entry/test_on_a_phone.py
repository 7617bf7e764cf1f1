"""A judge with a small phone never scrolls while the robot runs."""

import pytest
from playwright.sync_api import expect

from competition.models import Event
from scoring.compounds import ListOf
from scoring.fields import Control
from tests.support.events import new_track, official, track_of_rounds
from tests.support.tablet import all_saved, entry_path, open_team
from tracks.registry import rulebook_ids

pytestmark = pytest.mark.once
SMALL_PHONE = (390, 700)
FINGER = 44
BOXES = """(selector) => [...document.querySelectorAll(selector)].filter((each) => each.offsetParent).map((each) => {
  const { left, top, right, bottom, width, height } = each.getBoundingClientRect();
  return { name: each.textContent, left, top, right, bottom, least: Math.min(width, height) };
})"""


def faults(page, selector, lowest):
    boxes = page.evaluate(BOXES, selector)
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, SMALL_PHONE[0]]
    return [each for each in boxes if each["least"] < FINGER or each["right"] > 390 or each["bottom"] > lowest]


def places(rulebook, control):
    kinds = [each.kind for each in rulebook.inputs if each.control is control]
    return sum((kind.length or 1) if isinstance(kind, ListOf) else 1 for kind in kinds)


@pytest.mark.parametrize("language", ["zh", "en"])
def test_the_clock_and_every_live_counter_fit_and_can_be_hit(visit, event, language):
    page = visit("/", official(event, "head_judge"), SMALL_PHONE, language)
    found = {}
    for rulebook in rulebook_ids():
        track = new_track(event, rulebook, teams=["合成农业大学智能装备一队"])
        page.goto(entry_path(track))
        open_team(page, "合成农业大学智能装备一队")
        before = page.evaluate(BOXES, "[data-more], [data-timer]")
        page.locator("[data-clock=start]").click()
        expect(page.locator("[data-clock=reset]")).to_be_visible()
        all_saved(page)
        assert page.evaluate(BOXES, "[data-more], [data-timer]") == before, rulebook
        expect(page.get_by_role("timer")).to_be_in_viewport(ratio=1)
        assert page.locator("[data-more]:visible").count() == places(track.rules, Control.TALLY)
        assert page.locator("[data-timer]:visible").count() == places(track.rules, Control.TIMER)
        assert bool(page.locator("[data-cage]:visible").count()) == bool(places(track.rules, Control.RACK))
        live = "[data-clock], .tally button, .tally input, [data-timer], [data-cage], [data-stretch], .modes button"
        found[rulebook] = faults(page, live, SMALL_PHONE[1])
    assert not {rulebook: each for rulebook, each in found.items() if each}


def test_the_team_its_round_and_a_rehearsal_stay_in_view(visit, event):
    track = track_of_rounds(Event.objects.create(name="合成演练", rehearsal_of=event), ["合成农业大学一队"])
    page = visit(entry_path(track), official(track, "judge"), (390, 400), "zh")
    open_team(page, "合成农业大学一队", 3)
    page.locator("[data-clock=start]").click()
    page.locator("[data-act=review]:visible").scroll_into_view_if_needed()
    for words in ("演练", "第 3 轮", "合成农业大学一队"):
        expect(page.locator(".entry-bar").get_by_text(words)).to_be_in_viewport(ratio=1)
    assert page.locator("h1").evaluate("(name) => name.scrollHeight < name.clientHeight + 8")
    page.evaluate("scrollTo(0, 0)")
    assert not faults(page, "[data-clock]", 400)


def test_every_cage_is_two_taps_away(visit, event):
    track = new_track(event, "poultry-inspection")
    page = visit(entry_path(track), official(track, "judge"), SMALL_PHONE)
    open_team(page, "甲队")
    seen = []
    for stretch in page.locator("[data-stretch]").all():
        stretch.click()
        seen += [each["name"] for each in page.evaluate(BOXES, "[data-cage]")]
    assert sorted(seen) == [f"{tier}-{position:02}" for tier in (1, 2, 3) for position in range(1, 41)]


def test_a_seated_judges_six_marks_are_labelled_and_can_be_hit(visit, event):
    track = new_track(event, "drone-formation")
    elements = [each.zh for each in next(each for each in track.rules.inputs if each.panel).kind.item.labels]
    page = visit(entry_path(track), official(track, "judge", seat=2), SMALL_PHONE, "zh")
    open_team(page, "甲队")
    expect(page.locator(".marking .part-name")).to_have_text(elements)
    assert not faults(page, ".grade button", float("inf"))
    page.locator('[data-choice="panel.2/1=8"]').click()
    page.locator("#outbox").click()
    expect(page.locator("dialog")).to_contain_text(f"{elements[1]}\xa0(8)")
