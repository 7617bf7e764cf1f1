import pytest

from scoring.document import standings_document
from tests.support.calculator import assert_working_holds
from tests.support.folders import CASE_NAMES, CASES, ROOT, assert_row_matches, expected_of
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder

FOLDERS = [*(CASES / name for name in CASE_NAMES), *sorted((ROOT / "tests" / "rule-cases").iterdir())]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_case_gives_its_computed_answers_and_workings_that_hold_as_printed(folder):
    opened, expected = open_folder(folder), expected_of(folder)
    scored = score_folder(opened).rows
    rows = {row["team"]: row for row in standings_document(opened.setup, opened.title, scored)["standings"]}

    assert set(rows) == set(expected)
    for team, want in expected.items():
        assert_row_matches(rows[team], want)
    for sheet in filter(None, (row.sheet for row in scored)):
        for points in (*sheet.lines, sheet.total, *(line for each in sheet.rounds if each for line in each.lines)):
            assert_working_holds(points)
            assert not set("/⌈⌊") & set(points.working + "".join(step.written for step in points.sub_steps))
