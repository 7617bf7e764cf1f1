"""Without FIELDJUDGE_HOME the demo has a folder of its own, so that trying it leaves ./data free for a real event."""

import os
import sqlite3
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

DEMO_HOME = Path("demo-data")

_REAL_DATABASE = Path("data/fieldjudge.sqlite3")
_FOLLOW_THE_DEMO = ("verify", "sheets", "export_track", "backup")


def choose_home(command: str, arguments: Sequence[str]) -> None:
    """Call it before the settings are loaded."""
    if os.environ.get("FIELDJUDGE_HOME") or os.environ.get("DATABASE_URL"):
        return
    if command == "simulate" or (command == "serve" and any(each.startswith("--d") for each in arguments)):
        os.environ["FIELDJUDGE_HOME"] = str(DEMO_HOME)
    elif command in _FOLLOW_THE_DEMO and (DEMO_HOME / _REAL_DATABASE.name).exists() and not _has_real_event():
        print(f"./data holds no event, so this works on the demo in ./{DEMO_HOME}.", file=sys.stderr)
        os.environ["FIELDJUDGE_HOME"] = str(DEMO_HOME)


def _has_real_event() -> bool:
    """A database that cannot be read may have one."""
    if not _REAL_DATABASE.exists():
        return False
    try:
        with closing(sqlite3.connect(_REAL_DATABASE)) as database:
            return database.execute("SELECT 1 FROM competition_event").fetchone() is not None
    except sqlite3.Error:
        return True
