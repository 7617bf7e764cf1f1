import numpy as np
import pytest
import shapely
from rasterio.features import rasterize
from shapely import box

from scoring.findings import Problem
from scoring.measures.figure import characters, compare
from scoring.measures.grid import Grid

GRID = Grid.over(shapely.Polygon([(0, 0), (40, 0), (40, 30), (0, 30)]))
BARS = [box(5, 5, 9, 25), box(25, 5, 29, 25)]
BACKGROUND_M2 = 1200 - 160


def judged(*untilled):
    left = rasterize(untilled, GRID.shape, transform=GRID.transform) > 0
    found = compare(GRID, characters(GRID, BARS, ["", ""]), GRID.inside & ~left)
    return [found.tilled, found.match, *found.boxes, *found.shapes]


@pytest.mark.parametrize(
    ("untilled", "expected"),
    [
        (BARS, [1, 1, 1, 1, 1, 1]),
        ([BARS[0]], [1, 1 / 2, 1, 0, 1, 0]),
        ([BARS[0], box(26, 5, 30, 25)], [1 - 20 / BACKGROUND_M2, 140 / 180, 1, 3 / 5, 1, 1]),
        ([BARS[0], box(25, 5, 29, 15)], [1, 3 / 4, 1, 1 / 2, 1, 1]),
        ([*BARS, box(9, 10, 13, 10.9)], [1 - 3.6 / BACKGROUND_M2, 160 / 163.6, 1, 1, 1, 1]),
        ([*BARS, box(9, 10, 13, 11)], [1 - 4 / BACKGROUND_M2, 160 / 164, 1 / 2, 1, 84 / 160, 1]),
        ([*BARS, box(14.1, 5, 18.1, 10)], [1 - 20 / BACKGROUND_M2, 160 / 180, 1, 1, 1, 1]),
    ],
    ids=["exact", "one lost", "shifted", "half as tall", "0.9 m strip", "1 m strip", "patch over 5 m away"],
)
def test_shares(untilled, expected):
    assert judged(*untilled) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("names", "areas_m2"),
    [(["", "", ""], [4, 8]), (["a", "b", "a"], [4, 8]), (["a", "a", "a"], [12]), (["a", "b", "c"], [4, 4, 4])],
)
def test_features_are_grouped_by_name_or_else_by_touching(names, areas_m2):
    labels = characters(GRID, [box(1, 1, 3, 3), box(3, 3, 5, 5), box(10, 1, 12, 3)], names)

    assert sorted(np.bincount(labels.ravel())[1:] / 100) == areas_m2


def test_grid_cells_are_the_same_character_as_its_outline():
    x, y = np.meshgrid(np.arange(50, 90) / 10, np.arange(50, 250) / 10)
    cells = list(shapely.box(x, y, x + 0.1, y + 0.1).ravel())

    assert (characters(GRID, cells, [""] * len(cells)) == characters(GRID, BARS[:1], [""])).all()


def test_a_figure_with_no_background_is_refused():
    with pytest.raises(Problem, match="ground to till"):
        characters(GRID, [GRID.area], [""])


def test_a_work_area_too_large_for_the_grid_is_refused():
    with pytest.raises(Problem, match="over 280 m"):
        Grid.over(box(0, 0, 281, 10))
