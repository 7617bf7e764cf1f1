"""The papers tell how a result came about."""

import html
import io
import re
import uuid
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from PIL import Image

from competition import roster
from competition.errors import Refused
from judging.appeals import service
from judging.appeals.cases import Verdict, appeals_of
from judging.files import store
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import ruled_file_basis
from judging.ledger.writer import writing
from judging.sheets.status import lapsed_signatures
from judging.standings.results import track_results
from tests.judging.masks.test_masks import TEAM, Painter
from tests.support.events import case_team, client_of, enter_run, imported, official, result_of, run_of
from tests.support.sheets import current_revision, mark_final, pdf_of, sheets_in, sign, text_of


def words_on(person, route, *args):
    page = client_of(person).get(reverse(route, args=args)).text
    paper = page[page.index("<article") : page.index("</article>")]
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", paper)).split())


def appeal(run, by, verdict, reasons):
    deadline = timezone.now() + timedelta(hours=1)
    filed = {"line": None, "appellant": "Coach", "grounds": "We were in bounds.", "deadline": deadline}
    number = service.file_appeal(run=run, uid=uuid.uuid4(), by=by, **filed)
    case = appeals_of(run.track)[number - 1]
    service.decide(appeal=case, verdict=verdict, reasons=reasons, uid=uuid.uuid4(), by=by)


def append(run, action, payload, reason):
    with writing(run.track, by=None) as ledger:
        ledger.append(action, payload, run=run, reason=reason)
    wait_for_jobs(run.track)


def test_the_papers_say_why_a_team_was_disqualified_and_that_it_won_on_appeal(event):
    track = imported(event, "tie-break")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    enter_run(run, {"status": "dsq"}, reason="Left the <b>field</b>.", by=head)
    for route, pk in (("score-sheet", run.pk), ("run-record", run.pk)):
        assert "Reason for the status: Left the <b>field</b>. (Synthetic head_judge" in words_on(head, route, pk)
    assert "Reason for the status: Left the <b>field</b>." in text_of(pdf_of(track, "result-list", "en"))

    appeal(run, head, Verdict.UPHELD, "The video shows it.")
    enter_run(run, {"status": "finished"}, reason="As decided.", by=head)
    told = ("Left the <b>field</b>.", "We were in bounds.", "The video shows it.", "Disqualified → Finished")
    sheet = words_on(head, "score-sheet", run.pk)
    assert all(words in sheet for words in (*told, "Appeal 1, about this result, was upheld."))
    assert "Reason for the status" not in sheet
    assert "Left the" not in words_on(head, "score-sheet", run_of(track, "乙队").pk)
    mark_final(track)
    register = text_of(pdf_of(track, "register", "en"))
    assert all(words in register for words in (*told, "甲队", "Seal fingerprint"))


def test_an_appeal_that_changes_nothing_is_printed_and_lapses_no_signature(event):
    track = imported(event, "tie-break")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    sign(current_revision(run, "score-sheet"), "team", head)
    appeal(run, head, Verdict.DISMISSED, "The count stands.")
    assert "The count stands." in words_on(head, "score-sheet", run.pk)
    assert lapsed_signatures(track, track_results(track)) == []


def test_a_rerun_keeps_the_appeal_on_the_sheet_and_the_old_corrections_in_the_register(event):
    track = imported(event, "tie-break")
    first, head = run_of(track, "甲队"), official(track, "head_judge")
    enter_run(first, {"sound": 3}, reason="Counted again.")
    appeal(first, head, Verdict.UPHELD, "A power cut.")
    second = roster.order_rerun(run=first, reason="Run again.", by=head)
    enter_run(second, case_team("tie-break", "甲队")["inputs"])
    sheet = words_on(head, "score-sheet", second.pk)
    assert [words in sheet for words in ("A power cut.", "Run again.", "Counted again.")] == [True, True, False]
    assert "Counted again." in words_on(head, "sheets-register", track.pk)

    append(second, "rerun.withdrawn", {"team": first.team_id, "restores": first.pk}, "The wrong team.")
    sheet = words_on(head, "score-sheet", first.pk)
    assert all(words in sheet for words in ("Re-run withdrawn", "The wrong team.", "Counted again."))


def test_a_swap_is_on_both_sheets_and_a_correction_goes_with_its_run(event):
    track = imported(event, "tie-break")
    one, other, head = run_of(track, "甲队"), run_of(track, "乙队"), official(track, "head_judge")
    enter_run(one, {"sound": 3}, reason="Counted again.")
    swap = {"to": other.pk, "stays": [], "lots": False, "hand_ins": [], "overrides": [], "ruled_files": []}
    append(one, "run.moved", swap, "Entered on the wrong team.")
    sheets = [words_on(head, "score-sheet", run.pk) for run in (one, other)]
    assert all("Between 甲队, 乙队 Entered on the wrong team." in each for each in sheets)
    assert ["Counted again." in each for each in sheets] == [False, True]


