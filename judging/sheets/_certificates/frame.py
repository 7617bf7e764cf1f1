"""Draws a certificate's border and its ears of wheat, in millimetres on A4 landscape."""

from __future__ import annotations

import math
from functools import cache

from scoring.text import Text

COLOURS = {
    "red": Text("Red and gold", "红金"),
    "green": Text("Green and gold", "绿金"),
    "blue": Text("Blue and gold", "蓝金"),
}
# static/css/certificate.css has the same.
_INKS = {"red": "#9c1a1f", "green": "#17603a", "blue": "#173f7a"}
_GOLD, _PALE_GOLD, _IVORY = "#b8892d", "#ecd596", "#fffcf3"
_WIDTH, _HEIGHT = 297, 210
# No office printer reaches the edge of the paper.
_EDGE, _BAND = 7, 7


@cache
def border(colour: str) -> str:
    ink, middle, inner = _INKS[colour], _EDGE + _BAND / 2, _EDGE + _BAND
    across, down = _braid(_WIDTH - 2 * inner), _braid(_HEIGHT - 2 * inner)
    sides = (
        (f"translate({inner} {middle})", across),
        (f"translate({inner} {_HEIGHT - middle})", across),
        (f"translate({middle} {inner}) rotate(90)", down),
        (f"translate({_WIDTH - middle} {inner}) rotate(90)", down),
    )
    corners = [(x * _WIDTH, y * _HEIGHT, 1 - 2 * x, 1 - 2 * y) for x in (0, 1) for y in (0, 1)]
    parts = [
        _box(_EDGE, f'fill="{_IVORY}"'),
        _rosette(),
        _box(middle, f'fill="none" stroke="{ink}" stroke-width="{_BAND}"'),
        *(_stroke(path, _PALE_GOLD, 0.16, place) for place, path in sides),
        *(_box(inset, f'fill="none" stroke="{_GOLD}" stroke-width=".7"') for inset in (_EDGE, inner)),
        _box(inner + 2, f'fill="none" stroke="{_GOLD}" stroke-width=".25"'),
        *(f'<g transform="translate({x} {y}) scale({a} {b})">{_corner(ink)}</g>' for x, y, a, b in corners),
    ]
    return _svg(_WIDTH, _HEIGHT, "".join(parts))


@cache
def ear(*, left: bool) -> str:
    """Grains in pairs along a stalk that curves round the name of the award."""
    grains = []
    for step in range(7):
        angle = 128 + 14.5 * step
        x, y = 17 + 11 * math.cos(math.radians(angle)), 15 + 14 * math.sin(math.radians(angle))
        for lean in (-32, 32) if step < 6 else (0,):
            place = f"translate({x:.2f} {y:.2f}) rotate({angle + 90 + lean})"
            grains.append(f'<path transform="{place}" d="M0 0Q2.4 -1.8 5.6 0Q2.4 1.8 0 0Z" fill="{_GOLD}"/>')
    stalk = _stroke("M16 29A11 14 0 0 1 8 7", _GOLD, 0.45, "scale(1)")
    return _svg(
        18, 30, f'<g transform="{"scale(1)" if left else "translate(18 0) scale(-1 1)"}">{stalk}{"".join(grains)}</g>'
    )


def _braid(length: float) -> str:
    """Waves in opposite pairs, as on a banknote."""
    count = round(length / 6)
    half = length / count
    heights = (sign * height for height in (5.2, 3.4, 1.6) for sign in (1, -1))
    return "".join(f"M0 0q{half / 2:.3f} {height} {half:.3f} 0" + f"t{half:.3f} 0" * (count - 1) for height in heights)


def _rosette() -> str:
    petal = '<ellipse cx="34" rx="32" ry="13" transform="rotate({})"/>'
    petals = "".join(petal.format(angle) for angle in range(0, 360, 10))
    place = f"translate({_WIDTH / 2} {_HEIGHT / 2})"
    return f'<g transform="{place}" fill="none" stroke="#f7efd9" stroke-width=".2">{petals}</g>'


def _corner(ink: str) -> str:
    """A boss on the band, and a key fret inside it."""
    middle = _EDGE + _BAND / 2
    boss = f'<rect x="6" y="6" width="9" height="9" fill="{ink}" stroke="{_GOLD}" stroke-width=".7"/>'
    rays = "M0 -3.4Q.5 -.5 3.4 0Q.5 .5 0 3.4Q-.5 .5 -3.4 0Q-.5 -.5 0 -3.4"
    star = f'<path transform="translate({middle} {middle})" d="{rays}" fill="{_PALE_GOLD}"/>'
    return boss + star + _stroke("M18 38V24H27V18H24V27H18M38 18H27M18 18H21.5V21.5H18Z", _GOLD, 0.45, "scale(1)")


def _box(inset: float, paint: str) -> str:
    return f'<rect x="{inset}" y="{inset}" width="{_WIDTH - 2 * inset}" height="{_HEIGHT - 2 * inset}" {paint}/>'


def _stroke(path: str, colour: str, width: float, place: str) -> str:
    return f'<path transform="{place}" d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def _svg(width: int, height: int, body: str) -> str:
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">{body}</svg>'
