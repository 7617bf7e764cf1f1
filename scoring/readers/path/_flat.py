"""Records of any shape as the rows of a table, so that their values are chosen as a table's columns are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from scoring.readers._draft import Header
from scoring.readers.path import names
from scoring.readers.path.layout import _holds_a_list, coordinate, fields
from scoring.readers.path.source import Cell, Group, Node

Name = tuple[str | int, ...]

_MOST_VALUES = 300


class _NoRecord(Exception):
    pass


def flatten(node: Node) -> dict[Name, Cell]:
    """Each value under the keys and places that lead to it. Empty for what holds a list of points itself."""
    if isinstance(node, Group) and node.keys and node.items and len(node.keys) == 1 and node.keys[0].text.isdecimal():
        node = node.items[0]
    if (cells := fields(node)) is not None:
        return {(place,): cell for place, cell in enumerate(cells, 1)}
    flat: dict[Name, Cell] = {}
    try:
        for name, cell in _leaves(node, ()):
            # A table may repeat a heading.
            flat[(*name, len(flat) + 1) if name in flat else name] = cell
            if len(flat) > _MOST_VALUES:
                return {}
    except _NoRecord:
        return {}
    return flat


def tabulate(nodes: Sequence[Node]) -> tuple[list[Name], Header, list[list[str]]]:
    flats = [flatten(node) for node in nodes]
    keys = list(dict.fromkeys(name for flat in flats for name in flat))[:_MOST_VALUES]
    headings = [".".join(map(str, name)) if any(isinstance(part, str) for part in name) else "" for name in keys]
    return keys, Header(headings), [[flat[name].text if name in flat else "" for name in keys] for flat in flats]


def _leaves(node: Node, name: Name) -> Iterator[tuple[Name, Cell]]:
    if isinstance(node, Cell):
        parts = (fields(node) or []) if "," in node.text or " " in node.text else []
        if sum(coordinate(part.text) is not None for part in parts) > 1 and coordinate(node.text) is None:
            yield from (((*name, place), part) for place, part in enumerate(parts, 1))
        else:
            yield name, node
    elif _holds_a_list(node) or (name and names.names_an_axis(str(name[-1])) and node.keys is None):
        raise _NoRecord
    else:
        keys: Sequence[str | int] = [key.text for key in node.keys or ()] or range(1, len(node.items) + 1)
        for key, item in zip(keys, node.items, strict=False):
            yield from _leaves(item, (*name, key))
