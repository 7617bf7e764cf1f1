"""How the automatic backups stand: the scheduler writes it, and pages read it."""

from __future__ import annotations

import time
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings

from judging.backups.destination import backup_folder
from judging.backups.disk import read_note, write_note
from scoring.text import SENTENCES, Text

_SILENCE_S = 120


@dataclass
class Status:
    """Times are seconds since 1970. `mark` stands for the data that the backup in `file` holds."""

    folder: str
    checked_at: float = 0
    made_at: float = 0
    file: str = ""
    mark: str = ""
    shortfall: dict[str, str] | None = None
    fault: dict[str, str] | None = None
    up_to_date: bool = False
    same_disk: bool = False

    @classmethod
    def of(cls, folder: Path) -> Status:
        note = read_note(_status_file())
        is_its_own = note.get("folder") == str(folder) and note.keys() == {each.name for each in fields(cls)}
        return cls(**note) if is_its_own else cls(str(folder))

    def save(self) -> None:
        write_note(_status_file(), asdict(self))


@dataclass(frozen=True)
class Report:
    """`tone` is good, warn or bad."""

    tone: str
    message: Text
    made_at: datetime | None = None


def report() -> Report:
    folder = backup_folder()
    if folder is None:
        message = Text(
            "Automatic backups are off. The owner turns them on at the Backups page.",
            "自动备份未开启。管理员可在“备份”页面开启。",
        )
        return Report("warn", message)
    status, now = Status.of(folder), time.time()
    last = Text("Last backup: {age}.", "上次备份：{age}。").format(age=_age(now - status.made_at))
    tone, remark = _remark(status, now)
    message = SENTENCES.join([last if status.made_at else Text("No backup yet.", "尚无备份。"), remark])
    return Report(tone, message, datetime.fromtimestamp(status.made_at, UTC) if status.made_at else None)


def _remark(status: Status, now: float) -> tuple[str, Text]:
    if status.fault:
        return "bad", Text("Backing up fails. {why}", "备份失败。{why}").format(why=Text.load(status.fault))
    if status.checked_at and now - status.checked_at > _SILENCE_S:
        return "bad", Text(
            "Backing up has stalled. Unless a large file is being copied, check the drive and restart the server.",
            "备份已停滞。如果不是正在复制大文件，请检查磁盘并重启服务器。",
        )
    if status.shortfall:
        return "bad", Text.load(status.shortfall)
    if not status.made_at:
        return "warn", Text("The first is made as soon as there is an event.", "创建赛事后将立即进行首次备份。")
    if status.same_disk:
        return "warn", Text(
            "It is on the same disk as the data. A USB drive is safer.", "备份与数据在同一磁盘上，改用 U 盘更安全。"
        )
    if status.up_to_date:
        return "good", Text("Nothing has changed since.", "此后数据没有变化。")
    return "good", Text("The next is on its way.", "即将进行下一次备份。")


def _age(seconds: float) -> Text:
    minutes = int(seconds // 60)
    if minutes < 1:
        return Text("under a minute ago", "不到 1 分钟前")
    if minutes < 120:
        return Text("{n} min ago", "{n} 分钟前").format(n=minutes)
    return Text("{n} hours ago", "{n} 小时前").format(n=minutes // 60)


def _status_file() -> Path:
    return Path(settings.DATA_HOME) / "backup-status.json"
