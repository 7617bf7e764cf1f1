import numpy as np
import pytest
from shapely import box

from scoring.measures.overlap import ground, overlap

AREA = box(0, 0, 100, 80)


def measured(stated, true):
    return overlap(*(ground(np.array(shapes, dtype=object), AREA) for shapes in (stated, true)))


def test_overlaps_count_once_and_ground_outside_not_at_all():
    found = measured([box(-20, 0, 30, 10), box(20, 0, 40, 10), box(100, 0, 120, 10)], [box(10, 0, 60, 10)])

    assert (found.agreed.area, found.surplus_m2, found.missed_m2) == (300, 100, 200)
    assert found.iou_pct == pytest.approx(50)


@pytest.mark.parametrize("stated", [[], [box(10, 0, 20, 10)], [box(200, 0, 210, 10)]])
def test_no_shared_ground_is_zero(stated):
    found = measured(stated, [box(0, 0, 10, 10)])

    assert (found.iou_pct, found.missed_m2) == (0, 100)
