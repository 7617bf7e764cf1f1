from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scoring.exact import half_up
from scoring.findings import Problem
from tests.support.paths import Ground, dense, drive, given_files, save, track, written
from tracks.parts import tillage

GROUND = Ground()
PLAN, ROUTE = GROUND.waypoints(), GROUND.route()
ACTUAL = dense(ROUTE, 0.04)
WEAVING = drive(ROUTE, lambda distances: 0.06 * np.sin(distances / 2), count=5000)
NOISE = np.random.default_rng(1).normal(0, 0.005, (len(ACTUAL), 2)) @ [1, 1j]


def then(*corners):
    return np.concatenate([ACTUAL, dense(np.array([ACTUAL[-1], *corners]))[1:]])


def cut_at(y_m):
    """The last lane runs downward; this leaves it at `y_m` and goes home across the field."""
    return dense(np.array([*PLAN[:11], PLAN[10].real + y_m * 1j, PLAN[0].real - 3 + y_m * 1j, PLAN[0] - 3]) + 0.04)


WARNED = {
    "a good run": ({}, set()),
    "7 decimals": ({"decimals": 7}, set()),
    "6 decimals": ({"decimals": 6}, {"low_precision"}),
    "10 cm inside the field": ({"actual": then(0.9 - 9.9j, ACTUAL[0])}, set()),
    "10 cm outside the field": ({"actual": then(0.9 - 10.2j, ACTUAL[0])}, {"out_of_bounds"}),
    "ends 9.9 m from its start": ({"actual": then(ACTUAL[0] + 9.9)}, set()),
    "ends 10.1 m from its start": ({"actual": then(ACTUAL[0] + 10.1)}, {"not_returned"}),
    "92 % driven": ({"actual": cut_at(20)}, set()),
    "88 % driven": ({"actual": cut_at(30)}, {"plan_not_covered"}),
    "a pass on the edge of the work area": ({"planned": PLAN - 0.89, "actual": ACTUAL - 0.89}, set()),
    "a copy of the waypoints": ({"actual": PLAN}, {"same_as_plan", "plan_not_covered"}),
    "a thinned copy": ({"planned": ACTUAL, "actual": ACTUAL[::2]}, {"same_as_plan"}),
    "a coarse copy": ({"planned": ACTUAL, "decimals": 6}, {"same_as_plan", "low_precision"}),
    "a near-perfect run": ({"planned": ACTUAL, "actual": ACTUAL + NOISE, "decimals": 7}, set()),
    "a sparse monitor 0.45 m off": ({"monitor": dense(ROUTE, 0.49, 1)}, set()),
    "a monitor 0.54 m off": ({"monitor": dense(ROUTE, 0.58)}, set()),
    "a monitor 0.56 m off": ({"monitor": dense(ROUTE, 0.60)}, {"monitor_mismatch"}),
    "a monitor one lane off": ({"monitor": ACTUAL + 1.8}, {"monitor_mismatch"}),
    "a monitor that also logged the way there": ({"monitor": np.concatenate([[-60 - 2j], ACTUAL])}, set()),
}


@pytest.mark.parametrize("name", WARNED)
def test_a_warning_is_raised_when_due_and_not_otherwise(tmp_path, name):
    changes, expected = WARNED[name]

    assert track(tmp_path, GROUND, **{"planned": PLAN, "actual": ACTUAL} | changes)[2] == expected


def test_a_warning_names_the_file_that_it_is_about(tmp_path):
    planned = save(tmp_path / "plan.yaml", written(GROUND.degrees(PLAN)[:, ::-1]))
    actual = save(tmp_path / "actual.yaml", written(GROUND.degrees(ACTUAL), decimals=6))
    job = given_files(GROUND, planned, actual)

    tillage.TRACKING.take(job)

    assert [(each.code, each.field) for each in job.warnings] == [
        ("axes_swapped", "planned_path"),
        ("low_precision", "actual_path"),
    ]


@pytest.mark.parametrize(
    ("language", "left_out", "differ"),
    [
        (
            "en",
            ["Counts (2", "reversing, repeats (20 m)", "gaps in the log (15 m)", "not driven (15 m)"],
            "Only in the org",
        ),
        ("zh", ["计入（2", "倒车或重复驶过（20 米）", "记录中断（15 米）", "未驶过（15 米）"], "仅监测路径有（1"),
    ],
)
def test_the_pictures_say_what_was_left_out_and_where_the_logs_differ(tmp_path, language, left_out, differ):
    whole = np.concatenate([dense(ROUTE, 0.04, 0.05), dense(np.array([-2j, 20j]) + 1.2)])
    actual = np.delete(whole, slice(1200, 1499))

    evidence = track(tmp_path, GROUND, PLAN, actual, monitor=whole)[0].evidence

    drawn = {each.name: "".join(ElementTree.fromstring(each.draw(language)).itertext()) for each in evidence}
    assert [words for words in left_out if words not in drawn["paths"]] == []
    assert differ in drawn["monitor"]


def test_the_desk_is_told_what_each_file_holds(tmp_path):
    file = save(tmp_path / "path.yaml", written(GROUND.degrees(GROUND.waypoints(home=False))))
    job = given_files(GROUND, file, file)

    assert tillage.PLANNED_PATH.check(job).en == "12 points, 6 straight passes"
    assert tillage.ACTUAL_PATH.check(job).en == "12 points, 273 m long"


def test_a_path_that_stays_100_m_away_is_a_problem_with_its_distance(tmp_path):
    with pytest.raises(Problem, match="150 m") as raised:
        track(tmp_path, GROUND, PLAN, dense(np.array([200j, 240j])))

    assert raised.value.field == "actual_path"


def test_the_error_is_the_mean_of_the_printed_samples_and_follows_the_chance(tmp_path):
    first, again, other = (track(tmp_path, GROUND, PLAN, WEAVING, chance=each)[0].figures for each in (0.1, 0.1, 0.7))

    samples = first[tillage.TRACKING_SAMPLES]
    assert first[tillage.TRACKING_ERROR] == half_up(sum(samples) / Fraction(50))
    assert samples == again[tillage.TRACKING_SAMPLES] != other[tillage.TRACKING_SAMPLES]


@pytest.fixture(scope="module")
def at_home(tmp_path_factory):
    return track(tmp_path_factory.mktemp("home"), GROUND, dense(ROUTE), WEAVING)


@settings(max_examples=20)
@given(longitude=st.floats(-170, 170), latitude=st.floats(-60, 60), bearing=st.floats(0, 360))
def test_moving_or_turning_the_site_changes_no_measure(tmp_path, at_home, longitude, latitude, bearing):
    ground = Ground(longitude=longitude, latitude=latitude, bearing=bearing)

    _, error_cm, warnings = track(tmp_path, ground, dense(ROUTE), WEAVING)

    assert error_cm == pytest.approx(at_home[1], abs=0.021)
    assert warnings == at_home[2] == set()


@pytest.mark.parametrize(("language", "words"), [("en", "Sample > 2.5 cm"), ("zh", "采样点 > 2.5 厘米")])
def test_both_pictures_have_a_legend_in_the_language(at_home, language, words):
    drawn = {each.name: "".join(ElementTree.fromstring(each.draw(language)).itertext()) for each in at_home[0].evidence}

    assert list(drawn) == ["paths", "tracking_error"]
    assert all(words in text for text in drawn.values())
    assert f"{at_home[1]:.2f}" in drawn["tracking_error"]
