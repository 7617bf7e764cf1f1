"""Which columns of a table, or values of a record, are the path, where it may hold several positions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, zip_longest

from scoring.findings import Finding, Problem
from scoring.readers._choice import ACTUAL, INTENDED, Standing, contenders, has_word, words_of
from scoring.readers._draft import NONE, Header, unsure
from scoring.readers._header import not_there
from scoring.readers.headings import Column, _match, _may_be_heading, find_headings
from scoring.readers.path import names
from scoring.readers.path._notations import in_metres, is_near
from scoring.readers.path.layout import coordinate
from scoring.readers.path.source import Source
from scoring.text import SEMICOLON, Text, excerpt

SAMPLE_ROWS = 60

_SAME_DEGREES = 6e-8
_MOST_LOOSE = 10
_ROW_OF = {
    True: f"{INTENDED}|waypoint|航点",
    False: f"{ACTUAL}|gps|gnss|rtk|fix|position|定位",
}
_START, _END = "start|begin|from|起点|始点|起始|开始", "end|stop|finish|to|终点|末点|终止|结束"
_PAIRS = (("lon", "lat"), ("end_lon", "end_lat"))
_AXES = (names.LONGITUDE, names.LATITUDE)
_JOINED = Text(
    "{name}: each row was read as the start and the end of a pass ({columns}).",
    "{name}：每行按一条作业线的起点和终点读取（{columns}）。",
)

Sample = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Position:
    """Two columns, what their headings say besides the axes' names, and their values in the sample."""

    x: int
    y: int
    words: str = ""
    standing: Standing = Standing.LIKELY
    values: Sequence[tuple[float, float]] = ()
    near: bool = False


@dataclass(frozen=True)
class Chosen:
    """One position, or the start and the end of a pass. `alone` if nothing else was in question, or was told.

    `other_rows` is a column and the label in it that marks a row of the other path, the plan's or the drive's.
    """

    positions: Sequence[Position]
    number: int | None
    time: int | None
    alone: bool
    other_rows: tuple[int, str] | None = None


def candidates(headings: Sequence[str], sample: Sample, near: tuple[float, float]) -> list[Position]:
    """The pairs that the headings name, and any other two neighbours that lie near the site."""
    xs, ys = ([each for at, cell in enumerate(headings) if (each := _named(at, cell, axis))] for axis in _AXES)
    pairs = []
    for x in list(xs):
        if mates := [y for y in ys if y[1] == x[1] and y[0] != x[0] and _is_vague(y) == _is_vague(x)]:
            pairs.append((x, min(mates, key=lambda y: abs(y[0] - x[0]))))
            xs.remove(x)
            ys.remove(pairs[-1][1])
    # Two that are left over belong together, unless one is a target and the other is not.
    xs, ys = ([each for each in axis if not _is_vague(each)] or axis for axis in (xs, ys))
    pairs += [(xs[0], ys[0])] if len(xs) == len(ys) == 1 and xs[0][0] != ys[0][0] else []
    found = [_position(x[0], y[0], f"{x[1]} {y[1]}", min(x[2], y[2]), sample, near) for x, y in pairs]
    neighbours = [
        _position(x, y, words_of(f"{headings[x]} {headings[y]}"), Standing.LIKELY, sample, near)
        for x, y in pairwise(range(len(headings)))
        if not any({x, y} & {each.x, each.y} for each in found if each.near)
    ]
    for position in sorted(filter(_is_precise, neighbours), key=lambda each: (-_digits(each), each.x)):
        if not any({position.x, position.y} & {each.x, each.y} for each in found if each.near):
            found.append(position)
    # Two longitudes and then two latitudes have one pair of neighbours, which is neither position.
    taken = {index for each in found for index in (each.x, each.y)}
    loose = [
        at
        for at in range(len(headings))
        if at not in taken and _digits(_position(at, at, "", Standing.LIKELY, sample[-3:], near))
    ]
    for one, other in combinations(loose[:_MOST_LOOSE] if any(each.near for each in found) else (), 2):
        words = words_of(f"{headings[one]} {headings[other]}")
        position = _position(one, other, words, Standing.LIKELY, sample, near)
        found += [position] * _is_precise(position)
    found.sort(key=lambda each: each.x)
    return found


