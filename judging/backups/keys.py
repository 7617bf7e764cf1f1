"""The secret key and the seals' keys, as a backup holds them."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path

from django.conf import settings
from django.core.signals import request_started
from django.dispatch import receiver

from judging.backups.disk import whole_file

SECRET_KEY = "secret-key"
SEALS = "keys"


def secret_key_file() -> Path:
    return Path(settings.DATA_HOME) / SECRET_KEY


def given_secret_key() -> str | None:
    return os.environ.get("FIELDJUDGE_SECRET_KEY") or None


def current_secret_key() -> str:
    """From its file, since a restore may have changed it after this process started."""
    with contextlib.suppress(OSError):
        return given_secret_key() or secret_key_file().read_text().strip() or settings.SECRET_KEY
    return settings.SECRET_KEY


def read_keys() -> dict[str, bytes]:
    """By their paths in the data folder."""
    seals = sorted(path for path in (settings.DATA_HOME / SEALS).glob("*") if path.is_file())
    return {SECRET_KEY: current_secret_key().encode()} | {f"{SEALS}/{path.name}": path.read_bytes() for path in seals}


def add_seal_keys(keys: Mapping[str, bytes]) -> None:
    """Each is named by its fingerprint, so none replaces another."""
    for name in keys.keys() - {SECRET_KEY}:
        (settings.DATA_HOME / SEALS).mkdir(mode=0o700, exist_ok=True)
        with whole_file(settings.DATA_HOME / name) as draft:
            draft.write(keys[name])


@receiver(request_started)
def follow_secret_key(**_: object) -> None:
    """Restored sign-ins, cards and lots hold only under the restored key, so a running server takes it up at once."""
    key = current_secret_key()
    if key != settings.SECRET_KEY:
        settings.SECRET_KEY = key
