"""Reads the PDFs back."""

import io
import shutil
import subprocess

import pytest
from PIL import Image

from competition import roster
from competition.errors import Refused
from judging.sheets.glyphs import font_file, missing_glyphs, spelled_out
from judging.sheets.pdf import Assets
from judging.standings.results import track_results
from scoring.evidence.lettering import characters_of
from scoring.exact import fixed
from tests.support.events import imported, official, run_of
from tests.support.folders import ROOT, expected_of
from tests.support.sheets import (
    CAPTAIN,
    SHIPPED_FONTS,
    current_revision,
    fonts_in,
    mark_final,
    page_texts,
    pdf_of,
    sheets_in,
    sign,
    squeezed,
    text_of,
)

pytestmark = pytest.mark.once

LONG_NAME = "合成农业大学智能装备与机器人学院" * 6 + "W" * 90


def test_names_print_as_they_are_written_and_a_missing_glyph_as_its_code(event):
    track = imported(event, "tie-break")
    names = ["喆玥队", "<b>=1+1{x}</b>&amp;", LONG_NAME, "\ue863田队"]
    for team, name in zip(track.teams.all(), names, strict=True):
        roster.change_team(team=team, name=name, division=None, by=None)
    for paper in ("score-sheet", "result-list"):
        pdf = pdf_of(track, paper)
        text = squeezed(text_of(pdf))
        assert all(name in text for name in (*names[:3], "[U+E863]田队", "字体缺少的字符"))
        assert fonts_in(pdf) == SHIPPED_FONTS


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler is not installed")
def test_poppler_reads_the_name_and_total_and_finds_a_long_name_inside_the_page(event):
    track = imported(event, "one-finisher")
    best = track_results(track).teams[0]
    roster.change_team(team=track.teams.exclude(pk=best.team_id).first(), name=LONG_NAME, division=None, by=None)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf_of(track), capture_output=True, check=True).stdout.decode()
    assert best.team["name"] in text
    assert fixed(best.row.sheet.total.value) in text
    # Poppler leaves out what lies beyond the page's edge.
    assert text.count("W") >= 90


def test_a_sheet_says_provisional_until_final_and_can_be_set_in_both_languages(event):
    track = imported(event, "one-finisher")
    run, head = run_of(track, "甲队"), official(track, "head_judge")
    sign(current_revision(run, "score-sheet"), "team", head)
    before = text_of(pdf_of(track, language="both", run_id=run.pk))
    assert all(
        words in before for words in ("成绩单", "Score sheet", "暂定", "Provisional", "公证员", "Notary", CAPTAIN)
    )
    assert before.index("Rulings") < before.index("Rounding") < before.index("Shared ranks")
    mark_final(track)
    after, state = text_of(pdf_of(track, run_id=run.pk)), track_results(track).state
    assert "暂定" not in after
    assert "Notary" not in after
    assert all(words in after for words in ("已定榜", CAPTAIN, f"台账第 {state['seq']} 条", state["head"]))


def test_the_run_record_lists_each_file_with_its_hash(event):
    track = imported(event, "uav-survey-rulings")
    result = track_results(track).teams[0]
    pdf = pdf_of(track, "run-record", run_id=result.run_id)
    parts = [part for bundle in result.run_state["hand_ins"][0]["files"].values() for part in bundle["parts"]]
    assert len(parts) > 6
    assert all(part["sha256"] + part["name"] in squeezed(text_of(pdf)) for part in parts)
    assert len(page_texts(pdf)) == 1


def test_certificates_wait_for_the_final_result_and_go_to_the_chosen_ranks(event):
    track = imported(event, "tie-break")
    with pytest.raises(Refused, match="once the track is final"):
        pdf_of(track, "certificate")
    mark_final(track)
    winners = {name: row for name, row in expected_of("tie-break").items() if row["rank"] <= 2}
    certificates = sheets_in(pdf_of(track, "certificate", ranks=2))
    assert certificates.keys() == winners.keys()
    for name, [page] in certificates.items():
        assert f"第 {winners[name]['rank']} 名" in page.extract_text()
        assert winners[name]["total"] in page.extract_text()


def test_the_paper_form_asks_for_every_input_and_keeps_the_secret_ones_apart(event):
    track = imported(event, "poultry-inspection")
    signed, secret = map(squeezed, page_texts(pdf_of(track, "blank-form")))
    for each in track.rules.inputs:
        assert (each.label.zh in secret, each.label.zh in signed) == (each.confidential, not each.confidential)


def test_every_sign_that_a_rulebook_or_a_paper_prints_is_in_the_font():
    sources = [
        *(ROOT / "tracks").rglob("*.py"),
        ROOT / "scoring" / "working.py",
        *(ROOT / "templates/sheets").rglob("*.html"),
    ]
    used = set("⌈⌉⌊⌋≈−Σ²喆玥").union(*(path.read_text(encoding="utf-8") for path in sources))
    assert used - characters_of(font_file(400)) == {"\n"}


def test_a_character_that_the_shipped_font_lacks_comes_from_a_system_font(event):
    rare = next((char for char in "𠮷ԱაאᎠ" if not missing_glyphs([char])), None)
    if rare is None:
        pytest.skip("No system font has any of these characters")
    track = imported(event, "one-finisher")
    roster.change_team(team=track.teams.first(), name=f"{rare}队", division=None, by=None)
    pdf = pdf_of(track, "result-list")
    assert f"{rare}队" in squeezed(text_of(pdf))
    assert fonts_in(pdf) > SHIPPED_FONTS


def test_only_what_cannot_be_seen_is_dropped_without_a_word():
    assert missing_glyphs(["葛\U000e0100\u200b\ue863\ud800"]) == ["\ud800", "\ue863"]
    assert spelled_out("葛\U000e0100\u200b\ue863") == "葛[U+E863]"


def test_a_process_that_prints_still_refuses_a_cut_off_photo():
    photo = io.BytesIO()
    Image.effect_noise((300, 300), 60).save(photo, "JPEG")
    with pytest.raises(OSError, match="truncated"):
        Image.open(io.BytesIO(photo.getvalue()[:9000])).load()


def test_the_renderer_reads_nothing_but_what_it_was_given(tmp_path):
    assets, own = Assets(), tmp_path / "own.txt"
    own.write_text("not an asset")
    assert assets.fetch(assets.add(b"<svg/>", "image/svg+xml")).read() == b"<svg/>"
    with pytest.raises(ValueError, match="disallowed protocol"):
        assets.fetch(own.as_uri())
