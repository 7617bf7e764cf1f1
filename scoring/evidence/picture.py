"""A small SVG builder, in the picture's own units: x to the right, y down, `WIDTH` across.

    picture = Picture("zh", height=60, title=Text("Cages", "鸡笼"))
    picture.box(10, 10, 40, 40, HATCH)
    picture.text(60, 35, Text("Tier 1", "第 1 层"))
    picture.key(HATCH, Text("Missed", "漏检"))
    svg = picture.svg()

The looks are in `styles`. The SVG has no ids or `style` attributes, so it needs nothing that a strict content security
policy forbids. That is why hatching is drawn as lines, not as a pattern. `lettering` adds the font.
"""

from __future__ import annotations

import base64
import html
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal

from scoring.evidence.styles import BLACK, THIN, WHITE, Marker, Style
from scoring.text import Text

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

WIDTH = 480
FONT_FAMILY = "Noto Sans SC"
FONT_SIZE = 14  # 7 pt when the picture is printed 85 mm wide
LINE_HEIGHT = 19
MARGIN = 6

_HATCH_GAP = 5.0
_MAX_HATCH_STROKES = 1500
_MAX_MARKERS = 800
_SWATCH = 24


def text_width(words: str, size: float = FONT_SIZE) -> float:
    """A slight overestimate for Noto Sans SC."""
    return size * sum(_char_width(char) for char in words)


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is `least` or more."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


