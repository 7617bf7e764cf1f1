"""The rules' own form, `{1: longitude, latitude, time; 2: …}`, which is not YAML."""

import re

from scoring.readers.path.source import Cell, Group, Node, Source
from scoring.text import Text, excerpt

# A point's number and its colon, as opposed to the hour of a clock.
_NUMBER = r"""(?<![^\s;{,])["']?(\d{1,9})["']?[ ]*:(?!\d\d?(?::\d|(?:\.\d{1,3})?[ ]*(?:[;}\n]|,[ ]*\d+[ ]*:|$)))"""
_START = re.compile(_NUMBER)
_BARE_VALUES = r"[ ]*(?:[-+({\dE](?:[^\n;:\[\]{}\"']|:\d){0,40}?[, ])[ ]*[-+N]?(?:\d+\.\d\d|\d{8,12}(?![\d.]))"
_SIGNATURE = re.compile(rf"""{_NUMBER}{_BARE_VALUES}|[\]"'][ ]*;\s*{_NUMBER}""")
_COMMENT = re.compile(r"(?<![^\s;,{}])(?:#|//).*")
# A line that ends in a comma goes on, and so does a date whose clock was wrapped onto the next line.
_BODY = re.compile(r"\s*(?:[^;}\n,]+|,\s*|\n[ ]*(?=\d\d?:\d\d))*")
_FILLER = re.compile(r"""[\s;,{}\[\]"'.…|>-]*""")
_HEADING = re.compile(r"([^\s:;{}]+)[ ]*:[\s{\[\"'|>-]*$")
_NAMED_VALUE = re.compile(r"(?m)(?<![^\n{;,])[ \"'-]*[^\W\d][^\n:;]{0,60}:[^\n;]*|^[ ]*-[ ]*\[.*")
_COORDINATE = re.compile(r"(?<![\d:.])\d{1,3}\.\d{5}")
_RUN_ON = re.compile(r"\d{2,3}\.\d{6,}[, ]+\d{2,3}\.\d{6}")


def is_numbered(head: str) -> bool:
    return bool(_SIGNATURE.search(_without_comments(head)))


def parse_numbered(source: Source) -> Node:
    """A mapping from each heading, if there are any, to its numbered points."""
    text = _without_comments(source.text)
    source.check_count(text.count(";") - 1)
    starts = list(_START.finditer(text))
    names: list[Cell] = []
    sections: list[Node] = []
    numbers: list[Cell] = []
    bodies: list[Node] = []
    done = 0
    for start, end in zip(starts, [*(start.start() for start in starts[1:]), len(text)], strict=False):
        body = _BODY.match(text, start.end(), end)
        assert body is not None
        if not sections and not re.search(r"\d\.\d|^[\s0,]+,", body[0]) and _is_title(text, start, body[0]):
            continue
        heading = _between(source, text, done, start.start(), numbers[-1].text if numbers else None)
        if heading is not None or not sections:
            numbers, bodies = [], []
            names.append(Cell(heading or "", start.start()))
            sections.append(Group(bodies, start.start(), numbers))
        if len(body[0]) > 60 and len(_RUN_ON.findall(body[0])) > 1 and body[0].count(":") > 3:
            what = Text(
                "two points run together. Put a semicolon and the next point's number between them.",
                "两个点连在了一起。请在中间补上分号和下一个点的序号。",
            )
            raise source.problem(start.start(), what, start[1])
        numbers.append(Cell(start[1], start.start(1)))
        bodies.append(Cell(body[0], start.end()))
        done = body.end()
    _between(source, text, done, len(text), None)
    source.cut_short = text.count("{") > text.count("}")
    return Group(sections, 0, names)


def _is_title(text: str, start: re.Match[str], body: str) -> bool:
    """Such as `Plot 3: actual path`, or the rules' specimen `1: 经度, 纬度, 时间`."""
    before = text[text.rfind("\n", 0, start.start()) + 1 : start.start()]
    return bool(re.search(r"\w", before) or re.search("(?i)经度|lon", body))


def _without_comments(text: str) -> str:
    """Of the same length, so that offsets hold."""
    return _COMMENT.sub(lambda comment: " " * len(comment[0]), text) if "#" in text or "//" in text else text


def _between(source: Source, text: str, start: int, end: int, after: str | None) -> str | None:
    """Accounts for text that belongs to no point. Returns the heading that it ends in, if any."""
    if _FILLER.fullmatch(text, start, end):
        return None
    words = text[start:end]
    unnamed = _NAMED_VALUE.sub(lambda named: " " * len(named[0]), words)
    if stray := _COORDINATE.search(unnamed if after is None or _HEADING.search(words[-200:]) else words):
        what = Text(
            "“{words}” has no point number. Write it as “number: longitude, latitude, time”, or delete it.",
            "“{words}”没有序号。请按“序号: 经度, 纬度, 时间”书写，或将其删除。",
        ).format(words=excerpt(words[stray.start() :]))
        if after is not None:
            what = Text("after point {n}, {what}", "第 {n} 点之后的{what}").format(n=after, what=what)
        raise source.problem(start + stray.start(), what)
    if heading := _HEADING.search(words[-200:]):
        return heading[1]
    if after is not None:
        source.skipped.append(end - len(words.lstrip(";, \n")))
    return None
