"""Lists and unpacks zip files within limits. No member's name can reach outside its folder."""

from __future__ import annotations

import re
import stat
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from scoring.findings import Problem
from scoring.readers.text import MEGABYTE, check_size
from scoring.text import Text, excerpt

_UTF8_NAME, _ENCRYPTED = 0x800, 0x41
_MAX_NAME_BYTES = 255
_MAX_FOLDER_DEPTH = 32
_DIRECTORY_BYTES_PER_MEMBER = 1024
_LITTER = {"__macosx", ".ds_store", "thumbs.db", "desktop.ini", "system volume information", "$recycle.bin", ".trashes"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, OverflowError, RuntimeError, OSError)

_DAMAGED = Text(
    "{name} is not a whole zip file: it is damaged or was cut short. Zip the files again.",
    "{name} 不是完整的 zip 文件，可能已损坏或未拷贝完。请重新压缩。",
)
_TOO_MANY = Text(
    "{name} holds more than {most:,} files. Zip only the files that are asked for.",
    "{name} 内的文件超过 {most:,} 个。请只压缩需要提交的文件。",
)
_TOO_LARGE = Text(
    "{name} unpacks to {size:,.0f} MB, over the limit of {most:,.0f} MB. Zip only the files that are asked for.",
    "{name} 解压后为 {size:,.0f} MB，超过 {most:,.0f} MB 的上限。请只压缩需要提交的文件。",
)
_BAD_NAME = Text(
    "“{member}” in {name} is no plain file name within the zip. Put the files in one folder and zip that.",
    "{name} 中的“{member}”不是压缩包内的普通文件名。请把文件放入同一个文件夹后重新压缩。",
)
_LINK = Text(
    "“{member}” in {name} is a link, not a file. Zip the file itself.",
    "{name} 中的“{member}”是链接而不是文件。请压缩文件本身。",
)
_PASSWORD = Text(
    "“{member}” in {name} needs a password. Zip the files again without one.",
    "{name} 中的“{member}”设有密码。请不加密码重新压缩。",
)
_METHOD = Text(
    "“{member}” in {name} is packed by an unusual method. Zip it again with the standard one (Deflate).",
    "{name} 中的“{member}”使用了不常见的压缩算法。请用标准算法（Deflate）重新压缩。",
)
_TWICE = Text(
    "“{member}” is in {name} twice. Zip the files again, each once.",
    "“{member}”在 {name} 中出现了两次。请重新压缩，每个文件只放一份。",
)


@dataclass(frozen=True)
class ZipLimits:
    """How many entries a zip may have, and how many bytes they may unpack to in all."""

    members: int
    unpacked_bytes: int


class Archive:
    """An open zip. `sizes` lists its files, less folders and system litter, under relative names with `/`."""

    def __init__(self, name: str, file: zipfile.ZipFile, entries: Mapping[str, zipfile.ZipInfo]) -> None:
        self._name, self._file, self._entries = name, file, entries
        self.sizes = {member: entry.file_size for member, entry in entries.items()}

    def chunks(self, member: str) -> Iterator[bytes]:
        """Never more than `sizes[member]` bytes. Damage may show only at the end, so use nothing before then."""
        left = self.sizes[member]
        with _reporting_damage(self._name), self._file.open(self._entries[member]) as stream:
            while chunk := stream.read(MEGABYTE):
                left -= len(chunk)
                yield chunk
        if left:
            raise Problem(_DAMAGED.format(name=self._name))

    def read(self, member: str) -> bytes:
        return b"".join(self.chunks(member))


def is_litter(parts: list[str]) -> bool:
    """Whether a path with these parts is something that a system or an open Office file leaves about."""
    return any(part.lower() in _LITTER or part.startswith(("._", "~$")) for part in parts)


def is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08")


@contextmanager
def open_archive(path: Path, limits: ZipLimits) -> Iterator[Archive]:
    """Raises `Problem` before anything is unpacked if the zip is over `limits` or has a member that is unsafe."""
    check_size(path, limits.unpacked_bytes + limits.members * _DIRECTORY_BYTES_PER_MEMBER)
    too_many = Problem(_TOO_MANY.format(name=path.name, most=limits.members), code="limit")
    with _reporting_damage(path.name):
        # zipfile builds an object for every entry before they can be counted.
        if _directory_bytes(path) > limits.members * _DIRECTORY_BYTES_PER_MEMBER:
            raise too_many
        file = zipfile.ZipFile(path)
    with file:
        if len(file.infolist()) > limits.members:
            raise too_many
        size = sum(entry.file_size for entry in file.infolist())
        if size > limits.unpacked_bytes:
            message = _TOO_LARGE.format(name=path.name, size=size / MEGABYTE, most=limits.unpacked_bytes / MEGABYTE)
            raise Problem(message, code="limit")
        yield Archive(path.name, file, _files(file, path.name))


def check_archive(path: Path, limits: ZipLimits) -> None:
    """For a zip that another library will unpack: proves that it is whole and no larger than it says."""
    with open_archive(path, limits) as archive:
        for member in archive.sizes:
            for _ in archive.chunks(member):
                pass


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE:
        raise Problem(_DAMAGED.format(name=name)) from None


def _directory_bytes(path: Path) -> int:
    """The size of the central directory, from the end record or its Zip64 form."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**16 - 128))
        tail = file.read()
    end = tail.rindex(b"PK\x05\x06")
    if end >= 76 and tail[end - 76 : end - 72] == b"PK\x06\x06":
        return int(struct.unpack_from("<Q", tail, end - 36)[0])
    return int(struct.unpack_from("<I", tail, end + 12)[0])


def _files(file: zipfile.ZipFile, name: str) -> dict[str, zipfile.ZipInfo]:
    entries: dict[str, zipfile.ZipInfo] = {}
    for entry in file.infolist():
        written = _decoded_name(entry).replace("\\", "/")
        parts = [part for part in written.split("/") if part not in ("", ".")]
        if written.endswith("/") or is_litter(parts):
            continue
        member = "/".join(parts)
        fault = _TWICE if member in entries else _fault(entry, written, parts)
        if fault:
            raise Problem(fault.format(name=name, member=excerpt(written, 80)))
        entries[member] = entry
    return entries


def _decoded_name(entry: zipfile.ZipInfo) -> str:
    """Chinese Windows writes GBK and macOS writes UTF-8, both unmarked; zipfile takes either for code page 437."""
    if not entry.flag_bits & _UTF8_NAME:
        for encoding in ("utf-8", "gb18030"):
            try:
                return entry.orig_filename.encode("cp437").decode(encoding)
            except UnicodeError:
                continue
    return entry.orig_filename


def _fault(entry: zipfile.ZipInfo, written: str, parts: list[str]) -> Text | None:
    if (
        not 0 < len(parts) <= _MAX_FOLDER_DEPTH
        or re.search(r"^/|^[A-Za-z]:|[\x00-\x1f]", written)
        or any(part == ".." or len(part.encode()) > _MAX_NAME_BYTES for part in parts)
    ):
        return _BAD_NAME
    if stat.S_ISLNK(entry.external_attr >> 16):
        return _LINK
    if entry.flag_bits & _ENCRYPTED:
        return _PASSWORD
    # zipfile puts no bound on what one block of bzip2 or LZMA unpacks to.
    return None if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) else _METHOD
