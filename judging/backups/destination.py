"""The second folder that automatic backups go to, and whether its drive is there.

The choice is a file in the data folder and not a row, since it belongs to this machine and not to the event.
"""

from __future__ import annotations

import os
from pathlib import Path

from django.conf import settings

from judging.backups.disk import read_note, whole_file, write_note
from judging.backups.generations import SHELF
from judging.backups.making import not_written
from scoring.findings import Problem
from scoring.text import Text

VARIABLE = "FIELDJUDGE_BACKUP_DIR"
MOUNT_ROOTS = tuple(map(Path, ("/media", "/run/media", "/mnt", "/Volumes")))


def fixed_folder() -> Path | None:
    """One that the environment names, which the page cannot change."""
    return Path(os.environ[VARIABLE]).expanduser().absolute() if os.environ.get(VARIABLE) else None


def backup_folder() -> Path | None:
    chosen = read_note(_choice_file()).get("folder")
    return fixed_folder() or (Path(chosen) if chosen else None)


def remember(folder: Path | None) -> None:
    """Takes `folder` unseen, so that a server starts even while the drive is out."""
    write_note(_choice_file(), read_note(_choice_file()) | {"folder": folder and str(folder)})


def choose(folder: Path) -> None:
    """Takes the drive that is at `folder` now. Raises `Problem` if no backup could be written there."""
    _prepare(folder)
    remember(folder)


def ready_shelf(folder: Path) -> Path:
    """Where the backups lie. It is made only once: if it is gone later, so is its drive."""
    if (folder / SHELF).is_dir():
        return folder / SHELF
    if str(folder) in read_note(_choice_file()).get("used", []):
        raise _unplugged(folder)
    _prepare(folder)
    return folder / SHELF


def note_in_use(folder: Path) -> None:
    note = read_note(_choice_file())
    if str(folder) not in (used := note.get("used", [])):
        write_note(_choice_file(), note | {"used": [*used, str(folder)]})


def try_writing(folder: Path) -> None:
    probe = folder / ".write-test"
    with whole_file(probe) as draft:
        draft.write(bytes(4096))
    probe.unlink(missing_ok=True)


def shares_disk_with_data(folder: Path) -> bool:
    return folder.stat().st_dev == Path(settings.DATA_HOME).stat().st_dev


def drives() -> list[Path]:
    """What is mounted where systems put USB drives, and can be written."""
    places = [each for root in MOUNT_ROOTS for each in _inside(root)]
    places += [each for place in places if not os.path.ismount(place) for each in _inside(place)]
    return sorted(place for place in places if os.path.ismount(place) and os.access(place, os.W_OK))


def _inside(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _prepare(folder: Path) -> None:
    try:
        if _is_bare_mount_point(folder.resolve()):
            raise _unplugged(folder)
        if folder.resolve().is_relative_to(settings.DATA_HOME):
            message = Text(
                "{path} is inside the data folder. Choose a folder on another drive.",
                "{path} 位于数据文件夹之内。请选择其他磁盘上的文件夹。",
            )
            raise Problem(message.format(path=folder))
        (folder / SHELF).mkdir(mode=0o700, parents=True, exist_ok=True)
        try_writing(folder / SHELF)
        note_in_use(folder)
    except OSError as error:
        raise not_written(folder, error) from None


def _is_bare_mount_point(folder: Path) -> bool:
    line = (folder, *folder.parents)
    return any(root in line and not any(map(os.path.ismount, line[: line.index(root) + 1])) for root in MOUNT_ROOTS)


def _unplugged(folder: Path) -> Problem:
    message = Text(
        "The backup drive is not at {path}. Plug it in again; the owner can choose another on the Backups page.",
        "在 {path} 找不到备份磁盘。请重新插入；管理员也可在“备份”页面另选磁盘。",
    )
    return Problem(message.format(path=folder))


def _choice_file() -> Path:
    return Path(settings.DATA_HOME) / "backup-folder.json"
