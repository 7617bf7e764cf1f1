"""A stored track's figures are found by their jobs' keys, so work by method 1 must be described as it was."""

import pytest

from judging.json_text import digest
from scoring.admission import admit, set_up
from scoring.jobs import by_method, measure_jobs, reference_check_job
from tests.support.folders import CASES, read_track
from tracks.folder.layout import open_folder

# Of each case's jobs, by release e6eebeb.
DIGESTS = {
    "evac-elite": "ababe6b725d3503d",
    "evac-life-support": "2484e0cb635076a7",
    "evac-search": "a741db0c50eb9636",
    "fish-survey": "27ad4eb20d0e96d0",
    "tillage-draft": "36c47c1948d3cdb6",
    "tillage-pattern": "3ebdbb9c489ec749",
    "uav-survey": "89a8b7612e8ae539",
}


@pytest.mark.parametrize("case", DIGESTS)
def test_the_jobs_of_the_first_methods_keep_their_keys(case):
    folder = open_folder(CASES / case)
    before = {each.name: each.before for each in folder.setup.rulebook.rulings if each.before}
    rulings = before | read_track(CASES / case).get("rulings", {})
    setup = set_up(folder.setup.rulebook, folder.setup.seed, rulings, folder.reference)
    jobs = [reference_check_job(setup), *(job for raw in folder.runs for job in measure_jobs(setup, admit(setup, raw)))]

    assert digest([by_method(job, 1) for job in jobs])[:16] == DIGESTS[case]
