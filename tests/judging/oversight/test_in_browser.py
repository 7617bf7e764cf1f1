from django.urls import reverse
from playwright.sync_api import expect

from judging.appeals.cases import appeals_of
from judging.ledger.reader import current_state
from tests.support import oversight
from tests.support.browsers import LAPTOP
from tests.support.events import enter_run, run_of
from tests.support.sheets import sign_run_records


def test_a_conflict_an_upheld_appeal_and_finalising(visit, head, tomato, tmp_path):
    page = visit(reverse("oversight", args=[tomato.pk]), head, LAPTOP)
    expect(page.get_by_text("Nothing is waiting for your decision.")).to_be_visible()
    run, seen = run_of(tomato, "乙队"), current_state(tomato)["seq"]
    for device, sound in (("one", 19), ("two", 20)):
        enter_run(run, {"sound": sound}, reason="Recount", device=device, seen=seen)
    oversight.settle_conflict(page, "20", "Counted together")
    oversight.apply_change(page)
    expect(page.locator("#standing")).to_contain_text("66.02")
    sign_run_records(tomato, head)

    video = tmp_path / "basket.mp4"
    video.write_bytes(b"Synthetic video")
    page.goto(reverse("appeals", args=[tomato.pk]))
    oversight.file_appeal(page, "甲队", "Four trusses were not counted", line="A1", attachments=[video])
    expect(page.get_by_role("link", name="basket.mp4")).to_have_count(1)
    oversight.decide_appeal(page, "upheld", "The video shows 17")
    oversight.correct(page, {"sound": 17})
    expect(page.locator("#effect tbody tr")).to_contain_text(["+11.43", "falls"])
    expect(page.locator("#lapsing")).to_contain_text("甲队, Run record")
    oversight.apply_change(page)
    assert not appeals_of(tomato)[0].is_open

    page.goto(reverse("finalise", args=[tomato.pk]))
    expect(page.locator("#blockers li")).to_have_text(["甲队 · The run record, as it reads now, is not signed."])
    sign_run_records(tomato, head)
    oversight.finalise_on_page(page)
    assert (current_state(tomato)["final"], oversight.totals(tomato)["甲队"]) == (True, (3, "53.57"))
