"""Finds the one list of points in a tree, and reads every member of it or says which one is wrong."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scoring.readers._draft import Header, unsure
from scoring.readers.path import _positions, names
from scoring.readers.path._flat import Name, flatten, tabulate
from scoring.readers.path._notations import is_near
from scoring.readers.path.layout import by_keys, by_position, coordinate, fields, find_pair
from scoring.readers.path.source import Cell, Group, Node, NoPath, Points, Record, Source
from scoring.text import COMMA, Text, excerpt

_SAMPLES = 15
_POINT_KEY = re.compile(r"(?:[^\W\d]{1,10}[ _-]?)?(\d{1,9})|[\d:./ TZ+-]+")
_SERIAL = re.compile(r"[\d_ -]+")

Member = tuple[Cell | None, Node]


@dataclass(frozen=True)
class _List:
    """`trail` is the keys that lead to it. In records without keys, the coordinates start at `index_of_x`."""

    trail: tuple[str, ...]
    members: Sequence[Member]
    index_of_x: int = 0


def find_records(source: Source, tree: Node) -> list[Record]:
    """Lists that differ only by a serial number, such as the passes of a plan, are joined in the file's order."""
    found: dict[tuple[str, ...], list[_List]] = {}
    for each in _lists(source, tree, ()):
        found.setdefault(each.trail, []).append(each)
    lists = found[_only_path(source, list(found))]
    source.check_count(sum(len(each.members) for each in lists))
    read, numbered = _reader(source, lists)
    records: list[Record] = []
    for each in lists:
        for member in each.members:
            held = read(member, each.index_of_x)
            is_last = each is lists[-1] and member is each.members[-1]
            if is_last and held and records and _is_cut(source, held[-1], records[-1]):
                source.cut_short = True
            else:
                records += held
    # Each list may count from 1 again.
    return records if len(lists) == 1 and numbered else [record._replace(number=None) for record in records]


