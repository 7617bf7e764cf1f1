"""Finds the characters that no PDF can show. Where the shipped font lacks one, Pango takes it from a system font."""

from __future__ import annotations

import re
import subprocess
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache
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
    """`text` with each missing glyph as its code, so that no box stands in for it."""
    return text.translate({ord(char): "" if _is_invisible(char) else f"[{_code(char)}]" for char in _lacking([text])})


def glyph_report(missing: Collection[str]) -> Text | None:
    message = Text(
        "No font on the server has {glyphs}, so a PDF prints the code in its place. "
        "Install a font that has it, and start FieldJudge again.",
        "服务器上的字体均缺少以下字符：{glyphs}，PDF 中将以其编码代替。请安装含有该字的字体，再重新启动 FieldJudge。",
    )
    names = COMMA.join(f"{char} ({_code(char)})" if char.isprintable() else _code(char) for char in missing)
    return message.format(glyphs=names) if missing else None


def _lacking(texts: Iterable[str]) -> set[str]:
    rare = {char for text in texts for char in text} - characters_of(font_file(400)) - set("\n\t\r")
    return {char for char in rare if not _in_a_system_font(char)}


@cache
def _in_a_system_font(char: str) -> bool:
    """A private-use code is a different character in each font, so it is never taken from one."""
    if unicodedata.category(char).startswith(("Cc", "Co", "Cs")) or _is_invisible(char):
        return False
    return any(ord(char) in block for block in _system_characters())


@cache
def _system_characters() -> set[range]:
    """As Fontconfig lists them, which is where Pango looks. Apple's LastResort has a box for every code."""
    command = ["fc-list", "--format", "%{family}\t%{charset}\n", ":scalable=true"]
    try:
        listed = subprocess.run(command, capture_output=True, check=True, timeout=30).stdout.decode(errors="replace")
    except (OSError, subprocess.SubprocessError):
        return set()
    fonts = (line.rpartition("\t") for line in listed.splitlines())
    charsets = " ".join(charset for family, _, charset in fonts if "LastResort" not in family)
    blocks = re.findall("([0-9a-f]+)(?:-([0-9a-f]+))?", charsets)
    return {range(int(first, 16), int(last or first, 16) + 1) for first, last in blocks}


def _is_invisible(char: str) -> bool:
    return unicodedata.category(char) == "Cf" or any(ord(char) in block for block in _VARIATION_SELECTORS)


def _code(char: str) -> str:
    return f"U+{ord(char):04X}"
