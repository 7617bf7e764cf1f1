from fractions import Fraction

import pytest

from scoring.fields import TIME
from scoring.pool import TIED_PLACES, Pool
from scoring.run import Run, Status
from scoring.steps import PARTIAL_STEP, steps
from scoring.working import num


def pool_of(*times, ruling="dense"):
    """The finishers, and last a dnf whose time is the shortest."""
    runs = [Run({TIME: Fraction(time), TIED_PLACES: ruling}, "finisher") for time in times]
    return Pool([*runs, Run({TIME: Fraction(1), TIED_PLACES: ruling}, "dnf", status=Status.DNF)])


@pytest.mark.parametrize(("times", "points"), [((10, 20, 50), [100, 87.5, 50, 0]), ((10, 10), [100, 100, 0])])
def test_span_compares_finishers_only(times, points):
    pool = pool_of(*times)

    assert [pool.span(run, points=50, base=50).value for run in pool.ranked] == points


@pytest.mark.parametrize(
    ("times", "ruling", "points"),
    [
        ((10, 20, 30, 30), "dense", [30, 15, 0, 0, 0]),
        ((10, 20, 30, 30), "shared", [30, 20, 10, 10, 0]),
        ((10, 10), "dense", [30, 30, 0]),
        ((10,), "shared", [30, 0]),
    ],
)
def test_place_under_each_ruling(times, ruling, points):
    pool = pool_of(*times, ruling=ruling)

    assert [pool.place(run, points=30).value for run in pool.ranked] == points


@pytest.mark.parametrize(("ruling", "part"), [("proportional", "1.4"), ("floor", "1"), ("ceil", "2")])
def test_steps_under_each_ruling(ruling, part):
    run = Run({PARTIAL_STEP: ruling}, "team")

    assert [steps(run, num(excess)).value for excess in ("-0.5", "0", "1.4", "3")] == [0, 0, Fraction(part), 3]
