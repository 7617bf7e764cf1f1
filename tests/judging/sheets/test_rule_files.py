"""The papers under an organiser's own rules: several runs, other decimals, no clock, and amendments."""

import json
import re

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from competition import roster
from competition.errors import Refused
from judging.ledger.writer import writing
from judging.sheets._steps import step_table
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper
from judging.sheets.revisions import is_current
from judging.sheets.status import lapsed_signatures, unsigned_run_records
from judging.sheets.verification import read_seal
from judging.standings.results import track_results
from judging.transfer.verification import verify_tracks
from tests.support.events import client_of, enter_run, imported, official, result_of, run_of, track_of_rounds
from tests.support.sheets import (
    current_revision,
    mark_final,
    pdf_of,
    sheets_in,
    sign,
    sign_run_records,
    squeezed,
    text_of,
)
from tracks.rule_files.build import stored_rulebook

pytestmark = pytest.mark.once


def play(track, team, *sown):
    for number, count in enumerate(sown, 1):
        entry = {"values": {"time_s": 100, "sown": count}, "confirm": True, "device": "tablet"}
        with writing(track, by=None) as ledger:
            ledger.append("entry.made", entry, run=run_of(track, team, number))


def test_each_run_has_a_record_and_the_team_one_score_sheet_once_all_are_made(event):
    track, head = track_of_rounds(event), official(event, "head_judge")
    play(track, "甲队", 10, 30, 20)
    play(track, "乙队", 7)
    assert len(unsigned_run_records(track, track_results(track))) == 4
    sign_run_records(track, head)
    assert unsigned_run_records(track, track_results(track)) == []
    assert "第2轮" in squeezed(text_of(pdf_of(track, "run-record", run_id=run_of(track, "甲队", 2).pk)))
    with pytest.raises(Refused, match=r"still to be confirmed: \w+ 2, \w+ 3"):
        sign(current_revision(run_of(track, "乙队"), "score-sheet"), "team", head)

    page = client_of(head).get(reverse("score-sheet", args=[run_of(track, "甲队", 3).pk]), follow=True).text
    assert page.count('class="dropped"') == 2
    assert all(working in page for working in ("5 × 10 − 2 × 0 = 50.00", "150.00 + 100.00 = 250.00"))
    for route in ("sheets", "sheets-register"):
        assert client_of(head).get(reverse(route, args=[track.pk])).status_code == 200


def test_a_signature_and_the_seal_cover_every_round_even_a_dropped_one(event):
    track, head = track_of_rounds(event, ["甲队"]), official(event, "head_judge")
    play(track, "甲队", 10, 20, 5)
    sign_run_records(track, head)
    sign(current_revision(run_of(track, "甲队"), "score-sheet"), "team", head)
    third = run_of(track, "甲队", 3)
    with writing(track, by=head) as ledger:
        ledger.append("entry.corrected", {"values": {"sown": 6}, "device": "desk"}, run=third, reason="复核录像")
    lapsed = {(each.paper, each.run_id) for each in lapsed_signatures(track, track_results(track))}
    assert lapsed == {(Paper.RUN_RECORD, third.pk), (Paper.SCORE_SHEET, run_of(track, "甲队").pk)}
    assert "复核录像" not in text_of(pdf_of(track, "run-record", run_id=run_of(track, "甲队").pk))

    mark_final(track)
    pdf = pdf_of(track)
    assert list(sheets_in(pdf)) == ["甲队"]
    assert "复核录像" in text_of(pdf)
    [figures] = read_seal(pdf).figures
    rounds = [(each["points"]["raw"], each.get("dropped", False)) for each in figures["rounds"]]
    assert rounds == [("50.00", False), ("100.00", False), ("30.00", True)]
    assert verify_tracks([track]).faults == []


def track_under(event, rules, rulebook=""):
    track = roster.create_track(
        event=event, rulebook=rulebook, rules=stored_rulebook(rulebook, 1, json.dumps(rules)), by=None, seed=7
    )
    roster.register_team(track=track, name="甲队", by=None)
    return track


def test_the_papers_follow_decimals_choices_and_a_contest_without_a_clock(event):
    options = {"by_hand": {"label": "遥控", "value": 1}, "on_its_own": {"label": "自主", "value": 2}}
    rules = {
        "title": "合成赛",
        "decimals": 3,
        "inputs": {"drive_mode": {"label": "方式", "kind": "choice", "options": options}},
        "lines": {"Mode_points": {"label": "方式分", "formula": "drive_mode / 3"}},
        "total": "Mode_points",
    }
    track = track_under(event, rules)
    enter_run(run_of(track, "甲队"), {"drive_mode": "on_its_own"})
    expected = {"score-sheet": "0.667", "result-list": "0.667", "run-record": "自主", "blank-form": "□遥控□自主"}
    for paper, words in expected.items():
        text = squeezed(text_of(pdf_of(track, paper)))
        assert words in text
        assert not [word for word in ("_", "0.67", "限时0") if word in text], paper


def test_an_amended_line_is_marked_and_the_published_formula_told(event):
    track = track_under(event, {"extends": "tomato-picking", "total": "80% * A + 20% * B"}, "tomato-picking")
    enter_run(run_of(track, "甲队"), {"time_s": 100, "sound": 5})
    revision = current_revision(run_of(track, "甲队"), "score-sheet")
    assert is_current(Source(track, track_results(track)), revision)
    assert revision.content["facts"]["rules"]["formulas"]["total"] == "80% * A + 20% * B"
    text = squeezed(text_of(pdf_of(track)))
    assert all(words in text for words in ("总分†已修订", "与已公布规则的不同之处", "90%×A+10%×B"))


def test_the_fish_sheet_has_no_fractions_and_the_panel_has_its_labels(event):
    fish, drones = imported(event, "fish-survey"), imported(event, "drone-formation")
    page = client_of(official(event, "notary"), "zh")
    text = strip_tags(page.get(reverse("score-sheet", args=[run_of(fish, "乙队").pk])).text)
    assert ("≈ 31.357273" in text, re.findall(r"\d+/\d\d+", text)) == (True, [])
    html = page.get(reverse("score-sheet", args=[track_results(drones).teams[0].run_id])).text
    assert "<th>菱形队列移动</th>" in html
    assert "low_flight" not in html


def test_the_fish_steps_make_a_row_for_each_species_and_figure(event):
    first = result_of(imported(event, "fish-survey"), "乙队").row.sheet.lines[0]
    table = step_table(first.sub_steps)
    assert [row.label.zh for row in table[:2]] == ["加州鲈 数量", "加州鲈 体长（cm）"]
    assert len(table) == 12
    assert [step.written for row in table for cell in row.cells for step in cell] == [
        each.written for each in first.sub_steps
    ]
    assert step_table(first.sub_steps[:3]) == []
