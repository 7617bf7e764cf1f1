"""A chart with round ticks. Its axes grow to hold whatever is drawn.

chart = Chart("en", Axis(Text("Time (min)", "时间（分）")), Axis(Text("Temperature (°C)", "温度（°C）")))
chart.band(26, 30, GREY, Text("Allowed", "合格范围"))
chart.line(minutes, degrees, SOLID, Text("Cabin", "舱内"), held=True)
chart.markers([12.5], [31.2], TRIANGLE, Text("Peak", "峰值"))
svg = chart.svg()
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import SupportsFloat

from scoring.evidence.picture import FONT_SIZE, LINE_HEIGHT, MARGIN, WIDTH, Picture, Point, round_step, text_width
from scoring.evidence.styles import THIN, Marker, Style
from scoring.text import Text

Numbers = Iterable[SupportsFloat]

_GRID = Style(stroke="#ddd", width=0.6)
_TOP = LINE_HEIGHT + 12
_RIGHT = WIDTH - 20


@dataclass(frozen=True)
class Axis:
    """`include` are values to show in any case."""

    label: Text | str
    include: Sequence[float] = ()


@dataclass(frozen=True)
class _Scale:
    low: float
    high: float
    ticks: list[tuple[float, str]]

    @classmethod
    def fit(cls, axis: Axis, values: Sequence[float], padding: float) -> _Scale:
        shown = [*values, *axis.include] or [0.0]
        low, high = min(shown), max(shown)
        if high - low <= 1e-9 * max(1.0, abs(high)):
            room = max(1.0, abs(high) / 100)
            low, high = (low - room if low else low), high + room
        room = (high - low) * padding
        low, high = (low - room if low else low), high + room
        step = round_step((high - low) / 7)
        ticks = [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return cls(low, high, [(tick, f"{tick:.10g}".replace("-", "−")) for tick in ticks])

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

    def band(self, low: float, high: float, style: Style, label: Text | str | None = None) -> None:
        """Shades a range of y across the chart."""
        self._box((-math.inf, float(low)), (math.inf, float(high)), style, label)

    def span(self, start: float, end: float, style: Style, label: Text | str | None = None) -> None:
        """Shades a range of x from top to bottom."""
        self._box((float(start), -math.inf), (float(end), math.inf), style, label)

    def level(self, y: float, style: Style, label: Text | str | None = None) -> None:
        """A line across the chart."""
        ends = [(-math.inf, float(y)), (math.inf, float(y))]
        self._ys.append(float(y))
        self._layers.append(lambda picture, place: picture.lines([[place(end) for end in ends]], style))
        self.key(style, label)

    def key(self, look: Style | Marker, label: Text | str | None) -> None:
        self._layers.append(lambda picture, _: picture.key(look, label))

    def note(self, text: Text | str) -> None:
        self._layers.append(lambda picture, _: picture.note(text))

    def svg(self) -> str:
        picture = Picture(self._language, 0, self._title)
        across, up = _Scale.fit(self._x, self._xs, 0.01), _Scale.fit(self._y, self._ys, 0.11)
        widest = max((text_width(name) for _, name in up.ticks), default=0)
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
        _write_ticks(picture, [(place((value, 0))[0], name) for value, name in across.ticks], bottom)
        y = bottom + 14 + LINE_HEIGHT
        picture.text((left + _RIGHT) / 2, y, self._x.label, "middle")
        picture.height = y + LINE_HEIGHT / 2 * (1 if picture.words(self._x.label) else -1)
        return picture.svg()

    def _hold(self, xs: Numbers, ys: Numbers) -> list[Point]:
        pairs = zip(map(float, xs), map(float, ys), strict=True)
        points = [(x, y) for x, y in pairs if math.isfinite(x) and math.isfinite(y)]
        self._xs += [x for x, _ in points]
        self._ys += [y for _, y in points]
        return points

    def _box(self, first: Point, second: Point, style: Style, label: Text | str | None) -> None:
        self._xs += [x for x, _ in (first, second) if math.isfinite(x)]
        self._ys += [y for _, y in (first, second) if math.isfinite(y)]

        def draw(picture: Picture, place: Callable[[Point], Point]) -> None:
            (x1, y1), (x2, y2) = place(first), place(second)
            picture.box(x1, y1, x2 - x1, y2 - y1, style)

        self._layers.append(draw)
        self.key(style, label)


def _write_ticks(picture: Picture, ticks: Sequence[tuple[float, str]], top: float) -> None:
    """Writes the ticks of x, leaving out the numbers that have no room."""
    free_from = -math.inf
    for x, name in ticks:
        picture.lines([[(x, top), (x, top + 4)]], THIN)
        half = text_width(name) / 2
        if x - half >= free_from:
            picture.text(min(max(x, half), WIDTH - half), top + 14, name, "middle")
            free_from = x + half + 2


def _thinned(points: Iterable[Point]) -> list[Point]:
    """Keeps the first, lowest, highest and last point of each half unit of width, so that no peak is lost."""
    kept: list[Point] = []
    for _, group in groupby(points, key=lambda point: int(point[0] * 2)):
        column = list(group)
        heights = [y for _, y in column]
        chosen = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        kept += [column[index] for index in sorted(chosen)]
    return kept
