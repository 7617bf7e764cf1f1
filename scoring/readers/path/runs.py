"""The fast way through a long file, whatever its form.

A program writes every record alike. So the start of the file is parsed to learn what a record looks like, each run
of such records is read by one regular expression, and the parser sees only the first of each run and all that lies
between runs. No character goes unaccounted for. At the least doubt the caller parses the whole text instead.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

import numpy as np

from scoring.findings import Problem
from scoring.readers.path.records import to_points
from scoring.readers.path.source import Points, Record, Source

Parse = Callable[[Source], list[Record]]

_HEAD_CHARS = 8_000
_MAX_RECORD_CHARS = 2_000
_NUMERAL = r"[-+.0-9]+"
_VARYING = re.compile(r"([-+.0-9]*[0-9][-+.0-9]*)")


@dataclass(frozen=True)
class _Run:
    """Matches `first` to `last` (exclusive) follow each other with no gap; the first has its x at `x_at`."""

    first: int
    last: int
    x_at: int


def read_runs(source: Source, parse: Parse) -> Points | None:
    """What `to_points(source, parse(source))` would give; None if that has to be done."""
    if len(source.text) < 3 * _HEAD_CHARS:
        return None
    try:
        pattern = _learn(source.fresh(source.text[:_HEAD_CHARS]), parse)
        headings, rows = source.draft.headings, source.draft.rows
        points = _read(source, parse, pattern) if pattern else None
        source.draft.quote(headings, rows)
        return points
    except ValueError:
        return None
    except Problem as problem:
        if problem.finding.code == "limit":
            raise
        return None


def _learn(head: Source, parse: Parse) -> re.Pattern[str] | None:
    """A pattern from the first value of one record to that of the next, proved on the records that follow."""
    records = parse(head)[-8:-2]
    if len(records) < 6 or head.irregular:
        return None
    cells = sorted((cell.at, role, cell.text) for role, cell in zip(Record._fields, records[0], strict=True) if cell)
    start, end = cells[0][0], min(cell.at for cell in records[1] if cell)
    if not 0 < end - start < _MAX_RECORD_CHARS or re.search(r"[&*]\w", head.text[start:end]):
        return None
    parts, done = [], start
    for at, role, text in cells:
        if at < done or at + len(text) >= end or not head.text.startswith(text, at):
            return None
        parts += [_alike(head.text[done:at]), f"(?P<{role}>{_alike(text)})"]
        done = at + len(text)
    pattern = re.compile(f"(?<![-+.0-9])(?P<all>{''.join(parts)}{_alike(head.text[done:end])})")
    proofs = [(record, pattern.match(head.text, min(cell.at for cell in record if cell))) for record in records[1:]]
    agree = [(match["x"], match["y"]) == (record.x.text, record.y.text) for record, match in proofs if match]
    return pattern if agree and all(agree) else None


def _alike(text: str) -> str:
    """Matches `text` with any numbers in place of its own."""
    return "".join(_NUMERAL if odd % 2 else re.escape(part) for odd, part in enumerate(_VARYING.split(text)))


def _read(source: Source, parse: Parse, pattern: re.Pattern[str]) -> Points | None:
    pieces, stride = pattern.split(source.text), pattern.groups + 1
    gaps = pieces[::stride]
    found = {role: pieces[group::stride] for role, group in pattern.groupindex.items()}
    del pieces  # The garbage collector would walk through it.
    wholes = found["all"]
    source.check_count(len(wholes))
    gap_sizes = np.fromiter(map(len, gaps), np.int64, len(gaps))
    firsts = [0, *(np.flatnonzero(gap_sizes[1:-1]) + 1).tolist()]
    if not wholes or len(firsts) > len(wholes) // 2:
        return None

    kept, runs, length = [], [], 0
    for first, last in pairwise([*firsts, len(wholes)]):
        match = pattern.match(wholes[first])
        assert match is not None
        runs.append(_Run(first, last, length + len(gaps[first]) + match.start("x")))
        kept += [gaps[first], wholes[first]]
        length += len(gaps[first]) + len(wholes[first])
    condensed = source.fresh("".join([*kept, gaps[-1]]))
    records = parse(condensed)
    if condensed.irregular:
        return None
    rest = to_points(condensed, records)
    rows = {record.x.at: row for row, record in enumerate(records)}
    runs = [run for run in runs if run.last - run.first > 1]
    if any(run.x_at not in rows or records[rows[run.x_at]].y.text != found["y"][run.first] for run in runs):
        return None

    sizes = np.fromiter(map(len, wholes), np.int64, len(wholes))
    removed = np.cumsum([0, *(sizes[run.first + 1 : run.last].sum() for run in runs)])
    ends = [run.x_at + len(wholes[run.first]) - wholes[run.first].index(found["x"][run.first]) for run in runs]
    starts = np.cumsum(gap_sizes[:-1] + sizes) - sizes

    def original(at: int) -> int:
        return at + int(removed[np.searchsorted(ends, at, side="right")])

    # Row numbers into the matches followed by the parsed records.
    order = [(len(wholes) + row, len(wholes) + row + 1) for row in range(len(records))]
    for run in runs:
        order[rows[run.x_at]] = (run.first, run.last)
    index = np.concatenate([np.arange(*span) for span in order])

    def at(row: int) -> int:
        """Matches again, so that half a million strings need not be kept for the sake of a message."""
        which = int(index[row])
        if which >= len(starts):
            return original(rest.at(which - len(starts)))
        return next(pattern.finditer(source.text, int(starts[which]))).start("x")

    def spliced(role: str, parsed: Sequence[str]) -> list[str]:
        if role not in found or not parsed:
            return []
        both = [*found[role], *parsed]
        return list(chain.from_iterable(both[first:last] for first, last in order))

    xy = np.column_stack([np.fromiter(map(float, found[axis]), float, len(wholes)) for axis in "xy"])
    # A time may have slipped into the place of a missing coordinate, unless all are as large, as degrees × 10⁷ are.
    if not np.abs(xy).max() < 1e8 and not np.abs(xy[xy != 0]).min() > 1e6:
        return None
    source.skipped, source.cut_short = [original(at) for at in condensed.skipped], condensed.cut_short
    return Points(np.vstack([xy, rest.xy])[index], at, spliced("number", rest.numbers), spliced("time", rest.times))
