"""Writes the GeoPackage a few features at a time, so that one team's files are all that is ever in memory."""

from __future__ import annotations

import errno
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from scoring.text import Text

TEAM, NAME, NUMBER, RESULT = Text("Team", "队伍"), Text("Name", "名称"), Text("Number", "序号"), Text("Result", "结果")

# Older releases of QGIS warn at a later version.
_VERSION = {"VERSION": "1.2"}
_KINDS = ("Point", "LineString", "MultiPolygon")

Columns = Mapping[Text, Any]
"""Under each heading, one value for all the features or a list with one for each."""


class Package:
    def __init__(self, path: Path, epsg: int, language: str) -> None:
        self._path, self._epsg, self._language = path, epsg, language
        self._layers: set[str] = set()

    def add(self, layer: Text, shapes: Sequence[shapely.Geometry] | np.ndarray[Any, Any], columns: Columns) -> None:
        """All shapes of one layer have the same dimension. Empty ones are left out."""
        frame = geopandas.GeoDataFrame(self._table(columns, len(shapes)), geometry=list(shapes), crs=self._epsg)
        frame = frame[~frame.is_empty]
        if len(frame):
            kind = _KINDS[shapely.get_dimensions(frame.geometry.iloc[0])]
            self._write(layer, frame, geometry_type=kind, promote_to_multi=kind.startswith("Multi"))

    def add_table(self, layer: Text, columns: Columns, rows: int) -> None:
        self._write(layer, self._table(columns, rows))

    def _table(self, columns: Columns, rows: int) -> pandas.DataFrame:
        said = {self._say(heading): self._say(values) for heading, values in columns.items()}
        return pandas.DataFrame(said, index=range(rows))

    def _say(self, value: Any) -> Any:
        if isinstance(value, list):
            return [self._say(each) for each in value]
        return value.pick(self._language) if isinstance(value, Text) else value

    def _write(self, layer: Text, frame: pandas.DataFrame, **options: Any) -> None:
        name = layer.pick(self._language)
        known = name in self._layers
        try:
            pyogrio.write_dataframe(frame, self._path, name, "GPKG", append=known, dataset_options=_VERSION, **options)
        except (DataLayerError, DataSourceError) as error:
            # No team's file is to blame for this, and the GeoPackage may no longer be whole.
            raise OSError(errno.EIO, os.strerror(errno.EIO)) from error
        self._layers.add(name)
