from django.urls import reverse
from playwright.sync_api import expect

from judging.sheets.verification import read_seal
from scoring.exact import fixed
from tests.support.events import enter_run, imported, new_event, official, result_of, run_of
from tests.support.sheets import CAPTAIN, download_pdf, draw_signature, mark_final, sign_on_tablet, text_of


def test_signing_a_later_change_and_signing_again(visit, tmp_path):
    track = imported(new_event(), "tie-break")
    run = run_of(track, "甲队")
    address = reverse("score-sheet", args=[run.pk])
    referee = visit(address, official(track, "head_judge"))
    sign_on_tablet(referee, "team")
    sign_on_tablet(referee, "referee")
    expect(referee.locator(".paper .hand img")).to_have_count(2)
    notary = visit(address, official(track, "notary"), language="zh")

    enter_run(run, {"sound": 3}, reason="Counted again.")
    draw_signature(notary, "notary")
    expect(notary.locator(".notice.bad")).to_contain_text("第 1 版已作废")
    expect(notary.locator("#sign-again strong")).to_have_text(["参赛队伍", "裁判员"])
    expect(notary.locator(".paper .hand img")).to_have_count(0)

    referee.reload()
    sign_on_tablet(referee, "team")
    sign_on_tablet(referee, "referee")
    mark_final(track)
    sign_on_tablet(notary, "notary")
    expect(notary.locator("#sign-again")).to_have_count(0)

    pdf = download_pdf(notary, tmp_path / "sheet.pdf")
    total = fixed(result_of(track, "甲队").row.sheet.total.value)
    assert all(words in text_of(pdf) for words in ("甲队", total, "第 2 版", "已定榜", CAPTAIN, "Synthetic notary"))
    assert read_seal(pdf.read_bytes()).track_uid == track.uid
