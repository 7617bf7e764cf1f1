"""Services raise `Problem` for what cannot be used, and `Refused` for what cannot be done now."""

import errno

from scoring.findings import Problem
from scoring.text import Text

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

_POSTGRESQL_DISK_FULL = "53100"
# SQLite calls it an I/O error when there is no room for its shared memory, or a quota is reached.
_SQLITE_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE", "SQLITE_IOERR_SHMOPEN")
_DISK_FULL = Text(
    "The server's disk is full or cannot be written. Ask the organiser to free some space, then try again. "
    "What was saved before is safe.",
    "服务器磁盘已满或无法写入。请联系赛事组织者清理磁盘后重试，此前已保存的内容不受影响。",
)


class Refused(Problem):
    """The request is well formed, but the state of the track forbids it."""


class DiskFull(Problem):
    """Nobody's fault: the same request succeeds once there is room."""

    def __init__(self) -> None:
        super().__init__(_DISK_FULL, code="disk_full")


def status_of(problem: Problem) -> int:
    return 503 if isinstance(problem, DiskFull) else 409 if isinstance(problem, Refused) else 400


def lacks_room(error: BaseException | None) -> bool:
    """Looks behind `error` too: after a failed write, rolling back often fails in words of its own."""
    while error is not None:
        if (
            (isinstance(error, OSError) and error.errno in NO_ROOM)
            or getattr(error, "sqlite_errorname", None) in _SQLITE_NO_ROOM
            or getattr(error, "sqlstate", None) == _POSTGRESQL_DISK_FULL
        ):
            return True
        error = error.__cause__ or error.__context__
    return False


def as_problem(error: BaseException) -> Problem | None:
    """What to tell the user, if `error` is anything but a fault of the program."""
    return error if isinstance(error, Problem) else DiskFull() if lacks_room(error) else None
