"""Which release's data this is. The format number covers the data folder and backups; migrations cover the tables."""

import fcntl
from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from scoring.findings import Problem
from scoring.text import Text, excerpt

DATA_FORMAT = 2
_SCHEMA_LOCK_ID = int.from_bytes(b"fjschema")

MigrationKey = tuple[str, str]


def refuse_newer(what: Text, data_format: int, migrations: Collection[MigrationKey], loader: MigrationLoader) -> None:
    known = {key for own, each in loader.disk_migrations.items() for key in (own, *each.replaces)}
    if data_format > DATA_FORMAT:
        why = Text(
            "its format is {found}, and this release reads up to {own}", "其格式为 {found}，本版本最高支持 {own}"
        )
        why = why.format(found=data_format, own=DATA_FORMAT)
    elif unknown := sorted(set(migrations) - known):
        why = Text("this release lacks its migration {name}", "本版本没有其中的迁移 {name}")
        why = why.format(name=excerpt(".".join(unknown[0]), 80))
    else:
        return
    message = Text(
        "{what} comes from a newer FieldJudge: {why}. Upgrade FieldJudge to open it. Nothing was changed.",
        "{what} 来自更新版本的 FieldJudge：{why}。请先升级 FieldJudge。未作任何改动。",
    )
    raise Problem(message.format(what=what, why=why), code="newer")


def refuse_newer_data(loader: MigrationLoader) -> None:
    what = Text("The data in {home}", "数据文件夹 {home}").format(home=settings.DATA_HOME)
    refuse_newer(what, stored_format() or DATA_FORMAT, loader.applied_migrations.keys(), loader)


def stored_format() -> int | None:
    """None for a new data folder."""
    path = _format_file()
    text = path.read_text(encoding="ascii", errors="replace").strip() if path.exists() else ""
    if text and not text.isdigit():
        message = Text(
            "{path} should hold the number of the data's format. Restore a backup into a new data folder.",
            "{path} 的内容应为数据格式的编号。请将备份恢复到新的数据文件夹。",
        )
        raise Problem(message.format(path=path))
    return int(text) if text else None


def note_format() -> None:
    if stored_format() != DATA_FORMAT:
        _format_file().write_text(f"{DATA_FORMAT}\n")


@contextmanager
def schema_lock() -> Iterator[None]:
    """Held while the tables are migrated or replaced. Every command waits for it when it starts."""
    with (settings.DATA_HOME / "migrate.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        with _across_machines() if connection.vendor == "postgresql" else nullcontext():
            yield


@contextmanager
def _across_machines() -> Iterator[None]:
    """On a connection of its own, since a restore closes the usual one."""
    holder = connection.copy()
    try:
        with holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_SCHEMA_LOCK_ID])
        yield
    finally:
        holder.close()


def _format_file() -> Path:
    return Path(settings.DATA_HOME) / "format"
