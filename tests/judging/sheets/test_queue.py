"""Signing one sheet after another, and all at once."""

import re
import uuid

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from judging.sheets.status import lapsed_signatures
from judging.standings.results import track_results
from tests.support.events import client_of, enter_run, imported, new_event, official, run_of
from tests.support.sheets import CAPTAIN, STROKES, current_revision, draw_on, sign

COUNT_TAPS = """document.addEventListener("click", (event) => {
  if (!event.target.closest(".pad")) sessionStorage.taps = Number(sessionStorage.taps ?? 0) + 1;
}, true)"""


def signed(track):
    records = track.records.filter(action="sheet.signed")
    return [(each.run.team.name, each.payload["paper"], *each.payload["signers"]) for each in records]


@pytest.fixture
def track(event):
    return imported(event, "tie-break")


def test_two_pads_are_taken_together_or_not_at_all(track):
    run, head = run_of(track, "甲队"), client_of(official(track, "head_judge"))
    content, sent = current_revision(run, "run-record").content_hash, {"onward": ""}
    for signer in ("team", "referee"):
        drawn = {"uid": uuid.uuid4(), "content": content, "signer": signer, "strokes": STROKES, "name": CAPTAIN}
        sent |= {f"{signer}-{key}": value for key, value in drawn.items()}
    page = reverse("run-record", args=[run.pk])
    assert head.post(page, sent | {"referee-strokes": "M1 1L2 2"}).url == page
    assert signed(track) == []
    for _ in range(2):
        assert head.post(page, sent).url == reverse("run-record", args=[run_of(track, "乙队").pk])
    assert signed(track) == [("甲队", "run-record", "team"), ("甲队", "run-record", "referee")]


def test_the_notary_signs_all_that_was_shown_or_nothing(track):
    notary, page = client_of(official(track, "notary")), reverse("sheets-sign-all", args=[track.pk])

    def shown():
        contents = re.findall(r'name="contents" value="(\w+)"', notary.get(page).text)
        return {"uid": uuid.uuid4(), "strokes": STROKES, "contents": contents}

    stale = shown()
    enter_run(run_of(track, "丁队"), {"sound": 3}, reason="Counted again.")
    assert "is superseded, so nothing was recorded" in notary.post(page, stale, follow=True).text
    assert "Tick at least one" in notary.post(page, stale | {"contents": []}, follow=True).text
    assert signed(track) == []
    sent = shown()
    for _ in range(2):
        assert "Sheets signed: 8." in notary.post(page, sent, follow=True).text
    assert len(set(signed(track))) == len(signed(track)) == 8
    assert shown()["contents"] == []


def test_lapsed_signatures_are_listed_until_they_are_given_again(track):
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    for signer in ("team", "referee"):
        sign(current_revision(run, "score-sheet"), signer, head)
    enter_run(run, {"sound": 3}, reason="Counted again.")
    sign(current_revision(run, "score-sheet"), "referee", head)
    [lapse] = lapsed_signatures(track, track_results(track))
    assert (lapse.run_id, lapse.paper, lapse.signers.en) == (run.pk, "score-sheet", "Team")


def test_a_team_takes_two_taps_and_one_once_its_name_is_known_and_the_notary_two_in_all(visit):
    track = imported(new_event(), "tie-break")
    sheets, teams = reverse("sheets", args=[track.pk]), track.teams.count()

    def counting(role):
        page = visit(sheets, official(track, role))
        page.add_init_script(COUNT_TAPS)
        page.reload()
        return page, lambda: int(page.evaluate("sessionStorage.taps"))

    page, taps = counting("head_judge")
    for paper in ("run-record", "score-sheet"):
        page.locator(f"[data-queue={paper}]").tap()
        for _ in range(teams):
            if not (name := page.locator("#place-team [data-name]")).input_value():
                name.tap()
                page.keyboard.insert_text(CAPTAIN)
            for signer in ("team", "referee"):
                draw_on(page.locator(f"#place-{signer}"))
            with page.expect_navigation():
                page.locator("[name=onward]").tap()
        expect(page.locator("#queues")).to_be_visible()
    assert taps() == (1 + 2 * teams) + (1 + teams)
    expect(page.locator("[data-queue]")).to_have_count(0)

    page, taps = counting("notary")
    with page.expect_navigation():
        page.get_by_role("link", name="Sign all as the notary").tap()
    draw_on(page.locator("#place-notary"))
    page.locator("[data-confirm]").tap()
    expect(page.locator("#sheet-list .badge.good")).to_have_count(teams * 2 * 3)
    assert taps() == 2
