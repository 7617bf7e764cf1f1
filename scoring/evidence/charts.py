"""A chart with round ticks. Its axes grow to hold whatever is drawn.

    chart = Chart("en", Axis(Text("Time (min)", "时间（分）")), Axis(Text("Temperature (°C)", "温度（°C）")))
    chart.band(26, 30, GREY, Text("Allowed", "合格范围"))
    chart.line(minutes, degrees, SOLID, Text("Cabin", "舱内"), held=True)
    chart.markers([12.5], [31.2], TRIANGLE, Text("Peak", "峰值"))
    svg = chart.svg()

For bars side by side, name the places (`Axis(label, names=[...])` puts them at 0, 1, 2 …) and shift each series:
`chart.bars([-0.2, 0.8], stated, HATCH, label, width=0.4)`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import SupportsFloat

from scoring.evidence.picture import (
    FONT_SIZE,
    LINE_HEIGHT,
    MARGIN,
    WIDTH,
    Picture,
    Point,
    round_step,
    text_width,
    wrap,
)
from scoring.evidence.styles import THIN, Marker, Style
from scoring.text import Text

Numbers = Iterable[SupportsFloat]

_GRID = Style(stroke="#ddd", width=0.6)
_TOP = LINE_HEIGHT + 12
_RIGHT = WIDTH - 20
_MAX_NAME_LINES = 3


@dataclass(frozen=True)
class Axis:
    """`include` are values to show in any case. `whole` keeps ticks on whole numbers; `write` words them."""

    label: Text | str
    include: Sequence[float] = ()
    names: Sequence[Text | str] = ()
    whole: bool = False
    write: Callable[[float], str] | None = None


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    ticks: list[tuple[float, Text | str]]

    @classmethod
    def fit(cls, axis: Axis, values: Sequence[float], padding: float) -> _Scale:
        if axis.names:
            return cls(-0.6, len(axis.names) - 0.4, list(enumerate(axis.names)))
        shown = [*values, *axis.include] or [0.0]
        low, high = min(shown), max(shown)
        if high - low <= 1e-9 * max(1.0, abs(high)):
            room = max(1.0, abs(high) / 100)
            low, high = (low - room if low else low), high + room
        room = (high - low) * padding
        low, high = (low - room if low else low), high + room
        step = round_step(max((high - low) / 7, 1 if axis.whole else 0))
        write = axis.write or (lambda value: f"{value:.10g}".replace("-", "−"))
        ticks = [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return cls(low, high, [(tick, write(tick)) for tick in ticks])

    def share(self, value: float) -> float:
        return (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)


class Chart:
    """What is drawn later lies on top. Points that are not finite are left out."""

    def __init__(self, language: str, x: Axis, y: Axis, title: Text | None = None, *, height: float = 200) -> None:
        self._language, self._x, self._y, self._title, self._height = language, x, y, title, height
        self._xs: list[float] = []
        self._ys: list[float] = []
        self._layers: list[Callable[[Picture, Callable[[Point], Point]], None]] = []

    def line(
        self, xs: Numbers, ys: Numbers, style: Style, label: Text | str | None = None, *, held: bool = False
    ) -> None:
        """`xs` ascend. With `held`, each value lasts until the next."""
        points = self._hold(xs, ys)
        if held:
            corners = [corner for (x, y), (until, _) in pairwise(points) for corner in ((x, y), (until, y))]
            points = corners + points[-1:]
        self._layers.append(lambda picture, place: picture.lines([_thinned(map(place, points))], style))
        self.key(style, label)

    def markers(self, xs: Numbers, ys: Numbers, marker: Marker, label: Text | str | None = None) -> None:
        points = self._hold(xs, ys)
        self._layers.append(lambda picture, place: picture.markers(map(place, points), marker))
        self.key(marker, label)

    def bars(
        self, xs: Numbers, ys: Numbers, style: Style, label: Text | str | None = None, *, width: float = 0.8
    ) -> None:
        """Bars from 0, `width` wide in the units of x."""
        boxes = [((x - width / 2, 0.0), (x + width / 2, y)) for x, y in self._hold(xs, ys)]
        self._boxes(boxes, style, label)

    def band(self, low: float, high: float, style: Style, label: Text | str | None = None) -> None:
        """Shades a range of y across the chart."""
        self._boxes([((-math.inf, float(low)), (math.inf, float(high)))], style, label)

    def span(self, start: float, end: float, style: Style, label: Text | str | None = None) -> None:
        """Shades a range of x from top to bottom."""
        self._boxes([((float(start), -math.inf), (float(end), math.inf))], style, label)

    def level(self, y: float, style: Style, label: Text | str | None = None) -> None:
        """A line across the chart."""
        ends = [(-math.inf, float(y)), (math.inf, float(y))]
        self._ys.append(float(y))
        self._layers.append(lambda picture, place: picture.lines([[place(end) for end in ends]], style))
        self.key(style, label)

    def label(self, x: float, y: float, text: Text | str) -> None:
        """Writes just above a point."""

        def draw(picture: Picture, place: Callable[[Point], Point]) -> None:
            across, down = place((float(x), float(y)))
            picture.text(_inside(across, picture.words(text)), down - FONT_SIZE * 0.7, text, "middle")

        self._layers.append(draw)

    def key(self, look: Style | Marker, label: Text | str | None) -> None:
        self._layers.append(lambda picture, _: picture.key(look, label))

    def note(self, text: Text | str) -> None:
        self._layers.append(lambda picture, _: picture.note(text))

    def svg(self) -> str:
        picture = Picture(self._language, 0, self._title)
        across, up = _Scale.fit(self._x, self._xs, 0.01), _Scale.fit(self._y, self._ys, 0.11)
        widest = max((text_width(picture.words(name)) for _, name in up.ticks), default=0)
        left, bottom = MARGIN + min(widest, WIDTH / 3) + 6, _TOP + self._height

        def place(point: Point) -> Point:
            return left + across.share(point[0]) * (_RIGHT - left), bottom - up.share(point[1]) * self._height

        picture.text(MARGIN, MARGIN + FONT_SIZE / 2, self._y.label)
        for value, name in up.ticks:
            y = place((0, value))[1]
            picture.lines([[(left, y), (_RIGHT, y)]], _GRID)
            picture.text(left - 5, y, name, "end")
        for layer in self._layers:
            layer(picture, place)
        picture.box(left, _TOP, _RIGHT - left, self._height, THIN)
        ticks = [(place((value, 0))[0], picture.words(name)) for value, name in across.ticks]
        y = _write_ticks(picture, ticks, bottom, wrapped=bool(self._x.names))
        picture.text((left + _RIGHT) / 2, y, self._x.label, "middle")
        picture.height = y + LINE_HEIGHT / 2 * (1 if picture.words(self._x.label) else -1)
        return picture.svg()

    def _hold(self, xs: Numbers, ys: Numbers) -> list[Point]:
        pairs = zip(map(float, xs), map(float, ys), strict=True)
        points = [(x, y) for x, y in pairs if math.isfinite(x) and math.isfinite(y)]
        self._xs += [x for x, _ in points]
        self._ys += [y for _, y in points]
        return points

    def _boxes(self, boxes: Sequence[tuple[Point, Point]], style: Style, label: Text | str | None) -> None:
        self._xs += [x for box in boxes for x, _ in box if math.isfinite(x)]
        self._ys += [y for box in boxes for _, y in box if math.isfinite(y)]

        def draw(picture: Picture, place: Callable[[Point], Point]) -> None:
            placed = [(*place(first), *place(second)) for first, second in boxes]
            picture.area([[(x1, y1), (x2, y1), (x2, y2), (x1, y2)] for x1, y1, x2, y2 in placed], style)

        self._layers.append(draw)
        self.key(style, label)


def _inside(x: float, words: str) -> float:
    half = text_width(words) / 2
    return min(max(x, half), WIDTH - half)


def _write_ticks(picture: Picture, ticks: Sequence[tuple[float, str]], top: float, *, wrapped: bool) -> float:
    """Writes the ticks of x, leaving out those with no room, and returns the y of the next free row."""
    room = ticks[1][0] - ticks[0][0] if len(ticks) > 1 else WIDTH / 2
    rows, free_from = 1, -math.inf
    for x, name in ticks:
        picture.lines([[(x, top), (x, top + 4)]], THIN)
        lines = list(wrap(name, max(room - 4, 3 * FONT_SIZE)))[:_MAX_NAME_LINES] if wrapped else [name]
        half = max(map(text_width, lines)) / 2
        if x - half >= free_from:
            for row, line in enumerate(lines):
                picture.text(_inside(x, line), top + 14 + row * (FONT_SIZE + 2), line, "middle")
            rows, free_from = max(rows, len(lines)), x + half + 2
    return top + 17 + rows * (FONT_SIZE + 2)


def _thinned(points: Iterable[Point]) -> list[Point]:
    """Keeps the first, lowest, highest and last point of each half unit of width, so that no peak is lost."""
    kept: list[Point] = []
    for _, group in groupby(points, key=lambda point: int(point[0] * 2)):
        column = list(group)
        heights = [y for _, y in column]
        chosen = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += [column[index] for index in sorted(chosen)]
    return kept
