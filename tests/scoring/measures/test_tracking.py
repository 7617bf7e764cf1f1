from functools import cache

import numpy as np
import pytest
import shapely

from scoring.findings import Problem
from scoring.measures.passes import find_passes
from scoring.measures.polyline import Polyline, to_rows
from scoring.measures.tracking import measure_tracking
from tests.support.paths import Ground, dense, drive

SMALL, FULL = Ground(), Ground(passes=55, length_m=130)
EVERYWHERE = shapely.box(-50, -50, 200, 200)
TRUE_ERRORS = {
    "steady": (lambda distances: 0.04, 4.0),
    "weaving": (lambda distances: 0.08 * np.sin(distances / 3.1), 8 * 2 / np.pi),
    "two thirds of a lane": (lambda distances: -1.2, 120.0),
}


def tracked(planned, actual, work_area=EVERYWHERE, chance=0.5):
    return measure_tracking(find_passes(to_rows(planned)), to_rows(actual), work_area, 50, chance)


def errors_cm(tracking):
    return np.abs(tracking.samples[:, 1]) * 100


def recorded(local, decimals):
    return FULL.site.metres(FULL.degrees(local).round(decimals))


@cache
def full_plan(kind, decimals):
    local = dense(FULL.route(), step_m=0.1) if kind == "dense" else FULL.waypoints()
    return find_passes(recorded(local, decimals), grid_m=111_320 / 10**decimals)


@cache
def full_run(name, decimals):
    return recorded(drive(FULL.route(), TRUE_ERRORS[name][0]), decimals)


@pytest.mark.parametrize("decimals", [6, 7, 8, 9])
@pytest.mark.parametrize("kind", ["dense", "waypoints"])
@pytest.mark.parametrize("name", TRUE_ERRORS)
def test_a_full_size_run_gives_its_true_error(name, kind, decimals):
    plan, true_cm = full_plan(kind, decimals), TRUE_ERRORS[name][1]

    tracking = measure_tracking(plan, full_run(name, decimals), FULL.site.outline(FULL.corners()), 50, 0.3)

    assert sum(leg.length > 130 for leg in plan.passes) == 55 + 1, "the lanes and the way home"
    # Six decimals scatter each point by 3 cm; at any precision, 50 samples leave a third of a centimetre to chance.
    assert errors_cm(tracking).mean() == pytest.approx(true_cm, abs=1.3 if decimals == 6 else 0.35)
    assert np.abs(tracking.profile[:, 1]).mean() * 100 == pytest.approx(true_cm, abs=0.7 if decimals == 6 else 0.05)
    assert tracking.covered > 0.99


@pytest.mark.parametrize("step_m", [0.05, 1, 3])
@pytest.mark.parametrize("planned", [SMALL.waypoints(), dense(SMALL.route())], ids=["waypoints", "dense"])
def test_turns_do_not_count_at_any_rate_of_logging(planned, step_m):
    tracking = tracked(planned, dense(SMALL.route(), 0.04, step_m))

    assert errors_cm(tracking).mean() == pytest.approx(4, abs=0.2 if step_m < 3 else 1)


def test_errors_are_positive_to_the_left_and_evenly_spaced():
    tracking = tracked(np.array([0, 100j]), dense(np.array([0, 100j]), 0.03), chance=0.25)

    assert tracking.samples[:, 1] == pytest.approx(np.full(50, 0.03))
    assert tracking.sample_points[:, 1] == pytest.approx(np.arange(0.5, 100, 2), abs=0.2)


def test_stratified_samples_lie_one_in_each_fiftieth_and_follow_the_chance_alone():
    def places(chance):
        plan, actual = find_passes(to_rows(np.array([0, 100j]))), to_rows(dense(np.array([0, 100j]), 0.03))
        return measure_tracking(plan, actual, EVERYWHERE, 50, chance, stratified=True).sample_points[:, 1]

    parts, within = np.divmod(places(0.25), 2)

    assert parts.tolist() == list(range(50))
    assert np.std(within) == pytest.approx(2 / 12**0.5, rel=0.25)
    assert places(0.25).tolist() == places(0.25).tolist() != places(0.26).tolist()


def test_standing_still_and_creeping_add_no_weight():
    slow, fast = dense(np.array([0, 50j]), 0.10, 0.01), dense(np.array([50j, 100j]), 0.02, 0.5)
    standing = slow[2000] + np.random.default_rng(1).normal(0, 0.01, (20_000, 2)) @ [1, 1j]

    tracking = tracked(np.array([0, 100j]), np.concatenate([slow[:2000], standing, slow[2000:], fast]))

    assert errors_cm(tracking).mean() == pytest.approx(6, abs=0.2)


@pytest.mark.parametrize(("drift_m", "error_cm"), [(1.59, 159), (1.61, 19)])
def test_drifting_toward_the_next_lane_is_not_accuracy_until_within_20_cm_of_it(drift_m, error_cm):
    tracking = tracked(SMALL.waypoints(), dense(np.array([0.9, 0.9 + 40j]), -drift_m))

    assert errors_cm(tracking) == pytest.approx(np.full(50, error_cm))


def test_only_the_work_area_counts():
    actual = np.concatenate([dense(np.array([0, 40j]), 0.03), dense(np.array([45j, 100j]), 0.5)])

    assert errors_cm(tracked(np.array([0, 100j]), actual, shapely.box(-5, 0, 5, 39))) == pytest.approx(np.full(50, 3))


