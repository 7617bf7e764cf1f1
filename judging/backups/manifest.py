"""What a backup says of itself."""

from __future__ import annotations

import json
import re
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from competition.data_format import MigrationKey
from judging.backups.files import SHA256
from judging.backups.keys import SEALS, SECRET_KEY
from scoring.text import COMMA, SENTENCES, Text, excerpt

MANIFEST = "fieldjudge-backup.json"
_KEY_NAME = re.compile(rf"{SECRET_KEY}|{SEALS}/(?!\.\.?$)[^/\0]+")


@dataclass(frozen=True)
class TableEntry:
    columns: list[str]
    rows: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    """`keys` gives hashes by path, and `files` sizes by hash. `left_out` are stored files that could not be copied."""

    format: int
    made_at: datetime
    events: list[str]
    migrations: list[MigrationKey]
    tables: dict[str, TableEntry]
    last_ids: dict[str, int]
    keys: dict[str, str]
    files: dict[str, int]
    left_out: list[str]

    def dump(self) -> str:
        return json.dumps(asdict(self) | {"made_at": self.made_at.isoformat()}, indent=1)

    @classmethod
    def load(cls, stored: dict[str, Any]) -> Manifest:
        """Its names become paths, so one of any other shape is a `ValueError`."""
        manifest = cls(
            format=stored["format"],
            made_at=datetime.fromisoformat(stored["made_at"]),
            events=list(stored["events"]),
            migrations=[(str(app), str(name)) for app, name in stored["migrations"]],
            tables={label: TableEntry(**entry) for label, entry in stored["tables"].items()},
            last_ids={label: int(last) for label, last in stored["last_ids"].items()},
            keys=dict(stored["keys"]),
            files={sha256: int(size) for sha256, size in stored["files"].items()},
            left_out=list(stored["left_out"]),
        )
        names = [*map(_KEY_NAME.fullmatch, manifest.keys), *map(SHA256.fullmatch, manifest.files)]
        if not all(names) or SECRET_KEY not in manifest.keys:
            raise ValueError("unexpected names")
        return manifest

    @property
    def summary(self) -> Text:
        ledger = self.tables.get("judging.record")
        made = Text(
            "Made at {time}. Events: {events}. Ledger records: {records}. Files: {files}.",
            "备份时间：{time}。赛事：{events}。台账记录：{records} 条。文件：{files} 个。",
        ).format(
            time=f"{self.made_at:%Y-%m-%d %H:%M:%S %Z}",
            events=COMMA.join(map(excerpt, self.events)) if self.events else Text("none", "无"),
            records=ledger.rows if ledger else 0,
            files=len(self.files),
        )
        return SENTENCES.join(filter(None, [made, self.shortfall]))

    @property
    def shortfall(self) -> Text | None:
        message = Text(
            "Files left out: {n}. They were damaged, or the drive had no room for them; `verify` names damaged ones.",
            "有 {n} 个文件未能备份：文件已损坏，或磁盘空间不足。可用 verify 命令查出损坏的文件。",
        )
        return message.format(n=len(self.left_out)) if self.left_out else None


def table_member(label: str) -> str:
    return f"tables/{label}.jsonl"
