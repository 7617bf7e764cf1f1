"""Reads the installation's few settings from the environment, and makes its data folder and secret key."""

import contextlib
import hashlib
import os
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

_MAX_SOCKET_PATH_BYTES = 100


def data_home() -> Path:
    home = Path(os.environ.get("FIELDJUDGE_HOME") or "data").expanduser().resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {home} cannot be made ({error.strerror}). Set FIELDJUDGE_HOME to a folder you can write."
        ) from None
    return home


def secret_key(home: Path) -> str:
    if given := os.environ.get("FIELDJUDGE_SECRET_KEY"):
        return given
    path = home / "secret-key"
    if not path.exists():
        # Linked into place, so that processes starting together all end up with the same whole key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            with contextlib.suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def database(home: Path) -> dict[str, Any]:
    url = urlsplit(os.environ.get("DATABASE_URL", ""))
    if not url.geturl():
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": home / "fieldjudge.sqlite3",
            "OPTIONS": {
                # A deferred transaction that turns to writing fails at once with "database is locked".
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    if url.scheme not in ("postgres", "postgresql"):
        raise ImproperlyConfigured("DATABASE_URL must look like postgresql://user:password@host:5432/name.")
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": unquote(url.path.lstrip("/")),
        "USER": unquote(url.username or ""),
        "PASSWORD": unquote(url.password or ""),
        "HOST": unquote(url.hostname or ""),
        "PORT": url.port or "",
        "OPTIONS": {"connect_timeout": 5, **dict(parse_qsl(url.query))},
    }


def broker_socket(home: Path) -> Path | None:
    """Where the embedded broker listens; None if `REDIS_URL` names another."""
    if os.environ.get("REDIS_URL"):
        return None
    path = home / "broker" / "socket"
    if len(os.fsencode(path)) <= _MAX_SOCKET_PATH_BYTES and quote(str(path)) == str(path):
        return path
    # A socket's path has a short limit, and must survive being put in a URL.
    return Path("/tmp") / f"fieldjudge-{os.getuid()}-{fingerprint(str(home))}" / "socket"


def fingerprint(text: str) -> str:
    return hashlib.sha256(b"fieldjudge:" + os.fsencode(text)).hexdigest()[:12]
