from django.urls import reverse
from playwright.sync_api import expect

from judging.ledger.reader import current_state
from tests.support import oversight
from tests.support.browsers import LAPTOP
from tests.support.events import enter_run, run_of


def test_a_conflict_appears_by_itself_and_an_appeal_takes_an_attachment(visit, head, tomato, tmp_path):
    page = visit(reverse("oversight", args=[tomato.pk]), head, LAPTOP)
    oversight.review_warnings(page)
    expect(page.get_by_text("Nothing is waiting for your decision.")).to_be_visible()
    run, seen = run_of(tomato, "乙队"), current_state(tomato)["seq"]
    for device, sound in (("one", 19), ("two", 20)):
        enter_run(run, {"sound": sound}, reason="Recount", device=device, seen=seen)
    oversight.settle_conflict(page, "20", "Counted together")
    oversight.apply_change(page)
    expect(page.locator("#standing")).to_contain_text("66.02")

    video = tmp_path / "basket.mp4"
    video.write_bytes(b"Synthetic video")
    page.goto(reverse("appeals", args=[tomato.pk]))
    oversight.file_appeal(page, "甲队", "Four trusses were not counted", line="A1", attachments=[video])
    expect(page.get_by_role("link", name="basket.mp4")).to_have_count(1)
