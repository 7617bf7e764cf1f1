"""How things look. The styles differ in pattern and weight, never in colour, because sheets are printed in black."""

from __future__ import annotations

from dataclasses import dataclass

BLACK, WHITE = "#000", "#fff"


@dataclass(frozen=True)
class Style:
    """A line, or an area with its edge. `hatch` lists the angles of its hatching, in degrees."""

    stroke: str = BLACK
    width: float = 1.0
    dash: str = ""
    fill: str = "none"
    hatch: tuple[int, ...] = ()

    @property
    def is_area(self) -> bool:
        return self.fill != "none" or bool(self.hatch)


@dataclass(frozen=True)
class Marker:
    """`shape` is SVG path data that starts at the marked point and uses relative commands only."""

    shape: str
    fill: str = "none"
    width: float = 1.4


THIN = Style(width=0.7)
SOLID = Style(width=1.4)
BOLD = Style(width=2.6)
DASHED = Style(width=1.4, dash="7 4")

BLANK = Style(width=0.7, fill=WHITE)
PALE = Style(stroke="none", fill="#e8e8e8")
GREY = Style(stroke="#888", width=0.5, fill="#ccc")
DARK = Style(width=0.5, fill="#333")
HATCH = Style(width=0.8, hatch=(45,))
CROSS_HATCH = Style(width=0.8, hatch=(45, 135))

CIRCLE = Marker("m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z")
DOT = Marker("m-2.2 0a2.2 2.2 0 1 0 4.4 0a2.2 2.2 0 1 0-4.4 0z", fill=BLACK, width=0.5)
CROSS = Marker("m-4-4l8 8m0-8l-8 8", width=1.8)
TRIANGLE = Marker("m0-5.5l5 8.5h-10z", fill=BLACK, width=0.5)
SQUARE = Marker("m-4-4h8v8h-8z")
