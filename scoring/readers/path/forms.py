"""Tells a path file's form from its content, and reads its points as they are written."""

import re
import zipfile
import zlib
from pathlib import Path

from scoring.findings import Finding, Problem
from scoring.readers._draft import Draft
from scoring.readers.archive import ZipLimits, check_archive
from scoring.readers.path import _numpy, _solutions, _xml
from scoring.readers.path.labelled import read_labelled
from scoring.readers.path.nmea import _among_noise, is_nmea, read_nmea
from scoring.readers.path.numbered import is_numbered, parse_numbered
from scoring.readers.path.records import find_records, to_points
from scoring.readers.path.rows import _read_sheets, read_rows
from scoring.readers.path.runs import read_runs
from scoring.readers.path.source import MAX_PATH_BYTES, NoPath, Points, Record, Source
from scoring.readers.path.tree import NotYaml, parse_tree
from scoring.readers.text import check_size, decode, fold
from scoring.text import Text

_HEAD_CHARS = 64_000
_MAX_TITLE_LINES = 8
_WORKBOOK_MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PLAIN_MARKS = {"\t": " ", "“": '"', "”": '"', "‘": "'", "’": "'", "【": "[", "】": "]", "、": ","}
_STRUCTURED = re.compile(r"""^ *(?:- |-$|[\[\]{}])|:(?: |$)|["']:""")
_WHOLE_RECORD = re.compile(r"(?m)^([\[{].*[\]}]),? *$")
_TIGHT_COLON = re.compile(r"(?<=[^\d\s]):(?=\S)|(?<=\d):(?=[\[{\"'])")
_COORDINATE = re.compile(r"\d\.\d{5}")
# What `ros2 topic echo` and `rostopic echo` print between messages.
_ROS_NOTICE = re.compile(
    r"(?m)^(?:A message was lost!+| *total count(?: change)?: ?\d+|WARNING: (?:topic|no messages).*"
    r"|Could not determine the type.*|\[ ?(?:INFO|WARN|ERROR)\] ?\[[\d.]+\].*|\^C)"
)
_BINARY_LOGS = {
    b"\xb5\x62": "u-blox UBX",
    b"#ROSBAG": "ROS bag",
    b"\x89MCAP": "MCAP",
    b"ULog": "PX4 ULog",
    b"\xa3\x95": "ArduPilot",
}
_FORM = Text("Form", "格式")
_TABLE = Text("A table", "表格")


def read_points(
    path: Path, near: tuple[float, float], draft: Draft | None = None, *, planned: bool = False
) -> tuple[Source, Points]:
    check_size(path, MAX_PATH_BYTES)
    source = Source(path.name, "", near, draft=draft or Draft(), planned=planned)
    source.text = text = _text_of(path, source)
    try:
        return _read(path, source)
    except (NoPath, NotYaml):
        if records := read_labelled(source := source.fresh(text)):
            source.draft.note(_FORM, Text("Labelled values", "带标签的记录"))
            return source, to_points(source, records)
        raise


def _text_of(path: Path, source: Source) -> str:
    """Empty for a workbook."""
    data = path.read_bytes()
    if data.startswith(_WORKBOOK_MAGIC):
        return _zipped_kml(path) if b".kml" in data[-4000:].lower() or b".kml" in data[:300].lower() else ""
    try:
        text = decode(data, path.name)
    except Problem:
        if (sentences := _among_noise(data)) is not None:
            message = Text(
                "{name} has binary messages or noise between its NMEA sentences. They were passed over.",
                "{name} 的 NMEA 语句之间夹有二进制报文或乱码，已略过。",
            )
            source.remarks.append(Finding("bytes_skipped", message.format(name=path.name)))
            return sentences
        if kind := next((kind for magic, kind in _BINARY_LOGS.items() if data.startswith(magic)), None):
            message = Text(
                "{name} is a binary {kind} log with no NMEA positions. Export its positions as CSV or NMEA.",
                "{name} 是 {kind} 二进制记录，其中没有 NMEA 定位语句。请把定位数据导出为 CSV 或 NMEA。",
            )
            raise Problem(message.format(name=path.name, kind=kind)) from None
        raise
    return text if _xml.is_xml(text[:_HEAD_CHARS]) else _numpy.without_reprs(_tidy(text))


def _zipped_kml(path: Path) -> str:
    check_archive(path, ZipLimits(members=1000, unpacked_bytes=MAX_PATH_BYTES))
    try:
        with zipfile.ZipFile(path) as archive:
            name = next((name for name in archive.namelist() if name.lower().endswith(".kml")), None)
            return decode(archive.read(name), path.name) if name else ""
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise Problem(
            Text("{name} is damaged. Export it again.", "{name} 已损坏。请重新导出。").format(name=path.name)
        ) from None


def _read(path: Path, source: Source) -> tuple[Source, Points]:
    text, head, draft = source.text, source.text[:_HEAD_CHARS], source.draft
    lines = [line for line in head.split("\n") if line.strip() and not line.lstrip().startswith(("#", "%"))]
    if _xml.is_xml(head):
        draft.note(_FORM, "GPX" if "<gpx" in head else "KML")
        source = source.fresh("")
        return source, to_points(source, find_records(source, _xml.parse_xml(source, text)))
    if is_nmea(head) or source.remarks:
        draft.note(_FORM, "NMEA 0183")
        return source, read_nmea(source)
    if _solutions.is_solution(head):
        draft.note(_FORM, Text("An RTKLIB solution", "RTKLIB 解算结果"))
        return source, _solutions.read_solution(source)
    if _solutions.is_mission(head):
        draft.note(_FORM, Text("A MAVLink mission", "MAVLink 航点文件"))
        source = source.fresh("")
        return source, _read_sheets(source, [_solutions.as_sheet(source.name, text)])
    if is_numbered(head):
        draft.note(_FORM, Text("The rules' own", "规则规定的格式"))
        return source, read_runs(source, _numbered) or to_points(source, _numbered(source))
    if 5 * sum(bool(_STRUCTURED.search(line)) for line in lines) > len(lines) or "!!python/" in head:
        draft.note(_FORM, Text("A list of records", "记录列表"))
        try:
            return _structured(source.fresh(_as_yaml(text, lines)))
        except (NoPath, NotYaml):
            if _STRUCTURED.search(lines[-1]) or _STRUCTURED.search(lines[len(lines) // 2]):
                raise

    source = source.fresh("")
    draft.note(_FORM, _TABLE)
    return source, read_rows(path, source)


def _structured(source: Source) -> tuple[Source, Points]:
    """A notice is blanked, and a `---` that was printed after it moves to the start of its line."""
    notices: list[int] = []

    def blank(notice: re.Match[str]) -> str:
        notices.append(notice.start() - removed[0])
        removed[0] += len(notice[0])
        return ""

    removed = [0]
    if "\n---" in source.text:
        source = source.fresh(_ROS_NOTICE.sub(blank, source.text))
    points = read_runs(source, _yaml) or to_points(source, _yaml(source))
    source.skipped = sorted([*source.skipped, *notices])
    return source, points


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
            source.remarks, source.irregular = untitled.remarks, untitled.irregular
            return records
        raise


def _title_ends(text: str) -> list[int]:
    ends: list[int] = []
    for line in re.finditer(r"(?m)^[^#\n].*", text[:4000]):
        if len(ends) == _MAX_TITLE_LINES or _COORDINATE.search(line[0]) or re.match(r" *(?:- |[\[{] *$)", line[0]):
            break
        ends.append(line.end())
    return ends
