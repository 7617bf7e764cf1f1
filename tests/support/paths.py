"""Synthetic tillage runs with a known true error. Local points are complex metres: across the passes + i × along."""

from dataclasses import dataclass

import numpy as np
from pyproj import Transformer

from scoring.measuring import Given
from scoring.readers.path import read_path
from scoring.site import Site
from tracks.parts import tillage

LANE_M = 1.8
RATE_HZ = 20
FULL_SIZE = 2 * 3600 * RATE_HZ


@dataclass(frozen=True)
class Ground:
    """A work area with its first corner at a place on Earth, turned by `bearing` degrees; the field is 10 m wider."""

    passes: int = 6
    length_m: float = 40
    longitude: float = 116.02
    latitude: float = 39.03
    bearing: float = 20

    def degrees(self, local):
        zone = (32600 if self.latitude >= 0 else 32700) + int((self.longitude + 180) // 6) + 1
        to_utm = Transformer.from_crs(4326, zone, always_xy=True)
        origin = complex(*to_utm.transform(self.longitude, self.latitude))
        utm = origin + np.asarray(local) * np.exp(1j * np.radians(self.bearing))
        return np.column_stack(to_utm.transform(utm.real, utm.imag, direction="INVERSE"))

    def corners(self, margin_m=0):
        (left, right), (low, high) = ((-margin_m, size + margin_m) for size in (self.passes * LANE_M, self.length_m))
        return self.degrees([left + low * 1j, right + low * 1j, right + high * 1j, left + high * 1j]).tolist()

    @property
    def site(self):
        return Site.around(self.corners(10))

    def waypoints(self, home=True):
        """Up and down the lanes, turning 2 m beyond the work area, then home along the headland."""
        ends = np.array([-2j, (self.length_m + 2) * 1j])
        lanes = np.concatenate([(n + 0.5) * LANE_M + ends[:: (-1) ** n] for n in range(self.passes)])
        around = [lanes[-1] + 4, lanes[-1].real + 4 - 5j, lanes[0] - 3j]
        return np.concatenate([lanes, around]) if home else lanes

    def route(self):
        """As `waypoints`, with a half circle between lanes."""
        corners = self.waypoints()
        pieces = [corners[:1]]
        for n in range(self.passes - 1):
            end = corners[2 * n + 1]
            pieces.append(end + LANE_M / 2 * (1 - np.exp(-1j * (-1) ** n * np.linspace(0, np.pi, 30))))
        return np.concatenate([*pieces, corners[2 * self.passes - 1 :]])


def length_of(corners):
    return np.abs(np.diff(corners)).sum()


def follow(corners, distances, left_m=0.0):
    """The points at `distances` along `corners`, moved `left_m` to the left of the way."""
    along = np.concatenate([[0], np.abs(np.diff(corners)).cumsum()])
    heading = np.interp(distances + 0.01, along, corners) - np.interp(distances - 0.01, along, corners)
    return np.interp(distances, along, corners) + 1j * heading / np.abs(heading) * left_m


def dense(corners, left_m=0.0, step_m=0.25):
    length = length_of(corners)
    return follow(corners, np.linspace(0, length, round(length / step_m) + 1), left_m)


def drive(corners, left_m, count=FULL_SIZE, noise_m=0.008, seed=1):
    """A receiver's log of `count` points: uneven speed, six stops with a wild error, and gaps of 3 to 8 seconds.

    `left_m` gives the true error at each distance.
    """
    random, gaps = np.random.default_rng(seed), 20
    lost = random.integers(3 * RATE_HZ, 8 * RATE_HZ, gaps)
    ticks = count + lost.sum()
    speed, kept = 1 + 0.4 * np.sin(np.arange(ticks) / 900), np.ones(ticks, bool)
    for start in random.integers(0, ticks, 6):
        speed[start : start + count // 60] = 0
    for n, size in enumerate(lost):
        start = n * ticks // gaps + random.integers(1, ticks // gaps - size)
        kept[start : start + size] = False
    distances = (speed.cumsum() / speed.sum() * length_of(corners))[kept]
    noise = random.normal(0, noise_m, (count, 2)) @ [1, 1j]
    return follow(corners, distances, left_m(distances)) + noise


def records(degrees, decimals=9):
    """Each point's number, longitude, latitude and clock, as text."""
    for n, (x, y) in enumerate(degrees.tolist()):
        minutes, hundredths = divmod(n * 100 // RATE_HZ, 6000)
        clock = f"{9 + minutes // 60:02}:{minutes % 60:02}:{hundredths / 100:05.2f}"
        yield n + 1, f"{x:.{decimals}f}", f"{y:.{decimals}f}", clock


def written(degrees, record="{n}: {x}, {y}, {t}", between="; ", head="{", tail="}", decimals=9):
    """The rules' own form, unless told otherwise."""
    body = between.join(record.format(n=n, x=x, y=y, t=t) for n, x, y, t in records(degrees, decimals))
    return head + body + tail


def save(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    return path


def given_files(ground, planned, actual, chance=0.5):
    reference = {tillage.FIELD: ground.corners(10), tillage.WORK_AREA: ground.corners()}
    return Given({**reference, tillage.PLANNED_PATH: planned, tillage.ACTUAL_PATH: actual}, chance)


def track(folder, ground, planned, actual, monitor=None, decimals=9, chance=0.5):
    """What the tracking measurement makes of local paths: its result, E in cm, and its warnings' codes."""
    files = [
        save(folder / f"{name}.yaml", written(ground.degrees(path), decimals=decimals))
        for name, path in (("planned", planned), ("actual", actual), ("monitor", monitor))
        if path is not None
    ]
    given = given_files(ground, *files[:2], chance)
    given.values.update(zip([tillage.MONITOR_PATH], files[2:], strict=False))
    measured = tillage.TRACKING.take(given)
    return measured, float(measured.figures[tillage.TRACKING_ERROR]), {warning.code for warning in given.warnings}


def read(path, ground):
    """The path on `ground`, and its warnings' English messages by code."""
    warnings = []
    return read_path(path, ground.site, warnings.append), {each.code: each.message.en for each in warnings}
