"""Every case is imported, exported, scored again and printed. One test does it all, since measuring is slow."""

import logging

import pytest

from judging.sheets.jobs import print_pdf
from judging.sheets.kinds import Paper
from judging.sheets.printing import Order, print_spec
from judging.standings.results import track_results
from judging.transfer.exporter import export_of, write_folder
from scoring.exact import fixed
from tests.support.events import imported
from tests.support.exports import essentials, published
from tests.support.folders import CASE_NAMES, assert_row_matches, expected_of, rows_of
from tests.support.sheets import ADDRESS, SHIPPED_FONTS, fonts_in, sheets_in, squeezed

# Every scene is slow to classify. tests/flows/test_event.py holds the whole of this case against its answers.
SOME_TEAMS = {"tillage-pattern": {"shifted", "outside-evaluator"}}


@pytest.mark.once
@pytest.mark.parametrize("case", CASE_NAMES)
def test_import_export_and_score_agree_and_each_sheet_holds_every_line(event, tmp_path, caplog, case):
    track, expected = imported(event, case, keep=SOME_TEAMS.get(case)), expected_of(case)
    write_folder(export_of(track), tmp_path / "export")
    rescored = rows_of(tmp_path / "export")
    assert rescored.keys() == expected.keys()
    if case not in SOME_TEAMS:
        for team, want in expected.items():
            assert_row_matches(rescored[team], want)
    assert published(track) == essentials(rescored)

    language = ("zh", "en")[CASE_NAMES.index(case) % 2]
    printed = print_pdf(print_spec(track, Order(Paper.SCORE_SHEET, language, ADDRESS)), lambda done, steps: None)
    sheets = sheets_in(printed.pdf)
    assert sheets.keys() == SOME_TEAMS.get(case, expected.keys())
    for row in (result.row for result in track_results(track).teams if result.row.run.team in sheets):
        pages = up_to_the_signatures(sheets[row.run.team])
        assert [words for words in wanted_on(row, language) if squeezed(words) not in "".join(pages)] == []
        if row.sheet:
            assert squeezed(row.sheet.total.working) in pages[-1]
    assert (printed.missing_glyphs, fonts_in(printed.pdf)) == ([], SHIPPED_FONTS)
    assert not [record for record in caplog.records if record.name == "weasyprint" and record.levelno >= logging.ERROR]


def up_to_the_signatures(pages):
    texts = []
    for page in pages:
        texts.append(squeezed(page.extract_text()))
        if any(words in texts[-1] for words in ("Signature,date", "签字、日期", "Notforsigning", "不供签字")):
            return texts
    pytest.fail("The sheet has no place to sign.")


def wanted_on(row, language):
    for points in (*row.sheet.lines, row.sheet.total) if row.sheet else ():
        yield from (fixed(points.value), points.working, points.line.clause.pick(language))
        yield from (f"{step.symbol} = {step.written}" if step.symbol else step.written for step in points.sub_steps)
    yield from (finding.message.pick(language) for finding in (*row.warnings, *row.run.problems))
    if row.tie_break:
        yield row.tie_break.label.pick(language)
