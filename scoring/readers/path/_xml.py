"""KML and GPX as named lists of points. Outlines are passed over, and so are single points beside a line."""

import re
from xml.parsers import expat

from scoring.readers.path.source import Cell, Group, Node, NoPath, Source
from scoring.text import Text

_ROOT = re.compile(r"<(?:\w+:)?(?:kml|gpx)[\s>]")
_OWNERS = {"Placemark": "", "trk": "track", "rte": "route"}
_KEYS = [Cell(name, 0) for name in ("lon", "lat", "time")]


def is_xml(head: str) -> bool:
    return head.lstrip().startswith("<") and bool(_ROOT.search(head))


def parse_xml(source: Source, text: str) -> Node:
    """Cells are placed by their line, so `source` has no text."""
    reader = _Reader(source)
    try:
        reader.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        what = Text(
            "this KML or GPX file is damaged or breaks off. Export the path again.",
            "该 KML 或 GPX 文件已损坏或不完整。请重新导出路径。",
        )
        raise source.problem(error.lineno, what) from None
    lines = reader.lines or [(Cell("", 1), Group(reader.marks, 1))] * bool(reader.marks)
    if not lines:
        what = Text(
            "this KML or GPX file has no line and no points; an outline is no path. Export the path as a line.",
            "该 KML 或 GPX 文件中没有线或点，多边形不能作为路径。请把路径导出为线。",
        )
        raise source.problem(1, what)
    return Group([line for _, line in lines], 1, [name for name, _ in lines])


class _Reader:
    def __init__(self, source: Source) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = lambda text: self._text.append(text)
        self.parser.EntityDeclHandler = self._refuse_entity
        self.lines: list[tuple[Cell, Node]] = []
        self.marks: list[Node] = []
        self._source, self._name, self._count = source, "", 0
        self._open: list[tuple[str, int]] = []
        self._text: list[str] = []
        self._points: list[Node] = []

    def _refuse_entity(self, *_: object) -> None:
        raise NoPath(self._source.name)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, at = name.rpartition(":")[2], self.parser.CurrentLineNumber
        self._open.append((tag, at))
        self._text = []
        if tag in _OWNERS:
            self._name, self._points = _OWNERS[tag], []
        elif tag in ("trkpt", "rtept", "wpt"):
            self._add(self.marks if tag == "wpt" else self._points, [attributes.get(key.text, "") for key in _KEYS], at)

    def _end(self, _: str) -> None:
        (tag, at), text = self._open.pop(), "".join(self._text)
        parent, self._text = self._open[-1][0] if self._open else "", []
        if tag == "name" and parent in _OWNERS:
            self._name = text.strip() or self._name
        elif tag == "time" and parent in ("trkpt", "rtept") and self._points:
            last = self._points[-1]
            if isinstance(last, Group):
                last.items[2] = Cell(text.strip(), at)
        elif tag == "coord":
            self._add(self._points, text.split()[:2], at)
        elif tag == "coordinates" and parent in ("LineString", "Point"):
            for line, words in enumerate(re.sub(r" *, *", ",", text).split("\n"), at):
                for point in words.split():
                    self._add(self.marks if parent == "Point" else self._points, point.split(",")[:2], line)
        elif tag in _OWNERS and self._points:
            self.lines.append((Cell(self._name, at), Group(self._points, at)))
            self._points = []

    def _add(self, points: list[Node], values: list[str], at: int) -> None:
        self._count += 1
        self._source.check_count(self._count)
        points.append(Group([Cell(value, at) for value in values], at, _KEYS[: len(values)]))
