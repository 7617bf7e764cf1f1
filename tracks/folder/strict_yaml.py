"""Reads `track.yaml` with every scalar left as text, for the declared kinds to interpret.

YAML's own guesses would turn `2.675` into a binary float, `010` into 8 and a team called `no` into False.
"""

from collections.abc import Iterator
from typing import Any

import yaml

from scoring.findings import Problem
from scoring.text import Text, excerpt

MAX_DEPTH = 20
MAX_VALUES = 500_000
"""Counted with every alias expanded, which is what stops an alias bomb."""
CHARACTERS_PER_VALUE = 32
"""Long text counts as many values, or a few aliases of it could stand for gigabytes."""

_NULLS = {"", "~", "null", "Null", "NULL"}
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse_yaml(text: str) -> Any:
    """Nested dicts, lists, strings and None. Raises `Problem` with the line of the first fault."""
    try:
        return _Builder(yaml.parse(text, Loader=_Loader)).document()
    except yaml.MarkedYAMLError as error:
        message = Text(
            "this is not valid YAML ({cause}). Check the quotes, brackets and indentation (spaces, no tabs), and "
            "that each colon is a plain one with a space after it.",
            "不是有效的 YAML（{cause}）。请检查引号、括号和缩进（用空格，不用制表符）；冒号须为半角，其后空一格。",
        )
        # A key that lacks its colon is noticed only on a later line.
        mark = error.context_mark if "simple key" in str(error.context) else error.problem_mark
        raise _at(mark, message.format(cause=error.problem)) from None
    except yaml.YAMLError:
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        message = Text(
            "line {n} holds a character that YAML forbids. Type the line again.",
            "第 {n} 行含有 YAML 不允许的字符。请重新输入该行。",
        )
        raise Problem(message.format(n=text.count("\n", 0, found.start()) + 1 if found else "?")) from None


def _at(mark: Any, message: Text) -> Problem:
    return Problem(message).within(Text("line {n}", "第 {n} 行").format(n=mark.line + 1 if mark else "?"))


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value, _ = self._node(next(self._events), 0)
                if value is not None and documents:
                    raise _at(
                        event.start_mark,
                        Text("a second document starts. Remove the ---.", "出现第二个文档。请删除 ---。"),
                    )
                documents += [] if value is None else [value]
        return documents[0] if documents else None

    def _node(self, event: Any, depth: int) -> tuple[Any, int]:
        """The value that starts at `event`, and how many levels it has."""
        before = self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                message = Text("*{name} refers to no finished anchor.", "*{name} 引用的锚点不存在或尚未结束。")
                raise _at(event.start_mark, message.format(name=excerpt(event.anchor)))
            value, size, height = self._anchors[event.anchor]
            self._count(event, size, depth + height)
            return value, height
        self._count(event, 1 + len(getattr(event, "value", "")) // CHARACTERS_PER_VALUE, depth)
        if isinstance(event, yaml.ScalarEvent):
            value, height = (None if not event.style and event.value in _NULLS else event.value), 0
        else:
            children = []
            while not isinstance(child := next(self._events), yaml.CollectionEndEvent):
                children.append((child, *self._node(child, depth + 1)))
            height = 1 + max((levels for _, _, levels in children), default=0)
            pairs = [(child, item) for child, item, _ in children]
            value = [item for _, item in pairs] if isinstance(event, yaml.SequenceStartEvent) else _mapping(pairs)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - before, height)
        return value, height

    def _count(self, event: Any, size: int, depth: int) -> None:
        self._values += size
        if depth > MAX_DEPTH:
            message = Text("values are nested over {most} levels deep.", "嵌套超过 {most} 层。")
            raise _at(event.start_mark, message.format(most=MAX_DEPTH))
        if self._values > MAX_VALUES:
            message = Text("there are over {most:,} values, counting aliases.", "展开别名后的数值超过 {most:,} 个。")
            raise _at(event.start_mark, message.format(most=MAX_VALUES))


def _mapping(children: list[tuple[Any, Any]]) -> dict[str, Any]:
    own: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for (event, key), (_, value) in zip(children[0::2], children[1::2], strict=True):
        if not isinstance(key, str):
            raise _at(event.start_mark, Text("a key must be a plain name.", "键名必须是普通文字。"))
        if key in own:
            message = Text("“{key}” appears twice. Remove one.", "“{key}”出现了两次，请删去一个。")
            raise _at(event.start_mark, message.format(key=excerpt(key)))
        sources = value if isinstance(value, list) else [value]
        if key == "<<" and all(isinstance(source, dict) for source in sources):
            for source in sources:
                merged = source | merged
        else:
            own[key] = value
    return merged | own