def test_a_run_record_keeps_a_correction_of_a_secret_to_itself(event):
    track = imported(event, "poultry-inspection")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    layout = case_team("poultry-inspection", "甲队")["inputs"]["barren_layout"]
    enter_run(run, {"barren_layout": layout[::-1]}, reason=f"{layout[0]} came first.")
    record = words_on(head, "run-record", run.pk)
    assert ("The referees have the details." in record, "came first" in record) == (True, False)
    assert "came first" in words_on(head, "score-sheet", run.pk)


@pytest.mark.once
def test_a_sheet_names_a_referees_mask_and_the_methods(event):
    painter = Painter(event)
    track, run, head = painter.track, painter.run, official(painter.track, "head_judge")
    result = result_of(track, TEAM)
    sign(current_revision(run, "score-sheet"), "team", head)
    sheet = words_on(head, "score-sheet", run.pk)
    assert re.findall(r"method version (\d)", sheet) == [str(each.method) for each in result.measurements] != []
    assert "Set by the head judge" not in sheet

    png = io.BytesIO()
    Image.fromarray(painter.grids["target"] == 0).save(png, "PNG")
    part = {"name": "mask.png", "sha256": store.put_bytes(png.getvalue()), "size": png.tell()}
    basis = ruled_file_basis(track.rules, result.run_state, "tilled_mask")
    mask = {"tilled_mask": {"name": "mask.png", "parts": [part]}}
    append(run, "file.ruled", {"files": mask, "basis": basis}, "Stubble was taken for soil.")
    assert f"{part['sha256']} Made by a referee. Reason: Stubble" in words_on(head, "score-sheet", run.pk)
    assert [each.team for each in lapsed_signatures(track, track_results(track))] == [TEAM]


@pytest.mark.once
def test_a_sheet_says_that_the_team_was_scored_from_the_monitor(event):
    track = imported(event, "tillage-pattern", keep={"outside-evaluator"})
    monitored, head = run_of(track, "outside-evaluator"), official(track, "head_judge")
    append(monitored, "entry.corrected", {"values": {"scored_from_monitor": True}}, "The log was edited.")
    sheet = words_on(head, "score-sheet", monitored.pk)
    assert "Set by the head judge: Scored from the organiser's receiver: yes" in sheet
    assert "The log was edited." in sheet


def test_a_sheet_says_how_a_file_was_read(event):
    track = imported(event, "fish-survey", keep={"甲队"})
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    hand_in, slot = result_of(track, "甲队").run_state["hand_ins"][0], track.rules.files[0]
    read_as = {"species": 1}
    append(run, "reading.changed", {"hand_in": hand_in["seq"], "read_as": {slot.name: read_as}}, "Odd headings.")
    sheet = words_on(head, "score-sheet", run.pk)
    assert all(words in sheet for words in (f"Read as: {slot.form.tell(read_as).en}", "Odd headings."))


def test_a_team_that_has_not_run_gets_no_sheet_to_sign(event):
    track = imported(event, "laser-weeding", keep=("甲队", "乙队"))
    head, absent = official(track, "head_judge"), run_of(track, "丙队")
    roster.withdraw_team(team=absent.team, reason="Went home.", by=head)
    printed = {name: pages[0].extract_text() for name, pages in sheets_in(pdf_of(track, language="en")).items()}
    assert {name: "Signature, date" in text for name, text in printed.items()} == {
        "甲队": True,
        "乙队": True,
        "丙队": False,
    }
    assert all(words in printed["丙队"] for words in ("Not for signing.", "Went home."))
    with pytest.raises(Refused, match="did not start"):
        sign(current_revision(absent, "score-sheet"), "team", head)
    waiting = client_of(head).get(reverse("score-sheet", args=[run_of(track, "丁队").pk])).text
    assert ("cannot be signed now" in waiting, "<article" in waiting) == (True, False)


@pytest.mark.parametrize(
    ("case", "printed"),
    [
        ("drone-formation", set()),
        ("one-finisher", {"Finishers", "Nobody to compare with"}),
        ("evac-search", {"Finishers", "Nobody to compare with", "Lengths and areas"}),
    ],
)
def test_rulings_that_cannot_apply_are_left_out(event, case, printed):
    content = current_revision(run_of(imported(event, case), "甲队"), "score-sheet").content
    labels = {each["label"]["en"] for each in content["rulings"]}
    assert labels & {"Finishers", "Nobody to compare with", "Lengths and areas"} == printed
    assert "Rounding" in labels


def test_every_paper_with_a_rank_names_the_tie_break(event):
    track = imported(event, "tie-break")
    mark_final(track)
    parted = next(each for each in track_results(track).teams if each.row.tie_break)
    for paper, run_id in (("score-sheet", parted.run_id), ("certificate", parted.run_id), ("result-list", None)):
        assert parted.row.tie_break.label.en in text_of(pdf_of(track, paper, "en", run_id=run_id, ranks=9))
