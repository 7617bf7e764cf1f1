"""A GeoPackage that was copied while its editor was open has its last saved edits in a `-wal` file beside it."""

from __future__ import annotations

import sqlite3
import struct
from contextlib import closing

from scoring.findings import Finding, Problem
from scoring.readers import _gdal, features
from scoring.text import Text

_HEADER, _FRAME_HEADER = 32, 24
_MAGIC = (b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83")
_IN_WAL_MODE = b"\2\2"

_APPLIED = Text(
    "{name} was copied while it was open. The edits that are saved in its -wal file were counted.",
    "{name} 是在打开状态下拷贝的。保存在其 -wal 文件中的修改已计入。",
)
_MISSING = Text(
    "{name} may have been copied while it was open, and its -wal file is not with it, so the last edits may be "
    "missing. Close the program, and copy the file again.",
    "{name} 可能是在打开状态下拷贝的，且未附带 -wal 文件，最后的修改可能缺失。请关闭软件后重新拷贝。",
)
_BROKEN = Text(
    "The -wal file of {name}, which holds its last edits, is damaged or belongs to another copy. Close the program "
    "that has it open, and copy it again.",
    "{name} 的 -wal 文件（保存着最后的修改）已损坏，或属于另一份副本。请关闭正在使用它的软件后重新拷贝。",
)


def with_journal(name: str, data: bytes, wal: bytes | None) -> tuple[bytes, Finding | None]:
    """The database as its editor last saved it, and what to say of that. SQLite works on a copy."""
    if wal is None:
        return data, Finding("journal_missing", _MISSING.format(name=name)) if data[18:20] == _IN_WAL_MODE else None
    saved = _saved_frames(name, data, wal)
    if not saved:
        return data, None
    with _gdal.scratch_copy({".gpkg": data, ".gpkg-wal": wal}) as path:
        try:
            with closing(sqlite3.connect(path)) as database:
                database.execute("PRAGMA trusted_schema = OFF")
                # SQLite stops at a frame with a wrong checksum, and says nothing.
                applied = database.execute("PRAGMA wal_checkpoint(FULL)").fetchone()[2]
                whole = applied == saved and database.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
        except (sqlite3.Error, UnicodeError):
            whole = False
        if not whole:
            raise Problem(_BROKEN.format(name=name))
        return path.read_bytes(), Finding("journal_applied", _APPLIED.format(name=name))


def _saved_frames(name: str, data: bytes, wal: bytes) -> int:
    """How many frames lead up to the last commit. Those with another salt are left over from before a checkpoint."""
    if not wal.strip(b"\0"):
        return 0
    page = int.from_bytes(wal[8:12])
    if len(wal) < _HEADER or not wal.startswith(_MAGIC) or page != (int.from_bytes(data[16:18]) & ~1 or 2**16):
        raise Problem(_BROKEN.format(name=name))
    saved = 0
    for number, at in enumerate(range(_HEADER, len(wal), _FRAME_HEADER + page), 1):
        if wal[at + 8 : at + 16] == wal[16:24]:
            if at + _FRAME_HEADER + page > len(wal):
                raise Problem(_BROKEN.format(name=name))
            (pages,) = struct.unpack_from(">I", wal, at + 4)
            features.check_count(name, pages * page, features.MAX_FILE_BYTES, Text("bytes", "字节"))
            saved = number if pages else saved
    return saved
