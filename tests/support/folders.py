"""Helpers for tests that score track folders."""

import json
import shutil
from pathlib import Path

import yaml

from scoring.document import standings_document
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder
from tracks.folder.strict_yaml import parse_yaml

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
CASE_NAMES = sorted(path.parent.name for path in CASES.glob("*/expected.json"))
RULE_WARNINGS = {
    "low_precision", "axes_swapped", "out_of_bounds", "not_returned", "plan_not_covered", "same_as_plan",
    "monitor_mismatch", "missing_layer", "false_marks", "over_time", "many_reports",
}  # fmt: skip


def rows_of(folder):
    """The rows of `score --json`, by team."""
    opened = open_folder(Path(folder))
    document = standings_document(opened.setup, opened.title, score_folder(opened).rows)
    return {row["team"]: row for row in document["standings"]}


def read_track(folder):
    return parse_yaml((Path(folder) / "track.yaml").read_text(encoding="utf-8"))


def write_track(folder, track):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "track.yaml").write_text(yaml.safe_dump(track, allow_unicode=True), encoding="utf-8")
    return folder


def copy_case(name, parent):
    return Path(shutil.copytree(CASES / name, parent / name))


def expected_of(name):
    return json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))


def assert_row_matches(row, want):
    """Compares a row of standings with its entry in an expected.json."""
    pairs = [(key, row[key], want[key]) for key in ("status", "rank", "total") if key in want]
    pairs += [
        (key, row[group].get(key), value)
        for group in ("scores", "measures")
        for key, value in want.get(group, {}).items()
    ]
    for key, got, value in pairs:
        if isinstance(value, list):
            assert abs(float(got) - value[0]) <= value[1] + 1e-9, (row["team"], key, got, value)
        else:
            assert got == value, (row["team"], key, got, value)
    if "warnings" in want:
        assert RULE_WARNINGS & {warning["code"] for warning in row["warnings"]} == set(want["warnings"])
    if "broken" in want:
        assert want["broken"] in [problem["field"] for problem in row["problems"]]
