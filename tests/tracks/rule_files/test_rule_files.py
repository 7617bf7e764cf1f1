"""Rule files, as `score` reads them."""

import json
from dataclasses import replace

import pytest
import yaml

from scoring.admission import admit
from scoring.findings import Problem
from scoring.jobs import measure_jobs
from scoring.lines import Sheet
from scoring.working import num
from tests.support.folders import copy_case, read_track, rows_of, write_track
from tracks.folder.layout import open_folder, read_rules
from tracks.registry import all_rulebooks
from tracks.rule_files.build import rulebook_of_job
from tracks.rulebooks import laser_weeding as laser


def amended(tmp_path, case, rules, change=lambda track: None):
    folder = copy_case(case, tmp_path)
    track = read_track(folder)
    rules = {"extends": track.pop("rulebook")} | rules
    (folder / "rules.yaml").write_text(yaml.safe_dump(rules, allow_unicode=True, sort_keys=False), encoding="utf-8")
    change(track)
    return write_track(folder, track | {"rules": "rules.yaml"})


def own(tmp_path, rules, teams):
    (tmp_path / "rules.yaml").write_text(rules, encoding="utf-8")
    return rows_of(write_track(tmp_path, {"rules": "rules.yaml", "teams": teams}))


@pytest.mark.parametrize("rulebook", all_rulebooks(), ids=lambda rulebook: rulebook.id)
def test_every_line_of_a_built_in_rulebook_is_a_formula_shown_without_identifiers(rulebook):
    same = read_rules(f"extends: {rulebook.id}")

    for line, again in zip((*rulebook.lines, rulebook.total), (*same.lines, same.total), strict=True):
        assert line.expression
        assert "_" not in line.formula.en + line.formula.zh
        assert (again.formula, again.uses) == (line.formula, line.uses)


def test_one_text_gives_the_points_the_rules_page_and_the_working(tmp_path):
    folder = amended(tmp_path, "laser-weeding", {"lines": {"C": {"formula": "7 - 3 * assists"}}})
    row = rows_of(folder)["乙队"]

    assert open_folder(folder).setup.rulebook.lines[2].formula.zh == "7 − 3 × 「人工辅助次数」"
    assert (row["scores"]["C"], row["lines"][2]["working"]) == ("4.00", "7 − 3 × 1 = 4.00")


def test_a_changed_line_changes_the_lines_that_use_it(tmp_path):
    rules = {"values": {"Y": {"formula": "0"}}, "lines": {"A1": {"formula": "X - Y"}}}
    rows = [row for row in rows_of(amended(tmp_path, "tomato-picking", rules)).values() if row["rank"]]

    best = max(float(row["scores"]["A1"]) for row in rows)
    assert [float(row["scores"]["A"]) for row in rows] == pytest.approx(
        [100 * float(row["scores"]["A1"]) / best for row in rows], abs=0.006
    )


@pytest.mark.parametrize("case", ["fish-survey", "uav-survey"])
def test_an_amended_limit_holds_where_the_rulebook_has_its_own_test_of_finishing(tmp_path, case):
    rows = rows_of(amended(tmp_path, case, {"limit_s": 10}))

    assert "finished" not in {row["status"] for row in rows.values()}


def test_a_removed_input_leaves_the_published_checks_working(tmp_path):
    def change(track):
        for team in track["teams"]:
            team.get("inputs", {}).pop("crops_crushed", None)
        track["teams"][0]["inputs"]["crops_burned"] = 5000

    rules = {"inputs": {"crops_crushed": None}, "lines": {"A": {"formula": "sum(weeds_cleared)"}}}
    rows = rows_of(amended(tmp_path, "laser-weeding", rules, change))

    assert [each["field"] for each in rows["甲队"]["problems"]] == ["crops_total"]
    assert rows["乙队"]["scores"]["A"] == "46.00"


def test_a_survey_loses_a_layer_and_gains_another_which_a_worker_can_measure(tmp_path):
    def change(track):
        for files in (track["reference"], *(team.get("files", {}) for team in track["teams"])):
            if "weeds" in files:
                files["pests"] = files.pop("weeds")

    rules = {
        "measures": {"weeds": None, "pests": {"label": "虫害", "kind": "detections"}},
        "lines": {"weeds": {"formula": "20 - steps(98 - pests_f1_pct)"}},
    }
    folder = amended(tmp_path, "uav-survey", rules, change)
    published = rows_of(copy_case("uav-survey", tmp_path / "published"))

    assert {team: (row["status"], row["scores"]) for team, row in rows_of(folder).items()} == {
        team: (row["status"], row["scores"]) for team, row in published.items()
    }
    opened = open_folder(folder)
    job = json.loads(json.dumps(measure_jobs(opened.setup, admit(opened.setup, opened.runs[0]))[-1]))
    assert job["name"] == rulebook_of_job(job).measurements[-1].name == "pests"


def test_a_new_weight_measures_nothing_anew(tmp_path):
    def jobs(folder):
        opened = open_folder(folder)
        return measure_jobs(opened.setup, admit(opened.setup, opened.runs[0]))

    published = jobs(copy_case("tillage-draft", tmp_path / "published"))
    assert jobs(amended(tmp_path, "tillage-draft", {"total": "S1"})) == published != []