def _reader(source: Source, lists: Sequence[_List]) -> tuple[Callable[[Member, int], list[Record]], bool]:
    """How to get the points of a member, and whether their numbers count."""
    members = [member for each in lists for member in each.members]
    sample = [*members[:: len(members) // _positions.SAMPLE_ROWS + 1], members[-1]]
    keys, header, rows = tabulate([node for _, node in (*members[:5], *sample)])
    source.draft.quote(header.cells, rows[: min(5, len(members))])
    chosen = _positions.choose(source, header, rows, members[0][1].at)
    if chosen is None or (chosen.alone and _agrees(source, lists[0], {keys[at] for at in _axes(chosen)})):
        _offer_as_read(source, lists[0], keys, header)
        return lambda member, index_of_x: [_record(source, member, index_of_x)], True

    def read(member: Member, _: int) -> list[Record]:
        flat, blank = flatten(member[1]), Cell("", member[1].at)
        if chosen.other_rows and flat.get(keys[chosen.other_rows[0]], blank).text == chosen.other_rows[1]:
            return []
        number, time = (None if at is None else flat.get(keys[at]) for at in (chosen.number, chosen.time))
        pairs = [(flat.get(keys[each.x], blank), flat.get(keys[each.y], blank)) for each in chosen.positions]
        records = [Record(x, y, number, time) for x, y in pairs]
        # What is no record at all is a fault, and not a lost fix.
        is_record = keys[chosen.positions[0].x] in flat or (bool(flat) and fields(member[1]) is None)
        return [_under_key(member[0], _or_no_fix(record) if is_record else record) for record in records]

    return read, len(chosen.positions) == 1


def _axes(chosen: _positions.Chosen) -> tuple[int, int]:
    return chosen.positions[0].x, chosen.positions[0].y


def _agrees(source: Source, points: _List, keys: set[Name]) -> bool:
    """Whether the lenient reading of records, which lets their shapes differ, takes the values that were chosen."""
    for member in points.members[:: len(points.members) // _SAMPLES + 1]:
        flat, record = flatten(member[1]), _record(source, member, points.index_of_x)
        whole = record.y.text or not record.x.text
        if whole and keys <= flat.keys() and {flat[key] for key in keys} != {record.x, record.y}:
            return False
    return True


def _offer_as_read(source: Source, points: _List, keys: Sequence[Name], header: Header) -> None:
    """In records without keys, the number and the time are told by their looks."""
    flat, record = flatten(points.members[0][1]), _record(source, points.members[0], points.index_of_x)
    for column, cell in zip(names.COLUMNS, record, strict=True):
        if found := [at for at, key in enumerate(keys) if cell and flat.get(key) == cell][:1]:
            source.draft.offer_column(column.key, header, found, optional=column.optional)


def _or_no_fix(record: Record) -> Record:
    """Loggers leave both coordinates blank until the first fix."""
    if record.x.text.strip(" -") or record.y.text.strip(" -"):
        return record
    return record._replace(x=Cell("nan", record.x.at), y=Cell("nan", record.y.at))


def to_points(source: Source, records: Sequence[Record]) -> Points:
    """Raises `Problem` for the first record whose coordinates are not numbers."""
    xy = [_coordinates(source, record, row) for row, record in enumerate(records)]
    numbers = [record.number.text for record in records if record.number]
    times = [record.time.text for record in records if record.time]
    return Points(
        np.array(xy, dtype=float).reshape(-1, 2),
        lambda row: records[row].x.at,
        numbers if len(numbers) == len(records) else (),
        times if len(times) == len(records) else (),
    )


def _coordinates(source: Source, record: Record, row: int) -> tuple[float, float]:
    x, y = coordinate(record.x.text), coordinate(record.y.text)
    if x is not None and y is not None and math.isnan(x) == math.isnan(y):
        return x, y
    wrong_x = x is None or (y is not None and math.isnan(x))
    column, cell = (names.LONGITUDE, record.x) if wrong_x else (names.LATITUDE, record.y)
    if cell.text.strip():
        what = Text(
            "“{cell}” is not a {column}. Correct or delete this point, or export the path again.",
            "“{cell}”不是有效的{column}。请改正或删除该点，或重新导出路径。",
        )
    else:
        what = Text(
            "there is no {column}. Correct or delete this point, or export the path again.",
            "缺少{column}。请改正或删除该点，或重新导出路径。",
        )
    point = excerpt(record.number.text) if record.number else row + 1
    raise source.problem(cell.at, what.format(cell=excerpt(cell.text), column=column.label), point)


def _only_path(source: Source, trails: list[tuple[str, ...]]) -> tuple[str, ...]:
    if not trails:
        raise NoPath(source.name)
    trails = [trail for trail in trails if not any(map(names.names_other_ground, trail))] or trails
    titles = [".".join(trail) for trail in trails]
    if (told := source.draft.pick("list", titles, source.name)) is not None:
        return trails[told]
    if len(trails) == 1:
        return trails[0]
    source.draft.by_role = True
    likeliest = names.likeliest_lists(titles, planned=source.planned)
    source.draft.offer_names("list", titles, likeliest[0] if len(likeliest) == 1 else None)
    if len(likeliest) != 1:
        message = Text("{name} holds several lists of points ({lists}).", "{name} 中有多组轨迹点（{lists}）。")
        raise unsure(message.format(name=source.name, lists=COMMA.join(excerpt(each) or "…" for each in titles[:8])))
    return trails[likeliest[0]]


def _lists(source: Source, node: Node, trail: tuple[str, ...]) -> Iterator[_List]:
    if isinstance(node, Cell):
        return
    if members := _columns(source, node):
        yield _List(trail, members)
        return
    members = _members(node)
    if (index_of_x := _layout(source, members)) is not None:
        source.skipped += _keys_among(node)
        yield _List(trail, members, index_of_x)
        return
    named = list(zip(node.keys or (), node.items, strict=False))
    if any(key.text == "type" and isinstance(item, Cell) and "Polygon" in item.text for key, item in named):
        trail = (*trail, "polygon")
    for index, item in enumerate(node.items):
        name = _SERIAL.sub("", node.keys[index].text) if node.keys else ""
        yield from _lists(source, item, (*trail, name) if name else trail)


def _members(node: Group) -> list[Member]:
    """What would be the points, if `node` is a list of them: less a header row, or a mapping's other keys."""
    if node.keys is not None:
        return [(key, item) for key, item in zip(node.keys, node.items, strict=False) if _POINT_KEY.fullmatch(key.text)]
    items = node.items
    if items and (header := fields(items[0])) and not any(re.search(r"\d", cell.text) for cell in header):
        items = items[1:]
    # A stream of documents ends in an empty one.
    return [(None, item) for item in (items[:-1] if items and items[-1] == ("", items[-1].at) else items)]


def _keys_among(node: Group) -> list[int]:
    """Where keys that are no point's stand between those that are. Before and after, they describe the path."""
    keys = node.keys or []
    rows = [row for row, key in enumerate(keys) if _POINT_KEY.fullmatch(key.text)]
    return [key.at for row, following in pairwise(rows) for key in keys[row + 1 : following]]


def _layout(source: Source, members: Sequence[Member]) -> int | None:
    """Where the coordinates start, judged on members from end to end. None if these are not points."""
    votes: Counter[tuple[bool, int]] = Counter()
    sample = members[:: len(members) // _SAMPLES + 1]
    for _, node in sample:
        if (cells := fields(node)) is not None:
            if pair := find_pair(cells, source.near):
                votes[pair.sure, pair.index_of_x] += 1
            elif _is_told(source, node):
                votes[False, 0] += 1
        elif isinstance(node, Group) and (by_keys(node, source.near) or _holds_positions(source, node)):
            votes[False, 0] += 1
    if not votes or 4 * votes.total() < len(sample):
        return None
    return max(votes, key=lambda vote: (vote[0], votes[vote]))[1]


def _holds_positions(source: Source, node: Node) -> bool:
    _, header, rows = tabulate([node])
    return _is_told(source, node) or any(each.near for each in _positions.candidates(header.cells, rows, source.near))


def _is_told(source: Source, node: Node) -> bool:
    """Whether `node` has numbers where `read_as` says that the coordinates are."""
    told = [source.draft.read_as.get(key) for key in ("lon", "lat")]
    if None in told:
        return False
    _, header, (row,) = tabulate([node])
    return all(each and (at := header.index(each)) is not None and coordinate(row[at]) is not None for each in told)


def _columns(source: Source, node: Group) -> list[Member]:
    """`lon: […]` beside `lat: […]`, as the records that they stand for."""
    if not node.keys or len(node.keys) > 100:
        return []
    columns = [(key, item.items) for key, item in zip(node.keys, node.items, strict=False) if isinstance(item, Group)]
    columns = [(key, items) for key, items in columns if items and isinstance(items[0], Cell)]
    axes = [
        max((each for each in columns if axis in names.roles((each[0].text,))), key=lambda it: len(it[1]), default=None)
        for axis in (names.LONGITUDE, names.LATITUDE)
    ]
    if axes[0] is None or axes[1] is None:
        return []
    (key, xs), (_, ys) = axes[0], axes[1]
    if len(xs) != len(ys):
        what = Text(
            "there are {xs} longitudes but {ys} latitudes. Export the path again.",
            "经度有 {xs} 个，纬度却有 {ys} 个。请重新导出路径。",
        )
        raise source.problem(key.at, what.format(xs=len(xs), ys=len(ys)))
    keys, lists = zip(*(each for each in columns if len(each[1]) == len(xs)), strict=True)
    shared_keys = list(keys)
    return [(None, Group(list(row), row[0].at, shared_keys)) for row in zip(*lists, strict=True)]


def _record(source: Source, member: Member, index_of_x: int) -> Record:
    key, node = member
    if (cells := fields(node)) is not None:
        record = by_position(cells, index_of_x, node.at)
        if len(cells) == index_of_x + 2 and _is_a_time(source, record):
            # The time has slipped into the place of a missing coordinate.
            record = record._replace(y=Cell("", node.at))
    else:
        blank = Cell("", node.at)
        named = by_keys(node, source.near) if isinstance(node, Group) else None
        record = _or_no_fix(named) if named and named.x.at != named.y.at else named or Record(blank, blank)
    return _under_key(key, record)


def _is_a_time(source: Source, record: Record) -> bool:
    x, y = coordinate(record.x.text) or 0, coordinate(record.y.text) or 0
    return y > 1e8 and abs(x) < 1e8 and not is_near(x, y, source.near)


def _under_key(key: Cell | None, record: Record) -> Record:
    if key is None or (match := _POINT_KEY.fullmatch(key.text)) is None:
        return record
    if match[1] is None:
        return record._replace(time=key)
    return record._replace(number=Cell(match[1], key.at + match.start(1)))


def _is_cut(source: Source, last: Record, before: Record) -> bool:
    """Whether the text breaks off inside its last record. A latitude that lost digits would be metres out."""
    ending = source.text[-2000:].rstrip()
    if not source.text or (ending.endswith(("}", "]", ";")) and not source.cut_short):
        return False
    end = len(source.text) - len(source.text[-2000:]) + len(ending)
    if end - max(last.x.at, last.y.at) > 200:
        return False
    return any(
        (not cell.text or cell.at + len(cell.text) >= end) and len(cell.text) < len(whole.text) - 1
        for cell, whole in ((last.x, before.x), (last.y, before.y))
    )