def choose(source: Source, header: Header, sample: Sample, at: int) -> Chosen | None:
    """None if no position is in sight. Raises `Problem`, pointing to `at`, unless the choice is plain or settled."""
    found = candidates(header.cells, sample, source.near)
    told = {key: _told(source, header, key, at) for keys in _PAIRS for key in keys}
    others = [_other(source, header, column, at) for column in (names.NUMBER, names.TIME)]
    if not found and not any(key in source.draft.read_as for key in told):
        return None
    # With one plain position, a plan and a drive are read alike.
    source.draft.by_role |= len(found) != 1 or bool(found[0].words.strip())
    start, end = (_settled(told[x], told[y], found) for x, y in _PAIRS)
    rivals = [start] if start else _rivals(source, [each for each in found if not end or each.x != end.x])
    ends = _ends_among([each for each in found if each.near] or found) if source.planned else None
    if ends and "end_lon" not in source.draft.read_as and not end and (not start or start.x == ends[0].x):
        rivals, end = [ends[0]], ends[1]
    if source.planned and not start and not end and "end_lon" not in source.draft.read_as:
        # One end of each pass is no plan, whatever the other end is called.
        rivals += [each for each in found if each not in rivals and _is_end_of_passes(each)]
    half_told = [keys for keys, whole in zip(_PAIRS, (start, end), strict=True) if not whole and _any(told, keys)]
    if len(rivals) != 1 or half_told:
        raise _unsure(source, header, rivals or found, told).within(source.place(at))
    positions = [*rivals, *filter(None, [end])]
    taken = [index for each in positions for index in (each.x, each.y)]
    if len(set(taken)) < len(taken):
        raise _unsure(source, header, found, {}).within(source.place(at))
    for keys, position in zip(
        _PAIRS, [*positions, None][: 2 if end or (source.planned and found[1:]) else 1], strict=False
    ):
        for key, index in zip(keys, (position.x, position.y) if position else (None, None), strict=True):
            source.draft.offer_column(key, header, [] if index is None else [index], optional=keys != _PAIRS[0])
    number, time = (None if index in taken else index for index in others)
    for column, index in ((names.NUMBER, number), (names.TIME, time)):
        source.draft.offer_column(column.key, header, [] if index is None else [index], optional=True)
    source.remarks = [Finding("ends_joined", _JOINED.format(name=source.name, columns=header.names(taken)))] * bool(end)
    source.irregular |= bool(end)
    is_told = any(key in source.draft.read_as for key in (*told, names.NUMBER.key, names.TIME.key))
    other_rows = _other_rows(source, sample)
    return Chosen(positions, number, time, len(found) == 1 and not is_told and not other_rows, other_rows)


def _other_rows(source: Source, sample: Sample) -> tuple[int, str] | None:
    """Targets and actual positions may also take turns, row by row, with a column that says which is which."""
    for index, cells in enumerate(zip_longest(*sample, fillvalue="")):
        if len(labels := set(cells) - {""}) == 2:
            own, other = (
                [each for each in labels if has_word(words_of(each), _ROW_OF[it])]
                for it in (source.planned, not source.planned)
            )
            if len(own) == len(other) == 1 and own != other:
                source.irregular = source.draft.by_role = True
                message = Text("{name}: the rows marked “{label}” were left out.", "{name}：标有“{label}”的行未计入。")
                source.remarks.append(Finding("other_path", message.format(name=source.name, label=excerpt(other[0]))))
                return index, other[0]
    return None


def ask(source: Source, header: Header) -> None:
    """For a table in which no position was found."""
    for key in _PAIRS[0]:
        source.draft.offer_column(key, header, [], is_open=True)


def _named(at: int, cell: str, axis: Column) -> tuple[int, str, Standing] | None:
    match = _match(cell, axis) if _may_be_heading(cell) else None
    if match is None or axis.wording is None:
        return None
    qualifiers = axis.wording.qualifiers(words_of(cell))
    words = " ".join(word for word in (qualifiers or "").split() if word not in ("e", "n"))
    return at, words, Standing.VAGUE if qualifiers is None and match[0] < Standing.NAMED else match[0]


def _is_vague(named: tuple[int, str, Standing]) -> bool:
    return named[2] is Standing.VAGUE


def _position(x: int, y: int, words: str, standing: Standing, sample: Sample, near: tuple[float, float]) -> Position:
    pairs = ((coordinate(row[x]), coordinate(row[y])) if max(x, y) < len(row) else (None, None) for row in sample)
    values = [(a, b) if a is not None and b is not None and not math.isnan(a + b) else (0.0, 0.0) for a, b in pairs]
    is_about = any(is_near(a, b, near) for a, b in values if a or b)
    # An x and a y that lie on the site are as good as any name.
    return Position(
        x, y, words, Standing.LIKELY if is_about and standing is Standing.VAGUE else standing, values, is_about
    )


def _digits(position: Position) -> int:
    """How many rows have the digits of coordinates. A height or a heading may pass near the site's figures too."""
    return sum(all(abs(each) > 1e5 or round(each, 3) != each for each in pair) for pair in position.values)


def _is_precise(position: Position) -> bool:
    return position.near and 2 * _digits(position) > sum(map(any, position.values))


