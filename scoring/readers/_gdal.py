"""The one place where geopandas reads a file. It is imported on first use, since pandas is slow to load.

GDAL is only ever given a scratch copy under a name of ours, after the file's first bytes have shown its format. So it
finds nothing beside the file, and no driver that follows links takes it.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from scoring.readers import features
from scoring.readers.crs import Shapes
from scoring.readers.features import damaged


@contextmanager
def scratch_copy(files: Mapping[str, bytes]) -> Iterator[Path]:
    """Writes `files`, which are given by their suffixes, and yields the path of the first."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"layer{suffix}") for suffix in files]
        for path, data in zip(paths, files.values(), strict=True):
            path.write_bytes(data)
        yield paths[0]


def read_shapes(source: Path | str, name: str, layer: str | None = None, *, rings: str = "DEFAULT") -> Shapes:
    """None for a null shape, and for one that GDAL cannot parse. Arcs become short lines.

    Left alone, GDAL tells a shapefile's holes by their direction, and fills one that is wrongly wound. With `rings` at
    DEFAULT it goes by position, and with SKIP it makes every ring a polygon.
    """
    import geopandas
    import pyogrio

    pyogrio.set_gdal_config_options({"OGR_ORGANIZE_POLYGONS": rings})
    options: dict[str, Any] = {"layer": layer, "columns": [], "force_2d": True}
    with _reporting_damage(name):
        frame = geopandas.read_file(source, engine="pyogrio", on_invalid="fix", **options)
        shapes: Shapes = np.array(frame.geometry.array)
        if (missing := np.flatnonzero(shapely.is_missing(shapes))).size:
            # geopandas also gives None for a whole feature in which one ring has a single point.
            wkb = pyogrio.raw.read(source, **options)[2]
            for index in missing[wkb[missing].astype(bool)].tolist():
                shapes[index] = features._mended(wkb[index], name, index)
    return shapes


def read_headings(source: Path | str, name: str, **options: Any) -> list[str]:
    import pyogrio

    with _reporting_damage(name):
        return [str(heading) for heading in pyogrio.read_info(source, **options)["fields"]]


def read_columns(
    source: Path | str, name: str, headings: Sequence[str], rows: int | None, **options: Any
) -> list[list[str]]:
    import geopandas

    with _reporting_damage(name):
        frame = geopandas.read_file(
            source, engine="pyogrio", columns=list(headings), rows=rows, ignore_geometry=True, **options
        )
        return [[cell_of(value) for value in frame[each].to_numpy(object, na_value=None)] for each in headings]


def cell_of(value: object) -> str:
    """A whole number is written the same, whichever type its column has."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return f"{value:.0f}" if whole else features.label_of(value)


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with features.quietly():
            yield
    except (DataLayerError, DataSourceError, ValueError, LookupError, AttributeError, NotImplementedError):
        raise damaged(name) from None
