"""IoU of layers with 500,000 vertices and F1 of 100,000 points, against the bare shapely and scipy calls.

    python -m benchmarks.layers

Each is timed on shapes in memory, and again from two WGS84 shapefiles, where the bare side also reads them with
pyogrio and projects them with pyproj. Times are CPU seconds. The exit status is 1 if a ratio misses the goal.
"""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
from pyogrio import raw
from pyproj import Transformer
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.spatial import KDTree

from scoring.measures.detections import by_circle, inside, one_to_one
from scoring.measures.overlap import ground, overlap
from scoring.measuring import Given
from tests.support.layers import PLOT, write_layer
from tracks.parts.layers import DUPLICATE_POINTS, TARGET_AREA, TOLERANCE, SurveyLayer
from tracks.rulebooks.uav_survey import RICE, WEEDS

GOAL = 1.5
ROUNDS = 3
VERTICES, POINTS, TOLERANCE_M = 500_000, 100_000, 0.15
CORNERS = PLOT.corners(0, 0, 400, 400)
AREA = PLOT.site.around(CORNERS).area

Work = Callable[[], Any]


def patches(chance: np.random.Generator) -> Any:
    """400 ragged patches, some of which overlap or cross the area's edge."""
    turns = np.linspace(0, 2 * np.pi, VERTICES // 400, endpoint=False)
    middles = np.indices((20, 20)).reshape(2, -1).T * 20 + 10 + chance.normal(0, 1, (400, 2))
    radii = 8 + np.sin(7 * turns + chance.uniform(0, 7, (400, 1))) + chance.normal(0, 0.02, (400, len(turns)))
    return shapely.polygons(middles[:, None] + radii[..., None] * np.column_stack([np.cos(turns), np.sin(turns)]))


def bare_iou(*layers: Any) -> float:
    stated, true = (shapely.union_all(shapes).intersection(AREA) for shapes in layers)
    agreed = stated.intersection(true).area
    return float(100 * agreed / (stated.area + true.area - agreed))


def our_iou(stated: Any, true: Any) -> float:
    return overlap(ground(stated, AREA), ground(true, AREA)).iou_pct


def bare_f1(ruling: str, reported: Any, true: Any) -> float:
    reported = reported[shapely.intersects_xy(AREA, *reported.T)]
    circles, points = KDTree(true), KDTree(reported)
    if ruling == "ignore":
        hits = np.isfinite(points.query(true, distance_upper_bound=TOLERANCE_M)[0]).sum()
        false_alarms = np.isinf(circles.query(reported, distance_upper_bound=TOLERANCE_M)[0]).sum()
    else:
        graph = csr_array(circles.sparse_distance_matrix(points, TOLERANCE_M, output_type="coo_matrix"))
        hits = (maximum_bipartite_matching(graph) >= 0).sum()
        false_alarms = len(reported) - hits
    return float(200 * hits / (hits + len(true) + false_alarms))


def our_f1(ruling: str, reported: Any, true: Any) -> float:
    match = by_circle if ruling == "ignore" else one_to_one
    return float(match(reported[inside(reported, AREA)], true, TOLERANCE_M).f1_pct)


def bare_from_files(measure: Callable[..., float], files: list[Path], *, points: bool) -> float:
    project = Transformer.from_crs(4326, PLOT.epsg, always_xy=True).transform
    layers = [shapely.from_wkb(raw.read(file, columns=[])[2]) for file in files]
    if points:
        return measure(*(np.column_stack(project(*shapely.get_coordinates(shapes).T)) for shapes in layers))
    return measure(*(shapely.make_valid(shapely.transform(shapes, project, interleaved=False)) for shapes in layers))


def ours_from_files(layer: SurveyLayer, files: list[Path], ruling: str = "ignore") -> float:
    values = {TARGET_AREA: CORNERS, TOLERANCE: TOLERANCE_M, DUPLICATE_POINTS: ruling}
    measured = layer.measurement.take(Given({**values, layer.file: files[0], layer.truth: files[1]}))
    return float(measured.figures[layer.measurement.yields[0]])


def trials(folder: Path) -> Iterator[tuple[str, Work, Work]]:
    chance = np.random.default_rng(0)
    layers = [patches(chance), patches(chance)]
    files = [write_layer(folder / f"patches{n}.shp", shapes) for n, shapes in enumerate(layers)]
    placed = [PLOT.placed(shapes) for shapes in layers]
    yield "IoU", partial(our_iou, *placed), partial(bare_iou, *placed)
    bare = partial(bare_from_files, bare_iou, files, points=False)
    yield "IoU, from files", partial(ours_from_files, RICE, files), bare

    true = chance.uniform(0.1, 399.9, (POINTS, 2))
    layers = [true + chance.normal(0, 0.06, true.shape), true]
    files = [write_layer(folder / f"points{n}.shp", shapely.points(points)) for n, points in enumerate(layers)]
    placed = [PLOT.coordinates(points) for points in layers]
    for ruling in DUPLICATE_POINTS.choices:
        yield f"F1 ({ruling})", partial(our_f1, ruling, *placed), partial(bare_f1, ruling, *placed)
        bare = partial(bare_from_files, partial(bare_f1, ruling), files, points=True)
        yield f"F1 ({ruling}), from files", partial(ours_from_files, WEEDS, files, ruling), bare


def timed(work: Work) -> tuple[float, float]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def main() -> int:
    print(f"Synthetic layers of {VERTICES:,} vertices or {POINTS:,} points each; median of {ROUNDS}; goal {GOAL} ×")
    missed = False
    with TemporaryDirectory() as folder:
        for name, *sides in trials(Path(folder)):
            (ours, pct), (bare, bare_pct) = np.median([[timed(work) for work in sides] for _ in range(ROUNDS)], axis=0)
            assert abs(pct - bare_pct) < 0.01
            print(f"{name}: {ours:.2f} s, bare {bare:.2f} s, {ours / bare:.2f} ×")
            missed |= ours > GOAL * bare
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