def _rivals(source: Source, found: Sequence[Position]) -> list[Position]:
    """By the headings; if those leave a doubt, less the pairs that stand still, lie elsewhere or repeat another."""
    wording = names.wording_for(planned=source.planned)
    standings = {at: names.standing_in(wording, each.words, each.standing) for at, each in enumerate(found)}
    # Metres beside degrees are as a rule the same position, projected.
    metres = [at for at, each in enumerate(found) if any(in_metres(*pair, source.near) for pair in each.values)]
    if any(each.near and standings[at] >= Standing.LIKELY for at, each in enumerate(found) if at not in metres):
        standings |= {at: Standing.OTHER for at in metres if standings[at] is not Standing.PREFERRED}
    rivals = [found[at] for at in contenders(standings)]
    if len(rivals) == 1 and (rivals[0].near or len(found) == 1):
        return rivals
    # The fast way through a file sees too few records to judge by their values.
    source.irregular = True
    if any(found[at].near for at, standing in standings.items() if standing > Standing.OTHER):
        preferred = [each for at, each in enumerate(found) if standings[at] is Standing.PREFERRED and not each.near]
        standings = {at: standing for at, standing in standings.items() if found[at].near}
        # An actual position that is empty, or somewhere else, is not replaced by another without a word.
        if preferred and max(standings.values()) < Standing.PREFERRED:
            return [*preferred, *(found[at] for at in contenders(standings))]
    rivals = [found[at] for at in contenders(standings)]
    rivals = [each for each in rivals if len(set(each.values) - {(0, 0)}) > 1] or rivals
    return [each for at, each in enumerate(rivals) if not any(_same(each, other) for other in rivals[:at])]


def _same(one: Position, other: Position) -> bool:
    pairs = zip(one.values, other.values, strict=True)
    return all(min(math.dist(a, b), math.dist(a, b[::-1])) <= _SAME_DEGREES * 2**0.5 for a, b in pairs)


def _is_end_of_passes(position: Position) -> bool:
    return position.near and has_word(position.words, f"{_START}|{_END}") and len(set(position.values) - {(0, 0)}) > 1


def _ends_among(found: Sequence[Position]) -> tuple[Position, Position] | None:
    starts, ends = ([each for each in found if has_word(each.words, words)] for words in (_START, _END))
    return (starts[0], ends[0]) if len(found) == 2 and len(starts) == len(ends) == 1 and starts != ends else None


def _told(source: Source, header: Header, key: str, at: int) -> int | None:
    if (told := source.draft.read_as.get(key, NONE)) == NONE:
        return None
    if (index := header.index(told)) is None:
        ask(source, header)
        source.draft.offer_column(key, header, [], is_open=True, optional=key not in _PAIRS[0])
        raise unsure(not_there(key, told, header)).within(source.place(at))
    return index


def _other(source: Source, header: Header, column: Column, at: int) -> int | None:
    """The point's number or time. They only put points in order, so a doubtful one is not used."""
    if column.key in source.draft.read_as:
        return _told(source, header, column.key, at)
    found = [heading.index for each, heading in find_headings(header.cells, names.COLUMNS) if each is column]
    return found[0] if len(found) == 1 else None


def _any(told: dict[str, int | None], keys: Sequence[str]) -> bool:
    return any(told[key] is not None for key in keys)


def _settled(x: int | None, y: int | None, found: Sequence[Position]) -> Position | None:
    """One of the two is enough where it has a mate."""
    if x is not None and y is not None:
        return Position(x, y)
    mates = [each for each in found if (x is not None and each.x == x) or (y is not None and each.y == y)]
    return mates[0] if len(mates) == 1 else None


def _unsure(source: Source, header: Header, rivals: Sequence[Position], told: dict[str, int | None]) -> Problem:
    for keys in _PAIRS[: 2 if source.planned or (told and _any(told, _PAIRS[1])) else 1]:
        for key, indexes in zip(keys, ([each.x for each in rivals], [each.y for each in rivals]), strict=True):
            index, is_end = told.get(key), keys != _PAIRS[0]
            is_open = index is None and key not in source.draft.read_as.keys() & set(_PAIRS[1])
            source.draft.offer_column(
                key, header, indexes if index is None else [index], is_open=is_open, optional=is_end
            )
    if len(rivals) < 2:
        what = Text(
            "it is not plain which columns hold the path: {columns}.", "无法确定哪些列是所需的路径：{columns}。"
        )
        return unsure(what.format(columns=header.names(range(len(header.cells)))))
    what = Text("each record holds several positions: {pairs}.", "每条记录含有多组坐标：{pairs}。")
    return unsure(what.format(pairs=SEMICOLON.join(header.names((each.x, each.y)) for each in rivals[:6])))
