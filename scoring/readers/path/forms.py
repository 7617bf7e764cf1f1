"""Tells a path file's form from its content, and reads its points as they are written."""

import re
from pathlib import Path

from scoring.readers.path.labelled import read_labelled
from scoring.readers.path.nmea import is_nmea, read_nmea
from scoring.readers.path.numbered import is_numbered, parse_numbered
from scoring.readers.path.records import find_records, to_points
from scoring.readers.path.runs import read_runs
from scoring.readers.path.source import MAX_PATH_BYTES, NoPath, Points, Record, Source
from scoring.readers.path.tree import NotYaml, parse_tree
from scoring.readers.text import check_size, decode, fold

_HEAD_CHARS = 64_000
_MAX_TITLE_LINES = 8
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PLAIN_MARKS = {"\t": " ", "“": '"', "”": '"', "‘": "'", "’": "'", "【": "[", "】": "]", "、": ","}
_STRUCTURED = re.compile(r"""^ *(?:- |-$|[\[\]{}])|:(?: |$)|["']:""")
_WHOLE_RECORD = re.compile(r"(?m)^([\[{].*[\]}]),? *$")
_TIGHT_COLON = re.compile(r"(?<=[^\d\s]):(?=\S)|(?<=\d):(?=[\[{\"'])")
_COORDINATE = re.compile(r"\d\.\d{5}")


def read_points(path: Path, near: tuple[float, float]) -> tuple[Source, Points]:
    check_size(path, MAX_PATH_BYTES)
    data = path.read_bytes()
    text = "" if data.startswith(_WORKBOOK_MAGIC) else _tidy(decode(data, path.name))
    source = Source(path.name, text, near)
    try:
        return _read(path, source)
    except (NoPath, NotYaml):
        if records := read_labelled(source := source.fresh(text)):
            return source, to_points(source, records)
        raise


def _read(path: Path, source: Source) -> tuple[Source, Points]:
    head = source.text[:_HEAD_CHARS]
    lines = [line for line in head.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    if is_nmea(head):
        return source, read_nmea(source)
    if is_numbered(head):
        return source, read_runs(source, _numbered) or to_points(source, _numbered(source))
    if 5 * sum(bool(_STRUCTURED.search(line)) for line in lines) > len(lines):
        source = source.fresh(_as_yaml(source.text, lines))
        try:
            return source, read_runs(source, _yaml) or to_points(source, _yaml(source))
        except (NoPath, NotYaml):
            if _STRUCTURED.search(lines[-1]) or _STRUCTURED.search(lines[len(lines) // 2]):
                raise

    from scoring.readers.path.rows import read_rows

    source = source.fresh("")
    return source, read_rows(path, source)


def _tidy(text: str) -> str:
    """As `fold`, but a character at a time, which is ten times faster on megabytes. Lines keep their numbers."""
    for char in () if text.isascii() else set(text):
        if fold(char) != char:
            text = text.replace(char, fold(char))
    for char, plain in _PLAIN_MARKS.items():
        if char in text:
            text = text.replace(char, plain)
    return re.sub(r"(?m)^ *(?://|```).*", "", text) if "//" in text or "`" in text else text


def _as_yaml(text: str, lines: list[str]) -> str:
    """Makes a list of JSON Lines, and gives a colon typed in full width the space that YAML needs."""
    if len(lines) > 1 and all(_is_whole_record(line) for line in lines[:2]):
        text = _WHOLE_RECORD.sub(r"- \1", text)
        text = re.sub(r"\n(?=[\[{])", "\n- ", text)
    if re.search(r"(?:[^\W\d]|\)):[-+\d\[{]|\d:[\[{]", "\n".join(lines[:200])):
        text = _TIGHT_COLON.sub(": ", text)
    return text


def _is_whole_record(line: str) -> bool:
    return bool(_WHOLE_RECORD.match(line)) and sum(map(line.count, "[{")) == sum(map(line.count, "]}"))


def _numbered(source: Source) -> list[Record]:
    return find_records(source, parse_numbered(source))


def _yaml(source: Source) -> list[Record]:
    """A title above the data is not YAML, so leading lines without coordinates are blanked until the rest parses."""
    try:
        return find_records(source, parse_tree(source))
    except (NoPath, NotYaml):
        for end in _title_ends(source.text):
            untitled = source.fresh(re.sub(r".", " ", source.text[:end]) + source.text[end:])
            try:
                # A fault further down would only be met again, at the cost of another parse.
                parse_tree(untitled.fresh(untitled.text[: end + 2000]))
                records = find_records(untitled, parse_tree(untitled))
            except (NoPath, NotYaml):
                continue
            source.skipped, source.cut_short = untitled.skipped, untitled.cut_short
            return records
        raise


def _title_ends(text: str) -> list[int]:
    ends: list[int] = []
    for line in re.finditer(r"(?m)^[^#\n].*", text[:4000]):
        if len(ends) == _MAX_TITLE_LINES or _COORDINATE.search(line[0]) or re.match(r" *(?:- |[\[{] *$)", line[0]):
            break
        ends.append(line.end())
    return ends
