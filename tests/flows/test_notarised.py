"""From a judge's entry to a sealed sheet that `verify` accepts. Every step is taken in a browser."""

from django.urls import reverse
from playwright.sync_api import expect

from tests.support import oversight, tablet
from tests.support.browsers import LAPTOP
from tests.support.events import case_team, new_event, new_track, official, run_of
from tests.support.folders import expected_of
from tests.support.server import manage
from tests.support.sheets import CAPTAIN, appended_edit, download_pdf, sign_on_tablet, text_of

CASE = "tie-break"


def sign(page, paper, run, *signers):
    page.goto(reverse(paper, args=[run.pk]))
    for signer in signers:
        sign_on_tablet(page, signer)


def verify_on_page(page, track, *files):
    page.goto(reverse("export", args=[track.pk]))
    page.locator("#files").set_input_files(files)
    page.locator("#verify button").click()
    return page.locator("#report")


def test_entry_signing_an_upheld_appeal_signing_again_finalising_and_verifying(visit, tmp_path):
    track = new_track(new_event(), "tomato-picking", teams=("甲队", "乙队"))
    appellant, rival = run_of(track, "乙队"), run_of(track, "甲队")
    true_inputs = case_team(CASE, "乙队")["inputs"]

    judge = visit(tablet.entry_path(track), official(track, "judge"))
    tablet.enter_on_page(judge, "tomato-picking", "乙队", true_inputs | {"sound": 13})
    tablet.enter_on_page(judge, "tomato-picking", "甲队", case_team(CASE, "甲队")["inputs"])
    for run in (appellant, rival):
        sign(judge, "run-record", run, "team", "referee")
    head = visit(reverse("oversight", args=[track.pk]), official(track, "head_judge"), LAPTOP)
    sign(head, "score-sheet", appellant, "team", "referee")
    expect(head.locator(".summary .big").first).to_have_text("2")
    superseded = reverse("sheet-check", args=[head.locator(".paper-code img").get_attribute("alt")])

    head.goto(reverse("appeals", args=[track.pk]))
    oversight.file_appeal(head, "乙队", "Five trusses were not counted", line="A1")
    oversight.decide_appeal(head, "upheld", "The basket holds 18")
    oversight.correct(head, {"sound": true_inputs["sound"]})
    expect(head.locator("#effect tbody tr")).to_contain_text(["rises", "falls"])
    expect(head.locator("#lapsing .notice")).to_contain_text(["乙队, Run record", "乙队, Score sheet"])
    oversight.apply_change(head)

    head.goto(reverse("finalise", args=[track.pk]))
    expect(head.locator("#blockers li")).to_have_text(
        [
            "乙队 · The run record, as it reads now, is not signed.",
            "乙队 · Run record · Must sign again: Team, Referee",
            "乙队 · Score sheet · Must sign again: Team, Referee",
        ]
    )
    judge.goto(reverse("run-record", args=[appellant.pk]))
    expect(judge.locator("#sign-again strong")).to_have_text(["Team", "Referee"])
    sign(judge, "run-record", appellant, "team", "referee")
    oversight.finalise_on_page(head)
    sign(head, "score-sheet", appellant, "team", "referee")

    notary = visit(reverse("sheets", args=[track.pk]), official(track, "notary"), language="zh")
    sign(notary, "score-sheet", appellant, "notary")
    code = notary.locator(".paper-code img").get_attribute("alt")
    pdf = download_pdf(notary, tmp_path / "sheet.pdf")
    total = expected_of(CASE)["乙队"]["total"]
    printed = ("乙队", f"名次 1 总分 {total}", "总分相同", "第 2 版", "已定榜", CAPTAIN, "Synthetic notary", code)
    assert [words for words in printed if words not in text_of(pdf)] == []
    expect(visit(reverse("sheet-check", args=[code])).locator(".verdict")).to_have_text("Current")
    expect(visit(superseded).locator(".verdict")).to_have_text("Superseded")

    notary.goto(reverse("export", args=[track.pk]))
    fingerprint = notary.locator("p", has_text="签章证书指纹").locator("code").inner_text()
    with notary.expect_download() as download:
        notary.get_by_role("link", name="下载导出包").click()
    download.value.save_as(export := tmp_path / "export.zip")
    report = verify_on_page(notary, track, export, pdf)
    expect(report.locator("h2")).to_contain_text("核验通过")
    expect(report.locator("li")).to_contain_text(["export.zip：台账", "sheet.pdf：签章密钥属于本赛事"])
    (edited := tmp_path / "edited.pdf").write_bytes(appended_edit(pdf.read_bytes()))
    expect(verify_on_page(notary, track, edited)).to_contain_text("edited.pdf：签章后被改动")

    elsewhere = {"FIELDJUDGE_HOME": tmp_path / "home", "DATABASE_URL": "", "REDIS_URL": ""}
    done = manage("verify", export, pdf, "--fingerprint", fingerprint, **elsewhere)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "Verified.")