@pytest.mark.parametrize(("degrees", "counts"), [(14, True), (16, False), (90, False), (164, False)])
def test_a_stretch_must_be_within_15_degrees_of_its_pass(degrees, counts):
    actual = dense(50j + np.array([-5j, 5j]) * np.exp(1j * np.radians(degrees)))

    if counts:
        assert errors_cm(tracked(np.array([0, 100j]), actual)).mean() == pytest.approx(
            250 * np.sin(np.radians(14)), 0.02
        )
    else:
        with pytest.raises(Problem, match="No stretch"):
            tracked(np.array([0, 100j]), actual)


def test_driving_over_5_m_from_every_pass_counts_only_if_there_is_nothing_else():
    planned, far = np.array([0, 100j]), dense(np.array([0, 100j]), 6)

    assert errors_cm(tracked(planned, np.concatenate([dense(planned, 0.03), far]))).mean() == pytest.approx(3)
    assert errors_cm(tracked(planned, far)).mean() == pytest.approx(600)


def test_a_stretch_under_2_m_does_not_count():
    actual = dense(np.array([0, 60j, 8 + 60j, 8 + 30j, 1 + 30j, 1 + 31.5j, -8 + 31.5j]) + 0.03, step_m=0.1)

    assert np.abs(tracked(np.array([0, 100j]), actual).profile[:, 1]).max() < 0.1


@pytest.mark.parametrize("lost_m", [2, 8, 15])
def test_the_chord_of_a_gap_across_a_turn_does_not_count(lost_m):
    actual = dense(SMALL.route(), 0.04, 0.1)

    for start in range(330, 450, 20):
        tracking = tracked(SMALL.route(), np.delete(actual, slice(start, start + 10 * lost_m)))
        assert np.abs(tracking.profile[:, 1]).mean() == pytest.approx(0.04, abs=0.002)


@pytest.mark.parametrize("step_m", [0.1, 1, 100])
def test_a_pass_is_5_m_or_longer(step_m):
    corners = np.array([0, 20j, 4 + 20j, 4 + 14j])
    planned = corners if step_m > 20 else dense(corners, step_m=step_m)

    assert [leg.length for leg in find_passes(to_rows(planned)).passes] == pytest.approx([20, 6], abs=0.3)


@pytest.mark.parametrize(
    "planned", [np.array([0, 4.9j]), 30 * np.exp(1j * np.linspace(0, 3, 900))], ids=["short", "arc"]
)
def test_a_plan_without_a_straight_pass_is_refused(planned):
    with pytest.raises(Problem, match="no straight pass"):
        find_passes(to_rows(planned))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("straight_m", [12, 40])
@pytest.mark.parametrize(
    ("radius_m", "chord_m", "chords"), [(15, 6, 3), (60, 6, 2), (60, 12, 5), (300, 3, 21), (400, 30, 4)]
)
def test_a_gentle_curve_given_as_waypoints_is_no_row_of_passes(radius_m, chord_m, chords, straight_m, way):
    turn = np.exp(1j * np.arange(chords + 1) * chord_m / radius_m)
    arc, straight_m = -1j * radius_m * turn, straight_m * max(1, chord_m / 6)
    planned = np.array([arc[0] - straight_m, *arc, arc[-1] + straight_m * turn[-1]])

    lengths = [leg.length for leg in find_passes(to_rows(planned[::way])).passes]

    assert lengths == pytest.approx([straight_m] * 2, abs=3.1 if chord_m == 3 else 0.5)


@pytest.mark.parametrize(
    "turns_and_legs",
    [[(0, 20), (10, 20)], [(0, 12), (10, 12), (-10, 12), (10, 12)], [(0, 40), (8, 35), (8, 45)], [(60, 10)] * 5],
    ids=["one bend", "a zigzag", "a boundary", "sharp corners"],
)
def test_legs_that_do_not_keep_turning_gently_are_passes(turns_and_legs):
    turns, legs = np.transpose(turns_and_legs)
    planned = np.concatenate([[0], (legs * np.exp(1j * np.radians(turns.cumsum()))).cumsum()])

    assert [leg.length for leg in find_passes(to_rows(planned)).passes] == pytest.approx(legs, abs=0.1)


def test_shuffled_points_meet_a_limit():
    shuffled = np.random.default_rng(1).uniform(0, 100, (3000, 2))

    with pytest.raises(Problem, match="over the limit of 100 km"):
        Polyline.through(shuffled, 0.5)


@pytest.mark.parametrize("radius_m", [3.65, 4.5, 5.45, 7.15])
def test_a_wide_turn_that_touches_a_lane_neither_counts_nor_takes_its_metres(radius_m):
    loop = 0.9 + radius_m + 20j - radius_m * np.exp(-1j * np.linspace(0, 2 * np.pi, 200))
    actual = dense(np.concatenate([[0.9 - 2j], loop, SMALL.route()[1:]]), 0.02, 0.1)

    tracking = tracked(SMALL.waypoints(), actual, shapely.box(0, 0, 10.8, 40))

    beside_first_lane = tracking.profile[:, 0] < 40
    assert np.abs(tracking.profile[~beside_first_lane, 1]).max() < 0.03
    assert not tracking.drive.following.against[tracking.drive.counts].any()
