"""The figure score from synthetic images. The letters T and L cover 132 and 128 m² of a work area of 1,600 m²."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from shapely import box

from scoring.findings import Problem
from scoring.measuring import Given
from tests.support.images import (
    BACKGROUND,
    DARK_SOIL,
    DARK_STRAW,
    GREEN,
    LETTERS,
    PALE_SOIL,
    STRAW,
    WORK_AREA,
    Scene,
    save_photo,
)
from tracks.parts import figure
from tracks.parts.figure import AFTER_IMAGE, BEFORE_IMAGE, IMAGE_CORNERS

NOTHING = shapely.Polygon()
HARD = Scene(shadow=0.55, wheel_marks=True, gains=(0.8, 0.8, 0.85), seed=1)
COLOURS = {
    "dark under straw": (STRAW, DARK_SOIL),
    "pale under straw": (STRAW, PALE_SOIL),
    "dark under green": (GREEN, DARK_SOIL),
    "pale under green": (GREEN, PALE_SOIL),
}


def shares(given):
    """t, and the IoU of the shapes, of the boxes and of all untilled ground, in per cent."""
    return [float(share) for share in figure.MEASUREMENT.take(given).figures.values()]


def points(given):
    tilled, shapes, boxes, match = shares(given)
    return tilled * (0.3 * shapes + 0.3 * boxes + 0.4 * match) / 100


def codes(given):
    return {warning.code for warning in given.warnings}


def with_photos(folder, scene, *, before=True, orientation=1):
    values = {**scene.given(folder, before=False).values, AFTER_IMAGE: folder / "after.jpg"}
    values[IMAGE_CORNERS] = scene.photo(values[AFTER_IMAGE], BACKGROUND, orientation)
    if before:
        values[BEFORE_IMAGE] = folder / "before.png"
        scene.photo(values[BEFORE_IMAGE], None)
    return Given(values)


@pytest.mark.parametrize("before", [True, False])
@pytest.mark.parametrize("colours", COLOURS)
def test_perfect_work_under_cloud_with_wheel_marks_and_another_exposure(tmp_path, colours, before):
    cover, soil = COLOURS[colours]
    scene = replace(HARD, cover=cover, soil=soil, seed=list(COLOURS).index(colours))

    assert points(scene.given(tmp_path, before=before)) > 94


@pytest.mark.parametrize(
    ("scene", "before"),
    [
        (HARD, True),
        (HARD, False),
        (replace(HARD, cover=GREEN, gains=(1.3, 1.2, 1)), False),
        (replace(HARD, cover=GREEN, soil=PALE_SOIL, penumbra_m=0.4, seed=3), True),
    ],
)
def test_an_untouched_field_earns_nothing(tmp_path, scene, before):
    given = scene.given(tmp_path, NOTHING, before=before)

    assert (shares(given)[0], codes(given)) == (0, {"figure_doubtful"})


@pytest.mark.parametrize(("scene", "before"), [(HARD, False), (replace(HARD, soil=DARK_STRAW, seed=5), True)])
def test_a_wide_shadow_is_not_added_to_two_passes(tmp_path, scene, before):
    tilled = shares(scene.given(tmp_path, box(0, 0, 40, 3.6), before=before))[0]

    assert tilled == pytest.approx(100 * 144 / 1340, abs=0.5)


def test_a_field_tilled_all_over_has_no_characters(tmp_path):
    assert shares(HARD.given(tmp_path, WORK_AREA, before=False)) == pytest.approx([100, 0, 0, 0], abs=0.2)


def test_soil_that_looks_like_a_hard_shadow_is_told_by_the_image_before_or_flagged(tmp_path):
    scene = replace(HARD, soil=DARK_STRAW, penumbra_m=0.4, seed=5)
    given = scene.given(tmp_path, before=False)

    assert points(given) > 93 or codes(given) == {"figure_doubtful"}
    assert points(scene.given(tmp_path)) > 94


@pytest.mark.parametrize("place", [{}, {"angle": 0}, {"angle": 141, "epsg": 32721, "origin": (371_000.0, 6_170_000.0)}])
def test_a_lost_stroke_scores_the_same_wherever_the_site_is(tmp_path, place):
    given = Scene(**place).given(tmp_path, BACKGROUND | box(28, 8, 36, 12))

    # The L keeps its stem: a third of its box, and 96 of its 128 m². Stretched, the stem fills the L's 288 m² box.
    expected = [100, 50 * (1 + 128 / 288), 50 * (1 + 1 / 3), 100 * 228 / 260]
    assert shares(given) == pytest.approx(expected, abs=2)
    assert codes(given) == set()


@pytest.mark.parametrize(
    ("colours", "before", "orientation"), [("dark under green", True, 6), ("pale under straw", False, 1)]
)
def test_an_oblique_photo_by_its_corners(tmp_path, colours, before, orientation):
    cover, soil = COLOURS[colours]
    given = with_photos(tmp_path, replace(HARD, cover=cover, soil=soil), before=before, orientation=orientation)

    assert points(given) > 94
    assert "corners_doubtful" not in codes(given)


def test_corners_that_start_at_the_wrong_one_are_flagged(tmp_path):
    given = with_photos(tmp_path, Scene(), before=False)
    given.values[IMAGE_CORNERS] = np.roll(given[IMAGE_CORNERS], 1, axis=0).tolist()

    assert points(given) < 60
    assert "corners_doubtful" in codes(given)


def test_corners_that_cannot_be_right_are_refused(tmp_path):
    values = with_photos(tmp_path, Scene(), before=False).values
    corners = values.pop(IMAGE_CORNERS)
    for changed, field, words in [
        ({}, "image_corners", "no georeference"),
        ({IMAGE_CORNERS: corners[:3]}, "image_corners", "has 3 corners"),
        ({IMAGE_CORNERS: corners[::-1]}, "image_corners", "do not outline"),
        ({IMAGE_CORNERS: [corners[n] for n in (0, 2, 1, 3)]}, "image_corners", "do not outline"),
        ({IMAGE_CORNERS: np.multiply(corners, 2).tolist()}, "after_image", "does not show"),
        (
            {IMAGE_CORNERS: corners, BEFORE_IMAGE: save_photo(tmp_path / "b.jpg", np.zeros((9, 9), np.uint8), 1)},
            "before_image",
            "not the shape",
        ),
    ]:
        with pytest.raises(Problem, match=words) as raised:
            shares(Given(values | changed))
        assert raised.value.field == field


def test_an_image_cut_to_the_work_area_needs_the_one_before_or_a_figure_that_stands_out(tmp_path):
    scene = Scene(cover=GREEN, margin_m=0.2)
    assert points(scene.given(tmp_path)) > 94
    given = scene.given(tmp_path, before=False)
    assert (points(given) > 94, codes(given)) == (True, {"figure_doubtful"})
    with pytest.raises(Problem, match="no ground around"):
        shares(scene.given(tmp_path, WORK_AREA, before=False))


def test_a_figure_outside_the_work_area_is_the_referees_problem(tmp_path):
    given = Scene().given(tmp_path, before=False)
    Scene().layer(given[figure.FIGURE], [*LETTERS, box(38, 0, 45, 5)])

    with pytest.raises(Problem, match="not lie inside") as raised:
        figure.check_reference(given)
    assert raised.value.field == "reference.figure"


def test_the_pictures_give_the_areas(tmp_path):
    pictures = figure.MEASUREMENT.take(Scene().given(tmp_path, BACKGROUND | box(28, 8, 36, 12))).evidence
    words = [" ".join(ElementTree.fromstring(each.draw("zh")).itertext()) for each in pictures]
    tilled_away = int(words[2].partition("字符被误耕")[2].split()[0])

    assert ["作业区域" in each for each in words] == [True] * 3
    assert tilled_away == pytest.approx(32, abs=2)
