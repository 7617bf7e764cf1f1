"""Reads a vector layer of any accepted form as valid shapes in a site's metres. It neither merges nor clips."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers import features
from scoring.readers._classes import Sorter, Subject
from scoring.readers._layer_reading import Notes
from scoring.readers.crs import WGS84, Shapes, _project, fits_wgs84, parse_crs
from scoring.readers.features import Features, Geometry, StoredLayer
from scoring.readers.layer_files import _choice, _settled, choose, stored_layers
from scoring.readers.rings import repaired
from scoring.reading import ReadAs, Reading
from scoring.site import Floats, Site
from scoring.text import Text

__all__ = ["Geometry", "Layer", "read_layer"]

_FIRST_COLLECTION_TYPE = shapely.GeometryType.MULTIPOINT

_WRONG_GEOMETRY = Text(
    "{name} holds {found}, but this layer must be {wanted}. Check that it is the right file.",
    "{name} 是{found}图层，而此处需要{wanted}图层。请确认文件是否正确。",
)
_OTHER_GEOMETRY = Text(
    "Shapes of {name} that are not {wanted} were left out: {count}.",
    "{name} 中有 {count} 个图形不是{wanted}，未予计入。",
)
_NULL_SHAPES = Text(
    "Features of {name} that have no shape were left out: {count}.", "{name} 中有 {count} 个要素没有图形，未予计入。"
)
_NO_ATTRIBUTES = Text(
    "The attributes of {name} cannot be read. The shapes were read without them.",
    "{name} 的属性无法读取。已忽略属性，仅读取图形。",
)
_EMPTY = Text("{name} holds no shapes.", "{name} 中没有任何图形。")


@dataclass(frozen=True)
class Layer:
    """`shapes` has a valid Polygon or MultiPolygon for each feature, or a Point for each point.

    `labels` has the attribute that was asked for, for each of `shapes`; None if the file has no such attribute.
    """

    shapes: Shapes
    labels: tuple[str, ...] | None = None

    @property
    def points(self) -> Floats:
        coordinates: Floats = shapely.get_coordinates(self.shapes)
        return coordinates


class _Points(Layer):
    """Its `shapes` are made only if they are asked for. That takes as long as measuring the points does."""

    def __init__(self, points: Floats, labels: tuple[str, ...] | None) -> None:
        self.__dict__.update(_points=points, labels=labels)

    @property
    def points(self) -> Floats:
        points: Floats = self.__dict__["_points"]
        return points

    @cached_property
    def shapes(self) -> Shapes:
        return np.asarray(shapely.points(self.points))


def read_layer(
    path: Path,
    site: Site | None,
    geometry: Geometry,
    warn: Warn,
    *,
    attribute: str | None = None,
    cues: Sequence[str] = (),
    unless: Sequence[str] = (),
    subject: Subject | None = None,
    read_as: ReadAs | None = None,
    show: Callable[[Reading], None] | None = None,
) -> Layer:
    """In a file of several layers, the one meant has one of `cues` and none of `unless` in its name.

    With no `site` the shapes stay in the file's own coordinates, which is enough to tell that it is readable.
    With a `subject`, features of another class are left out. `show` is told how far it got, also after a refusal.
    """
    notes, read_as = Notes(), read_as or {}
    try:
        with stored_layers(path) as layers:
            stored = _chosen(layers, path.name, geometry, cues, unless, read_as, warn, notes)
            found = notes.found = stored.load(attribute, warn)
        name = stored.name
        parts, owners = _parts(features.shapes_of(found, name), geometry, name, warn)
        if geometry is Geometry.POINTS:
            features.check_count(name, len(parts), features.MAX_POINTS, Text("points", "个点"))
        points = _in_metres(parts, found, site, name, warn, notes) if site and len(parts) else None
        if geometry is not Geometry.POINTS and points is not None:
            parts = shapely.set_coordinates(parts.copy(), points)
        meant: NDArray[np.bool_] | slice = slice(None)
        if subject and len(parts):
            meant = Sorter(found.table, parts, owners, name, notes.choices.append).meant(subject, read_as, warn)
        if found.table.unreadable:
            warn(Finding("attributes_ignored", _NO_ATTRIBUTES.format(name=name)))
        parts, owners = parts[meant], owners[meant]
        if geometry is Geometry.POLYGONS:
            parts, owners = repaired(parts, owners, name, warn)
        if not len(parts):
            warn(Finding("empty_layer", _EMPTY.format(name=name)))
        labels = None if found.labels is None else tuple(found.labels[owner] for owner in owners)
        layer = Layer(parts, labels)
        if geometry is Geometry.POINTS and points is not None:
            layer = _Points(points[meant], labels)
        if show:
            notes.counted, notes.geometry = layer.shapes, geometry
        return layer
    finally:
        if show and (notes.choices or notes.found):
            show(notes.reading())


def _chosen(
    layers: Sequence[StoredLayer],
    name: str,
    geometry: Geometry,
    cues: Sequence[str],
    unless: Sequence[str],
    read_as: ReadAs,
    warn: Warn,
    notes: Notes,
) -> StoredLayer:
    stored = None
    try:
        if "layer" in read_as:
            stored = _settled(layers, name, read_as["layer"])
        else:
            stored = choose(layers, name, geometry, cues, unless, warn)
        return stored
    finally:
        if len(layers) > 1 or (layers and stored is None):
            notes.choices.append(_choice(layers, name, stored))


def _in_metres(parts: Shapes, found: Features, site: Site, name: str, warn: Warn, notes: Notes) -> Floats:
    crs = parse_crs(found.crs) if found.crs else None
    if found.wgs84_by_default and not found.crs and fits_wgs84(parts, site):
        crs = WGS84
    points, notes.placement = _project(parts, crs, site, name, warn)
    return points


def _parts(shapes: Shapes, geometry: Geometry, name: str, warn: Warn) -> tuple[Shapes, NDArray[np.intp]]:
    """The single shapes of the right geometry, and the number of the feature that each belongs to, in order."""
    owners = np.flatnonzero(shapely.get_num_coordinates(shapes))
    if nulls := len(shapes) - len(owners):
        warn(Finding("null_shapes", _NULL_SHAPES.format(name=name, count=nulls)))
    parts = shapes[owners]
    while (shapely.get_type_id(parts) >= _FIRST_COLLECTION_TYPE).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        owners = owners[within]
    filled = ~shapely.is_empty(parts)
    parts, owners = parts[filled], owners[filled]
    dimensions = shapely.get_dimensions(parts)
    wanted = dimensions == geometry.value
    if len(parts) and not wanted.any():
        raise Problem(_WRONG_GEOMETRY.format(name=name, found=Geometry(dimensions[0]).label, wanted=geometry.label))
    if not wanted.all():
        warn(Finding("other_shapes", _OTHER_GEOMETRY.format(name=name, wanted=geometry.label, count=(~wanted).sum())))
    return parts[wanted], owners[wanted]
