"""A seeded simulator of tillage drives. Its steering error belongs to the ground, so every honest way of working the
field has the same true error. Points are complex metres, as in `paths`."""

from dataclasses import dataclass, field

import numpy as np
from scipy.signal import lfilter

from tests.support.paths import LANE_M, Ground, follow

GROUND = Ground(passes=12, length_m=60)
LOW, HIGH = -2.0, GROUND.length_m + 2.0
PLAN = GROUND.waypoints(home=False)
_STEP_M = 0.02


def lane_x(lane):
    return (lane + 0.5) * LANE_M


@dataclass
class Machine:
    """`bias_m` and `weave_m` give the size of its error. `facing` is where it points, also while it reverses."""

    seed: int
    bias_m: float = 0.02
    weave_m: float = 0.0
    points: list = field(default_factory=list)
    facing: list = field(default_factory=list)

    def __post_init__(self):
        self.random = np.random.default_rng(self.seed)
        self._sides = self.random.choice([-1, 1], GROUND.passes)
        self._phases = self.random.uniform(0, 7, GROUND.passes)

    def error_m(self, lane, y):
        return self.bias_m * self._sides[lane] + self.weave_m * np.sin(y / 3.3 + self._phases[lane])

    @property
    def true_cm(self):
        y = np.linspace(0, GROUND.length_m, 1000)
        return 100 * np.mean([np.abs(self.error_m(lane, y)) for lane in range(GROUND.passes)])

    def along(self, lane, start, end, stray_m=0.0, gear=1):
        """With the implement raised it may stray, which takes it 2 m to do and 2 m to undo."""
        y = np.linspace(start, end, max(2, round(abs(end - start) / _STEP_M)))
        ramp = (np.minimum(np.abs(y - start), np.abs(y - end)) / 2).clip(max=1)
        self._add(lane_x(lane) + self.error_m(lane, y) + stray_m * ramp + 1j * y, gear)

    def turn_to(self, lane, y):
        """Half an ellipse on the headland."""
        here, there = self.points[-1][-1], lane_x(lane) + self.error_m(lane, y) + 1j * y
        angle, outward = np.linspace(0, np.pi, 300), 1j if y > 0 else -1j
        self._add(here + (there - here) * (1 - np.cos(angle)) / 2 + outward * 1.5 * np.sin(angle))

    def go(self, *corners, gear=1):
        corners = np.array([self.points[-1][-1], *corners] if self.points else corners)
        self._add(follow(corners, np.arange(0, np.abs(np.diff(corners)).sum(), _STEP_M)), gear)

    def work(self, order=None, up=True, on_lane=None):
        """Up and down the lanes in that order. `on_lane(lane, start, end)` drives one."""
        for n, lane in enumerate(range(GROUND.passes) if order is None else order):
            start, end = (LOW, HIGH) if (n % 2 == 0) == up else (HIGH, LOW)
            if self.points:
                self.turn_to(lane, start)
            (on_lane or self.along)(lane, start, end)
        return self

    def log(self, step_m=0.3, noise_m=0.003, antenna=0j, stops=0, gaps=0, seed=0, memory=0.0):
        """`antenna` is ahead + i × left. A stop lasts 300 fixes, and a gap is 3 to 8 m.

        Each fix keeps the share `memory` of the error of the one before.
        """
        random = np.random.default_rng([self.seed, seed])
        points, facing = np.concatenate(self.points), np.concatenate(self.facing)
        along = np.concatenate([[0], np.abs(np.diff(points)).cumsum()])
        steps = step_m * (1 + 0.2 * np.sin(np.arange(int(1.2 * along[-1] / step_m)) * step_m / 9))
        at = random.uniform(0, step_m) + steps.cumsum() - steps[0]
        at = np.sort(np.concatenate([at[at < along[-1]], np.repeat(random.uniform(0, along[-1], stops), 300)]))
        for start in (np.arange(gaps) + random.uniform(0.1, 0.8, gaps)) * along[-1] / max(gaps, 1):
            at = at[(at < start) | (at > start + random.uniform(3, 8) - 2 * step_m)]
        fixes = np.interp(at, along, points + facing * antenna)
        noise = random.normal(0, noise_m, (len(at), 2)) @ [1, 1j]
        return fixes + lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)

    def _add(self, points, gear=1):
        way = np.gradient(points)
        self.points.append(points)
        self.facing.append(gear * way / np.abs(way))
