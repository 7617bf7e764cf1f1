"""Makes polygons valid, keeping all the ground that their rings enclose."""

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers.crs import Shapes
from scoring.text import COMMA, Text

MAX_CROSSINGS = 100_000
_SAMPLED_EDGES = 1500
_LEAST_SAMPLED_CROSSINGS = 20

_REPAIRED = Text(
    "Outlines in {name} that cross or touch themselves, or enclose nothing, were repaired (feature {numbers}).",
    "{name} 中有轮廓自相交、自接触或未围成区域，已自动修复（第 {numbers} 个要素）。",
)
_TANGLED = Text(
    "The outlines in {name} cross over {most:,} times. Put their vertices in order and export the layer again.",
    "{name} 的轮廓相交超过 {most:,} 次。请按顺序排列顶点后重新导出。",
)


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
