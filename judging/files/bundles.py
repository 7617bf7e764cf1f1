"""A file as the ledger knows it: the main file and its sidecars, under the names that they came with."""

from __future__ import annotations

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import NotRequired, TypedDict

from judging.files import store
from scoring.findings import Problem
from scoring.readers.sidecars import sidecars
from scoring.text import Text

_MAX_STEM_BYTES = 200


class Part(TypedDict):
    name: str
    sha256: str
    size: int


class Bundle(TypedDict):
    """`name` is that of the main part. `absent` says why an imported track's file has no parts."""

    name: str
    parts: list[Part]
    absent: NotRequired[dict[str, str]]


def safe_name(name: str) -> str:
    """The last piece of a user's file name, fit to be a name on any disk."""
    last = PurePosixPath(name.replace("\\", "/")).name
    cleaned = re.sub(r'[<>:"|?*]', "_", "".join(char if char.isprintable() else "_" for char in last)).strip(" .")
    path = PurePosixPath(cleaned or "file")
    return path.stem.encode()[:_MAX_STEM_BYTES].decode(errors="ignore") + path.suffix[:12]


def make_bundle(main: Part, others: Iterable[Part] = ()) -> Bundle:
    parts = {safe_name(part["name"]): part for part in (*others, main)}
    listed = [Part(name=name, sha256=part["sha256"], size=part["size"]) for name, part in sorted(parts.items())]
    return Bundle(name=safe_name(main["name"]), parts=listed)


def store_bundle(main: Path) -> Bundle:
    """Stores a local file with its sidecars."""
    return make_bundle(_store_part(main), [_store_part(path) for path in sidecars(main).values()])


def lay_out(bundle: Bundle, scratch: Path) -> Path:
    """Puts the parts side by side in a new folder under `scratch`, and returns the main one."""
    if "absent" in bundle:
        raise Problem(Text.load(bundle["absent"]), code="no_file")
    folder = Path(tempfile.mkdtemp(dir=scratch))
    for part in bundle["parts"]:
        store.place(part["sha256"], folder / safe_name(part["name"]))
    return folder / safe_name(bundle["name"])


def _store_part(path: Path) -> Part:
    with path.open("rb") as source:
        sha256, size = store.put(source)
    return Part(name=path.name, sha256=sha256, size=size)
