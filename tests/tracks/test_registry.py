"""Plug-ins, tried with the example of docs/adding-a-rulebook.md."""

import json
import re
import tomllib

import pytest

from tests.support.commands import manage
from tests.support.folders import CASES, ROOT
from tracks.registry import all_rulebooks

GUIDE = (ROOT / "docs" / "adding-a-rulebook.md").read_text(encoding="utf-8")
EXAMPLE = dict(re.findall(r"```(\w+)\n(.*?)```", GUIDE, re.DOTALL))
IN_PYTHON = (ROOT / "tests" / "support" / "python_rulebook.py").read_text(encoding="utf-8")


def install(site, module, more_entry_points=""):
    """Leaves in `site` what an installer would, beside the example's track.yaml."""
    project = tomllib.loads(EXAMPLE["toml"])["project"]
    [(group, points)] = project["entry-points"].items()
    record = site / "seed_drilling-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n")
    listed = "".join(f"{name} = {value}\n" for name, value in points.items())
    (record / "entry_points.txt").write_text(f"[{group}]\n{listed}{more_entry_points}")
    (site / "seed_drilling.py").write_text(module, encoding="utf-8")
    (site / "track.yaml").write_text(EXAMPLE["yaml"], encoding="utf-8")
    return lambda *arguments: manage(*arguments, PYTHONPATH=str(site))


def test_all_eleven_rulebooks_load():
    assert len(all_rulebooks()) == 11


@pytest.mark.parametrize("module", [EXAMPLE["python"], IN_PYTHON], ids=["formulas", "python"])
def test_a_twelfth_rulebook_scores_as_the_guide_says(tmp_path, module):
    run = install(tmp_path, module)

    done = run("score", tmp_path)

    assert (done.returncode, done.stdout) == (0, EXAMPLE["text"])
    assert f"`{json.loads(run('score', tmp_path, '--json').stdout)['standings'][1]['lines'][0]['working']}`" in GUIDE
    assert run("new_track", "seed-drilling", tmp_path / "new").returncode == 0
    assert "Holes sown" in (tmp_path / "new" / "track.yaml").read_text(encoding="utf-8")


def test_the_newest_version_is_used_unless_the_track_names_one(tmp_path):
    newer = "import dataclasses\nNEWER = dataclasses.replace(RULEBOOK, version=2, limit_s=700)\n"
    run = install(tmp_path, EXAMPLE["python"] + newer, "seed_drilling__2 = seed_drilling:NEWER\n")

    assert "Did not finish" not in run("score", tmp_path).stdout
    (tmp_path / "track.yaml").write_text(EXAMPLE["yaml"] + "rulebook_version: 1\n")
    assert run("score", tmp_path).stdout == EXAMPLE["text"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("scoring.kinds", "scoring.absent", "ModuleNotFoundError"),
        ('id="seed-drilling"', 'id="other"', "not a Rulebook with that id"),
        ("/ 40", "/ 0", "ZeroDivisionError"),
        ("[sowing, efficiency]", "[sowing]", "exactly the lines that it declares"),
    ],
)
def test_a_broken_plug_in_gives_one_line(tmp_path, old, new, words):
    run = install(tmp_path, IN_PYTHON.replace(old, new))

    done = run("score", tmp_path)

    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert words in done.stderr


def test_a_plug_in_that_cannot_be_imported_harms_no_other_rulebook(tmp_path):
    assert install(tmp_path, "raise ImportError")("score", CASES / "tomato-picking").returncode == 0
