"""Puts into a picture the few glyphs that it uses.

An SVG shown through <img> cannot reach its page's web font, so a device with no Chinese font would show boxes.
"""

import base64
import html
import io
import re
import threading
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

from scoring.evidence.picture import FONT_FAMILY
from scoring.measuring import Evidence

# The opened font is shared, and fontTools unpacks its tables and glyphs in place as they are asked for.
_UNPACKING = threading.Lock()
# Workings use these, and Noto Sans SC lacks them. Each is drawn as this square bracket with only its top or bottom arm.
_BRACKETS = {"⌈": ("[", max), "⌉": ("]", max), "⌊": ("[", min), "⌋": ("]", min)}


def with_font(picture: Evidence, font: Path) -> Evidence:
    """`picture`, drawn with its characters cut from the TrueType file `font`."""
    return replace(picture, draw=lambda language: lettered(picture.draw(language), font))


def cut_font(font: Path, characters: set[str]) -> bytes:
    """A WOFF font of those of `characters` that `characters_of` lists."""
    with _UNPACKING:
        return _cut(_opened(font), characters)


@cache
def characters_of(font: Path) -> frozenset[str]:
    with _UNPACKING:
        return frozenset(map(chr, _opened(font).getBestCmap())).union(_BRACKETS)


def lettered(svg: str, font: Path) -> str:
    """`svg` with the glyphs of its text inside it."""
    characters = set(html.unescape("".join(re.findall("<text [^>]*>([^<]*)", svg))))
    data = base64.b64encode(cut_font(font, characters)).decode()
    face = f"@font-face{{font-family:'{FONT_FAMILY}';src:url(data:font/woff;base64,{data})}}"
    # WeasyPrint skips @media in an SVG. Otherwise these few glyphs would compete with a PDF's own, whole font.
    return f"{svg.removesuffix('</svg>')}<style>@media all{{{face}}}</style></svg>"


@cache
def _opened(font: Path) -> Any:
    return TTFont(io.BytesIO(font.read_bytes()), lazy=True)


def _cut(source: Any, characters: set[str]) -> bytes:
    """Built anew, because the subsetter of fontTools would read the whole font again for each picture."""
    known, outlines = source.getBestCmap(), source.getGlyphSet()
    by_code = {code: known[code] for code in sorted(map(ord, characters)) if code in known}
    glyphs = {}
    for name in (".notdef", *by_code.values()):
        traced, pen = DecomposingRecordingPen(outlines), TTGlyphPen(None)
        outlines[name].draw(traced)
        traced.replay(pen)
        glyphs[name] = pen.glyph()
    metrics = {name: source["hmtx"][name] for name in glyphs}
    for char in sorted(characters & _BRACKETS.keys()):
        name = by_code[ord(char)] = f"uni{ord(char):04X}"
        glyphs[name], metrics[name] = _bracket(source, char), source["hmtx"][known[ord(_BRACKETS[char][0])]]

    builder = FontBuilder(source["head"].unitsPerEm, isTTF=True)
    # Not the time of day, so that the same picture gives the same bytes.
    builder.updateHead(created=source["head"].created, modified=source["head"].modified)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(by_code)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(metrics)
    builder.setupHorizontalHeader(ascent=source["hhea"].ascent, descent=source["hhea"].descent)
    notice = source["name"].getDebugName(0) or ""
    builder.setupNameTable({"copyright": notice, "familyName": FONT_FAMILY, "styleName": "Regular"}, mac=False)
    builder.setupOS2(fsType=0)
    builder.setupPost(keepGlyphNames=False)
    builder.font.flavor = "woff"
    data = io.BytesIO()
    builder.save(data)
    return data.getvalue()


def _bracket(source: Any, char: str) -> Any:
    square, arm = _BRACKETS[char]
    model = source["glyf"][source.getBestCmap()[ord(square)]]
    left, right, ends, thickness = model.xMin, model.xMax, (model.yMin, model.yMax), (model.xMax - model.xMin) // 3
    stem = left if square == "[" else right - thickness
    bar = arm(ends[0], ends[1] - thickness)
    pen = TTGlyphPen(None)
    for x0, y0, x1, y1 in ((stem, ends[0], stem + thickness, ends[1]), (left, bar, right, bar + thickness)):
        pen.moveTo((x0, y0))
        for corner in ((x0, y1), (x1, y1), (x1, y0)):
            pen.lineTo(corner)
        pen.closePath()
    return pen.glyph()
