"""Tries out all that the day depends on. It speaks to no host but the configured database, broker and file store."""

from __future__ import annotations

import contextlib
import io
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import Enum
from pathlib import Path

import redis
from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Max
from django.utils import timezone

from competition.data_format import refuse_newer_data
from fieldjudge import trials
from fieldjudge.launcher import network, parts
from judging import broker
from judging.backups import destination
from judging.backups.database import is_corrupt
from judging.backups.generations import SHELF
from judging.ledger.models import Record
from judging.sheets.libraries import pango_advice
from scoring.findings import Problem
from scoring.text import COMMA, Text

LEAST_FREE_BYTES, AMPLE_FREE_BYTES = 2**30, 10 * 2**30
_BEFORE_ANY_RELEASE = datetime(2025, 4, 1, tzinfo=UTC)
_CLOCK_SLACK = timedelta(minutes=1)
_BROKER_WAIT_S = 10


class Level(Enum):
    OK = Text("ok", "正常")
    NOTE = Text("note", "注意")
    FAULT = Text("FAULT", "故障")


@dataclass(frozen=True)
class Verdict:
    level: Level
    message: Text


@dataclass(frozen=True)
class Check:
    """`fix` is said if `run` fails in a way that has no message of its own."""

    subject: Text
    run: Callable[[], Verdict]
    fix: Text

    def verdict(self) -> Verdict:
        try:
            return self.run()
        except Problem as problem:
            return Verdict(Level.FAULT, problem.message)
        except Exception as error:
            cause = " ".join(str(error).split()).rstrip(".") or type(error).__name__
            return _said(Level.FAULT, "{cause}. {fix}", "{cause}。{fix}", cause=cause, fix=self.fix)


def checks(port: int) -> Iterator[Check]:
    reinstall = Text("Delete .venv and start ./run again, online.", "请删除 .venv，联网后重新运行 ./run。")
    no_proj = Text(
        "Unset PROJ_DATA, PROJ_LIB and GDAL_DATA, or: {fix}", "请取消 PROJ_DATA、PROJ_LIB 和 GDAL_DATA，或：{fix}"
    )
    fonts = Text(
        "Install Pango, and FieldJudge again with its static/fonts.", "请安装 Pango，并重新安装 FieldJudge 的字体。"
    )
    disk = Text("Set FIELDJUDGE_HOME to a folder that you can write.", "请将 FIELDJUDGE_HOME 设为可写的文件夹。")
    database = Text(
        "Start the database and check DATABASE_URL, or unset it to use SQLite.",
        "请启动数据库并检查 DATABASE_URL，或取消该设置以使用 SQLite。",
    )
    redis_fix = Text(
        "Start Redis and check REDIS_URL, or unset it to use the built-in broker.",
        "请启动 Redis 并检查 REDIS_URL，或取消该设置以使用内置消息队列。",
    )
    drive = Text("Check the drive, or choose another on the Backups page.", "请检查磁盘，或在“备份”页面另选磁盘。")
    yield Check(Text.of("Pango"), _pango, pango_advice())
    yield Check(Text.of("libharfbuzz-subset"), _harfbuzz_subset, pango_advice())
    yield Check(Text.of("GDAL"), lambda: Verdict(Level.OK, trials.read_a_raster()), no_proj.format(fix=reinstall))
    yield Check(Text.of("PROJ"), lambda: Verdict(Level.OK, trials.project_a_point()), no_proj.format(fix=reinstall))
    yield Check(Text("Fonts", "字体"), lambda: Verdict(Level.OK, trials.set_a_line()), fonts)
    yield Check(Text("Disk", "磁盘"), _disk, disk)
    yield Check(Text("Database", "数据库"), _database, database)
    yield Check(Text("Clock", "时钟"), _clock, database)
    yield Check(Text("Broker", "消息队列"), _broker, reinstall if settings.BROKER_SOCKET else redis_fix)
    yield Check(Text("Backups", "备份"), _backups, drive)
    yield Check(Text("Tablets", "平板"), lambda: _address(port), Text("Check --port.", "请检查 --port。"))


def _said(level: Level, en: str, zh: str, **values: object) -> Verdict:
    return Verdict(level, Text(en, zh).format(**values))


def _pango() -> Verdict:
    # WeasyPrint prints advice of its own when a library is missing.
    with contextlib.redirect_stdout(io.StringIO()):
        from weasyprint.text.ffi import pango
    version = pango.pango_version()
    return Verdict(Level.OK, Text.of(f"{version // 10_000}.{version // 100 % 100}.{version % 100}"))


def _harfbuzz_subset() -> Verdict:
    with contextlib.suppress(OSError), contextlib.redirect_stdout(io.StringIO()):
        from weasyprint.text.ffi import harfbuzz_subset

        if harfbuzz_subset is not None:
            return _said(Level.OK, "Installed.", "已安装。")
    return _said(
        Level.NOTE,
        "Missing, so sheets may be slower. On Debian or Ubuntu: sudo apt-get install libharfbuzz-subset0",
        "未安装，生成单据可能较慢。Debian 或 Ubuntu 上可运行：sudo apt-get install libharfbuzz-subset0",
    )