@pytest.mark.parametrize(
    ("kinds", "case", "total"),
    [
        (["tracking", "figure"], "tillage-pattern", "tracking_error_cm + tilled_pct"),
        (["temperature", "noise", "vibration"], "evac-life-support", "noise_db + vibration_peak + temperature_ok_pct"),
        (["reports"], "evac-search", "sum(casualty_errors_m) + decoys"),
        (["fish"], "fish-survey", "sum(count_errors_pct)"),
    ],
)
def test_the_catalogue_has_the_other_measures_with_all_that_they_need(tmp_path, kinds, case, total):
    rules = {"extends": None, "measures": {kind: {"label": kind, "kind": kind} for kind in kinds}, "total": total}
    declared = read_rules(yaml.safe_dump(rules))

    def change(track):
        track.pop("rulings", None)
        track["teams"] = track["teams"][:1]
        inputs = track["teams"][0]["inputs"]
        track["teams"][0]["inputs"] = {each.name: inputs[each.name] for each in declared.inputs if each.name in inputs}

    (row,) = rows_of(amended(tmp_path, case, rules, change)).values()
    assert (row["problems"], float(row["total"]) > 0) == ([], True)


def test_a_rulebook_with_one_run_can_be_given_several(tmp_path):
    def change(track):
        first, second = ({"inputs": team["inputs"]} for team in track["teams"][:2])
        track["teams"] = [{"name": "甲", "runs": [first, second]}, {"name": "乙", "runs": [None, first]}]

    rows = rows_of(amended(tmp_path, "laser-weeding", {"runs": 2, "total": "max(A)"}, change))

    assert rows["甲"]["total"] == rows["乙"]["total"] == rows["甲"]["runs"][0]["scores"]["A"]
    assert [each and each["dropped"] for each in rows["甲"]["runs"] + rows["乙"]["runs"]] == [False, True, None, False]


def test_several_runs_name_the_run_that_is_at_fault(tmp_path):
    rules = "runs: 2\ninputs: {n: {label: N, kind: count}}\neach_run: {r: {label: R, formula: 6 / n}}\ntotal: sum(r)"
    one, zero = {"inputs": {"n": 1}}, {"inputs": {"n": 0}}
    teams = {
        "fine": {"runs": [one, {"status": "dsq"}]},
        "zero": {"runs": [one, zero]},
        "blank": {"runs": [one, {"inputs": {}}]},
        "three": {"runs": [one] * 3},
        "flat": one,
        "out": {"status": "dsq", "runs": [zero]},
        "absent": {},
    }
    rows = own(tmp_path, rules, [{"name": name} | team for name, team in teams.items()])

    assert {team: row["total"] or row["status"] for team, row in rows.items()} == {
        "fine": "6.00",
        **dict.fromkeys(("zero", "blank", "three", "flat"), "incomplete"),
        "out": "dsq",
        "absent": "dns",
    }
    assert [rows[team]["problems"][0]["message"][:8] for team in ("zero", "blank")] == ["Round 2:"] * 2


def test_a_team_with_no_time_loses_a_tie_and_gains_nothing_by_it(tmp_path):
    rules = "limit_s: 60\nlines: {A: {label: A, formula: lowest(time_s) / time_s}}\ntotal: 0 * A\nties: [-time_s]"
    teams = [{"name": "a", "status": "dnf"}, {"name": "b", "inputs": {"time_s": 50}}]

    assert [(row["rank"], row["scores"]["A"]) for row in own(tmp_path, rules, teams).values()] == [
        (1, "1.00"),
        (2, "0.00"),
    ]


def test_a_rulebook_written_in_python_can_be_extended(tmp_path, monkeypatch):
    a, b = (replace(line, expression=None) for line in laser.RULEBOOK.lines[:2])
    total = replace(laser.RULEBOOK.total, expression=None)

    def score(run, pool):
        lines = [a.of(num(run[laser.CROPS_BURNED]) * 2), b.of(pool.span(run, points=10))]
        return Sheet(lines, total.of(lines[0] + lines[1]))

    plug_in = replace(laser.RULEBOOK, id="plug-in", lines=(a, b), total=total, score=score, formulas=None, values=())
    monkeypatch.setattr("tracks.rule_files.build.get_rulebook", lambda name, version: plug_in)
    rules = {"extends": "plug-in", "lines": {"B": {"formula": "1"}}}

    with pytest.raises(Problem, match="total: This rulebook is written in Python"):
        open_folder(amended(tmp_path / "stale", "laser-weeding", rules))
    row = rows_of(amended(tmp_path, "laser-weeding", rules | {"total": "10 * A + B"}))["甲队"]
    assert (row["lines"][0]["working"], row["total"]) == ("6 × 2 = 12.00", "121.00")


