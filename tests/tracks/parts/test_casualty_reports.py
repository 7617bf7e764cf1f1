from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

from scoring.measuring import Given
from tracks.parts import casualty_reports as part

SITE, METRE = np.array([87.6, 43.8]), np.array([1 / 80_400, 1 / 111_100])
TARGETS = SITE + np.random.default_rng(1).uniform(0, 900, (9, 2)) * METRE
FOUND = TARGETS[:4] + np.random.default_rng(2).normal(0, 1.5, (4, 2)) * METRE


def positions(degrees):
    return [tuple(Fraction(f"{each:.7f}") for each in row) for row in degrees]


@pytest.mark.parametrize(
    ("reports", "codes", "cause"),
    [
        (FOUND, [], None),
        (FOUND + np.array([[20, 5], [-30, 12], [4, -40], [1, 1]]) * METRE, [], None),
        (FOUND[:, ::-1], ["far_reports"], "look swapped"),
        ([*FOUND[:3], FOUND[3, ::-1]], ["far_reports"], "look swapped"),
        ([*FOUND[:3], FOUND[3] + 1], ["far_reports"], "not on the site"),
        (FOUND + (230, 135) * METRE, ["far_reports"], "GCJ-02"),
        (FOUND + (25, 0) * METRE, ["far_reports"], "Moved together by 2"),
        (FOUND.round(3), ["coarse_reports"], None),
    ],
)
def test_misplaced_reports_are_warned_of_and_only_the_evidence_says_why(reports, codes, cause):
    targets = positions(TARGETS)
    given = Given({part.REPORTS: positions(reports), part.CASUALTIES: targets[:4], part.DECOYS: targets[4:]})

    picture = part.MEASUREMENTS[0].take(given).evidence[0].draw("en")

    assert [(each.code, each.message) for each in given.warnings] == [(code, part.WARNINGS[code]) for code in codes]
    assert not cause or cause in " ".join(ElementTree.fromstring(picture).itertext())
