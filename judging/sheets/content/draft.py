"""A content before it is stored, and the parts that all contents share."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from competition.errors import Refused
from judging.files import store
from judging.json_text import canonical, digest
from scoring.text import Text


@dataclass(frozen=True)
class Draft:
    """`pictures` are those that the content names by hash and that no job has stored."""

    content: dict[str, Any]
    pictures: list[bytes] = field(default_factory=list)

    @cached_property
    def hash(self) -> str:
        return digest(self.content)

    def store(self) -> str:
        for picture in self.pictures:
            store.put_bytes(picture)
        return self.hash if store.exists(self.hash) else store.put_bytes(canonical(self.content).encode())


def load_content(sha256: str) -> dict[str, Any]:
    content: dict[str, Any] = json.loads(read_unchanged(sha256))
    return content


def read_unchanged(sha256: str) -> str:
    return _unchanged_bytes(sha256).decode()


def _unchanged_bytes(sha256: str) -> bytes:
    """Nothing is shown, signed or sealed under a hash that it does not have."""
    stored = store.read_bytes(sha256) if store.exists(sha256) else b""
    if hashlib.sha256(stored).hexdigest() != sha256:
        message = Text(
            "The stored file {sha256} of this sheet is missing or changed. Restore it from a backup.",
            "本单据的存档文件 {sha256} 已丢失或被改动。请从备份恢复。",
        )
        raise Refused(message.format(sha256=sha256), code="damaged")
    return stored


def plain_json(value: Any) -> Any:
    """`value` with each `Text` in it as `{en, zh}`."""
    if isinstance(value, Text):
        return value.dump()
    if isinstance(value, Mapping):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(item) for item in value]
    return value
