"""A run entered through the page, on every rulebook, gives the totals of the matching case."""

from dataclasses import replace

import pytest

from judging.jobs.sweeper import wait_for_jobs
from judging.standings.results import track_results
from judging.transfer.importer import import_folder
from scoring.document import standings_document
from tests.support.events import case_team, official, result_of
from tests.support.folders import CASES, assert_row_matches, expected_of
from tests.support.tablet import enter_on_page, entry_path
from tracks.folder.layout import open_folder
from tracks.registry import rulebook_ids

TEAMS = {"tillage-pattern": "shifted", "evac-life-support": "丁队", "evac-elite": "丁队"}


@pytest.mark.parametrize("case", rulebook_ids())
def test_a_run_on_the_page_gives_the_cases_totals(visit, event, case):
    folder = open_folder(CASES / case)
    name = TEAMS.get(case, folder.runs[1].team)
    runs = [replace(raw, status=None, inputs={}) if raw.team == name else raw for raw in folder.runs]
    track = import_folder(replace(folder, runs=runs), event=event)
    assert result_of(track, name).row.sheet is None

    judge = official(track, "head_judge" if any(each.panel for each in track.rules.inputs) else "judge")
    team = case_team(case, name)
    enter_on_page(visit(entry_path(track), judge), case, name, team["inputs"], team.get("status"))

    wait_for_jobs(track)
    results = track_results(track)
    rows = standings_document(results.setup, track.title, [each.row for each in results.teams])["standings"]
    expected = expected_of(case)
    assert {row["team"] for row in rows} == set(expected)
    for row in rows:
        assert_row_matches(row, expected[row["team"]])