class Picture:
    """What is drawn later lies on top. The legend and the notes go below `height`."""

    def __init__(self, language: str, height: float, title: Text | None = None) -> None:
        self.language, self.height, self._title = language, height, title
        self._parts: list[str] = []
        self._keys: list[tuple[Style | Marker, str]] = []
        self._notes: list[str] = []

    def words(self, text: Text | str) -> str:
        return Text.of(text).pick(self.language)

    def lines(self, lines: Iterable[Sequence[Point]], style: Style) -> None:
        self._path("".join(_trace(line) for line in lines), "none", style.stroke, style.width, style.dash)

    def area(self, rings: Sequence[Sequence[Point]], style: Style) -> None:
        """A ring inside another is a hole."""
        self._path("".join(_trace(ring) + "z" for ring in rings), style.fill, style.stroke, style.width, style.dash)
        for angle in style.hatch:
            strokes = _hatching(rings, angle)
            data = "".join(_trace(stroke) for stroke in strokes[:: len(strokes) // _MAX_HATCH_STROKES + 1])
            self._path(data, "none", BLACK, 0.7)

    def box(self, x: float, y: float, width: float, height: float, style: Style) -> None:
        self.area([[(x, y), (x + width, y), (x + width, y + height), (x, y + height)]], style)

    def markers(self, points: Iterable[Point], marker: Marker) -> None:
        """Of markers that crowd each other, one stands for all."""
        shown, cell = list(dict.fromkeys(points)), 1.0
        while len(shown) > _MAX_MARKERS:
            shown, cell = list({(x // cell, y // cell): (x, y) for x, y in shown}.values()), cell * 1.3
        data = "".join(f"M{_number(x)} {_number(y)}{marker.shape}" for x, y in shown)
        self._path(data, marker.fill, BLACK, marker.width, rule="nonzero")

    def text(
        self,
        x: float,
        y: float,
        text: Text | str,
        anchor: Anchor = "start",
        *,
        size: float = FONT_SIZE,
        colour: str = BLACK,
        backed: bool = False,
    ) -> None:
        """`y` is the middle of the letters. `backed` puts white behind them."""
        words = self.words(text)
        if backed:
            width = text_width(words, size)
            left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            self.box(left - 1, y - size * 0.55, width + 2, size * 1.1, Style(stroke="none", fill=WHITE))
        self._parts.append(
            f'<text x="{_number(x)}" y="{_number(y + size * 0.36)}" text-anchor="{anchor}" font-size="{size:g}"'
            f' fill="{colour}">{_escape(words)}</text>'
        )

    def image(self, x: float, y: float, width: float, height: float, data: bytes, media_type: str) -> None:
        self._parts.append(
            f'<image x="{_number(x)}" y="{_number(y)}" width="{_number(width)}" height="{_number(height)}"'
            f' preserveAspectRatio="none" href="data:{media_type};base64,{base64.b64encode(data).decode()}"/>'
        )

    def frame(self, x: float, y: float, width: float, height: float) -> None:
        """Whites out all that was drawn outside this box, and draws its edge."""
        inner = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        outer = [(-WIDTH, -WIDTH), (2 * WIDTH, -WIDTH), (2 * WIDTH, 9 * WIDTH), (-WIDTH, 9 * WIDTH)]
        self.area([outer, inner], Style(stroke="none", fill=WHITE))
        self.area([inner], THIN)

    def key(self, look: Style | Marker, label: Text | str | None) -> None:
        """Adds an entry to the legend, unless it has no label or is there already."""
        if label is not None and (look, self.words(label)) not in self._keys:
            self._keys.append((look, self.words(label)))

    def note(self, text: Text | str) -> None:
        """Adds a paragraph below the legend."""
        self._notes.append(self.words(text))

    def svg(self) -> str:
        below = Picture(self.language, 0)
        y = below._legend(self._keys, self.height + LINE_HEIGHT / 2 + 2)
        for line in (line for note in self._notes for line in wrap(note, WIDTH - 2 * MARGIN)):
            below.text(MARGIN, y, line)
            y += LINE_HEIGHT
        height = math.ceil(y - LINE_HEIGHT / 2 + 2)
        name = f' aria-label="{_escape(self.words(self._title))}"' if self._title else ""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img"{name}'
            f' font-family="\'{FONT_FAMILY}\', sans-serif" stroke-linejoin="round">'
            f'<rect width="{WIDTH}" height="{height}" fill="{WHITE}"/>{"".join(self._parts + below._parts)}</svg>'
        )

    def _legend(self, keys: Sequence[tuple[Style | Marker, str]], y: float) -> float:
        """Draws rows of keys from `y` down, and returns the y of the next free row."""
        x: float = MARGIN
        for look, label in keys:
            if x > MARGIN and x + _SWATCH + 5 + text_width(label) > WIDTH - MARGIN:
                x, y = MARGIN, y + LINE_HEIGHT
            if isinstance(look, Marker):
                self.markers([(x + _SWATCH / 2, y)], look)
            elif look.is_area:
                self.box(x, y - 7, _SWATCH, 14, look)
            else:
                self.lines([[(x, y), (x + _SWATCH, y)]], look)
            for row, line in enumerate(wrap(label, WIDTH - 2 * MARGIN - _SWATCH - 5)):
                y += LINE_HEIGHT if row else 0
                self.text(x + _SWATCH + 5, y, line)
            x += _SWATCH + 5 + text_width(label) + 12
        return y + LINE_HEIGHT if keys else y

    def _path(self, data: str, fill: str, stroke: str, width: float, dash: str = "", rule: str = "evenodd") -> None:
        if data:
            dashes = f' stroke-dasharray="{dash}"' if dash else ""
            self._parts.append(
                f'<path d="{data}" fill="{fill}" fill-rule="{rule}"'
                f' stroke="{stroke}" stroke-width="{width:g}"{dashes}/>'
            )


def _char_width(char: str) -> float:
    if ord(char) > 0x2000 or char in "×÷±%mwMW":
        return 1.0
    return 0.31 if char in " .,:;()iljI'" else 0.7 if char.isupper() else 0.58


def _escape(words: str) -> str:
    return html.escape("".join(char if char.isprintable() else " " for char in words))


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _trace(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{_number(x)} {_number(y)}" for x, y in points) if points else ""


def wrap(words: str, width: float) -> Iterator[str]:
    """Breaks at spaces and between Chinese characters, but not before Chinese punctuation."""
    line = ""
    for piece in re.findall(r"(?:[!-\u1fff]{1,24}|.)[，。；：、）]*\s*", words, flags=re.DOTALL):
        if line and text_width((line + piece).rstrip()) > width:
            yield line.rstrip()
            line = ""
        line += piece
    yield line.rstrip()


def _hatching(rings: Sequence[Sequence[Point]], angle: int) -> list[list[Point]]:
    """The parts of evenly spaced parallel lines that lie inside `rings`."""
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    crossings: defaultdict[int, list[float]] = defaultdict(list)
    for ring in rings:
        turned = [(x * cos - y * sin, (x * sin + y * cos) / _HATCH_GAP) for x, y in ring]
        for (u1, v1), (u2, v2) in pairwise(turned + turned[:1]):
            for row in range(math.ceil(min(v1, v2)), math.ceil(max(v1, v2))):
                crossings[row].append(u1 + (u2 - u1) * (row - v1) / (v2 - v1))
    strokes = []
    for row, along in sorted(crossings.items()):
        along.sort()
        v = row * _HATCH_GAP
        for start, end in zip(along[::2], along[1::2], strict=True):
            if end - start > 1:
                strokes.append([(u * cos + v * sin, v * cos - u * sin) for u in (start, end)])
    return strokes
