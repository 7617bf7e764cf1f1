from django.urls import reverse
from playwright.sync_api import expect

from tests.support.events import enter_run, imported, new_event, official, run_of
from tests.support.sheets import current_revision, draw_signature, sign, sign_on_tablet


def test_a_signature_on_a_page_that_has_gone_stale_is_not_taken(visit):
    track = imported(new_event(), "tie-break")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    for signer in ("team", "referee"):
        sign(current_revision(run, "score-sheet"), signer, head)
    notary = visit(reverse("score-sheet", args=[run.pk]), official(track, "notary"), language="zh")
    expect(notary.locator(".paper .hand img")).to_have_count(2)

    enter_run(run, {"sound": 3}, reason="Counted again.")
    draw_signature(notary, "notary")
    expect(notary.locator(".notice.bad")).to_contain_text("第 1 版已作废")
    expect(notary.locator("#sign-again strong")).to_have_text(["参赛队伍", "裁判员"])
    expect(notary.locator(".paper .hand img")).to_have_count(0)

    sign_on_tablet(notary, "notary")
    expect(notary.locator(".paper .hand img")).to_have_count(1)
