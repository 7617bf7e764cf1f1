"""Draws as much of a reference as there is. Faulty corners are drawn as they are, so that the fault can be seen."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle
from typing import Any

import numpy as np
import shapely

from scoring.compounds import Position
from scoring.evidence.maps import Map
from scoring.evidence.styles import BOLD, CIRCLE, CROSS, DARK, DASHED, HATCH, PALE, SQUARE
from scoring.fields import ReferenceFile, ReferenceValue
from scoring.findings import Problem
from scoring.measures.reports import metres_from
from scoring.measuring import Evidence, Given
from scoring.readers._classes import Subject
from scoring.readers.layer import Geometry, Layer, read_layer
from scoring.site import Site
from scoring.text import Text
from tracks.parts.figure_images import FIGURE_CUES
from tracks.parts.layers import PointLayer, SurveyLayer

Positions = ReferenceValue[tuple[Position, ...]]

_TITLE = Text("The reference on a map", "标准值地图")
_MOST_NUMBERED = 12


def ground_map(
    given: Given, outlines: Sequence[Positions], layers: Sequence[SurveyLayer] = (), figure: ReferenceFile | None = None
) -> Evidence | None:
    corners = {part: given[part] for part in outlines if part in given}
    if not corners:
        return None
    everywhere = np.array([corner for each in corners.values() for corner in each], dtype=float)
    site = Site.around(shapely.get_coordinates(shapely.MultiPoint(everywhere).envelope).tolist())
    rings = {part: site.metres([*each, each[0]]) for part, each in corners.items()}
    areas: dict[ReferenceFile, Layer] = {}
    points: dict[ReferenceFile, Layer] = {}

    def read(part: ReferenceFile, geometry: Geometry, **cues: Any) -> None:
        # The reference check says what is wrong with a layer; the map goes without it.
        with suppress(Problem):
            if part in given:
                found = read_layer(given[part], site, geometry, given.warn, **cues)
                (points if geometry is Geometry.POINTS else areas)[part] = found

    for layer in layers:
        geometry = Geometry.POINTS if isinstance(layer, PointLayer) else Geometry.POLYGONS
        subject = Subject(layer.cues, layer.includes, layer.excludes)
        read(layer.truth, geometry, cues=layer.cues, unless=layer.unless, subject=subject)
    if figure:
        read(figure, Geometry.POLYGONS, cues=FIGURE_CUES)

    def draw(language: str) -> str:
        drawing = Map(language, [*rings.values(), *(each.points for each in points.values())], _TITLE)
        for (part, found), style in zip(areas.items(), cycle((DARK,) if figure else (PALE, HATCH, DARK))):
            drawing.area(shapely.union_all(shapely.make_valid(found.shapes)), style, part.label)
        for (part, found), marker in zip(points.items(), cycle((CIRCLE, CROSS))):
            drawing.points(found.points, marker, _counted(part.label, len(found.points)))
        for (outline, ring), style in zip(rings.items(), cycle((BOLD, DASHED))):
            drawing.line(ring, style, outline.label)
            _number(drawing, ring[:-1])
        drawing.note(_where(site.longitude, site.latitude))
        return drawing.svg()

    return Evidence("reference", _TITLE, draw)


def targets_map(given: Given, parts: Sequence[Positions]) -> Evidence | None:
    listed = {part: given[part] for part in parts if given.get(part)}
    if not listed:
        return None
    origin = next(iter(listed.values()))[0]
    placed = {part: metres_from(origin, positions) for part, positions in listed.items()}

    def draw(language: str) -> str:
        drawing = Map(language, placed.values(), _TITLE)
        for (part, points), marker in zip(placed.items(), cycle((CIRCLE, SQUARE))):
            _number(drawing, points)
            drawing.points(points, marker, _counted(part.label, len(points)))
        drawing.note(_where(float(origin[0]), float(origin[1])))
        return drawing.svg()

    return Evidence("reference", _TITLE, draw)


def _number(drawing: Map, points: Any) -> None:
    for number, point in enumerate(points[:_MOST_NUMBERED], 1):
        drawing.label(point, str(number))


def _counted(label: Text, count: int) -> Text:
    return Text("{label} ({n})", "{label}（{n} 个）").format(label=label, n=count)


def _where(longitude: float, latitude: float) -> Text:
    words = Text("Near longitude {x:.4f}°, latitude {y:.4f}°.", "位于经度 {x:.4f}°、纬度 {y:.4f}° 附近。")
    return words.format(x=longitude, y=latitude)
