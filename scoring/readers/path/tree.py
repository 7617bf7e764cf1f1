"""Real YAML or JSON as a tree of cells. Scalars stay text: a loader would turn `10:00:00` into 36000."""

from typing import Any

import yaml

from scoring.findings import Problem
from scoring.readers.path import _numpy
from scoring.readers.path.source import Cell, Group, Node, Source
from scoring.text import Text

MAX_DEPTH = 20
MAX_VALUES = 6_000_000
"""Counted with every alias expanded."""

_LAST_RECORD_CHARS = 200
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class NotYaml(Problem):
    pass


def parse_tree(source: Source) -> Node:
    """Several documents become a list. A text that breaks off gives what it has so far."""
    end = len(source.text.rstrip())
    try:
        return _build(source, source.text)
    except yaml.MarkedYAMLError as error:
        opened = error.context_mark.index if error.context_mark else 0
        if end - opened < _LAST_RECORD_CHARS and "\n" not in source.text[opened:end] and _offset(error) >= end:
            # An unclosed quotation or an unfinished key makes the scanner hold back the records before it.
            source.cut_short = True
            try:
                return _build(source, source.text[:opened])
            except yaml.YAMLError:
                pass
        what = Text(
            "this is neither the rules' path form nor valid YAML ({cause}). Check the indentation, quotes and "
            "brackets, or export the path again.",
            "既不是规则规定的路径格式，也不是有效的 YAML（{cause}）。请检查缩进、引号和括号，或重新导出路径。",
        )
        at = _offset(error) if _offset(error) < end else opened
        raise NotYaml(source.problem(at, what.format(cause=error.problem)).message) from None
    except yaml.YAMLError:
        what = Text(
            "{name} holds a character that YAML forbids. Export the path again.",
            "{name} 含有 YAML 不允许的字符。请重新导出路径。",
        )
        raise Problem(what.format(name=source.name)) from None


def _offset(error: yaml.MarkedYAMLError) -> int:
    return error.problem_mark.index if error.problem_mark else 0


def _build(source: Source, text: str) -> Node:
    builder = _Builder(source)
    try:
        for event in yaml.parse(text + "\n", Loader=_Loader):
            builder.take(event)
    except yaml.parser.ParserError as error:
        if _offset(error) < len(text.rstrip()):
            raise
        source.cut_short = True
    stream = builder.open[0]
    stream.items = [each for each in stream.items if isinstance(each, Group) or each.text] or stream.items
    return stream.items[0] if len(stream.items) == 1 else stream


def _size(node: Node) -> int:
    return 1 + sum(map(_size, node.items)) if isinstance(node, Group) else 1


class _Builder:
    def __init__(self, source: Source) -> None:
        self.open = [Group([], 0)]
        self._source = source
        self._values = 0
        self._begun: list[tuple[str | None, int, str | None]] = []
        self._anchors: dict[str | None, tuple[Node, int]] = {}

    def take(self, event: Any) -> None:
        kind, at = type(event), event.start_mark.index
        if kind is yaml.ScalarEvent:
            cell = Cell(event.value, at + bool(event.style))
            self._add(cell, 1)
            if event.anchor:
                self._anchors[event.anchor] = (cell, 1)
        elif kind is yaml.SequenceStartEvent or kind is yaml.MappingStartEvent:
            group = Group([], at, [] if kind is yaml.MappingStartEvent else None)
            self._begun.append((event.anchor, self._values, event.tag))
            self._add(group, 1)
            self.open.append(group)
            if len(self._begun) > MAX_DEPTH:
                raise self._over_limit(at)
        elif kind is yaml.SequenceEndEvent or kind is yaml.MappingEndEvent:
            self._close()
        elif kind is yaml.AliasEvent:
            if event.anchor not in self._anchors:
                what = Text(
                    "this alias names no finished anchor. Export the path again.",
                    "别名没有对应的锚点。请重新导出路径。",
                )
                raise self._source.problem(at, what)
            self._add(*self._anchors[event.anchor])

    def _close(self) -> None:
        (anchor, before, tag), group = self._begun.pop(), self.open.pop()
        node: Node = group
        if tag and "numpy" in tag and self.open[-1].items and self.open[-1].items[-1] is group:
            node = self.open[-1].items[-1] = _numpy.plain(tag, group, MAX_VALUES - before)
            self._values = self._values if node is group else before + _size(node)
        if anchor:
            self._anchors[anchor] = (node, self._values - before)

    def _add(self, node: Node, values: int) -> None:
        self._values += values
        if self._values > MAX_VALUES:
            raise self._over_limit(node.at)
        parent = self.open[-1]
        if parent.keys is not None and len(parent.keys) == len(parent.items):
            parent.keys.append(node if isinstance(node, Cell) else Cell("", node.at))
        else:
            parent.items.append(node)

    def _over_limit(self, at: int) -> Problem:
        what = Text(
            "the file is nested over {depth} deep, or has over {values:,} values with its aliases written out. Export "
            "the path as a plain list of points.",
            "嵌套超过 {depth} 层，或展开别名后超过 {values:,} 个值。请把路径导出为简单的点列表。",
        )
        return Problem(what.format(depth=MAX_DEPTH, values=MAX_VALUES), code="limit").within(self._source.place(at))
