import io
import sys
import uuid

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from competition import roster
from judging.jobs.sweeper import wait_for_jobs
from tests.support.events import client_of, enter_run, imported, official, run_of
from tests.support.folders import expected_of
from tests.support.server import manage
from tests.support.sheets import CAPTAIN, current_revision, sign, text_of

CASE = "tie-break"
PAPER = b"%PDF-1.7\n%%EOF\n"


@pytest.fixture
def track(event):
    return imported(event, CASE)


def ask_for(client, track, paper, **sent):
    return client.post(reverse("sheet-prints", args=[track.pk]), {"paper": paper, "language": "zh", **sent})


def upload_scan(client, run, paper, revision):
    sent = {"answer": "scan", "uid": uuid.uuid4(), "revision": revision, "team": CAPTAIN}
    return client.post(reverse(paper, args=[run.pk]), sent | {"scan": SimpleUploadedFile("a.pdf", PAPER)}, follow=True)


def test_the_qr_codes_page_says_current_superseded_or_unknown(track):
    run, anyone = run_of(track, "甲队"), client_of()
    revision = current_revision(run, "score-sheet")
    page = reverse("sheet-check", args=[revision.code])
    assert page in client_of(official(track, "notary")).get(reverse("score-sheet", args=[run.pk])).text
    assert all(words in anyone.get(page).text for words in (">Current<", "甲队", expected_of(CASE)["甲队"]["total"]))
    enter_run(run, {"sound": 3}, reason="Counted again.")
    assert ">Superseded<" in anyone.get(page).text
    for code in ("0" * 24, revision.code[:1]):
        unknown = anyone.get(reverse("sheet-check", args=[code]))
        assert (unknown.status_code, ">Unknown<" in unknown.text) == (404, True)


def test_a_changed_sheet_lists_who_must_sign_again_and_keeps_the_old_revision(track):
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    client, page = client_of(head), reverse("run-record", args=[run.pk])
    sign(current_revision(run, "run-record"), "team", head)
    enter_run(run, {"sound": 3}, reason="Counted again.")
    assert "Must sign again: <strong>Team</strong></p>" in " ".join(client.get(page).text.split())
    assert "Team must sign again" in client.get(reverse("sheets", args=[track.pk])).text
    old = client.get(page, {"revision": 1}).text
    assert all(words in old for words in ("Revision 1 is superseded", CAPTAIN))
    assert "data-pad" not in old
    roster.order_rerun(run=run, reason="Power cut.", by=head)
    assert all(words in client.get(page).text for words in ("no longer counts", ">Superseded<"))


def test_a_refusal_prints_its_reason_as_text(track):
    run = run_of(track, "甲队")
    sent = {"answer": "refusal", "uid": uuid.uuid4(), "name": CAPTAIN, "reason": "<b>Too dark</b>"}
    sent["content"] = current_revision(run, "run-record").content_hash
    shown = client_of(official(track, "judge")).post(reverse("run-record", args=[run.pk]), sent, follow=True).text
    assert "Refused to sign:</b> &lt;b&gt;Too dark&lt;/b&gt;" in shown


def test_a_scan_is_taken_only_for_the_revision_that_is_current(track):
    run, notary = run_of(track, "甲队"), client_of(official(track, "notary"))
    current_revision(run, "score-sheet")
    enter_run(run, {"sound": 3}, reason="Counted again.")
    assert "Revision 1 is superseded" in upload_scan(notary, run, "score-sheet", 1).text
    assert "no such revision" in upload_scan(notary, run, "score-sheet", 3).text
    assert "Signed on paper; the scan is on file." in upload_scan(notary, run, "score-sheet", 2).text
    scan = reverse("sheet-scan", args=[run.pk, track.records.get(action="sheet.signed").seq])
    assert notary.get(scan).getvalue() == PAPER
    assert client_of(official(track, "judge")).get(scan).status_code == 403


