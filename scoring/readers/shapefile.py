"""Shapefiles. GDAL passes over a broken record in silence, so it gets only a checked .shp and an index made here."""

from __future__ import annotations

import struct
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from scoring.findings import Finding, Problem, Warn
from scoring.readers import features
from scoring.readers.dbase import Attributes, read_attributes
from scoring.readers.features import Features, Geometry, StoredLayer, check_count, damaged
from scoring.readers.text import decode
from scoring.text import Text

MAGIC = struct.pack(">i", 9994)

_HEADER = 100
_NULL, _MULTIPATCH = 0, 31
_GEOMETRY = {
    **dict.fromkeys((1, 11, 21, 8, 18, 28), Geometry.POINTS),
    **dict.fromkeys((3, 13, 23), Geometry.LINES),
    **dict.fromkeys((5, 15, 25, _MULTIPATCH), Geometry.POLYGONS),
}

Parts = Mapping[str, Callable[[], bytes]]
_Records = NDArray[np.int64]
"""A row for each record: where it starts, and the length of its content, in bytes."""


def shapefile_layer(name: str, head: bytes, parts: Parts) -> StoredLayer:
    """`head` is the start of the .shp; `parts` fetches each file by its lower-case suffix."""
    geometry = _GEOMETRY.get(int.from_bytes(head[32:36], "little"))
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
    table = _table(name, part(".dbf"), len(records), attribute, _text(part(".cpg")), warn)
    live = np.flatnonzero(~table.deleted).tolist()
    wkb = _geometries(shp, records, name)
    labels = None if table.labels is None else [table.labels[index] for index in live]
    return Features([wkb[index] for index in live], labels, _text(part(".prj")) or None)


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


def _numbers(shp: bytes, starts: NDArray[np.int64], form: str) -> NDArray[np.int64]:
    """The 4-byte integer at each of `starts`."""
    at = np.minimum(starts, len(shp) - 4)[:, None] + np.arange(4)
    return np.frombuffer(shp, np.uint8)[at].view(form).ravel().astype(np.int64)


def _indexed(shp: bytes, shx: bytes) -> _Records | None:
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
        and len(np.unique(starts)) == len(starts)
    )
    return records if fits else None


def _walked(shp: bytes, name: str) -> _Records:
    records: list[tuple[int, int]] = []
    start = _HEADER
    while start < len(shp) and len(records) <= features.MAX_FEATURES:
        length = 2 * int.from_bytes(shp[start + 4 : start + 8], "big")
        if length < 4 or start + 8 + length > len(shp):
            raise damaged(name, len(records))
        records.append((start, length))
        start += 8 + length
    return np.array(records, dtype=np.int64).reshape(-1, 2)


def _table(name: str, dbf: bytes, count: int, attribute: str | None, code_page: str, warn: Warn) -> Attributes:
    table = read_attributes(dbf, count, attribute, code_page)
    if table is None and dbf:
        message = Text(
            "The .dbf of {name} is damaged or belongs to another layer. The shapes were read without it.",
            "{name} 的 .dbf 已损坏或属于其他图层。已忽略属性，仅读取图形。",
        )
        warn(Finding("attributes_ignored", message.format(name=name)))
    if table is not None and table.deleted.any():
        message = Text(
            "Features of {name} that its .dbf marks as deleted were left out: {count}.",
            "{name} 中有 {count} 个要素在 .dbf 中标记为已删除，未予计入。",
        )
        warn(Finding("deleted_features", message.format(name=name, count=table.deleted.sum())))
    return table or Attributes(np.zeros(count, dtype=bool), None)


def _vertex_counts(shp: bytes, records: _Records, name: str) -> NDArray[np.int64]:
    """Raises `Problem` for a record whose length is not what its counts of parts and vertices call for."""
    starts, lengths = records.T
    kinds = _numbers(shp, starts + 8, "<u4")
    null, point, multipoint = kinds == _NULL, np.isin(kinds, (1, 11, 21)), np.isin(kinds, (8, 18, 28))
    first, second = _numbers(shp, starts + 44, "<u4"), _numbers(shp, starts + 48, "<u4")
    vertices = np.select([null, point, multipoint], [0, 1, first], second)
    before = np.select([null, point, multipoint, kinds == _MULTIPATCH], [4, 4, 40, 44 + 8 * first], 44 + 4 * first)
    least = before + 16 * vertices
    # Heights and measures add two ranges and two numbers a vertex; a few writers pad plain records as well.
    broken = ~null & (~np.isin(kinds, list(_GEOMETRY)) | (lengths < least) | (lengths > least + 32 + 16 * vertices))
    if broken.any():
        raise damaged(name, int(broken.argmax()))
    return vertices


def _geometries(shp: bytes, records: _Records, name: str) -> list[bytes | None]:
    vertices = _vertex_counts(shp, records, name)
    check_count(name, vertices.sum(), features.MAX_VERTICES, features.VERTICES)
    if not vertices.any():
        return [None] * len(records)
    kind = shp[records[vertices.argmax(), 0] + 8 :][:4]

    def header(length: int) -> bytes:
        return MAGIC + bytes(20) + struct.pack(">i", length // 2) + struct.pack("<i", 1000) + kind + bytes(64)

    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "layer.shp"
        path.write_bytes(header(len(shp)) + shp[_HEADER:])
        path.with_suffix(".shx").write_bytes(
            header(_HEADER + 8 * len(records)) + (records // 2).astype(">u4").tobytes()
        )
        wkb, _ = features.read_with_gdal(path, name)
    if len(wkb) != len(records):
        raise damaged(name)
    for index in np.flatnonzero(vertices):
        if wkb[index] is None:
            raise damaged(name, int(index))
    return wkb
