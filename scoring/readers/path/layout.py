"""Where in one record its coordinates, number and time stand."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from scoring.readers._angles import parse_angle
from scoring.readers.path import names
from scoring.readers.path._notations import is_near
from scoring.readers.path.source import Cell, Group, Node, Record

_COORDINATE = re.compile(
    r"([NSEW]?) ?([-+]?(?:\d{1,12}\.?\d{0,40}|\.\d{1,40})(?:E[-+]?\d\d?)?) ?°? ?([NSEW]?)", re.ASCII | re.IGNORECASE
)
_NO_FIX = {"nan", ".nan", "null", "none", "~"}
_COMMA_FIELD = re.compile(r"""[\s\[({"']*(?:([-+]?\d+\.\d+)\s+(?=[-+\d])|([^,]*)(?:,|$))""")
_SPACED_FIELD = re.compile(r"""([^\s;|\[\]()"']+)""")
_ANGLE_SIGN = re.compile("[°º度]")
_MAX_FIELDS = 60
_MAX_RECORD_CHARS = 2000


class Pair(NamedTuple):
    """The coordinates are the field at `index` and the next. `sure` if they are near the site."""

    index_of_x: int
    sure: bool


def coordinate(text: str) -> float | None:
    """NaN for a word that says there was no fix; None for anything else that is not a number."""
    if match := _COORDINATE.fullmatch(text.strip()):
        return -float(match[2]) if (match[1] + match[3]).upper() in ("S", "W") else float(match[2])
    if _ANGLE_SIGN.search(text) and (angle := parse_angle(text)) is not None:
        return float(angle)
    return math.nan if text.strip().lower() in _NO_FIX else None


def fields(node: Node) -> list[Cell] | None:
    """The values of a list, or of a string such as `116.02, 39.03, 09:00:00`. None for a mapping."""
    if isinstance(node, Cell):
        text = node.text[:_MAX_RECORD_CHARS]
        found = (_COMMA_FIELD if "," in text else _SPACED_FIELD).finditer(text)
        cells = [Cell(m[m.lastindex or 0].rstrip(" \n;])\"'"), node.at + m.start(m.lastindex or 0)) for m in found]
        while cells and not cells[-1].text:
            cells.pop()
        return cells
    if node.keys is not None or len(node.items) > _MAX_FIELDS:
        return None
    if len(node.items) == 1 and isinstance(node.items[0], Cell):
        return fields(node.items[0])
    inner = [item for item in node.items if isinstance(item, Group)]
    if inner and (len(inner) > 1 or len(node.items) == 1 or inner[0].keys is not None):
        return None
    flat = [part for item in node.items for part in (item.items if isinstance(item, Group) else [item])]
    cells = [part for part in flat if isinstance(part, Cell)]
    return cells if len(cells) == len(flat) else None


def find_pair(cells: Sequence[Cell], near: tuple[float, float]) -> Pair | None:
    """The two neighbours that lie near the site, in either order; else the first two that could be coordinates."""
    values = [coordinate(cell.text) for cell in cells]
    pairs = [(i, a, b) for i, (a, b) in enumerate(pairwise(values)) if a is not None and b is not None]
    for index, a, b in pairs:
        if is_near(a, b, near):
            return Pair(index, sure=True)
    for index, a, b in pairs:
        in_metres = min(a, b) > 1e5 and max(a, b) < 1e8
        if in_metres or all(re.search(r"\.\d{4}", cell.text) for cell in cells[index : index + 2]):
            return Pair(index, sure=False)
    return None


def by_position(cells: Sequence[Cell], index: int, at: int) -> Record:
    """A missing coordinate is an empty cell. A number may stand before the coordinates, and a time on either side."""
    x, y = (cells[i] if i < len(cells) else Cell("", at) for i in (index, index + 1))
    before = cells[:index]
    number = before[0] if before and before[0].text.isdecimal() and len(before[0].text) < 9 else None
    others = [cell for cell in (*before, *cells[index + 2 :]) if cell is not number]
    time = next((cell for cell in others if ":" in cell.text or len(cell.text.partition(".")[0]) > 8), None)
    return Record(x, y, number, time)


def by_keys(node: Group, near: tuple[float, float], depth: int = 0) -> Record | None:
    """A mapping's own longitude and latitude, or else those of the one position that it holds."""
    keys = (node.keys or [])[: len(node.items)]
    if not 0 < len(keys) <= _MAX_FIELDS:
        return None
    if len(keys) == 1 and keys[0].text.isdecimal():
        inner = _position(node.items[0], near, depth, named=True)
        return inner._replace(number=keys[0]) if inner else None
    roles = names.roles(tuple(key.text for key in keys))
    x, y, number, time = (
        cell if column in roles and isinstance(cell := node.items[roles[column]], Cell) else None
        for column in names.COLUMNS
    )
    if x is not None and y is not None:
        return Record(x, y, number, time)
    if x is not None or y is not None:
        return Record(x or Cell("", node.at), y or Cell("", node.at), number, time)
    held = [
        (named, inner)
        for key, item in zip(keys, node.items, strict=True)
        if (inner := _position(item, near, depth, named=(named := names.names_a_position(key.text))))
    ]
    held = [each for each in held if each[0]] or held
    if len(held) != 1 or any(isinstance(item, Group) and _holds_a_list(item) for item in node.items):
        return None
    inner = held[0][1]
    return inner._replace(number=number or inner.number, time=time or inner.time)


def _holds_a_list(node: Group) -> bool:
    """Whether this may be a list of points itself, in which case its parent is no point."""
    return sum(isinstance(item, Group) or "," in item.text for item in node.items[:3]) > 1 and (
        not node.keys or node.keys[0].text.isdecimal()
    )


def _position(node: Node, near: tuple[float, float], depth: int, *, named: bool) -> Record | None:
    cells = fields(node)
    if cells is None:
        inner = by_keys(node, near, depth + 1) if isinstance(node, Group) and depth < 2 else None
        return inner if inner and (named or find_pair(inner[:2], near) == (0, True)) else None
    pair = find_pair(cells, near)
    if pair and (named or pair.sure):
        return by_position(cells, pair.index_of_x, node.at)
    return by_position(cells, 0, node.at) if named and len(cells) > 1 else None
