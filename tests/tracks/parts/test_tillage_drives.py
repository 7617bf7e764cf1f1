"""Honest drives get their true error and no needless warning. Edited files and misunderstandings get a warning."""

import numpy as np
import pytest

from scoring.measures.path_checks import check_monitor, mean_distance
from scoring.measures.polyline import to_rows
from scoring.readers.path import GnssPath
from tests.support.drives import GROUND, HIGH, LOW, PLAN, Machine, lane_x
from tests.support.paths import dense, track
from tracks.parts import tillage

pytestmark = pytest.mark.once
SEEDS = range(4)
LANES = range(GROUND.passes)


@pytest.fixture
def measure(tmp_path):
    def measured(actual, planned=PLAN, **more):
        result, error_cm, warnings = track(tmp_path, GROUND, planned, actual, **more)
        return error_cm, float(result.figures[tillage.TRACKING_MEAN]), warnings - {"not_returned", "unlucky_sample"}

    return measured


def in_any_order(machine):
    machine.work(machine.random.permutation(GROUND.passes))


def backwards(machine):
    machine.work(LANES[::-1], up=True)


def the_other_way(machine):
    machine.work(up=False)


def backs_up(machine, up=True):
    def on_lane(lane, start, end):
        way, at = np.sign(end - start), machine.random.uniform(25, 35)
        back = at - way * machine.random.choice([0.7, 1.5, 3, 5, 20])
        machine.along(lane, start, at)
        machine.along(lane, at, back, machine.random.uniform(-0.45, 0.45), gear=-1)
        machine.along(lane, back, end)

    machine.work(up=up, on_lane=on_lane)


def backs_up_the_other_way(machine):
    backs_up(machine, up=False)


def backs_up_to_each_start(machine):
    for lane in LANES:
        start, end = (HIGH, LOW) if lane % 2 else (LOW, HIGH)
        entry = start + np.sign(end - start) * 9
        machine.go(*([] if lane else [-3 + 1j * entry]), lane_x(lane) + 1j * entry)
        machine.along(lane, entry, start, 0.15, gear=-1)
        machine.along(lane, start, end)
        machine.go(lane_x(lane + 0.5) + 1j * end, lane_x(lane + 0.5) + 1j * (end - np.sign(end - start) * 1.5))


def tries_again(machine):
    def on_lane(lane, start, end):
        machine.along(lane, start, end)
        if lane % 4 == 1:
            machine.along(lane, end, start, 0.15, gear=-1)
            machine.along(lane, start, end, -0.1)

    machine.work(on_lane=on_lane)


def goes_home_along_the_lanes(machine):
    x = machine.random.uniform(1, lane_x(10))
    machine.work().go(x - 4j, x + 64j, machine.random.uniform(1, lane_x(10)) - 4j)


def cuts_across_to_the_start(machine):
    machine.go(lane_x(6) + 64j, lane_x(0) - 1 + 1j * LOW)
    machine.work()


def comes_along_the_edge(machine):
    machine.go(-2 - 4j, -2 + 64j, -3 + 64j, -3 + 1j * LOW)
    machine.work()


AGAINST = (in_any_order, the_other_way, backwards, backs_up_the_other_way)
WAYS = (
    Machine.work,
    backs_up,
    backs_up_to_each_start,
    tries_again,
    goes_home_along_the_lanes,
    cuts_across_to_the_start,
    comes_along_the_edge,
    *AGAINST,
)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("way", WAYS, ids=lambda way: way.__name__)
def test_an_honest_drive_gets_its_true_error_however_it_was_made(measure, way, seed):
    machine = Machine(seed, weave_m=[0, 0.03, 0.1, 0.22][seed % 4])
    way(machine)
    step_m = machine.random.choice([0.1, 0.5, 1.5])

    error_cm, mean_cm, warnings = measure(
        machine.log(step_m, stops=2, gaps=3), dense(PLAN, step_m=0.5) if seed % 2 else PLAN, chance=seed % 7 / 7
    )

    assert mean_cm == pytest.approx(machine.true_cm, rel=0.04, abs=0.1)
    assert error_cm == pytest.approx(machine.true_cm, rel=0.25)
    assert warnings == ({"against_plan"} if way in AGAINST else set())


@pytest.mark.parametrize("way", AGAINST[:3], ids=lambda way: way.__name__)
def test_the_samples_fall_on_the_same_ground_in_any_order_and_direction(measure, way):
    plain, other = Machine(1, weave_m=0.1).work(), Machine(1, weave_m=0.1)
    way(other)

    assert measure(other.log(0.1))[0] == pytest.approx(measure(plain.log(0.4))[0], abs=0.15)


