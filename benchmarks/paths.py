"""Reading and measuring two full-size paths, against PyYAML's C loader merely loading the same data.

    python -m benchmarks.paths

The rules' form is not YAML, so the loader gets the same points in the leanest valid form, `1: [x, y, time]`.
Times are CPU seconds, ours the median of three. The exit status is 1 if a form misses the goal.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

from tests.support import paths
from tracks.parts import tillage, tillage_paths

GOAL = 15
TRUE_ERROR_M = 0.04
FORMS = {
    "the rules' form": paths.written,
    "YAML": partial(paths.written, record="{n}: [{x}, {y}, '{t}']", between="\n", head="", tail="\n"),
}


def timed(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def load(files: list[Path]) -> None:
    for file in files:
        with file.open("rb") as stream:
            assert len(yaml.load(stream, Loader=yaml.CSafeLoader)) == paths.FULL_SIZE


def measure(ground: paths.Ground, files: list[Path]) -> None:
    measured = tillage_paths.take_tracking(paths.given_files(ground, *files))
    assert abs(measured.figures[tillage.TRACKING_ERROR] - 100 * TRUE_ERROR_M) < 0.3


def main() -> int:
    ground = paths.Ground(passes=55, length_m=130)
    route = ground.route()
    planned = ground.degrees(paths.follow(route, np.linspace(0, paths.length_of(route), paths.FULL_SIZE)))
    actual = ground.degrees(paths.drive(route, lambda distances: TRUE_ERROR_M))
    ours = {}
    with TemporaryDirectory() as folder:
        files = [Path(folder, "planned.yaml"), Path(folder, "actual.yaml")]
        for name, write in FORMS.items():
            for file, degrees in zip(files, (planned, actual), strict=True):
                paths.save(file, write(degrees))
            ours[name] = sorted(timed(partial(measure, ground, files)) for _ in range(3))[1]
        baseline = timed(partial(load, files))
    print(f"Two synthetic paths of {paths.FULL_SIZE:,} points. PyYAML's C loader, loading only: {baseline:.2f} s")
    for name, seconds in ours.items():
        print(f"Read and measured, {name}: {seconds:.2f} s, {baseline / seconds:.1f} × faster (goal {GOAL} ×)")
    return int(baseline < GOAL * max(ours.values()))


if __name__ == "__main__":
    sys.exit(main())
