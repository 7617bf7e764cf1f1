"""Gives the drill a data folder, a disk and a database of its own, and takes them away afterwards."""

from __future__ import annotations

import contextlib
import getpass
import os
import secrets
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
from django.core.management import CommandError

from fieldjudge.launcher import parts

TMPFS, FILE_LIMIT = DISKS = ("tmpfs", "file-limit")
TMPFS_MB = 448
JOB_SILENCE_S = 10

_MOUNT = f'mount -t tmpfs -o size={TMPFS_MB}m,mode=0700 fieldjudge-drill "$0" && exec "$@"'


def run_drill(arguments: Sequence[str], disk: str | None) -> int:
    """Runs `fieldjudge.drill` in a process of its own, since settings are read only once. Returns its exit status."""
    with tempfile.TemporaryDirectory(prefix="fieldjudge-drill-") as folder, _own_database() as database_url:
        home = Path(folder) / "data"
        home.mkdir()
        mounting = [] if disk == FILE_LIMIT else _mounting(home)
        if disk == TMPFS and not mounting:
            raise CommandError(f"This user may not mount a tmpfs. Use --disk {FILE_LIMIT}.", returncode=2)
        # Nothing that names a real installation's broker, files or backups may reach the drill.
        environment = {
            name: value
            for name, value in parts.environment().items()
            if not name.startswith("FIELDJUDGE_") and name != "REDIS_URL"
        } | {"FIELDJUDGE_HOME": str(home), "FIELDJUDGE_JOB_SILENCE_S": str(JOB_SILENCE_S), "DATABASE_URL": database_url}
        # In a user namespace the user is called root.
        environment.setdefault("PGUSER", getpass.getuser())
        command = [*mounting, sys.executable, "-P", "-m", "fieldjudge.drill", folder, TMPFS if mounting else FILE_LIMIT]
        process = subprocess.Popen([*command, *arguments], env=environment, stdin=subprocess.DEVNULL, process_group=0)
        try:
            return process.wait()
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _mounting(home: Path) -> list[str]:
    """The words that run a command with a tmpfs at `home`. Only that command sees it, and it ends with it."""
    as_root = [] if os.getuid() == 0 else ["--map-root-user"]
    words = ["unshare", "--mount", *as_root, "sh", "-c", _MOUNT, str(home)]
    try:
        return words if subprocess.run([*words, "true"], capture_output=True, check=False).returncode == 0 else []
    except FileNotFoundError:
        return []


@contextlib.contextmanager
def _own_database() -> Iterator[str]:
    given = os.environ.get("DATABASE_URL")
    if not given:
        yield ""
        return
    url, name = urlsplit(given), f"fieldjudge_drill_{secrets.token_hex(6)}"
    _administer(given, f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
    try:
        query = "&".join(each for each in url.query.split("&") if not each.startswith("dbname="))
        yield f"{url.scheme}://{url.netloc}/{name}?{query}"
    finally:
        _administer(given, f"DROP DATABASE {name} WITH (FORCE)")


def _administer(url: str, statement: str) -> None:
    try:
        with psycopg.connect(url, autocommit=True, connect_timeout=5) as server:
            server.execute(statement)
    except psycopg.Error as error:
        cause = " ".join(str(error).split())
        raise CommandError(
            f"The drill needs a database of its own, and `{statement}` failed: {cause}", returncode=2
        ) from None
