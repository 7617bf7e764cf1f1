import subprocess
import sys
from xml.etree import ElementTree

import pytest
from shapely import Point, box

from scoring.findings import Problem
from scoring.jobs import file_check_job, perform
from tests.support.folders import ROOT, rows_of, write_track
from tests.support.layers import PLOT, Plot, parts_of, write_layer, write_zip
from tracks.folder.layout import open_folder
from tracks.folder.scorer import score_folder
from tracks.rulebooks.uav_survey import LAYERS, RULEBOOK

SPOTS = [Point(2 + 4 * n, 70) for n in range(20)]
TRUTH = {
    "field": [box(0, 0, 100, 80)],
    "rice": [box(0, 0, 100, 50)],
    "lodging": [box(10, 10, 30, 20)],
    "gaps": SPOTS,
    "weeds": SPOTS[:10],
}
ANSWER = {
    "field": [box(-5, -5, 105, 85)],
    "rice": [box(0, 0, 60, 50), box(50, 0, 96.5, 50)],
    "lodging": [box(10, 10, 29, 20)],
    "gaps": [*SPOTS, Point(2.1, 70), Point(50, 10), Point(110, 10)],
    "weeds": SPOTS[:9],
}
MEASURES = {
    "field_iou_pct": "100.00",
    "rice_iou_pct": "96.50",
    "lodging_iou_pct": "95.00",
    "gaps_f1_pct": "97.56",
    "weeds_f1_pct": "94.74",
    "field_area_mu": "12.00",
    "rice_area_mu": "7.24",
    "rice_true_mu": "7.50",
}


def survey(folder, *, plot=PLOT, truth=None, answer=None, reference=None, rulings=None, inputs=None, files=None):
    """A track with one team, which hands in every layer but no mosaic."""

    def written(side, layers):
        return {name: write_layer(folder / f"{side}_{name}.shp", layers[name], plot=plot).name for name in layers}

    team = {
        "name": "甲",
        "inputs": {"time_s": 3000, "flight_s": 900} | (inputs or {}),
        "files": written("team", ANSWER | (answer or {})) | (files or {}),
    }
    truths = {"target_area": plot.corners(), "tolerance_m": 0.15, **written("true", TRUTH | (truth or {}))}
    track = {"rulebook": "uav-survey", "title": "synthetic", "seed": 1, "rulings": rulings or {}, "teams": [team]}
    return write_track(folder, track | {"reference": truths | (reference or {})})


def row_of(folder, **changes):
    return rows_of(survey(folder, **changes))["甲"]


@pytest.mark.parametrize("plot", [PLOT, Plot(degrees=37), Plot(87.6, 43.8, 200), Plot(-58.4, -34.6, 90)])
def test_moving_or_turning_the_site_changes_no_measure(tmp_path, plot):
    measures = row_of(tmp_path, plot=plot)["measures"]

    assert {key: measures[key] for key in MEASURES} == MEASURES


@pytest.mark.parametrize(
    ("rulings", "points"),
    [
        ({}, ["18.50", "17.00", "19.56", "16.74", "81.80"]),
        ({"partial_step": "floor"}, ["19.00", "17.00", "20.00", "17.00", "83.00"]),
        ({"partial_step": "ceil"}, ["18.00", "17.00", "19.00", "16.00", "80.00"]),
        ({"duplicate_points": "false_alarm"}, ["18.50", "17.00", "17.24", "16.74", "79.48"]),
    ],
)
def test_rulings(tmp_path, rulings, points):
    scores = row_of(tmp_path, rulings=rulings)["scores"]

    assert [scores[key] for key in ("rice", "lodging", "gaps", "weeds", "A")] == points


def test_a_missing_file_costs_its_line_and_the_finish(tmp_path):
    row = row_of(tmp_path, inputs={"flight_s": 1200, "stated_mu": {"rice": 7.3}})

    assert (row["status"], row["scores"]["coverage"], row["scores"]["B"], row["total"]) == (
        "dnf",
        "0.00",
        "0.00",
        "57.26",
    )
    assert [(each["code"], each["field"]) for each in row["warnings"]] == [("missing_layer", "orthomosaic")]


def test_a_long_flight_scores_nothing(tmp_path):
    assert set(row_of(tmp_path, inputs={"flight_s": 1200.5})["scores"].values()) == {"0.00"}


