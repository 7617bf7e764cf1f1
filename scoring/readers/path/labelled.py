"""Records that name each value but are not YAML, as loggers print them: `1: lon=116.02, lat=39.03, t=09:00:00`."""

import re
from itertools import pairwise

from scoring.readers._draft import Header
from scoring.readers.path import _positions, names
from scoring.readers.path.source import Cell, Record, Source

_VALUE = re.compile(r"(?<![^\W\d])([^\W\d]{1,20}) ?[:=]? ?([-+]?\d{1,5}\.\d{1,20}|[-+]?\d{8,10})(?![\d.])")
_NUMBER = re.compile(r"(?:^|[\s;{])(\d{1,9}) ?:(?!\d)\D*$")
_NOT_A_WORD = re.compile(r"[\W\d]+")
_COORDINATE = re.compile(r"\d\.\d{5}")


def read_labelled(source: Source) -> list[Record]:
    """Nothing unless every record has the same words, so that a second list or a broken record is never taken in."""
    text = source.text
    values = []
    for value in _VALUE.finditer(text):
        roles = names.roles((value[1],))
        if names.LONGITUDE in roles or names.LATITUDE in roles:
            values.append(value)
            source.check_count(len(values) // 2)
    values = _of_one_position(source, values)
    firsts, seconds = values[::2], values[1::2]
    if len(firsts) != len(seconds) or len(firsts) < 3:
        return []
    roles = names.roles((firsts[0][1], seconds[0][1]))
    wordings = {_NOT_A_WORD.sub("", text[one.start() : following.start()]) for one, following in pairwise(firsts)}
    if len(roles) != 2 or len(wordings) > 1 or seconds[-1][1] != seconds[0][1] or _has_more_coordinates(text, values):
        return []
    ends = [0, *(second.end() for second in seconds)]
    numbers = [_NUMBER.search(text[end : first.start()][-80:]) for end, first in zip(ends, firsts, strict=False)]
    if ends[-1] == len(text.rstrip()) and len(seconds[-1][2]) < len(seconds[-2][2]) - 1:
        source.cut_short = True
        seconds.pop()
    records = []
    for number, *pair in zip(numbers, firsts, seconds, strict=False):
        x, y = (Cell(pair[roles[column]][2], pair[roles[column]].start(2)) for column in names.COLUMNS[:2])
        records.append(Record(x, y, Cell(number[1], x.at) if number else None))
    return records


def _of_one_position(source: Source, values: list[re.Match[str]]) -> list[re.Match[str]]:
    """Where each record names several positions, those of the one that is chosen."""
    labels = list(dict.fromkeys(value[1] for value in values[:100]))
    count = len(labels)
    if count < 2 or len(values) < 3 * count or any(each[1] != labels[at % count] for at, each in enumerate(values)):
        return values
    rows = [[value[2] for value in values[at : at + count]] for at in range(0, len(values), count)]
    source.draft.quote(labels, rows)
    sample = rows[:: len(rows) // _positions.SAMPLE_ROWS + 1]
    chosen = _positions.choose(source, Header(labels), sample, values[0].start())
    taken = {at for each in chosen.positions for at in (each.x, each.y)} if chosen else set()
    return [value for at, value in enumerate(values) if at % count in taken]


def _has_more_coordinates(text: str, values: list[re.Match[str]]) -> bool:
    """Whether the text between two records, or after the last, has more long decimals than that after the first."""
    starts = [*(value.start() for value in values[2::2]), len(text)]
    counts = [len(_COORDINATE.findall(text, one.end(), start)) for one, start in zip(values[1::2], starts, strict=True)]
    return max(counts) > counts[0]
