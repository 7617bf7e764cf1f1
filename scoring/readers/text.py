"""Decodes text files. The one place that knows about encodings and line ends."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from scoring.findings import Problem
from scoring.text import Text

MEGABYTE = 2**20

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = [chr(code) for code in (*range(0x09), *range(0x0E, 0x1A), *range(0x1B, 0x20))]
_CHINESE = re.compile("[\u4e00-\u9fff]")
_NOT_A_WESTERN_SIGN = re.compile(rb"[\x80-\xaf\xb4\xb6-\xff]|[\x80-\xff]{2}")
_FOLD = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(char): " " for char in "\u3000\u00a0\u2007\u2009\u202f"
}
_FOLD_TABLE: dict[int, int | str | None] = {**_FOLD, 0x2212: "-", 0x200B: None, 0xFEFF: None}


def check_size(path: Path, most_bytes: int) -> None:
    """Raises `Problem` if the file is absent, empty or over the limit, before any of it is read."""
    if not path.is_file():
        message = Text("{name} was not found. Hand it in again.", "找不到文件 {name}。请重新提交。")
        raise Problem(message.format(name=path.name))
    size = path.stat().st_size
    if size == 0:
        message = Text("{name} is empty. Export it again.", "{name} 是空文件。请重新导出。")
        raise Problem(message.format(name=path.name))
    if size > most_bytes:
        message = Text(
            "{name} is {size:,.1f} MB, over the limit of {most:,.0f} MB. Check that it is the right file.",
            "{name} 大小为 {size:,.1f} MB，超过 {most:,.0f} MB 的上限。请确认文件是否正确。",
        )
        raise Problem(message.format(name=path.name, size=size / MEGABYTE, most=most_bytes / MEGABYTE), code="limit")


def read_text(path: Path, most_bytes: int) -> str:
    check_size(path, most_bytes)
    return decode(path.read_bytes(), path.name)


def decode(data: bytes, name: str) -> str:
    """By the byte-order mark, else UTF-16 by its zero bytes, else UTF-8, else GB18030. Lines end in LF.

    No statistical guess is made: those take short GBK tables for Korean.
    """
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8":
                _refuse_damaged_utf8(data, error.start, name)
            continue
        # Loggers that lose power leave zero bytes at the end; DOS programs leave a Ctrl-Z.
        text = text.lstrip("\ufeff").rstrip("\x00\x1a")
        if not any(char in text for char in _CONTROL):
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
    raise Problem(
        Text(
            "{name} is not text in UTF-8, UTF-16 or GBK. Check that it is the right file, and save it as UTF-8.",
            "{name} 不是 UTF-8、UTF-16 或 GBK 编码的文本。请确认文件是否正确，并另存为 UTF-8。",
        ).format(name=name)
    )


def fold(text: str) -> str:
    """Full-width letters, digits and punctuation as ASCII, and odd spaces as plain ones."""
    return text if text.isascii() else text.translate(_FOLD_TABLE)


def has_cue(name: str, cues: Iterable[str]) -> bool:
    """A cue in Latin letters must start a word: `rice` is in `teamRice2`, but not in `price`."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", fold(name)).lower()
    return any(re.search(("(?<![a-z])" if cue.isascii() else "") + re.escape(cue), words) for cue in cues)


def _encodings(data: bytes) -> tuple[str, ...]:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return (encoding,)
    head = data[:4096].rstrip(b"\x00")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 16:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    if data.isascii() or _NOT_A_WESTERN_SIGN.search(data):
        return ("utf-8", "gb18030")
    # A Western logger's only byte over 127 is the sign in °F or m/s², which GBK would join to the next letter.
    return ("cp1252",)


def _refuse_damaged_utf8(data: bytes, first_fault: int, name: str) -> None:
    """Chinese in UTF-8 with one bad byte often passes for GBK, and would be read as other characters."""
    text = data[:MEGABYTE].decode("utf-8", "replace")
    if len(_CHINESE.findall(text)) >= 4 * max(1, text.count("\ufffd")):
        message = Text(
            "Line {line} of {name} is damaged, or is not UTF-8 like the rest. Correct it, or export the file again.",
            "{name} 第 {line} 行已损坏，或与其余各行的 UTF-8 编码不一致。请更正该行，或重新导出。",
        )
        raise Problem(message.format(name=name, line=data.count(b"\n", 0, first_fault) + 1))