def _room(folder: Path) -> Verdict:
    started = time.monotonic()
    destination.try_writing(folder)
    sync_ms, free = (time.monotonic() - started) * 1000, shutil.disk_usage(folder).free
    found = Text(
        "{path} has {free:.1f} GB free, and syncs a write in {ms:.0f} ms.",
        "{path} 可用空间 {free:.1f} GB，写入并同步用时 {ms:.0f} 毫秒。",
    ).format(path=folder, free=free / 2**30, ms=sync_ms)
    if free >= AMPLE_FREE_BYTES:
        return Verdict(Level.OK, found)
    return _said(
        Level.FAULT if free < LEAST_FREE_BYTES else Level.NOTE,
        "{found} Free some space: one team's mosaic can take 2 GB.",
        "{found}请腾出空间：一支队伍的正射影像就可能占用 2 GB。",
        found=found,
    )


def _disk() -> Verdict:
    return _room(settings.DATA_HOME)


def _database() -> Verdict:
    if is_corrupt():
        return _said(
            Level.FAULT, "The file is damaged. Use `restore`.", "数据库文件已损坏。请用 restore 命令恢复备份。"
        )
    loader = MigrationLoader(connection)
    refuse_newer_data(loader)
    name = f"{connection.display_name} {'.'.join(map(str, connection.get_database_version()))}"
    if loader.applied_migrations and loader.graph.nodes.keys() - loader.applied_migrations.keys():
        return _said(
            Level.NOTE,
            "{name}. The next start backs the data up and upgrades it; do that before the day.",
            "{name}。下次启动时将先备份再升级数据，请在比赛日之前完成。",
            name=name,
        )
    return _said(Level.OK, "{name} answers.", "{name} 响应正常。", name=name)


def _clock() -> Verdict:
    now, passed = timezone.now(), [_BEFORE_ANY_RELEASE]
    # A database that is new or down has its own line.
    with contextlib.suppress(DatabaseError):
        passed += filter(None, Record.objects.aggregate(Max("at")).values())
    zone = timezone.get_fixed_timezone(480)
    shown = f"{now.astimezone(zone):%Y-%m-%d %H:%M:%S} UTC+8"
    if now < max(passed) - _CLOCK_SLACK:
        return _said(
            Level.FAULT,
            "It says {now}, but {passed:%Y-%m-%d %H:%M} UTC+8 has already passed. Set the date and time.",
            "当前为 {now}，但 {passed:%Y-%m-%d %H:%M} UTC+8 已经过去。请校准日期和时间。",
            now=shown,
            passed=max(passed).astimezone(zone),
        )
    return _said(
        Level.OK,
        "It says {now}. Compare it with a phone, and do not set it during the event.",
        "当前为 {now}。请与手机核对，比赛期间不要调整。",
        now=shown,
    )


def _broker() -> Verdict:
    if not settings.BROKER_SOCKET:
        broker.client().ping()
        return _said(Level.OK, "Redis answers.", "Redis 响应正常。")
    # Not the usual temporary folder, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        socket = Path(folder) / "socket"
        with subprocess.Popen(parts.embedded_broker(socket).command, stdin=subprocess.DEVNULL) as trial:
            try:
                deadline = time.monotonic() + _BROKER_WAIT_S
                while not socket.exists() and trial.poll() is None and time.monotonic() < deadline:
                    time.sleep(0.02)
                with redis.Redis(unix_socket_path=str(socket), socket_timeout=_BROKER_WAIT_S) as client:
                    client.ping()
            finally:
                trial.kill()
    return _said(Level.OK, "The built-in broker starts and answers.", "内置消息队列可以启动，响应正常。")


def _backups() -> Verdict:
    folder = destination.backup_folder()
    if folder is None:
        return _said(
            Level.NOTE,
            "Automatic backups are off. Choose a USB drive on the Backups page, or with serve --backup-dir.",
            "自动备份未开启。请在“备份”页面选择 U 盘，或使用 serve --backup-dir。",
        )
    room = _room(destination.ready_shelf(folder))
    if room.level is not Level.FAULT and destination.shares_disk_with_data(folder / SHELF):
        return _said(
            Level.NOTE,
            "{path} is on the same disk as the data. Choose a USB drive on the Backups page.",
            "{path} 与数据在同一磁盘上。请在“备份”页面改选 U 盘。",
            path=folder,
        )
    return room


def _address(port: int) -> Verdict:
    if settings.PUBLIC_URL:
        return Verdict(Level.OK, Text.of(settings.PUBLIC_URL))
    hosts = network.lan_hosts()
    if not hosts:
        return _said(
            Level.NOTE,
            "This machine is on no network, so only it can use http://127.0.0.1:{port}. Join the tablets' Wi-Fi.",
            "本机未连接网络，只能在本机使用 http://127.0.0.1:{port}。请连接平板所用的 Wi-Fi。",
            port=port,
        )
    advice = Text(
        "Use {addresses} after: serve --host 0.0.0.0 --port {port}",
        "运行 serve --host 0.0.0.0 --port {port} 后，请使用 {addresses}",
    ).format(addresses=COMMA.join(f"http://{host}:{port}" for host in hosts), port=port)
    try:
        network.listen("127.0.0.1", port).close()
    except CommandError:
        return _said(
            Level.NOTE,
            "{advice} (the port is taken; unless FieldJudge has it, choose another)",
            "{advice}（该端口已被占用；如果不是 FieldJudge 在使用，请换一个端口）",
            advice=advice,
        )
    return Verdict(Level.OK, advice)
