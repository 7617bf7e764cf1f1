import json

import pytest

from judging.standings.models import Board
from tests.support.events import imported
from tests.support.folders import CASE_NAMES, assert_row_matches, expected_of


@pytest.mark.parametrize("case", CASE_NAMES)
def test_an_imported_case_is_published_with_its_expected_results(event, case):
    track = imported(event, case)
    rows = {row["team"]: row for row in json.loads(Board.objects.get(track=track).latest.body)["standings"]}
    assert rows.keys() == expected_of(case).keys()
    for team, want in expected_of(case).items():
        assert_row_matches(rows[team], {key: value for key, value in want.items() if key != "measures"})
