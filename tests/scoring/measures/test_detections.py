from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from shapely import box

from scoring.findings import Problem
from scoring.measures.detections import by_circle, inside, one_to_one


def counts(found):
    return len(found.hits), len(found.false_alarms), len(found.misses)


def on_a_line(*xs):
    return np.array([(x, 0) for x in xs], dtype=float).reshape(-1, 2)


@pytest.mark.parametrize(
    ("reported", "true", "ignoring", "matching"),
    [
        ((0, 0.1, 9), (0, 5), (1, 1, 1), (1, 2, 1)),
        ((0.1,), (0, 0.2), (2, 0, 0), (1, 0, 1)),
        ((0.09, -0.14), (0, 0.2), (2, 0, 0), (2, 0, 0)),  # Nearest first would pair only one.
        ((4_000_000.15, 5.151), (4_000_000, 5), (1, 1, 1), (1, 1, 1)),
        ((), (0, 5), (0, 0, 2), (0, 0, 2)),
    ],
)
def test_both_rulings(reported, true, ignoring, matching):
    assert counts(by_circle(on_a_line(*reported), on_a_line(*true), 0.15)) == ignoring
    assert counts(one_to_one(on_a_line(*reported), on_a_line(*true), 0.15)) == matching


def test_f1_is_exact():
    assert by_circle(on_a_line(0, 7), on_a_line(0), 0.15).f1_pct == Fraction(200, 3)


@pytest.mark.parametrize("seed", range(20))
def test_counts_agree_with_trying_every_pairing(seed):
    reported, true = np.split(np.random.default_rng(seed).uniform(0, 1, (11, 2)), [6])
    near = np.linalg.norm(true[:, None] - reported, axis=2) <= 0.3
    best = max(near[range(5), order].sum() for order in permutations(range(6), 5))
    held = near.any(axis=1).sum()

    assert counts(one_to_one(reported, true, 0.3)) == (best, 6 - best, 5 - best)
    assert counts(by_circle(reported, true, 0.3)) == (held, 6 - near.any(axis=0).sum(), 5 - held)


def test_a_crowd_too_large_to_match_is_refused():
    with pytest.raises(Problem, match="Too many points"):
        one_to_one(np.zeros((4000, 2)), np.zeros((4000, 2)), 0.15)


def test_the_edge_is_inside():
    assert inside(on_a_line(-0.01, -0.0001, 5), box(0, 0, 10, 10)).tolist() == [False, True, True]
