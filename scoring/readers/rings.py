"""Makes valid polygons of rings, keeping all the ground that they enclose."""

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers.crs import Shapes
from scoring.site import Floats
from scoring.text import COMMA, Text

MAX_CROSSINGS = 100_000
MAX_NESTED_PAIRS = 1_000_000
_SAMPLED_EDGES = 1500
_LEAST_SAMPLED_CROSSINGS = 20
_PROBES = 16
_RINGS_AT_ONCE = 100

_REPAIRED = Text(
    "Outlines in {name} that cross or touch themselves, or enclose nothing, were repaired (feature {numbers}).",
    "{name} 中有轮廓自相交、自接触或未围成区域，已自动修复（第 {numbers} 个要素）。",
)
_TANGLED = Text(
    "The outlines in {name} cross over {most:,} times. Put their vertices in order and export the layer again.",
    "{name} 的轮廓相交超过 {most:,} 次。请按顺序排列顶点后重新导出。",
)
_STACKED = Text(
    "A feature of {name} has too many rings that lie on one another. Dissolve the layer and export it again.",
    "{name} 中有要素的环相互叠置过多。请融合图层后重新导出。",
)


def nest(rings: Shapes, name: str) -> tuple[list[list[int]], bool]:
    """Groups a feature's rings as [shell, *holes], and says whether a hole turns the same way as its shell.

    A shapefile should mark holes by their direction, but scripts often do not, so position decides.
    """
    filled, anticlockwise = shapely.polygons(rings), shapely.is_ccw(rings)
    areas = shapely.area(filled)
    inner, outer = _larger_neighbours(filled, areas, name)
    shapely.prepare(filled[outer])
    points, owners = shapely.get_coordinates(rings, return_index=True)
    first, edges = np.searchsorted(owners, inner), shapely.get_num_points(rings)[inner] - 1
    starts = first[:, None] + np.arange(_PROBES) * edges[:, None] // _PROBES
    # Off the corners, where rings that only touch would seem to be inside.
    probes = points[starts] + 0.382 * (points[starts + 1] - points[starts])
    share = shapely.contains_xy(filled[outer, None], probes[..., 0], probes[..., 1]).mean(axis=1)
    # A ring that is marked as a hole stays one though it pokes out; one that is not may be an overlapping part.
    within = np.where(anticlockwise[inner] & ~anticlockwise[outer], share > 0.5, share == 1)
    inner, outer = inner[within], outer[within]
    smallest_last = np.argsort(-areas[outer], kind="stable")
    around = dict(zip(inner[smallest_last].tolist(), outer[smallest_last].tolist(), strict=True))

    polygons: dict[int, list[int]] = {}
    turned = False
    for ring in np.argsort(-areas, kind="stable").tolist():
        if (shell := around.get(ring, -1)) in polygons:
            polygons[shell].append(ring)
            turned |= bool(areas[ring] and anticlockwise[ring] == anticlockwise[shell])
        else:
            polygons[ring] = [ring]
    return list(polygons.values()), turned


def _larger_neighbours(filled: Shapes, areas: Floats, name: str) -> NDArray[np.intp]:
    """Two rows: a ring, and a larger one whose bounding box meets its own."""
    tree, found, count = shapely.STRtree(filled), [], 0
    for first in range(0, len(filled), _RINGS_AT_ONCE):
        pairs = tree.query(filled[first : first + _RINGS_AT_ONCE])
        pairs[0] += first
        found.append(pairs[:, areas[pairs[0]] < areas[pairs[1]]])
        count += found[-1].shape[1]
        if count > MAX_NESTED_PAIRS:
            raise Problem(_STACKED.format(name=name), code="limit")
    return np.hstack(found)


def repaired(parts: Shapes, owners: NDArray[np.intp], name: str, warn: Warn) -> tuple[Shapes, NDArray[np.intp]]:
    """One valid shape for each feature that has any area, from its polygons. `owners` numbers them, in order."""
    numbers, first, counts = np.unique(owners, return_index=True, return_counts=True)
    shapes = parts[first]
    for index in np.flatnonzero(counts > 1):
        shapes[index] = shapely.multipolygons(parts[first[index] : first[index] + counts[index]])
    invalid = ~shapely.is_valid(shapes)
    if invalid.any():
        if _crossings(shapes[invalid]) > MAX_CROSSINGS:
            raise Problem(_TANGLED.format(name=name, most=MAX_CROSSINGS), code="limit")
        # The default method would turn the overlap of two parts into a hole.
        shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
        shown = [*(numbers[invalid][:5] + 1), *["…"] * int(invalid.sum() > 5)]
        warn(Finding("rings_repaired", _REPAIRED.format(name=name, numbers=COMMA.join(shown))))
    kept = ~shapely.is_empty(shapes)
    return shapes[kept], numbers[kept]


def _crossings(shapes: Shapes) -> float:
    """An estimate from a sample of the edges. Repair takes hours on a ring whose vertices are out of order."""
    points, rings = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shapes)), return_index=True)
    starts = np.flatnonzero(rings[:-1] == rings[1:])
    sample = np.random.default_rng(0).choice(starts, min(len(starts), _SAMPLED_EDGES), replace=False)
    edges = shapely.linestrings(np.stack([points[sample], points[sample + 1]], axis=1))
    found = shapely.STRtree(edges).query(edges, predicate="crosses").shape[1] / 2
    return float(found * (len(starts) / len(sample)) ** 2) if found >= _LEAST_SAMPLED_CROSSINGS else 0