def test_a_time_shorter_than_the_flight_is_impossible(tmp_path):
    row = row_of(tmp_path, inputs={"time_s": 300}, files={"orthomosaic": "team_rice.shp"})

    assert "time_s" in [problem["field"] for problem in row["problems"]]


def test_points_count_only_in_the_cabbage_area_wherever_it_is(tmp_path):
    far = [Point(300 + n, 10) for n in range(4)]
    row = row_of(
        tmp_path,
        reference={"cabbage_area": PLOT.corners(290, 0, 340, 40)},
        truth={"gaps": far, "weeds": far},
        answer={"gaps": [*far, Point(50, 50)]},
    )

    assert (row["measures"]["gaps_f1_pct"], row["measures"]["weeds_f1_pct"]) == ("100.00", "0.00")
    assert ("nothing_inside", "weeds") in [(each["code"], each["field"]) for each in row["warnings"]]


def test_an_empty_layer_scores_nothing_and_one_off_the_site_is_a_problem(tmp_path):
    row = row_of(tmp_path, answer={"rice": [], "weeds": []})
    assert (row["scores"]["rice"], row["scores"]["weeds"]) == ("0.00", "0.00")

    row = row_of(tmp_path, answer={"rice": [box(900, 0, 910, 10)]})
    assert (row["status"], [problem["field"] for problem in row["problems"]]) == ("incomplete", ["rice"])


@pytest.mark.parametrize(
    ("truth", "words"),
    [
        ({"lodging": []}, "reference.lodging.*has nothing"),
        ({"rice": [box(110, 0, 120, 10)]}, "reference.rice.*has nothing"),
        ({"weeds": []}, "reference.weeds.*has nothing"),
        ({"gaps": [Point(1, 1), Point(102, 1)]}, r"reference.gaps.*no\. 2, 2\.00 m out"),
        ({"gaps": [box(0, 0, 1, 1)]}, "reference.gaps.*must be points"),
    ],
)
def test_an_unfit_reference_is_refused(tmp_path, truth, words):
    with pytest.raises(Problem, match=words):
        row_of(tmp_path, truth=truth)


def test_one_zip_can_serve_every_slot(tmp_path):
    names = {"field": "水稻田块", "rice": "水稻种植", "lodging": "水稻倒伏", "gaps": "甘蓝缺苗", "weeds": "甘蓝杂草"}
    survey(tmp_path, files=dict.fromkeys(names, "all.zip"))
    members = [parts_of(tmp_path / f"team_{slot}.shp", f"成果/{name}") for slot, name in names.items()]
    write_zip(tmp_path / "all.zip", {name: data for each in members for name, data in each.items()}, encoding="gbk")
    measures = rows_of(tmp_path)["甲"]["measures"]

    assert {key: measures[key] for key in MEASURES} == MEASURES


def test_the_desk_hears_what_each_file_holds(tmp_path):
    folder = open_folder(survey(tmp_path))
    jobs = [file_check_job(folder.setup, layer.file, folder.runs[0].files[layer.name]) for layer in LAYERS]
    without_site = [job | {"given": {k: v for k, v in job["given"].items() if "reference" not in k}} for job in jobs]

    for each in (jobs, without_site):
        summaries = [perform(RULEBOOK, job, folder.locate).summary.en for job in each]
        assert summaries == ["1 polygon", "2 polygons", "1 polygon", "23 points", "9 points"]


def test_the_pictures_give_the_figures(tmp_path):
    pictures = score_folder(open_folder(survey(tmp_path)), with_evidence=True).evidence["甲"]
    words = {
        (each.name, language): list(ElementTree.fromstring(each.draw(language)).itertext())
        for each in pictures
        for language in ("en", "zh")
    }

    assert {"Agreed 7.24 mu", "Missed 0.26 mu", "Surplus 0.00 mu"} <= set(words["rice", "en"])
    assert {"识别成功（TP）20", "误报（FP）1", "漏报（FN）0", "区域外 1 个点不计。"} <= set(words["gaps", "zh"])


def test_loading_the_rulebook_imports_no_geospatial_library():
    code = "import sys, tracks.rulebooks.uav_survey; print({'numpy', 'shapely', 'pyproj'} & set(sys.modules))"

    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"
