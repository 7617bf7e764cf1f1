"""Layers with more than one class, what the desk is shown of them, and results that look like a misunderstanding."""

import re

import numpy as np
import pytest
import shapely
from shapely import Point, box
from shapely.affinity import translate

from scoring.findings import Problem
from scoring.measuring import Given
from tests.support.layers import PLOT, parts_of, write_layer, write_zip
from tracks.parts.layers import DUPLICATE_POINTS, TARGET_AREA, TOLERANCE
from tracks.rulebooks.uav_survey import FIELD, GAPS, LAYERS, LODGING, RICE, WEEDS

AREA, PADDY = box(0, 0, 100, 80), box(10, 10, 70, 60)
LODGED = shapely.union(Point(25, 25).buffer(6), box(45, 35, 60, 50))
SPOTS = np.random.default_rng(0).uniform(5, 75, (2, 40, 2))
TRUTH = {
    FIELD: [box(5, 5, 85, 70)],
    RICE: [PADDY],
    LODGING: [LODGED],
    GAPS: shapely.points(SPOTS[0]),
    WEEDS: shapely.points(SPOTS[1]),
}
THREE = [AREA - PADDY, PADDY - LODGED, LODGED]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    files = {layer.truth: write_layer(folder / f"{layer.name}.shp", TRUTH[layer]) for layer in LAYERS}
    return {TARGET_AREA: PLOT.corners(), TOLERANCE: 0.15, DUPLICATE_POINTS: "false_alarm", **files}


@pytest.fixture
def measure(reference, tmp_path):
    def measure(layer, shapes, columns=None, name="a.shp", **read_as):
        path = write_layer(tmp_path / name, shapes, columns=columns)
        declared = {each: reference[each] for each in layer.measurement.also if each in reference}
        given = Given({**declared, layer.file: path}, settled={layer.name: read_as})
        pct = layer.measurement.take(given).figures[layer.measurement.yields[0]]
        for warning in given.warnings:
            assert warning.field == layer.name
            assert not (warning.code.startswith("looks") and re.search(r"\d", warning.message.en + warning.message.zh))
        return float(pct), [warning.code for warning in given.warnings]

    return measure


def checked(layer, path, site=True, /, **read_as):
    given = Given({layer.file: path} | ({TARGET_AREA: PLOT.corners()} if site else {}), settled={layer.name: read_as})
    try:
        said = layer.file.check(given)
    except Problem as problem:
        said = problem.message
    return said.en, given.readings[-1], {choice.key: choice for choice in given.readings[-1].choices}


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.geojson"])
@pytest.mark.parametrize(
    "columns",
    [
        {"Id": [1, 2], "gridcode": [0, 1]},
        {"DN": [0, 255]},
        {"class": ["0", "1"]},
        {"VALUE": [0.0, 1.0]},
        {"类别": ["背景", "水稻"]},
        {"类别": ["非水稻", "水稻"]},
        {"gridcode": [1, 2], "Class_name": ["Other", "Rice"]},
        {"label": ["non_rice", "rice"]},
        {"name": ["background", "target"]},
    ],
)
def test_a_plain_background_is_left_out_with_a_warning(measure, name, columns):
    assert measure(RICE, [AREA - PADDY, PADDY], columns, name) == (100, ["background_left_out"])


@pytest.mark.parametrize("names", [["road", "rice", "lodged rice"], ["背景", "水稻未倒伏", "水稻倒伏"]])
@pytest.mark.parametrize("layer", [RICE, LODGING])
def test_one_classified_layer_serves_rice_and_lodging(measure, layer, names):
    assert measure(layer, THREE, {"class": names}) == (100, ["background_left_out"])


def test_points_of_another_kind_are_left_out(measure):
    columns = {"type": ["gap"] * 40 + ["weed"] * 40}

    assert measure(WEEDS, [*TRUTH[GAPS], *TRUTH[WEEDS]], columns) == (100, ["background_left_out"])


@pytest.mark.parametrize(
    ("layer", "shapes", "columns", "codes"),
    [
        (RICE, THREE[1:], {"id": [0, 1]}, []),
        (RICE, THREE[1:], {"gridcode": [0, 0]}, []),
        (RICE, THREE[1:], {"name": ["north", "south"]}, []),
        (RICE, THREE[1:], {"gridcode": [1, 2]}, ["several_classes"]),
        (RICE, THREE[1:], {"类别": ["水稻", "粳稻"]}, ["several_classes"]),
        (LODGING, LODGED.geoms, {"class": [0, 1]}, []),
        (WEEDS, TRUTH[WEEDS], {"class": [0, 1] * 20}, ["several_classes"]),
        (WEEDS, TRUTH[WEEDS], {"type": ["grass", "other"] * 20}, []),
    ],
)
def test_classes_that_are_not_plainly_background_all_count(measure, layer, shapes, columns, codes):
    assert measure(layer, list(shapes), columns) == (100, codes)


@pytest.mark.parametrize(
    ("layer", "read_as"),
    [
        (LODGING, {"attribute": "K", "class": 3}),
        (LODGING, {"attribute": 2, "class": "3.0"}),
        (RICE, {"attribute": "k", "class": "2，3"}),
        (RICE, {"attribute": "k", "class": "not 1"}),
        (LODGING, {"class": 2}),
    ],
)
def test_read_as_settles_the_class(measure, layer, read_as):
    assert measure(layer, THREE, {"gridcode": [0, 1, 2], "k": [1, 2, 3]}, **read_as) == (100, [])


def test_read_as_can_keep_what_would_be_left_out(measure):
    assert measure(RICE, THREE[1:], {"gridcode": [0, 1]}, **{"class": "all"}) == (100, [])


