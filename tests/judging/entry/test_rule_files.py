"""The judge's page and its API under rule files, several runs, and rules that change during the day."""

import json

from playwright.sync_api import expect

from competition import roster
from judging.entry.form import form_facts
from judging.ledger.facts import inputs_of
from judging.ledger.reader import current_state
from judging.oversight._rules import rules_payload, write_rules
from tests.judging.entry.conftest import ApiTablet
from tests.support.browsers import PHONE
from tests.support.events import enter_run, official, result_of, run_of, track_of_rounds
from tests.support.tablet import (
    all_saved,
    cell,
    choose,
    confirm,
    enter_on_page,
    entry_path,
    open_team,
    review,
    tap,
    type_in,
)
from tracks.rule_files.build import stored_rulebook

OPTIONS = {"遥控": {"label": "人工遥控", "value": 1}, "Auto": {"label": "全自主", "value": 2}}
EVERY_KIND = {
    "方式": {"label": "作业方式", "kind": "choice", "options": OPTIONS},
    "各段": {"label": "各段方式", "kind": "choice", "options": OPTIONS, "length": "any"},
    "过门": {"label": "过门", "kind": "flag", "length": 2},
    "碰杆": {"label": "碰杆", "kind": "tally", "length": 2},
    "落点": {"label": "落点偏差", "kind": "number", "length": 6},
    "停顿": {"label": "停顿时长", "kind": "duration", "length": "any"},
    "设计": {"label": "设计评分", "kind": "number", "most": 10, "judges": 2},
    "印象": {"label": "总体印象", "kind": "choice", "options": OPTIONS, "judges": 1},
}
SOWN, MISSED = {"label": "已播穴数", "kind": "count"}, {"label": "漏播穴数", "kind": "tally"}
LAPS = {"label": "圈速", "kind": "number", "length": 3}


def rules(inputs, total, **more):
    return stored_rulebook("", 1, json.dumps({"title": "合成赛", "inputs": inputs, "total": total} | more))


def track_under(event, rulebook):
    track = roster.create_track(event=event, rulebook="", rules=rulebook, by=None, seed=7)
    for name in ("甲队", "乙队"):
        roster.register_team(track=track, name=name, by=None)
    return track


def change(track, rulebook):
    write_rules(track=track, payload=rules_payload(current_state(track), rulebook), reason="补充细则", by=None)


def entered(track, team, in_round=1):
    return inputs_of(track.rules, current_state(track)["runs"][str(run_of(track, team, in_round).pk)])


def total(track, team):
    return result_of(track, team).row.sheet.total.value


def test_every_kind_is_entered_with_no_clock_and_nothing_is_queried(visit, event):
    formula = "方式 + sum(各段, 过门, 碰杆, 落点, 停顿, 设计, 印象)"
    track = track_under(event, rules(EVERY_KIND, formula, decimals=4))
    inputs = {"方式": "Auto", "各段": ["遥控", "Auto"], "过门": [False, True], "碰杆": [0, 2], "停顿": ["70"]}
    inputs |= {"落点": ["0.0001"] * 6, "设计": ["7.5", "8"], "印象": ["遥控"]}
    page = visit(entry_path(track), official(track, "head_judge"), language="zh")
    enter_on_page(page, track.rules, "甲队", inputs)
    assert entered(track, "甲队") == inputs
    assert float(total(track, "甲队")) == 2 + 3 + 1 + 2 + 70 + 15.5 + 1 + 0.0006
    expect(page.locator(".marks").last).to_contain_text("人工遥控")
    expect(page.locator(".summary")).to_contain_text("0.0001")
    expect(page.get_by_role("timer")).to_have_count(0)

    open_team(page, "乙队")
    choose(page, "方式", "遥控")
    tap(page, "碰杆/0")
    for place in range(6):
        type_in(page, f"落点/{place}", 1)
    dialog = review(page)
    expect(dialog).to_contain_text("人工遥控")
    expect(dialog.locator(".notice.warn")).to_have_count(0)


def test_a_judge_picks_the_round_and_is_told_of_a_skipped_one_and_of_a_failed_check(visit, event):
    checks = [{"require": "sown + missed <= 40", "message": "穴数之和超过 40。"}]
    track = track_of_rounds(event, checks=checks)
    page = visit(entry_path(track), official(track, "judge"), PHONE)
    expect(page.locator(".team").first.locator(".next")).to_contain_text("Round 1")
    open_team(page, "甲队", 2)
    expect(page.locator(".entry-bar .round")).to_have_text("Round 2")
    type_in(page, "time_s", 100)
    type_in(page, "sown", 40)
    tap(page, "missed")
    dialog = review(page)
    expect(dialog.locator(".warn")).to_contain_text("round 1 is not confirmed")
    expect(dialog.get_by_role("button", name="Confirm 甲队 · Round 2")).to_be_disabled()
    page.keyboard.press("Escape")
    confirm(page)
    expect(page.get_by_role("alert").filter(has_text="甲队 · Round 2").get_by_text("穴数之和超过")).to_be_in_viewport()
    type_in(page, "sown", 39)
    confirm(page)
    all_saved(page)
    assert [entered(track, "甲队", number).get("sown") for number in (1, 2, 3)] == [None, "39", None]


