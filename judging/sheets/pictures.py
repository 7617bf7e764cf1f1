"""Turns what a signer gives, pen strokes or a scanned paper, into a stored file."""

from __future__ import annotations

import io
import math
import re
from itertools import pairwise
from typing import IO

from PIL import Image

from judging.files import store
from judging.files.bundles import Part, safe_name
from scoring.findings import Problem
from scoring.text import Text

PAD_WIDTH, PAD_HEIGHT = 600, 220
_PAD = f"0 0 {PAD_WIDTH} {PAD_HEIGHT}"
_LEAST_INK = 60
_STROKES = re.compile(r"(?:M[0-9]{1,3} [0-9]{1,3}(?:L[0-9]{1,3} [0-9]{1,3})*)+")
_NOT_A_SCAN = Text(
    "{name} is not a readable PDF, JPEG or PNG. Scan or photograph the signed paper again.",
    "{name} 不是可读取的 PDF、JPEG 或 PNG 文件。请重新扫描或拍摄已签字的纸质单据。",
)


def store_strokes(strokes: str) -> Part:
    """`strokes` is path data in the pad's units, of whole-number moves and lines alone: `M10 20L15 25…`."""
    if not _STROKES.fullmatch(strokes) or _ink(strokes) < _LEAST_INK:
        raise Problem(Text("Sign in the box first.", "请先在框内签名。"), field="strokes", code="no_signature")
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{_PAD}"><path d="{strokes}"'
        ' fill="none" stroke="#000" stroke-width="4" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    ).encode()
    return Part(name="signature.svg", sha256=store.put_bytes(svg), size=len(svg))


def store_scan(name: str, scan: IO[bytes]) -> Part:
    data = scan.read()
    if not _is_scan(data):
        raise Problem(_NOT_A_SCAN.format(name=safe_name(name)), field="scan", code="not_a_scan")
    return Part(name=safe_name(name), sha256=store.put_bytes(data), size=len(data))


def _ink(strokes: str) -> float:
    """The length of the strokes, as far as they are on the pad."""
    length = 0.0
    for stroke in strokes.split("M")[1:]:
        points = [tuple(map(int, point.split())) for point in stroke.split("L")]
        on_pad = [(x, y) for x, y in points if x <= PAD_WIDTH and y <= PAD_HEIGHT]
        length += sum(math.dist(start, end) for start, end in pairwise(on_pad))
    return length


def _is_scan(data: bytes) -> bool:
    if data.startswith(b"%PDF-"):
        return b"%%EOF" in data[-4096:]
    try:
        with Image.open(io.BytesIO(data), formats=("JPEG", "PNG")) as image:
            # A JPEG is decoded small, which still finds one that was cut off. A PNG has checksums.
            if image.format == "PNG":
                image.verify()
            else:
                image.draft("L", (200, 200))
                image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return False
    return True
