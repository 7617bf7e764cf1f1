"""Keeps a costly parse on disk, so that a file which the desk has checked is not read again to be measured.

An entry is its SHA-256, a line of JSON and raw numbers. One that is missing or damaged only costs the parse.
"""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any, TypeVar

from scoring.findings import Finding, Warn
from scoring.readers._draft import Draft, drafting
from scoring.reading import ReadAs, Reading, Show

T = TypeVar("T")
Packed = tuple[Any, bytes]

KEPT_FOR_S = 2 * 86_400

_LIBRARIES = ("numpy", "pyproj", "python-calamine", "PyYAML", "shapely")
_DIGEST_BYTES = 32
_folder: ContextVar[Path | None] = ContextVar("memo_folder", default=None)


@contextmanager
def remembering(folder: Path) -> Iterator[None]:
    """Within the block, paths and sensor logs are parsed once. `folder` is made if need be, and may be deleted."""
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def remembered(
    path: Path,
    most_bytes: int,
    depends_on: Sequence[object],
    read: Callable[[Draft], T],
    codec: tuple[Callable[[T], Packed], Callable[[Any, bytes], T]],
    *,
    read_as: ReadAs | None,
    warn: Warn,
    show: Show | None,
    role: str = "",
) -> T:
    """What `read` returns, with its warnings and its reading. A refusal is never kept."""
    folder, (pack, unpack) = _folder.get(), codec
    if folder is None or not path.is_file() or path.stat().st_size > most_bytes:
        with drafting(read_as, warn, show) as draft:
            return read(draft)
    with path.open("rb") as file:
        content = hashlib.file_digest(file, "sha256").hexdigest()
    # Messages name the file.
    key = json.dumps([_version(), content, path.name, dict(read_as or {}), *depends_on], sort_keys=True)
    shared, own = (folder / f"{hashlib.sha256(each.encode()).hexdigest()}.parsed" for each in (key, f"{key} {role}"))
    if kept := _load(shared) or _load(own):
        about, numbers = kept
        for finding in about["warnings"]:
            warn(Finding.load(finding))
        if show:
            show(Reading.load(about["reading"]))
        return unpack(about["value"], numbers)

    warnings: list[Finding] = []

    def pass_on(finding: Finding) -> None:
        warnings.append(finding)
        warn(finding)

    with drafting(read_as, pass_on, show) as draft:
        result = read(draft)
    value, numbers = pack(result)
    about = {"value": value, "warnings": [each.dump() for each in warnings], "reading": draft.reading().dump()}
    _store(own if draft.by_role else shared, json.dumps(about).encode() + b"\n" + numbers)
    return result


@cache
def _version() -> str:
    """Of the code itself, so that no change to a reader can be forgotten."""
    readers = Path(__file__).parent
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for source in sorted([*readers.rglob("*.py"), *readers.parent.glob("*.py")]):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _checksum(entry: Path, body: bytes) -> bytes:
    return hashlib.sha256(entry.name.encode() + body).digest()


def _load(entry: Path) -> Packed | None:
    try:
        data = entry.read_bytes()
    except OSError:
        return None
    if _checksum(entry, data[_DIGEST_BYTES:]) != data[:_DIGEST_BYTES]:
        return None
    line, _, numbers = data[_DIGEST_BYTES:].partition(b"\n")
    return json.loads(line), numbers


def _store(entry: Path, body: bytes) -> None:
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        for old in entry.parent.glob("*.pars*"):
            if time.time() - old.stat().st_mtime > KEPT_FOR_S:
                old.unlink(missing_ok=True)
    with suppress(OSError):
        with NamedTemporaryFile(dir=entry.parent, suffix=".parsing", delete=False) as file:
            file.write(_checksum(entry, body) + body)
        Path(file.name).replace(entry)
