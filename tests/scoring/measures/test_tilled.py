"""The classifier on rough synthetic fields, against the score of what was truly tilled."""

import numpy as np
import pytest
import shapely
from threadpoolctl import threadpool_limits

from scoring.measures._align import align, grain
from scoring.measures.figure import compare
from scoring.measures.grid import Grid
from scoring.measures.rectify import View
from scoring.measures.tilled import TILLED, Doubt, classify
from scoring.measures.unshade import unshade
from tests.support.fields import Field, judged

pytestmark = pytest.mark.once

FIELDS = {
    "soil that dries in bands": Field(drying="bands"),
    "soil that dries gradually, under cloud": Field("grass", "grey", drying="gradual", cloud=0.6, seed=1),
    "tilled headlands": Field("hay", "dark", "山大", around="headland", seed=2),
    "bare surroundings": Field("grass", "red", around="bare", pixel_m=0.15, seed=3),
    "mirrored": Field(drawn="mirrored", seed=4),
    "moved": Field("straw", "dark", drawn="moved", seed=5),
    "half done": Field("hay", "red", drawn="half done", seed=6),
    "strips missed": Field("grass", drawn="strips missed", seed=7),
    "characters tilled in place of the background": Field("grass", drawn="inverted", seed=8),
    "no figure": Field(drawn="none", drying="bands", seed=9),
}


@pytest.mark.parametrize(
    ("name", "before"), [*((name, False) for name in FIELDS), *((name, True) for name in [*FIELDS][::4])]
)
def test_the_score_is_within_three_points_and_not_warned(name, before):
    assert judged(FIELDS[name].make(), before) == (pytest.approx(0, abs=3), False)


def test_the_target_is_not_seen_in_an_untouched_field():
    grid, target, after, _, _ = Field("hay", drawn="untouched", cloud=0.6).make()
    found = classify(grid, after, None, figure=target > 0)

    assert compare(grid, target, found.tilled).points < 3
    assert found.doubts == (Doubt.NOTHING_TILLED,)


@pytest.mark.parametrize("soil", [None, (90, 70, 50), (0, 0, 0)])
def test_flat_colours_with_no_texture_at_all(soil):
    grid = Grid.over(shapely.box(0, 0, 12, 10))
    blank = np.full((*grid.shape, 3), (190, 170, 110), np.float32)
    after = np.where(grid.inside[..., None], np.float32(soil), blank) if soil else blank
    seen = np.ones(grid.shape, bool)

    assert classify(grid, View(after, seen), View(blank, seen)).tilled[grid.inside].mean() == pytest.approx(
        bool(soil) * 1, abs=0.01
    )


def test_borders_too_soft_to_place_are_warned():
    assert judged(Field("grass", spill_m=2).make(), with_before=False)[1]


def test_the_ground_under_a_tractor_is_unsure_and_follows_its_neighbours():
    grid, target, after, _, tilled = Field("grass", tractor=True).make()
    tractor = after.colour[..., 0] > 2.5 * after.colour[..., 1]
    found = classify(grid, after, None, figure=target > 0)

    assert tractor.sum() > 500
    assert (found.tilled & found.unsure)[tractor].mean() > 0.99
    assert compare(grid, target, found.tilled).points == pytest.approx(compare(grid, target, tilled).points, abs=2)


def test_one_sample_turns_a_patch_that_the_machine_left():
    grid, _, after, _, tilled = Field("grass").make()
    samples = np.zeros(grid.shape, np.uint8)
    samples[160:180, 150:200] = TILLED

    assert not tilled[samples > 0].all()
    assert classify(grid, after, None, samples).tilled[samples > 0].all()


@pytest.mark.parametrize("flight", [(0, 0, 0), (-7, 6, 1), (2, 1, -4)])
def test_a_second_flight_is_laid_over_the_first(flight):
    grid, _, after, before, _ = Field(flight=flight).make()
    aligned = align(after, before)
    untouched = aligned.seen & ~grid.inside

    assert np.corrcoef(grain(after)[untouched], grain(aligned)[untouched])[0, 1] > 0.7


def test_an_image_of_another_field_is_not_aligned():
    assert align(Field().make()[2], Field(seed=1).make()[3]) is None


def test_the_result_does_not_depend_on_the_number_of_threads():
    grid, target, after, before, _ = Field("hay", drying="bands").make()
    masks = []
    for threads in (1, 3):
        with threadpool_limits(threads):
            found = classify(grid, after, before, figure=target > 0)
        masks.append([found.tilled, *found.rivals])

    assert np.array_equal(*masks)


def test_unshade_keeps_a_step_and_drops_a_slope():
    columns = np.tile(np.arange(40.0), (30, 1))[..., None]
    flat = unshade(0.01 * columns + 0.5 * (columns >= 20), np.ones((30, 40), bool))

    assert flat[15, [0, 19, 20, 39], 0] == pytest.approx([-0.25, -0.25, 0.25, 0.25], abs=0.01)
