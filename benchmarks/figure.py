"""The figure score: its speed on two 20-megapixel photos, and its accuracy on synthetic fields.

    python -m benchmarks.figure
    python -m benchmarks.figure accuracy [FIRST_SEED [COUNT]]

The speed is taken in a fresh process, imports and pictures included, against decoding the two photos. The exit status
is 1 if a goal is missed.
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
from PIL import Image

SIZE, SIDE_M = (5472, 3648), 100
GOAL_S, GOAL_MB, GOAL_POINTS = 15, 1000, 3
PHOTOS = ("after.jpg", "before.jpg")


def write(folder: Path) -> tuple[dict[str, Any], float]:
    """The measurement's values by name, and the true score."""
    from scoring.measures.figure import compare
    from tests.support.fields import Field
    from tests.support.images import Scene

    field = Field(text="王山日", drying="bands", cloud=0.7, size_m=(SIDE_M, SIDE_M), stroke_m=3.6)
    grid, target, after, before, tilled = field.make()
    side, chance = SIZE[1], np.random.default_rng(0)
    for name, view in zip(PHOTOS, (after, before), strict=True):
        square = np.asarray(
            Image.fromarray(view.colour.astype(np.uint8)).resize((side, side), Image.Resampling.BICUBIC)
        )
        pixels = np.pad(square, ((0, 0), (0, SIZE[0] - side), (0, 0)), "reflect").clip(8, 247) - 8
        Image.fromarray(pixels + chance.integers(0, 17, pixels.shape, np.uint8)).save(folder / name, quality=92)
    site, corners = Scene(), shapely.get_coordinates(grid.area)[:-1]
    values = {
        "field": site.degrees(corners * 1.2 - 10).tolist(),
        "work_area": site.degrees(corners).tolist(),
        "figure": site.layer(folder / "figure.geojson", field.shapes(), field.text),
        "image_corners": (np.column_stack(~grid.transform @ tuple(corners.T)) * side / grid.shape[0]).tolist(),
        "after_image": folder / PHOTOS[0],
        "before_image": folder / PHOTOS[1],
    }
    return values, compare(grid, target, tilled).points


def decode(values: dict[str, Any]) -> float:
    for name in ("after_image", "before_image"):
        with Image.open(values[name]) as image:
            image.load()
    return 0


def measure(values: dict[str, Any]) -> float:
    from scoring.measuring import Given
    from tracks.parts.figure import MEASUREMENT

    fields = (*MEASUREMENT.needs, *MEASUREMENT.also)
    measured = MEASUREMENT.take(Given({each: values[each.name] for each in fields if each.name in values}))
    for picture in measured.evidence:
        for language in ("en", "zh"):
            picture.draw(language)
    tilled, shapes, boxes, match = map(float, measured.figures.values())
    return tilled * (0.3 * shapes + 0.3 * boxes + 0.4 * match) / 100


def timed(work: Callable[[dict[str, Any]], float], values: dict[str, Any]) -> tuple[float, float, float, float]:
    """Seconds on the clock, CPU seconds, the process's peak memory in MB, and the work's result."""
    clock, cpu = time.perf_counter(), time.process_time()
    result = work(values)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - clock, time.process_time() - cpu, peak / 1e6, result


def speed() -> int:
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        values, true = pool.submit(write, Path(folder)).result()
        baseline, ours = [pool.submit(timed, work, values).result() for work in (decode, measure)]
    print(f"Two synthetic JPEGs of {SIZE[0]:,} × {SIZE[1]:,} pixels; a work area of {SIDE_M} × {SIDE_M} m.")
    for name, (clock, cpu, peak, _) in (("Decoding both", baseline), ("Figure score", ours)):
        print(f"{name}: {clock:.2f} s, {cpu:.2f} s of CPU, {peak:.0f} MB")
    print(f"S2 {ours[3]:.2f}, truly {true:.2f}; goals {GOAL_S} s, {GOAL_MB} MB and {GOAL_POINTS} points")
    return int(ours[0] >= GOAL_S or ours[2] >= GOAL_MB or abs(ours[3] - true) > GOAL_POINTS)


def accuracy(first: int = 1000, count: int = 20) -> int:
    from tests.support.fields import any_field, judged

    scenes = (any_field(seed).make() for seed in range(first, first + count))
    errors, warned = np.array([judged(scene, before) for scene in scenes for before in (True, False)]).T
    right, warned = np.abs(errors) <= GOAL_POINTS, warned > 0
    print(f"{count} synthetic fields, each with and without the image from before the run.")
    print(f"Within {GOAL_POINTS} points: {right.sum()} of {len(right)}, of which {(right & warned).sum()} are warned.")
    print(f"Further off and not warned: {errors[~right & ~warned].round(1).tolist()}")
    print(f"Median error: {np.median(np.abs(errors)):.2f} points")
    return int(right.mean() < 0.9 or (~right & ~warned).any() or warned[right].mean() > 0.2)


if __name__ == "__main__":
    sys.exit(accuracy(*map(int, sys.argv[2:])) if sys.argv[1:2] == ["accuracy"] else speed())