def test_an_offline_tablet_takes_up_new_rules_and_loses_nothing(visit, event):
    track = track_under(event, rules({"sown": SOWN, "missed": MISSED, "laps": LAPS}, "sown - missed + sum(laps)"))
    enter_run(run_of(track, "乙队"), {"sown": 4, "laps": [1, 2, 3]})
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    page.context.set_offline(True)
    tap(page, "missed", 2)
    type_in(page, "sown", 9)
    for place, value in enumerate((5, 6, "not a number")):
        type_in(page, f"laps/{place}", value)
    expect(page.locator("#outbox")).to_contain_text("5 waiting")

    depth = {"label": "播深", "kind": "number"}
    change(track, rules({"sown": SOWN, "depth": depth, "laps": LAPS}, "sown + depth + sum(laps)"))
    page.context.set_offline(False)
    expect(page.get_by_text("New: 播深. No longer asked for: 漏播穴数.")).to_be_visible()
    expect(page.locator("#outbox")).to_have_text("Typing not sent")
    kept = [each.payload["shelved"] for each in track.records.all() if "shelved" in each.payload]
    assert kept == [{"missed": 1}, {"missed": 2}]

    open_team(page, "乙队")
    expect(page.get_by_text("this run still needs: 播深")).to_be_visible()
    page.locator("[data-act=fill-in]").click()
    type_in(page, "depth", "2.5")
    confirm(page)
    open_team(page, "甲队")
    expect(cell(page, "sown")).to_have_value("9")

    change(track, rules({"sown": SOWN, "depth": depth, "missed": MISSED}, "sown + depth - missed"))
    expect(cell(page, "missed")).to_have_value("2")
    type_in(page, "depth", 1)
    confirm(page)
    all_saved(page)
    assert (total(track, "甲队"), total(track, "乙队")) == (8, 6.5)


def test_values_of_an_input_that_changed_its_shape_are_put_right_in_the_open(visit, event):
    track = track_under(event, rules({"sown": SOWN, "laps": LAPS}, "sown + sum(laps)"))
    enter_run(run_of(track, "甲队"), {"sown": 4, "laps": [1, 2, 3]})
    page = visit(entry_path(track), official(track, "judge"))
    expect(page.locator(".team").first).to_contain_text("Confirmed")
    change(track, rules({"sown": EVERY_KIND["方式"], "laps": LAPS | {"length": 2}}, "sown + sum(laps)"))
    expect(page.locator(".team").first).to_contain_text("To be filled in")
    open_team(page, "甲队")
    page.locator("[data-act=fill-in]").click()
    choose(page, "sown", "Auto")
    expect(review(page).locator("td")).to_have_text(["4 → 全自主", "1, 2, 3 → 1, 2"])
    page.keyboard.press("Escape")
    confirm(page)
    all_saved(page)
    assert total(track, "甲队") == 5


def test_a_dropped_input_holds_up_nothing_else_in_its_entry_and_an_unknown_one_is_still_refused(event):
    track = track_under(event, rules({"sown": SOWN, "missed": MISSED}, "sown - missed"))
    tablet = ApiTablet(track)
    change(track, rules({"sown": SOWN}, "sown"))
    receipts = tablet.send(
        tablet.tap(values={"mised": 1}),
        tablet.tap(values={"sown": 7, "missed": 3}, confirm=True),
        tablet.tap(values={"missed": 4}),
    )
    assert [each["outcome"] for each in receipts] == ["refused", "saved", "saved"]
    assert total(track, "甲队") == 7
    assert tablet.poll()["values"] == {"sown": 7}
    assert [each["name"] for each in tablet.state["form"]["inputs"]] == ["sown"]
    # A confirmed run does not change without a reason, even by way of the shelf.
    change(track, rules({"sown": SOWN, "missed": MISSED}, "sown - missed"))
    assert total(track, "甲队") == 4


def test_a_check_does_not_wait_for_the_panel(event):
    inputs = {"sown": SOWN, "设计": EVERY_KIND["设计"]}
    track = track_under(event, rules(inputs, "sown + mean(设计)", checks=[{"require": "sown < 9", "message": "太多"}]))
    assert [each.message.zh for each in enter_run(run_of(track, "甲队"), {"sown": 9}).problems] == ["太多"]
    assert enter_run(run_of(track, "甲队"), {"sown": 8}).outcome == "saved"


def test_the_form_is_tried_on_another_page_with_no_storage_and_no_call(visit, event):
    page = visit("/", official(event, "organiser"))
    calls = []
    page.on("request", lambda request: "/static/" in request.url or calls.append(request.url))
    show = """async (form) => {
      const { showForm } = await import("/static/js/entry/preview.js");
      window.host = window.host ?? document.body.appendChild(document.createElement("div"));
      showForm(window.host, form, (run) => (window.run = run));
    }"""
    page.evaluate(show, form_facts(rules({"missed": MISSED, "laps": LAPS}, "missed", limit_s=60)))
    tap(page, "missed", 2)
    type_in(page, "laps/0", 5)
    changed = {"missed": MISSED, "laps": LAPS | {"length": 2}, "方式": EVERY_KIND["方式"]}
    page.evaluate(show, form_facts(rules(changed, "missed")))
    choose(page, "方式", "Auto")
    assert page.evaluate("run") == {"status": "finished", "inputs": {"missed": 2, "laps": ["5", None], "方式": "Auto"}}
    assert page.evaluate("async () => [localStorage.length, await indexedDB.databases()]") == [0, []]
    assert not [url for url in calls if "entries" in url or "heartbeat" in url]
