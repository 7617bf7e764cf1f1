"""Reads the installation's few settings from the environment, and makes its data folder and secret key."""

import contextlib
import hashlib
import math
import os
import secrets
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, parse_qsl, quote, unquote, urlencode, urlsplit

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
    return _made_once(home / "secret-key")


def installation(home: Path) -> str:
    """Tells this installation from others. A restore brings another secret key, but leaves this as it is."""
    return fingerprint(os.environ.get("FIELDJUDGE_SECRET_KEY") or _made_once(home / "installation"))


def _made_once(path: Path) -> str:
    if not path.exists():
        # Linked into place, so that processes starting together all end up with the same whole key.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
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
                # On macOS a plain sync stops at the drive's cache. Elsewhere fullfsync changes nothing.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA fullfsync=ON",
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


def public_address() -> SplitResult:
    """Where browsers reach the server, if a proxy stands before it. Empty otherwise."""
    url = urlsplit(os.environ.get("FIELDJUDGE_URL", ""))
    if url.geturl() and (url.scheme not in ("http", "https") or not url.hostname or url.path not in ("", "/")):
        raise ImproperlyConfigured("FIELDJUDGE_URL must look like https://judge.example.org, with no path.")
    return url._replace(path="", query="", fragment="")


def file_storage(home: Path) -> dict[str, Any]:
    place = os.environ.get("FIELDJUDGE_FILES") or str(home / "files")
    if not place.startswith("s3://"):
        location = Path(place).expanduser().resolve()
        return {"BACKEND": "judging.files.storage.DurableStorage", "OPTIONS": {"location": location}}
    if find_spec("storages") is None:
        raise ImproperlyConfigured("FIELDJUDGE_FILES names an S3 bucket. Install FieldJudge with its extra [s3].")
    url = urlsplit(place)
    # Without a limit, a file that is read would be held in memory whole.
    options = {"bucket_name": url.netloc, "location": url.path.strip("/"), "max_memory_size": 8 * 2**20}
    if addressing := os.environ.get("FIELDJUDGE_S3_ADDRESSING"):
        if addressing not in ("path", "virtual"):
            raise ImproperlyConfigured("FIELDJUDGE_S3_ADDRESSING must be path or virtual.")
        options["addressing_style"] = addressing
    return {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options}


def amount(name: str, default: float, unit: str) -> float:
    try:
        value = float(os.environ.get(name) or default)
    except ValueError:
        value = 0
    if not 0 < value < math.inf:
        raise ImproperlyConfigured(f"{name} must be a number of {unit} above 0.")
    return value


def _checked_broker(url: str) -> str:
    """Unless it is told to, Celery takes any certificate from a rediss:// broker."""
    parts = urlsplit(url)
    if parts.scheme != "rediss":
        return url
    query = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true", **dict(parse_qsl(parts.query))}
    return parts._replace(query=urlencode(query)).geturl()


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