@pytest.mark.parametrize("stray_m", [0.12, 1.2])
def test_a_better_second_try_does_not_replace_the_first(measure, stray_m):
    machine = Machine(1, bias_m=0)
    machine.work(on_lane=lambda *lane: machine.along(*lane, stray_m if lane[0] < 6 else -stray_m)).work()

    assert measure(machine.log())[1] == pytest.approx(100 * stray_m, rel=0.02)


@pytest.mark.parametrize("drift_m", [0.5, 0.8, 0.9, 1.0, 1.4])
@pytest.mark.parametrize("every", [1, 2])
def test_a_lane_driven_close_beside_the_one_before_is_not_reversing(measure, drift_m, every):
    machine = Machine(1, bias_m=0)
    machine.work(on_lane=lambda n, *ends: machine.along(n, *ends, -drift_m if n % 2 else drift_m * (every == 1)))

    _, mean_cm, warnings = measure(machine.log(), PLAN)

    assert mean_cm == pytest.approx(100 * drift_m / every, rel=0.02)
    assert "plan_not_covered" not in warnings


@pytest.mark.parametrize("apart_m", [0, 0.05, 0.2])
@pytest.mark.parametrize(("planned", "driven"), [(2, 1), (2, 2), (3, 2), (3, 3)])
def test_one_drive_covers_one_of_the_near_copies_of_a_pass(measure, planned, driven, apart_m):
    machine = Machine(1, weave_m=0.08)
    for _ in range(driven):
        machine.work()
    copies = np.concatenate([PLAN + shift for shift in np.linspace(0, apart_m, planned)])

    assert measure(machine.log(), copies)[2] == ({"plan_not_covered"} if driven < planned else set())


def test_planned_reversing_is_driven_but_adds_nothing(measure):
    machine = Machine(1)

    def there_and_back(lane, start, end):
        machine.along(lane, start, end)
        machine.along(lane, end, 30, 0.15, gear=-1)
        machine.along(lane, 30, end, 0.15)

    planned = np.ravel([[start, end, end.real + 30j, end] for start, end in PLAN.reshape(-1, 2)])

    assert measure(machine.work(on_lane=there_and_back).log(), planned)[1:] == (pytest.approx(2, abs=0.1), set())


@pytest.mark.parametrize(("gap_m", "warnings"), [(9.5, set()), (10.5, {"plan_not_covered"})])
def test_a_gap_over_10_m_is_not_driven(measure, gap_m, warnings):
    log = Machine(1).work().log(0.1)

    assert measure(log[np.abs(log.imag - 30) > gap_m / 2])[2] == warnings


MONITORS = {
    "as good": {},
    "sparse": {"step_m": 2.5},
    "with gaps and stops": {"gaps": 8, "stops": 3},
    "beside": {"antenna": 0.48j},
    "ahead": {"antenna": 2.9},
    "behind and beside": {"antenna": -2.2 - 0.35j, "step_m": 1.2},
    "6 cm of noise": {"noise_m": 0.06, "antenna": 1 + 0.2j},
    "10 cm of wandering noise": {"noise_m": 0.1, "step_m": 1.2, "memory": 0.8},
    "30 cm of noise at 10 Hz": {"noise_m": 0.3, "step_m": 0.1},
    "1 m of noise at 1 Hz": {"noise_m": 1, "step_m": 1.2},
}


@pytest.mark.parametrize("name", MONITORS)
@pytest.mark.parametrize("way", [Machine.work, backs_up, backs_up_to_each_start], ids=lambda way: way.__name__)
def test_an_honest_file_agrees_with_any_monitor(measure, way, name):
    machine = Machine(len(name), weave_m=0.2)
    way(machine)

    assert measure(machine.log(gaps=3), monitor=machine.log(**MONITORS[name], seed=1))[2] == set()


def test_an_antenna_offset_points_the_other_way_on_passes_driven_in_reverse_gear(measure):
    machine, corners = Machine(1), [1 + 5j]
    machine.go(1 + 4j, *corners)
    for _ in range(9):
        for step, gear in ((0.9 + 14j, 1), (0.9 - 9j, -1)):
            corners.append(corners[-1] + step)
            machine.go(corners[-1], gear=gear)

    assert measure(machine.log(), np.array(corners), monitor=machine.log(antenna=1.5 + 0.4j))[2] == set()


