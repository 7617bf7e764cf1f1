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


def with_font(picture: Evidence, font: Path) -> Evidence:
    """`picture`, drawn with its characters cut from the TrueType file `font`."""
    return replace(picture, draw=lambda language: _embedded(picture.draw(language), font))


def _embedded(svg: str, font: Path) -> str:
    characters = set(html.unescape("".join(re.findall("<text [^>]*>([^<]*)", svg))))
    with _UNPACKING:
        data = base64.b64encode(_cut(_opened(font), characters)).decode()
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

    builder = FontBuilder(source["head"].unitsPerEm, isTTF=True)
    # Not the time of day, so that the same picture gives the same bytes.
    builder.updateHead(created=source["head"].created, modified=source["head"].modified)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap(by_code)
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics({name: source["hmtx"][name] for name in glyphs})
    builder.setupHorizontalHeader(ascent=source["hhea"].ascent, descent=source["hhea"].descent)
    notice = source["name"].getDebugName(0) or ""
    builder.setupNameTable({"copyright": notice, "familyName": FONT_FAMILY, "styleName": "Regular"}, mac=False)
    builder.setupOS2(fsType=0)
    builder.setupPost(keepGlyphNames=False)
    builder.font.flavor = "woff"
    data = io.BytesIO()
    builder.save(data)
    return data.getvalue()
