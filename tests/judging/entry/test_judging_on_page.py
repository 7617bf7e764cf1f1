"""What a judge meets on the page: queries, refusals, corrections, a panel, a conflict, timers and plain controls."""

from playwright.sync_api import expect

from competition import roster
from judging.ledger.facts import inputs_of
from tests.support.events import case_team, enter_run, new_track, official, result_of, run_of
from tests.support.folders import expected_of
from tests.support.server import eventually
from tests.support.tablet import all_saved, cell, choose, confirm, entry_path, open_team, review, tap, type_in


def test_values_are_refused_queried_confirmed_and_corrected(visit, event):
    track = new_track(event, teams=["<b>甲队</b>"])
    inputs = case_team("laser-weeding", "甲队")["inputs"]
    enter_run(run_of(track, "<b>甲队</b>"), inputs, confirm=False)
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "<b>甲队</b>")

    type_in(page, "width_m", "2,4")
    dialog = review(page)
    expect(dialog.locator(".bad")).to_have_text("Working width W: Enter a number (> 0, ≤ 100).")
    expect(dialog.get_by_role("button", name="Confirm <b>甲队</b>")).to_be_disabled()
    page.keyboard.press("Escape")
    expect(cell(page, "width_m")).to_have_value("2,4")

    type_in(page, "width_m", "２４")
    type_in(page, "weeds_cleared/0", 99)
    expect(review(page).locator(".warn")).to_contain_text("outside the usual 1 to 8")
    expect(dialog.locator("[data-act=confirm]")).to_be_disabled()
    page.keyboard.press("Escape")
    confirm(page)
    # Only the server knows that more weeds were cleared than there were.
    expect(page.locator("#outbox")).to_have_text("1 failed")
    expect(page.get_by_role("alert")).to_contain_text("Quadrat 1")
    type_in(page, "weeds_cleared/0", 1)
    confirm(page)
    all_saved(page)

    expect(cell(page, "width_m")).to_be_disabled()
    page.locator("[data-act=correct]").click()
    type_in(page, "width_m", "2.4")
    expect(review(page).locator("[data-act=confirm]")).to_be_disabled()
    page.keyboard.press("Escape")
    confirm(page, reason="The point was left out")
    all_saved(page)
    last = track.records.last()
    assert (last.payload["values"], last.reason) == ({"width_m": "2.4"}, "The point was left out")
    with page.expect_popup() as record:
        page.get_by_role("link", name="Sign the run record").click()
    expect(record.value.locator("#place-team")).to_be_visible()

    roster.order_rerun(run=run_of(track, "<b>甲队</b>"), reason="Power cut", by=None)
    expect(page.locator("a.team")).to_contain_text("Re-run")


def test_five_panel_judges_mark_at_once_and_the_head_judge_sees_who_is_missing(visit, event):
    track = new_track(event, "drone-formation")
    inputs = case_team("drone-formation", "乙队")["inputs"]
    floor = {name: value for name, value in inputs.items() if not name.endswith("panel")}
    bonus = {f"bonus_panel.{seat}": mark for seat, mark in enumerate(inputs.get("bonus_panel", ()), 1)}
    assert enter_run(run_of(track, "乙队"), floor | bonus).outcome == "saved"
    seats = {seat: visit(entry_path(track), official(track, "judge", seat=seat)) for seat in range(1, 6)}
    head = visit(entry_path(track), official(track, "head_judge"))
    for page in (*seats.values(), head):
        open_team(page, "乙队")

    def mark(seat, element):
        value = float(inputs["panel"][seat - 1][element])
        (choose if value.is_integer() else type_in)(seats[seat], f"panel.{seat}/{element}", f"{value:g}")

    *others, last = [(seat, element) for element in range(6) for seat in seats]
    for each in others:
        mark(*each)
    expect(head.locator(".marks:visible .warn")).to_have_text(["Judge 5 · missing"])
    assert seats[1].locator('[data-cell^="panel."]').count() == 6
    mark(*last)
    expect(head.locator(".marks:visible tr:has(del) th")).to_have_text(["Judge 2 · marked", "Judge 5 · marked"])
    assert result_of(track, "乙队").row.sheet.total.written == expected_of("drone-formation")["乙队"]["total"]


def test_two_tablets_in_conflict_both_say_so(visit, track):
    first, second = pages = [visit(entry_path(track), official(track, "judge")) for _ in range(2)]
    for page in pages:
        open_team(page, "甲队")
    second.context.set_offline(True)
    for page, time_s in ((second, 610), (first, 600)):
        tap(page, "mishaps")
        type_in(page, "time_s", time_s)
    confirm(first)
    all_saved(first)
    second.context.set_offline(False)
    for page in pages:
        expect(page.get_by_text("the head judge decides")).to_have_count(2)
    run = result_of(track, "甲队").run_state
    assert inputs_of(track.rules, run) == {"mishaps": 1, "time_s": "600"}
    assert {name: others[0]["value"] for name, others in run["disputed"].items()} == {"mishaps": 1, "time_s": "610"}


def test_the_judge_starts_the_clock_for_the_desk_and_times_entries_into_the_field(visit, event):
    track = new_track(event, "tillage-pattern")
    enter_run(run_of(track, "甲队"), {"depths_cm": [10] * 20}, confirm=False)
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    page.locator("[data-clock=start]").click()
    assert page.locator("[data-clock=stop], [data-clock=pause]").count() == 0
    timer = page.locator("[data-timer=entry_s]")
    timer.click()
    page.reload()
    expect(timer).to_contain_text("Stop")
    expect(timer).not_to_contain_text("0:00.")
    expect(review(page)).to_contain_text("A timer is still running")
    page.keyboard.press("Escape")
    timer.click()
    confirm(page)
    eventually(lambda: result_of(track, "甲队").run_state["confirmed"])
    (entry_s,) = inputs_of(track.rules, result_of(track, "甲队").run_state)["entry_s"]
    assert float(entry_s) >= 1


def test_the_next_teams_layout_is_there_offline_and_is_what_the_ledger_gets(visit, event):
    track = new_track(event, "poultry-inspection")
    page = visit(entry_path(track), official(track, "judge"))
    open_team(page, "甲队")
    page.context.set_offline(True)
    open_team(page, "乙队")
    expect(page.locator(".laid")).to_have_count(0)
    page.locator("[data-rack=uncovered]").click()
    expect(page.locator(".laid")).to_have_count(24)
    laid = {each.get_attribute("data-cage") for each in page.locator(".laid").all()}
    type_in(page, "time_s", 500)
    confirm(page)
    page.context.set_offline(False)
    all_saved(page)
    result = result_of(track, "乙队")
    inputs = inputs_of(track.rules, result.run_state)
    assert {*inputs["dead_layout"], *inputs["barren_layout"]} == laid
    assert (inputs["dead_marked"], inputs["barren_marked"], result.stage) == ({}, [], "scored")