def test_a_judge_cannot_reach_a_score_sheet_by_any_way(track):
    run, judge = run_of(track, "甲队"), client_of(official(track, "judge"))
    progress = ask_for(client_of(official(track, "notary")), track, "score-sheet", run=run.pk).url
    by_its_hash = {"answer": "refusal", "uid": uuid.uuid4(), "name": CAPTAIN, "reason": "No."}
    by_its_hash["content"] = current_revision(run, "score-sheet").content_hash
    answers = [judge.get(progress), judge.get(progress + "pdf/"), ask_for(judge, track, "score-sheet")]
    assert [each.status_code for each in (*answers, judge.get(reverse("score-sheet", args=[run.pk])))] == [403] * 4
    assert "no such revision" in judge.post(reverse("run-record", args=[run.pk]), by_its_hash, follow=True).text
    assert ask_for(judge, track, "run-record", run=run.pk).status_code == 302


def test_a_print_is_a_job_with_progress_and_a_missing_glyph_is_reported(track):
    run, notary = run_of(track, "甲队"), client_of(official(track, "notary"))
    roster.change_team(team=run.team, name="\ue863/队", division=None, by=None)
    progress = ask_for(notary, track, "run-record").url
    assert ask_for(notary, track, "run-record").url == progress
    assert "<progress" in notary.get(progress).text
    one = ask_for(notary, track, "run-record", run=run.pk).url
    wait_for_jobs(track)
    jobs = track.jobs.values_list("queue", "steps_done", "state")
    assert list(jobs) == [("heavy", 4, "done"), ("quick", 1, "done")]
    assert "[U+E863]/队" in text_of(notary.get(one + "pdf/").getvalue())
    for page in (progress, reverse("sheets", args=[track.pk]), reverse("run-record", args=[run.pk])):
        assert "No font on the server has U+E863" in notary.get(page).text


def test_a_qr_code_that_no_phone_could_open_is_warned_of(track):
    notary = client_of(official(track, "notary"))
    for host, warned in (("127.0.0.1:8000", True), ("fieldjudge.test", False)):
        sent = {"paper": "result-list", "language": "en"}
        page = notary.post(reverse("sheet-prints", args=[track.pk]), sent, headers={"host": host}).url
        wait_for_jobs(track)
        assert ("works only on this computer" in notary.get(page).text) == warned


def test_a_bad_request_for_a_print_is_answered_in_words(track, event):
    notary, stranger = client_of(official(track, "notary")), run_of(imported(event, "one-finisher"), "甲队")
    assert "none to print" in ask_for(notary, track, "score-sheet", run=stranger.pk).text
    assert ask_for(notary, track, "poster").status_code == 400
    assert ask_for(notary, track, "score-sheet", run=10**30).status_code == 400


def test_the_command_writes_every_score_sheet_and_reports_a_missing_glyph(event, tmp_path):
    track = imported(event, "one-finisher")
    roster.change_team(team=run_of(track, "乙队").team, name="\ue863队", division=None, by=None)
    done = manage("sheets", track.pk, tmp_path / "all.pdf")
    assert done.returncode == 0
    assert done.stderr.startswith("No font on the server has U+E863, so a PDF prints the code in its place.")
    text = text_of(tmp_path / "all.pdf")
    assert all(row["total"] in text for row in expected_of("one-finisher").values() if row["total"])
    assert all(words in text for words in ("甲队", "成绩单", "暂定"))


def test_the_command_names_what_is_wrong(track, tmp_path):
    for arguments, named in (
        ((0, tmp_path / "a.pdf"), "no track 0"),
        ((track.pk, tmp_path / "no/a.pdf"), "Cannot write"),
    ):
        with pytest.raises(CommandError, match=named):
            call_command("sheets", *map(str, arguments), stdout=io.StringIO())


def test_without_pango_the_command_says_how_to_install_it(track, tmp_path, monkeypatch):
    (tmp_path / "weasyprint.py").write_text("raise OSError(\"cannot load library 'libpango-1.0-0'\")")
    monkeypatch.syspath_prepend(tmp_path)
    for name in ("weasyprint", "judging.sheets.pdf"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    with pytest.raises(CommandError, match=r"Pango is missing.*Install it with"):
        call_command("sheets", str(track.pk), str(tmp_path / "a.pdf"))