def test_a_monitor_that_never_moved_is_a_mismatch(measure):
    assert measure(Machine(1).work().log(), monitor=np.array([5j, 0.01 + 5j]))[2] == {"monitor_mismatch"}


def off_lane(log):
    return log.real - lane_x(np.round(log.real / 1.8 - 0.5))


def on_lanes(log):
    return (log.imag > LOW) & (log.imag < HIGH)


EDITS = {
    "bad points deleted": lambda log: log[(np.abs(off_lane(log)) < 0.03) | ~on_lanes(log)],
    "two lanes deleted": lambda log: log[(log.real < lane_x(3.5)) | (log.real > lane_x(5.5))],
    "errors shrunk": lambda log: log - 0.8 * off_lane(log) * on_lanes(log),
    "the plan plus noise": lambda log: Machine(1, bias_m=0).work().log(noise_m=0.01),
    "shifted on the ground": lambda log: log + 0.15,
}


@pytest.mark.parametrize("monitor", ["as good", "behind and beside", "with gaps and stops"])
@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_file_is_caught_by_a_true_monitor(measure, edit, monitor):
    machine = Machine(2, weave_m=0.16).work()

    warnings = measure(EDITS[edit](machine.log(0.1)), monitor=machine.log(**MONITORS[monitor], seed=1))[2]

    assert "monitor_mismatch" in warnings


def test_a_file_that_keeps_only_the_second_tries_is_caught(measure):
    second = Machine(1, bias_m=0.01).work().log()
    monitor = np.concatenate([Machine(1, bias_m=0.2).work().log(), second])

    assert measure(second, monitor=monitor)[2] == {"monitor_mismatch"}


def test_one_lane_moved_onto_its_line_is_a_difference_and_not_merely_missing(measure):
    machine = Machine(1)
    machine.work(on_lane=lambda lane, *ends: machine.along(lane, *ends, 1.0 * (lane == 5)))

    assert measure(Machine(1).work().log(), monitor=machine.log())[2] == {"monitor_mismatch"}


@pytest.mark.parametrize(("kept", "warnings"), [(0.93, set()), (0.85, {"monitor_mismatch"})])
def test_the_monitor_may_lack_a_tenth(measure, kept, warnings):
    log = Machine(1, weave_m=0.1).work().log()

    assert measure(log, monitor=log[: int(kept * len(log))])[2] == warnings


def test_two_logs_can_be_compared_without_a_plan():
    machine = Machine(1, weave_m=0.2).work()
    true, beside, straightened = (
        GnssPath("log", to_rows(log), to_rows(log), 9)
        for log in (machine.log(), machine.log(antenna=0.3j), Machine(1).work().log())
    )

    assert mean_distance(true.metres, beside.metres) == pytest.approx(0.3, abs=0.01)
    assert not list(check_monitor(true, beside))
    assert [each.code for each in check_monitor(straightened, beside)] == ["monitor_mismatch"]


@pytest.mark.parametrize("planned", [PLAN, dense(PLAN)], ids=["waypoints", "dense"])
def test_swapped_files_are_noticed_but_not_a_plan_that_was_recorded(measure, planned):
    log = Machine(1).work().log(noise_m=0.008)

    assert "paths_swapped" in measure(planned, planned=log)[2]
    assert measure(Machine(1).work().log(noise_m=0.008, seed=1), planned=log)[2] == set()


def starts_between_two_lanes():
    machine = Machine(1)
    machine.go(lane_x(0.4) + 64j, lane_x(0.4) + 1j * LOW)
    return {"actual": machine.work().log()}


MISUNDERSTOOD = {
    "another base station": (lambda: {"actual": Machine(1).work().log() + 0.3 + 0.2j}, "steady_offset"),
    "an antenna to one side": (lambda: {"actual": Machine(1).work().log(antenna=0.25j)}, "steady_offset"),
    "the way to the start": (starts_between_two_lanes, "far_from_pass"),
    "half a plan": (lambda: {"actual": Machine(1).work().log(), "planned": PLAN[:12]}, "unplanned_passes"),
    "short gaps": (lambda: {"actual": (log := Machine(1).work().log())[log.imag % 12 > 6]}, "many_gaps"),
}


@pytest.mark.parametrize("name", MISUNDERSTOOD)
def test_a_misunderstanding_is_named(measure, name):
    files, code = MISUNDERSTOOD[name]

    assert measure(**files())[2] == {code}
