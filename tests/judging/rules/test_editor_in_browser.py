import io
import re

from django.urls import reverse
from playwright.sync_api import expect
from pyhanko.pdf_utils.reader import PdfFileReader

from scoring.exact import half_up
from tests.support import oversight, tablet
from tests.support.browsers import LAPTOP
from tests.support.events import imported, new_event, new_track, official, result_of, run_of
from tests.support.sheets import download_pdf, sign_on_tablet, sign_run_records, text_of


def add(page, section, what, label, formula=None):
    """Returns the new row."""
    page.locator(f"#{section}").get_by_role("button", name=what).click()
    page.keyboard.type(label)
    row = page.locator(f"#{section} [data-row]").last
    if formula:
        row.locator("textarea").fill(formula)
    return row


def save(page, button, reason=None):
    page.locator("#save").click()
    if reason:
        page.locator("[name=reason]").fill(reason)
    with page.expect_navigation():
        page.get_by_role("button", name=button).click()


def test_a_weight_is_amended_and_a_penalty_added_on_a_running_track(visit):
    track = imported(new_event(), "laser-weeding")
    before = oversight.totals(track)
    team = next(name for name, (rank, _) in before.items() if rank == 1)
    head = visit(reverse("rules", args=[track.pk]), official(track, "head_judge"), LAPTOP)
    head.get_by_role("link", name="Edit the rules").click()
    total = head.locator("#total textarea")
    expect(total).to_have_value("50% × [A Weeding accuracy] + 50% × [B Efficiency] + [C Autonomy bonus]")
    total.fill("60% × A + 40% × (B + C")
    expect(head.locator("#total .error:visible")).to_have_text("This bracket is never closed.")
    expect(head.locator("#total .faulty")).to_have_text("(")
    expect(head.locator("#save")).to_be_disabled()
    total.fill("60% × A + 40% × B + C")

    add(head, "inputs", "+ Input", "Overruns")
    penalty = add(head, "lines", "+ Penalty", "Out of bounds", "-2 * over")
    expect(penalty.locator(".error:visible")).to_contain_text("Nothing is called “over”")
    head.locator("#palette").get_by_role("button", name="Overruns").click()
    expect(penalty.locator("textarea")).to_have_value("-2 * [Overruns]")
    head.locator("#form .card", has_text="Overruns").locator("[data-more]").click(click_count=3)
    expect(head.locator("#workings .working", has_text="Out of bounds")).to_contain_text("−2 × 3 = −6.00")

    head.reload()
    expect(head.locator("#resumed")).to_be_visible()
    expect(total).to_have_value(re.compile(r"60%.*\[Out of bounds\]"))
    save(head, "Preview the change", "Agreed at the captains' meeting")
    expect(head.locator("#preview")).to_contain_text("60% × A + 40% × B + C + [Out of bounds]")
    expect(head.locator("#preview .notice.warn").first).to_contain_text("no “Overruns”, so it counts as 0")
    assert oversight.totals(track) == before
    oversight.apply_change(head)
    expect(head.locator("#amendments dt")).to_contain_text(["Overruns", "Out of bounds", "Total"])

    head.goto(reverse("run", args=[run_of(track, team).pk]))
    oversight.correct(head, {"overruns": 2}, "Seen on the video")
    oversight.apply_change(head)
    track.refresh_from_db()
    assert list(track.rules.source_rules) == ["extends", "extends_version", "inputs", "lines", "total"]
    sheet = result_of(track, team).row.sheet
    a, b, c, taken = (each.value for each in sheet.lines)
    assert (taken, sheet.total.value) == (-4, half_up((6 * a + 4 * b) / 10 + c - 4))


def test_a_contest_of_two_rounds_goes_from_nothing_to_a_sealed_sheet(visit, tmp_path):
    track = new_track(new_event())
    page = visit(reverse("rules-edit", args=[track.pk]), official(track.event, "organiser"), LAPTOP, "zh")
    page.locator("#start").click()
    page.locator("[name=start]").select_option(label="空白规则")
    page.get_by_role("button", name="载入", exact=True).click()
    expect(page.locator("#origin")).to_have_text("自定规则")
    page.get_by_label("规则名称").fill("播种机器人")
    add(page, "inputs", "+ 录入项", "播种穴数")
    add(page, "inputs", "+ 录入项", "地块").get_by_label("类型").select_option("choice")
    page.get_by_label("分值").first.fill("3")
    add(page, "lines", "+ 得分项", "播种得分", "5×【播种穴数】+地块").get_by_role("button", name="加入总分").click()
    page.get_by_label("每队轮数").select_option("2")
    page.locator("#total textarea").fill("SUM([本轮得分])")
    expect(page.locator("#trial-total")).to_have_text("6.00")
    with page.expect_download() as download:
        page.locator("#download").click()
    download.value.save_as(file := tmp_path / "rules.yaml")
    page.locator("#inputs [data-row]").first.get_by_role("button", name="删除").click()
    expect(page.locator("#status")).to_have_text("“播种穴数”已被删除，但此处仍在使用。")
    page.locator("#start").click()
    page.locator("[name=file]").set_input_files(file)
    page.get_by_role("button", name="载入", exact=True).click()
    expect(page.locator("#trial-total")).to_have_text("6.00")
    save(page, "保存规则")
    expect(page.locator("h1")).to_have_text("播种机器人")

    track.refresh_from_db()
    head_judge = official(track, "head_judge")
    head = visit(tablet.entry_path(track), head_judge)
    for team, number, sown in (("甲队", 1, 2), ("甲队", 2, 3), ("乙队", 1, 1), ("乙队", 2, 1)):
        tablet.open_team(head, team, number)
        tablet.tap(head, "播种穴数", sown)
        head.get_by_role("button", name="Option 1").click()
        tablet.confirm(head)
        tablet.all_saved(head)
    assert oversight.totals(track) == {"甲队": (1, "31.00"), "乙队": (2, "16.00")}
    sign_run_records(track, head_judge)
    head.goto(reverse("finalise", args=[track.pk]))
    oversight.finalise_on_page(head)
    sheet = reverse("score-sheet", args=[run_of(track, "甲队").pk])
    head.goto(sheet)
    for signer in ("team", "referee"):
        sign_on_tablet(head, signer)
    notary = visit(sheet, official(track, "notary"), language="zh")
    sign_on_tablet(notary, "notary")
    pdf = download_pdf(notary, tmp_path / "sheet.pdf")
    printed = ("播种机器人", "第 2 轮", "播种得分", "5 × 3 + 3 = 18.00", "31.00", "已定榜")
    assert [words for words in printed if words not in text_of(pdf)] == []
    assert len(PdfFileReader(io.BytesIO(pdf.read_bytes())).embedded_signatures) == 1
