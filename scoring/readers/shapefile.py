"""Shapefiles. Their records are found here, since GDAL accepts a file that was cut short and trusts a stale index."""

from __future__ import annotations

import struct
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from scoring.findings import Finding, Problem, Warn
from scoring.readers import dbase, features
from scoring.readers.features import Features, StoredLayer, _Parsed, _Table, check_count, damaged
from scoring.readers.shapefile_shapes import GEOMETRY, Records, _numbers, _shapes
from scoring.readers.text import decode
from scoring.text import Text

MAGIC = struct.pack(">i", 9994)

_HEADER = 100

_NO_ATTRIBUTES = Text(
    "The .dbf of {name} is damaged or belongs to another layer. The shapes were read without it.",
    "{name} 的 .dbf 已损坏或属于其他图层。已忽略属性，仅读取图形。",
)
_DELETED = Text(
    "Features of {name} that its .dbf marks as deleted were left out: {count}.",
    "{name} 中有 {count} 个要素在 .dbf 中标记为已删除，未予计入。",
)

Parts = Mapping[str, Callable[[], bytes]]


def shapefile_layer(name: str, head: bytes, parts: Parts) -> StoredLayer:
    """`head` is the start of the .shp; `parts` fetches each file by its lower-case suffix."""
    geometry = GEOMETRY.get(int.from_bytes(head[32:36], "little"))
    return StoredLayer(name, geometry, partial(_load, name, parts))


def _load(name: str, parts: Parts, attribute: str | None, warn: Warn) -> Features:
    def part(suffix: str) -> bytes:
        return parts[suffix]() if suffix in parts else b""

    shp = _declared_bytes(part(".shp"), name)
    records = _indexed(shp, part(".shx"))
    if records is None:
        records = _walked(shp, name)
        if part(".shx")[_HEADER:]:
            message = Text(
                "The .shx of {name} does not match it. All shapes were read from the .shp itself.",
                "{name} 的 .shx 与之不匹配。已直接从 .shp 读取全部图形。",
            )
            warn(Finding("index_rebuilt", message.format(name=name)))
    check_count(name, len(records), features.MAX_FEATURES, features.FEATURES)
    dbf = part(".dbf")
    deleted = dbase._deleted(dbf, len(records))
    if deleted is None and dbf:
        warn(Finding("attributes_ignored", _NO_ATTRIBUTES.format(name=name)))
    if deleted is not None and deleted.any():
        warn(Finding("deleted_features", _DELETED.format(name=name, count=deleted.sum())))
    shapes = _shapes(shp, records, name, warn)
    table = _Table()
    if deleted is not None:
        shapes, table = shapes[~deleted], dbase._table(dbf, _text(part(".cpg")), name)
    return Features(_Parsed(shapes), table.labels(attribute), _text(part(".prj")) or None, False, table, "Shapefile")


def _text(data: bytes) -> str:
    try:
        return decode(data, "").strip()
    except Problem:
        return ""


def _declared_bytes(shp: bytes, name: str) -> bytes:
    """The file up to the length in its header. A record beyond that means that the writer never finished."""
    length = 2 * int.from_bytes(shp[24:28], "big")
    unfinished = any(shp[length : length + 8]) and shp[length + 8 : length + 12] in (shp[32:36], bytes(4))
    if not shp.startswith(MAGIC) or not _HEADER <= length <= len(shp) or unfinished:
        raise damaged(name)
    return shp[:length]


def _indexed(shp: bytes, shx: bytes) -> Records | None:
    """The records of the .shx, if it fits. Editing in place leaves dead records that only the .shx steps over."""
    if len(shx) <= _HEADER or (len(shx) - _HEADER) % 8 or 2 * int.from_bytes(shx[24:28], "big") != len(shx):
        return None
    records = 2 * np.frombuffer(shx, ">u4", offset=_HEADER).astype(np.int64).reshape(-1, 2)
    starts, lengths = records.T
    fits = (
        starts.min() >= _HEADER
        and lengths.min() >= 4
        and (starts + 8 + lengths).max() == len(shp)
        and (2 * _numbers(shp, starts + 4, ">u4") == lengths).all()
        and np.diff(np.sort(starts)).all()
    )
    return records if fits else None


def _walked(shp: bytes, name: str) -> Records:
    records: list[tuple[int, int]] = []
    start = _HEADER
    while start < len(shp) and len(records) <= features.MAX_FEATURES:
        length = 2 * int.from_bytes(shp[start + 4 : start + 8], "big")
        if length < 4 or start + 8 + length > len(shp):
            raise damaged(name, len(records))
        records.append((start, length))
        start += 8 + length
    return np.array(records, dtype=np.int64).reshape(-1, 2)
