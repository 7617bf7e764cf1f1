"""Opens the target figure and the images for `figure`. Imported only when a file is to be read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from scoring.evidence.figure import figure_evidence
from scoring.fields import FileSlot
from scoring.findings import Finding, Problem
from scoring.measures.figure import Labels, characters, fits_better_turned, likeness
from scoring.measures.grid import CELL_M, Grid, Mask
from scoring.measures.rectify import View, perspective, rectify
from scoring.measures.tilled import Doubt, Tillage, classify
from scoring.measures.tilled_mask import mask_from_png
from scoring.measuring import Given, Measured
from scoring.readers.georeference import ToPixels, is_georeferenced, locate
from scoring.readers.image import Image, open_image
from scoring.readers.layer import Geometry, read_layer
from scoring.text import Text
from tracks.parts._figure_measures import measures
from tracks.parts.figure import AFTER_IMAGE, BEFORE_IMAGE, FIGURE, IMAGE_CORNERS, TILLED_MASK
from tracks.parts.images import reading_of, summary
from tracks.parts.tillage import FIELD, WORK_AREA, site_of

FIGURE_CUES = ("figure", "图形", "图案")

_MOST_DOUBT_POINTS = 2.5

_DOUBTS = {
    Doubt.NOTHING_TILLED: Text("Little or no tilled ground was found.", "图像中未发现已耕区域，或已耕区域很少。"),
    Doubt.LOW_CONTRAST: Text(
        "No untilled ground was found, even around the work area.", "图像中未发现未耕地面，作业区域周边也没有。"
    ),
    Doubt.UNEVEN_LIGHT: Text(
        "Tilled ground differs only in brightness, so shade or drying may have been misread.",
        "已耕与未耕区域仅明暗不同，阴影或土壤变干可能造成误判。",
    ),
    Doubt.TAKEN_FOR_SHADOW: Text(
        "Ground that changed only in brightness was taken for a shadow, and no tilled ground was found.",
        "仅明暗发生变化的区域已视为阴影，图像中未发现已耕区域。",
    ),
    Doubt.MIXED_SURROUND: Text(
        "Tilled and untilled ground may have been taken for each other.", "已耕与未耕区域可能判反。"
    ),
    Doubt.NO_SURROUND: Text(
        "No ground is shown around the work area, so the characters were taken to be untilled.",
        "图像中没有作业区域以外的地面，已假定字符部分为未耕。",
    ),
}
_RANGE = Text(
    "The photo can be read in ways that give the figure from {least:.0f} to {most:.0f} points.",
    "照片有多种可能的判读，图案得分介于 {least:.0f}～{most:.0f} 分。",
)
_LOOK = Text(
    "{doubt} Hold the picture of the tilled ground against the photo, and correct it where it is wrong.",
    "{doubt}请对照照片核对已耕区域的判定图，有误之处请修正。",
)
_TURNED = Text(
    "The figure would match far better if the photo were turned. Check that the corners start at the right one.",
    "照片旋转后与目标图形明显更吻合。请核对角点是否从正确的边界点开始填写。",
)
_NEEDS_CORNERS = Text(
    "{name} has no georeference. Enter the pixel of each corner of the work area in it.",
    "{name} 没有地理参考信息。请录入作业区域各边界点在照片中的像素坐标。",
)
_OTHER_FRAME = Text(
    "{name} is not the shape of the photo after the run, so the same corners cannot fit both. Use photos taken from "
    "the same point with the same camera, or leave this one out.",
    "{name} 与作业后照片的长宽比不同，无法使用同一组角点。请使用同一相机在同一地点拍摄的照片，或不提交作业前图像。",
)


@dataclass(frozen=True)
class Canvas:
    """Arrays on the grid, with row 0 at the top. The photos are RGB, and black where they show nothing.

    `tilled` and `unsure` are the machine's, whatever mask a referee has made. `target` numbers the characters from 1.
    """

    after: NDArray[np.uint8]
    before: NDArray[np.uint8] | None
    tilled: Mask
    unsure: Mask
    target: Labels
    inside: Mask


def read_target(given: Given) -> tuple[Grid, Labels]:
    site, grid = site_of(given), _grid(given)
    with given.reading(FIGURE) as path:
        layer = read_layer(path, site, Geometry.POLYGONS, given.warn, attribute="char", cues=FIGURE_CUES)
        return grid, characters(grid, list(layer.shapes), layer.labels or [""] * len(layer.shapes))


def describe(given: Given, slot: FileSlot) -> Text:
    with given.reading(slot) as path, open_image(path) as image:
        image.probe()
        given.show(reading_of(image))
        if not is_georeferenced(image):
            plain = Text("{size}; a plain photo, which needs its corners", "{size}；普通照片，需录入角点位置")
            return plain.format(size=summary(image))
        if FIELD in given:
            locate(image, site_of(given), given.warn)
        return summary(image)


def describe_mask(given: Given) -> Text:
    grid = _grid(given)
    area_m2 = _read_mask(given, grid).sum() * CELL_M**2
    return Text("{m2:,.0f} m² marked as tilled", "标注已耕 {m2:,.0f} m²").format(m2=area_m2)


def take_figure(given: Given) -> Measured:
    grid, target = read_target(given)
    if TILLED_MASK in given:
        return _take_from_mask(given, grid, target)
    after, frame = _view(given, AFTER_IMAGE, grid, None)
    before = _view(given, BEFORE_IMAGE, grid, frame)[0] if BEFORE_IMAGE in given else None
    with given.blaming(AFTER_IMAGE):
        tillage = classify(grid, after, before, figure=target > 0)
        for doubt in _doubts(tillage, target, grid.inside):
            given.warn(Finding("figure_doubtful", _LOOK.format(doubt=doubt)))
    if frame and fits_better_turned(grid, target, tillage.tilled):
        given.warn(Finding("corners_doubtful", _TURNED, IMAGE_CORNERS.name))
    evidence = figure_evidence(grid, after, target > 0, tillage.tilled, tillage.unsure)
    return Measured(measures(target, grid.inside, tillage.tilled), evidence)


def canvas(given: Given, samples: NDArray[np.uint8] | None = None) -> Canvas:
    """What a referee paints on. `samples` holds `UNKNOWN`, `TILLED` or `UNTILLED` for each cell.

    Raises `Problem` only if the target or the image after the run cannot be put on the grid.
    """
    grid, target = read_target(given)
    after, frame = _view(given, AFTER_IMAGE, grid, None)
    before, tillage = None, Tillage(np.zeros(grid.shape, bool), ())
    with suppress(Problem):
        before = _view(given, BEFORE_IMAGE, grid, frame)[0] if BEFORE_IMAGE in given else None
    with suppress(Problem):
        tillage = classify(grid, after, before, samples, target > 0)
    before = tillage.aligned or before
    unsure = np.zeros(grid.shape, bool) if tillage.unsure is None else tillage.unsure
    return Canvas(_rgb(after), _rgb(before) if before else None, tillage.tilled, unsure, target, grid.inside)


def _doubts(tillage: Tillage, target: Labels, inside: Mask) -> Iterator[Text]:
    yield from (_DOUBTS[doubt] for doubt in tillage.doubts)
    ours, *rivals = (likeness(target, inside, mask).points for mask in (tillage.tilled, *tillage.rivals))
    if any(abs(rival - ours) > _MOST_DOUBT_POINTS for rival in rivals):
        yield _RANGE.format(least=min(ours, *rivals), most=max(ours, *rivals))


def _take_from_mask(given: Given, grid: Grid, target: Labels) -> Measured:
    """The photo is then only shown, so no fault of it stops the score."""
    tilled, after = _read_mask(given, grid), None
    with suppress(Problem):
        after = _view(given, AFTER_IMAGE, grid, None)[0]
    evidence = figure_evidence(grid, after, target > 0, tilled, by_referee=True)
    return Measured(measures(target, grid.inside, tilled), evidence)


def _grid(given: Given) -> Grid:
    site = site_of(given)
    with given.blaming(WORK_AREA):
        return Grid.over(site.outline(given[WORK_AREA]))


def _read_mask(given: Given, grid: Grid) -> Mask:
    with given.reading(TILLED_MASK) as path:
        return mask_from_png(path.read_bytes(), grid.shape) & grid.inside


def _rgb(view: View) -> NDArray[np.uint8]:
    return np.asarray(view.colour.round() * view.seen[..., None], np.uint8)


def _view(
    given: Given, slot: FileSlot, grid: Grid, frame: tuple[int, int] | None
) -> tuple[View, tuple[int, int] | None]:
    """The image on the grid, and its size if it is a plain photo. `frame` is the size that the corners were read at."""
    with given.reading(slot) as path, open_image(path) as image:
        image.probe()
        if is_georeferenced(image):
            return rectify(image, locate(image, site_of(given), given.warn), grid), None
        return rectify(image, _by_corners(given, image, grid, frame or image.shown_size), grid), image.shown_size


def _by_corners(given: Given, image: Image, grid: Grid, frame: tuple[int, int]) -> ToPixels:
    scale = np.divide(image.shown_size, frame)
    if abs(scale[0] / scale[1] - 1) > 0.005:
        raise Problem(_OTHER_FRAME.format(name=image.path.name))
    with given.blaming(IMAGE_CORNERS):
        if IMAGE_CORNERS not in given:
            raise Problem(_NEEDS_CORNERS.format(name=image.path.name), code="missing")
        to_shown = perspective(grid.area, np.array(given[IMAGE_CORNERS], float) * scale)
    return lambda metres: image.from_shown(to_shown(metres))
