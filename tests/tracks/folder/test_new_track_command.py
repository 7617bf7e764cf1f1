import json
import re
import shutil
from argparse import Namespace

import pytest

from scoring.findings import Problem
from scoring.text import LANGUAGES
from tests.support.commands import manage
from tests.support.folders import CASES, read_track, rows_of
from tracks.folder import new_track_command
from tracks.registry import get_rulebook, rulebook_ids


def start(rulebook, folder, language="en"):
    assert new_track_command.run(Namespace(rulebook=rulebook, folder=folder, lang=language)) == 0
    return folder


def fill_in(folder, case):
    """Writes the values of `case` after the colons of the new track.yaml, as a user would."""
    text = (folder / "track.yaml").read_text(encoding="utf-8")
    team = case["teams"][0]
    sections = {"inputs": team["inputs"], "files": team.get("files", {})}
    for section, values in (sections | {key: case.get(key, {}) for key in ("rulings", "reference")}).items():
        for key, value in values.items():
            place = re.search(rf"^ *{section}:\n(?:.+\n)*? +{key}:(.*)", text, re.MULTILINE)
            text = f"{text[: place.start(1)]} {json.dumps(value)}{text[place.end(1) :]}"
    (folder / "track.yaml").write_text(re.sub("seed: .*", f"seed: {case['seed']}", text), encoding="utf-8")


@pytest.mark.parametrize("rulebook", rulebook_ids())
def test_a_new_folder_is_scored_once_filled_in(tmp_path, rulebook):
    case = read_track(CASES / rulebook)
    if case["teams"][0].get("files", {}).pop("after_image", None):  # Classifying it would take seconds.
        case["teams"][0]["inputs"]["pattern"] = {"sim": 20, "pos": 20, "mat": 30}
    folder = start(rulebook, tmp_path / "new", "zh")
    shutil.copytree(CASES / rulebook, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("track.yaml"))

    fill_in(folder, case)

    [row] = rows_of(folder).values()
    assert (row["problems"], row["status"], row["rank"]) == ([], "finished", 1)
    assert read_track(folder)["teams"][0]["inputs"]["time_s"] == case["teams"][0]["inputs"]["time_s"]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("rulebook", rulebook_ids())
def test_a_new_folder_asks_for_all_that_is_declared(tmp_path, rulebook, language):
    track, declared = read_track(start(rulebook, tmp_path, language)), get_rulebook(rulebook)

    [team] = track["teams"]
    for parent, key in ((track, "rulings"), (track, "reference"), (team, "inputs"), (team, "files")):
        assert list(parent.get(key, {})) == [each.name for each in getattr(declared, key)]


def test_the_blank_tables_are_read_once_rows_are_added(tmp_path):
    folder = start("fish-survey", tmp_path)
    rows = {"species": "草鱼,1,30,8,500", "counts": "2,40\n3,50", "sizes": "2,1,30,8,500\n3,1,20,6,300"}
    for table in folder.glob("*/*.csv"):
        table.write_bytes(table.read_bytes() + rows[table.stem].encode())
    fill_in(folder, {"seed": 1, "teams": [{"inputs": {"time_s": 900}}]})

    assert rows_of(folder)["Team 1"]["total"] == "100.00"


def test_nothing_is_written_if_one_file_is_there_already(tmp_path):
    (tmp_path / "team-1").mkdir()
    (tmp_path / "team-1" / "sizes.csv").write_text("kept")

    with pytest.raises(Problem, match="nothing was written"):
        start("fish-survey", tmp_path)

    assert [path.read_text() for path in tmp_path.rglob("*.*")] == ["kept"]


def test_an_unknown_rulebook_gives_status_2_and_a_hint(tmp_path):
    done = manage("new_track", "uav-servey", tmp_path)

    assert (done.returncode, done.stderr) == (2, "rulebook: “uav-servey” is unknown. Did you mean uav-survey?\n")
