"""A content before it is stored, and the parts that all contents share."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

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
    content: dict[str, Any] = json.loads(store.read_bytes(sha256))
    return content


def plain_json(value: Any) -> Any:
    """`value` with each `Text` in it as `{en, zh}`."""
    if isinstance(value, Text):
        return value.dump()
    if isinstance(value, Mapping):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_json(item) for item in value]
    return value
