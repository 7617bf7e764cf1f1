"""Finds the characters that the shipped font lacks. A PDF uses no other font."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterable
from pathlib import Path

from django.conf import settings

from scoring.evidence.lettering import characters_of
from scoring.text import COMMA, Text

WEIGHTS = {400: "Regular", 700: "Bold"}
_VARIATION_SELECTORS = (range(0xFE00, 0xFE10), range(0xE0100, 0xE01F0))


def font_file(weight: int) -> Path:
    return Path(settings.STATIC_ROOT) / "fonts" / f"NotoSansSC-{WEIGHTS[weight]}.ttf"


def missing_glyphs(texts: Iterable[str]) -> list[str]:
    """The visible characters that a PDF cannot show."""
    return sorted(char for char in _lacking(texts) if not _is_invisible(char))


def spelled_out(text: str) -> str:
    """`text` with each missing glyph as its code, so that no box and no other font stands in for it."""
    return text.translate({ord(char): "" if _is_invisible(char) else f"[{_code(char)}]" for char in _lacking([text])})


def glyph_report(missing: Collection[str]) -> Text | None:
    message = Text(
        "The sheets' font lacks {glyphs}. The PDF prints the code in its place.",
        "单据所用字体缺少以下字符：{glyphs}。PDF 中以其编码代替。",
    )
    names = COMMA.join(f"{char} ({_code(char)})" if char.isprintable() else _code(char) for char in missing)
    return message.format(glyphs=names) if missing else None


def _lacking(texts: Iterable[str]) -> set[str]:
    return {char for text in texts for char in text} - characters_of(font_file(400)) - set("\n\t\r")


def _is_invisible(char: str) -> bool:
    return unicodedata.category(char) == "Cf" or any(ord(char) in block for block in _VARIATION_SELECTORS)


def _code(char: str) -> str:
    return f"U+{ord(char):04X}"