@pytest.mark.parametrize(
    ("read_as", "words", "key"),
    [
        ({"attribute": "x"}, "no attribute “x”. Choose one of: k.", "attribute"),
        ({"class": 1}, "not clear which attribute", "attribute"),
        ({"attribute": "k"}, "Choose the class that counts: 1, 2, 3.", "class"),
        ({"attribute": "k", "class": "2,7"}, "No feature of a.shp has “2,7”", "class"),
        ({"layer": "b"}, "no layer “b”", "layer"),
    ],
)
def test_a_read_as_that_does_not_fit_is_refused_and_left_open(tmp_path, read_as, words, key):
    said, _, choices = checked(RICE, write_layer(tmp_path / "a.shp", THREE, columns={"k": [1, 2, 3]}), **read_as)

    assert words in said
    assert [each.key for each in choices.values() if each.open] == [key]


@pytest.mark.parametrize("site", [True, False])
def test_the_desk_sees_how_a_layer_was_read_and_can_take_every_option(tmp_path, site):
    path = write_layer(tmp_path / "a.shp", THREE, columns={"名称": "甲乙丙", "gridcode": [0, 1, 2]}, encoding="GBK")
    path.with_suffix(".cpg").unlink()
    said, reading, choices = checked(RICE, path, site)

    assert (said, reading.headings, reading.rows[2]) == ("2 polygons", ["名称", "gridcode"], ["丙", "2"])
    assert [value.en for _, value in reading.facts] == ["Shapefile", "WGS 84", "3", "2"]
    assert np.vstack(reading.sketch.lines).max(axis=0) == pytest.approx([60, 50], abs=1)
    assert (choices["attribute"].taken, choices["class"].taken) == ("gridcode", "not 0")
    counts = {
        each.value: checked(RICE, path, site, attribute="gridcode", **{"class": each.value})[0][0]
        for each in choices["class"].options
    }
    assert counts == {"all": "3", 0: "1", 1: "1", 2: "1", "not 0": "2", "not 1": "2", "not 2": "2"}


@pytest.mark.parametrize("zipped", [True, False])
def test_read_as_settles_the_layer(tmp_path, zipped):
    for name, shapes in (("first", THREE), ("second", [PADDY])):
        path = write_layer(tmp_path / (f"{name}.shp" if zipped else "a.gpkg"), shapes, layer=name)
    if zipped:
        path = write_zip(tmp_path / "a.zip", parts_of(tmp_path / "first.shp", "x/first") | parts_of(path, "x/second"))
    said, _, choices = checked(RICE, path)

    assert "several layers" in said
    assert choices["layer"].open
    for wanted in (choices["layer"].options[1].value, "Second", 2):
        said, _, settled = checked(RICE, path, layer=wanted)
        assert (said, settled["layer"].taken) == ("1 polygon", choices["layer"].options[1].value)


def test_a_layer_whose_name_is_a_number_goes_by_its_name(tmp_path):
    write_layer(tmp_path / "a.gpkg", THREE, layer="02")
    path = write_layer(tmp_path / "a.gpkg", [PADDY], layer="03")

    assert [each.value for each in checked(RICE, path)[2]["layer"].options] == [2, 3]
    assert checked(RICE, path, layer=2)[0] == "3 polygons"


@pytest.mark.parametrize(
    ("layer", "shapes", "code"),
    [
        (RICE, [AREA - PADDY], "looks_inverted"),
        (LODGING, [PADDY - LODGED.buffer(0.2)], "looks_inverted"),
        (RICE, THREE, "looks_unfiltered"),
        (LODGING, THREE[1:], "looks_unfiltered"),
        (RICE, [LODGED], "looks_swapped"),
        (RICE, [TRUTH[FIELD][0].buffer(0.3)], "looks_swapped"),
        (LODGING, [translate(LODGED, 0.4, -0.3)], "looks_shifted"),
        (LODGING, [translate(LODGED, -12, 18), box(90, 5, 94, 9)], "looks_shifted"),
        (FIELD, [translate(TRUTH[FIELD][0], -9, 3)], "looks_shifted"),
        (WEEDS, TRUTH[GAPS], "looks_swapped"),
        (WEEDS, shapely.points(SPOTS[1, :35] + (0.3, -0.2)), "looks_shifted"),
        (WEEDS, shapely.points(SPOTS[1] + (22, 4)), "looks_shifted"),
        (WEEDS, [*TRUTH[WEEDS], *TRUTH[WEEDS]], "looks_repeated"),
        (GAPS, shapely.points(np.indices((30, 30)).reshape(2, -1).T + 5.0), "looks_unfiltered"),
    ],
)
def test_a_misunderstanding_is_warned_of(measure, layer, shapes, code):
    assert measure(layer, shapes)[1] == [code]


@pytest.mark.parametrize(
    ("layer", "shapes"),
    [
        (RICE, [PADDY.buffer(-4)]),
        (RICE, [PADDY.buffer(2)]),
        (RICE, [box(10, 10, 55, 60)]),
        (LODGING, [LODGED.geoms[0]]),
        (LODGING, [LODGED, box(70, 5, 95, 30)]),
        (LODGING, [box(70, 5, 85, 30)]),
        (WEEDS, TRUTH[WEEDS][:15]),
        (WEEDS, shapely.points(SPOTS[1] + np.random.default_rng(1).normal(0, 0.15, (40, 2)))),
        (WEEDS, shapely.points(np.random.default_rng(1).uniform(5, 75, (90, 2)))),
    ],
)
def test_a_merely_poor_result_is_not(measure, layer, shapes):
    pct, codes = measure(layer, shapes)

    assert (pct < 90, codes) == (True, [])
