import pytest

from tests.support.folders import CASE_NAMES, CASES, assert_row_matches, expected_of, rows_of


@pytest.mark.parametrize("name", CASE_NAMES)
def test_case_gives_its_computed_answers(name):
    rows, expected = rows_of(CASES / name), expected_of(name)

    assert set(rows) == set(expected)
    for team, want in expected.items():
        assert_row_matches(rows[team], want)
