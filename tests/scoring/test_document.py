import json

from scoring.document import standings_document
from tests.support.folders import CASES, read_track, write_track
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder


def both_documents(folder):
    opened = open_folder(folder)
    rows = score_folder(opened).rows
    return [standings_document(opened.setup, "", rows, public=public)["standings"] for public in (False, True)]


def test_the_public_document_has_the_points_but_not_the_truth():
    whole, public = both_documents(CASES / "fish-survey")

    assert [(row["total"], row["scores"]) for row in public] == [(row["total"], row["scores"]) for row in whole]
    assert {"true_pool2_count", "pool2_count"} <= whole[0]["measures"].keys()
    assert not any("lines" in row or row["measures"] for row in public)


def test_a_problem_with_a_secret_input_does_not_quote_it_in_public(tmp_path):
    track = read_track(CASES / "poultry-inspection")
    track["teams"][0]["inputs"]["barren_layout"][0] = "1-22"

    whole, public = map(json.dumps, both_documents(write_track(tmp_path, track)))

    assert "Cage 1-22" in whole
    assert "1-22" not in public
