import io

import pytest
from django.utils import translation
from openpyxl import load_workbook

from judging.ledger.writer import writing
from judging.standings.results import track_results
from judging.transfer.spreadsheets import as_csv, as_xlsx
from tests.support.events import new_event, new_track, run_of, track_of_rounds
from tests.support.sheets import pdf_of, squeezed, text_of

pytestmark = pytest.mark.once


def test_each_round_has_its_columns_with_the_rules_decimals(event):
    track = track_of_rounds(event, ["甲队"], decimals=1)
    with writing(track, by=None) as ledger:
        for number, sown in enumerate((10, 30, 20), 1):
            entry = {"values": {"time_s": 100, "sown": sown}, "confirm": True, "device": "tablet"}
            ledger.append("entry.made", entry, run=run_of(track, "甲队", number))
    with translation.override("zh-hans"):
        headings, cells = load_workbook(io.BytesIO(as_xlsx(track_results(track)))).active.rows
    row = {heading.value: cell for heading, cell in zip(headings, cells, strict=True)}
    assert [row[f"第 {n} 轮 状态"].value for n in (1, 2)] == ["完赛，不计入总分", "完赛"]
    assert [row[name].value for name in ("第 1 轮 本轮得分", "总分")] == [50, 250]
    assert row["总分"].number_format == "0.0"


def test_a_rehearsal_says_so_in_the_spreadsheet_and_on_paper(event):
    rehearsal = new_event()
    rehearsal.rehearsal_of = event
    rehearsal.save()
    for track, is_marked in ((new_track(rehearsal), True), (new_track(event), False)):
        with translation.override("zh-hans"):
            assert ("演练，不计成绩" in as_csv(track_results(track)).decode()) == is_marked
        assert ("演练，不计成绩" in squeezed(text_of(pdf_of(track, "blank-form")))) == is_marked
