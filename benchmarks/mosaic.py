"""Coverage of a 20,000 × 20,000 RGBA mosaic, against one plain windowed read of its bands.

    python -m benchmarks.mosaic [lzw | deflate | none]

Coverage must decode every block too, and gains only by doing so on several cores: the goal is in seconds on the clock,
and CPU seconds are printed beside them. With `none` there is nothing to share out, and the goal is missed.
Each side runs in a fresh process. The exit status is 1 if a goal is missed.
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio
from affine import Affine
from rasterio.windows import Window

from scoring.measuring import Given
from tests.support.layers import PLOT
from tracks.parts import mosaic
from tracks.parts.layers import TARGET_AREA

SIDE, TILE, PIXEL_M = 20_000, 256, 0.01
GOAL_MB = 400
ROUNDS = 3
TRANSPARENT, BLACK = 300, 500
HOLE = slice(9_000, 11_000)
# The area leaves out 1 m all round. It loses 4 m to the transparent margin and the collar, and 20 × 20 m to the hole.
TRUE_PCT = 100 * (1 - (4 * 198 + 20 * 20) / 198**2)


def write(path: Path, compression: str) -> None:
    """Textured ground, with specks of deep shade that are no collar."""
    chance = np.random.default_rng(0)
    ground = chance.integers(0, 24, (4, TILE, SIDE), np.uint8) + np.uint8([70, 110, 50, 0])[:, None, None]
    ground[:3, 1::2, 1000::2] *= chance.random((TILE // 2, (SIDE - 1000) // 2)) > 0.004
    ground[3], ground[:3, :, :BLACK], ground[3, :, :TRANSPARENT] = 255, 3, 0
    west, north = PLOT.coordinates([(0, SIDE * PIXEL_M)])[0]
    shape = {"width": SIDE, "height": SIDE, "count": 4, "dtype": "uint8", "photometric": "rgb", "alpha": "yes"}
    form = {"tiled": True, "compress": compression, "predictor": 2, "bigtiff": "yes", "num_threads": "all_cpus"}
    place = {"crs": PLOT.epsg, "transform": Affine(PIXEL_M, 0, west, 0, -PIXEL_M, north)}
    with rasterio.open(path, "w", **shape, **form, **place) as file:
        for top in range(0, SIDE, TILE):
            band = ground[:, : SIDE - top].copy()
            band[:, max(0, HOLE.start - top) : max(0, HOLE.stop - top), HOLE] = 0
            file.write(band, window=Window(0, top, SIDE, band.shape[1]))


def plain_read(path: Path) -> None:
    with rasterio.Env(GDAL_CACHEMAX=64 * 2**20), rasterio.open(path) as file:
        for _, window in file.block_windows():
            file.read(window=window)


def coverage(path: Path) -> None:
    given = Given({TARGET_AREA: PLOT.corners(1, 1, 199, 199), mosaic.ORTHOMOSAIC: path})
    measured = mosaic.COVERAGE.take(given)
    assert abs(measured.figures[mosaic.COVERAGE_PCT] - TRUE_PCT) < 0.01


def timed(work: Callable[[Path], None], path: Path) -> tuple[float, float, float]:
    """Seconds on the clock, CPU seconds, and the process's peak memory in MB."""
    clock, cpu = time.perf_counter(), time.process_time()
    work(path)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - clock, time.process_time() - cpu, peak / 1e6


def main(compression: str = "lzw") -> int:
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        path = Path(folder, "mosaic.tif")
        pool.submit(write, path, compression).result()
        print(f"A synthetic {SIDE:,} × {SIDE:,} RGBA mosaic, {compression}, {path.stat().st_size / 1e6:,.0f} MB.")
        runs = [[pool.submit(timed, work, path).result() for work in (plain_read, coverage)] for _ in range(ROUNDS)]
    baseline, ours = np.median(runs, axis=0)
    for name, (clock, cpu, peak) in (("Plain windowed read", baseline), ("Coverage", ours)):
        print(f"{name}: {clock:.2f} s, {cpu:.2f} s of CPU, {peak:.0f} MB (median of {ROUNDS})")
    print(f"{ours[0] / baseline[0]:.2f} × the read's time; goals 1 × and {GOAL_MB} MB")
    return int(ours[0] > baseline[0] or ours[2] >= GOAL_MB)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