@pytest.mark.parametrize(
    ("rules", "says"),
    [
        ("title: x", "total: is missing"),
        ("totl: 1", "totl: “totl” is unknown. Did you mean total"),
        ("extends: lazer-weeding", "extends: .*Did you mean laser-weeding"),
        ("total: 1\nranks: olympic", "ranks: "),
        ("total: 1\ndecimals: 7", "decimals: "),
        ("total: 1\nruns: 0", "runs: "),
        ("total: time_s", "total, character 1: “time_s” is not"),
        ("total: 1\ninputs: {a: {label: A, kind: text}}", "inputs.a.kind: "),
        ("total: 1\ninputs: {a: {kind: count}}", "inputs.a.label: is missing"),
        ("total: 1\ninputs: {a: {label: A, kind: count, most: 3, default: 4}}", "inputs.a.default: "),
        ("total: 1\ninputs: {a: {label: A, kind: choice}}", "inputs.a.options: is missing"),
        ("total: 1\ninputs: {a: {label: A, kind: count, length: 2, judges: 3}}", "inputs.a.judges: "),
        ("total: 1\ninputs: {2a: {label: A, kind: count}}", "inputs.2a: A name has"),
        ("total: 1\nmeasures: {m: {label: M, kind: volume}}", "measures.m.kind: "),
        ("total: 1\nmeasures: {m: {label: M, kind: coverage}, n: {label: N, kind: coverage}}", "measures.n: "),
        ("total: 1\nlines: {A: {label: A, formula: max(1, 2)}}", "in quotes"),
        ("total: 1\nlines: {A: {label: A, formula: B}, B: {label: B, formula: A}}", "need each other: A, B"),
        ("total: 1\ninputs: {a: {label: A, kind: count}}\nlines: {a: {label: A, formula: 1}}", "lines.a: .*taken"),
        ("total: 1\nlines: {A: {label: A, formula: 1}}\nchecks: [{require: A, message: M}]", "only the inputs"),
        ("total: r\nruns: 2\neach_run: {r: {label: R, formula: 1}}", "total, character 1: This is a list"),
        ("total: 1\nties: [nope]", "ties.1, character 1"),
        ("extends: laser-weeding\nlines: {C: null}", "total, character 21: “C” has been removed"),
        ("extends: laser-weeding\nlines: {B: null}\ntotal: A", "ties.2, character 1: “B” has been removed"),
        ("extends: laser-weeding\nlines: {Z: null}", "lines.Z: is empty"),
        ("extends: laser-weeding\ninputs: {lasers: null}", "“V” has been removed"),
        ("extends: tillage-draft\nmeasures: {tracking: null}", "“E” has been removed"),
        ("extends: poultry-inspection\ninputs: {dead_marked: {most: 3}}", "control of its own"),
        (
            "total: 1\nlines: {a0: {label: A, formula: 1},"
            + ",".join(f"a{n}: {{label: A, formula: a{n - 1} + 1}}" for n in range(150, 0, -1))
            + "}",
            "120 levels",
        ),
    ],
    ids=lambda each: each[-24:],
)
def test_a_faulty_rule_file_is_refused_with_its_place_and_cause(tmp_path, rules, says):
    with pytest.raises(Problem, match=f"rules.yaml: .*{says}"):
        own(tmp_path, rules, [])


def test_the_limit_stands_for_the_time_of_a_run_that_has_none(tmp_path):
    teams = [{"name": "a", "status": "dnf"}, {"name": "b", "inputs": {"time_s": 10}}]
    rows = own(
        tmp_path, "limit_s: 60\nlines: {T: {label: T, formula: time_s + 5}}\ntotal: 100 - T + given(time_s)", teams
    )
    assert {team: row["total"] for team, row in rows.items()} == {"b": "86.00", "a": "35.00"}

    timed = [{"inputs": {"time_s": seconds}} for seconds in (30, 50)]
    teams = [{"name": "a", "runs": [{"status": "dnf"}, timed[1]]}, {"name": "b", "runs": [timed[0]] * 2}]
    rows = own(tmp_path, "limit_s: 60\nruns: 2\ntotal: -sum(time_s)", teams)
    assert {team: row["total"] for team, row in rows.items()} == {"b": "-60.00", "a": "-110.00"}


@pytest.mark.parametrize(
    ("changed", "given"), [({"length": 2}, [800, 1]), ({"optional": True}, None), ({"kind": "flag"}, True)]
)
def test_a_published_input_can_change_its_shape(tmp_path, changed, given):
    def change(track):
        track["teams"] = track["teams"][:1]
        track["teams"][0]["inputs"] |= {"crops_total": given, "crops_burned": 0, "crops_crushed": 0}

    rules = {"inputs": {"crops_total": changed}, "lines": {"A": {"formula": "sum(crops_total)"}}}
    (row,) = rows_of(amended(tmp_path, "laser-weeding", rules, change)).values()
    assert float(row["scores"]["A"]) == (sum(given) if isinstance(given, list) else given or 0)


def test_a_published_value_gives_way_to_a_name_of_the_file_unless_a_published_formula_uses_it():
    own_v = "extends: laser-weeding\nlines: {V: {label: V, formula: time_s / lasers}"

    assert read_rules(own_v + ", B: {formula: 'span(V, 50, 50)'}}").values == []
    with pytest.raises(Problem, match="taken"):
        read_rules(own_v + "}")
