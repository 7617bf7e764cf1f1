"""The drill from start to verdict, inside its sandbox."""

from __future__ import annotations

import math
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from django.db import connection

from competition.commands import migrate
from competition.models import Event
from fieldjudge.drill import checks
from fieldjudge.drill.faults import Faults
from fieldjudge.drill.sandbox import TMPFS, TMPFS_MB
from fieldjudge.drill.server import Server, waited
from judging.demo import morning
from judging.demo.client import NO_ANSWER, REPEATED, SENT, Device, Line
from judging.demo.event import ensure_demo
from judging.demo.play import Play
from judging.jobs.models import Job
from judging.standings.results import Stage
from scoring.findings import Problem

_PATIENCE_S = 180
_REPEATS = 0.2
_DISK_FULL = "disk_full"

say = partial(print, flush=True)


def drill(scratch: Path, disk: str, count: int, seed: int, teams: int | None) -> int:
    """The exit status."""
    began = time.monotonic()
    migrate()
    event = ensure_demo()
    list(morning.set_up(event, with_morning=False))
    how = f"a tmpfs of {TMPFS_MB} MB is filled" if disk == TMPFS else "RLIMIT_FSIZE is set to 0"
    say(f"Drill on {connection.display_name}, seed {seed}, {count} faults. For a full disk, {how}.")
    server = Server(disk)
    try:
        server.start()
        found = list(_played_and_checked(event, server, scratch, count, seed, teams))
    except Problem as problem:
        found = [problem.message.en]
    finally:
        server.stop()
    say(f"Took {time.monotonic() - began:.0f} s.")
    if not found:
        say("Passed: every acknowledged entry and file is there once, `verify` passes, and the board equals `score`.")
        return 0
    with tempfile.NamedTemporaryFile(prefix="fieldjudge-drill-", suffix=".log", delete=False) as log:
        log.writelines(server.output)
    say(*(f"FAILED: {each}" for each in found), f"The server's output is in {log.name}", sep="\n")
    return 1


def _played_and_checked(
    event: Event, server: Server, scratch: Path, count: int, seed: int, teams: int | None
) -> Iterator[str]:
    line = Line(server.url, _PATIENCE_S, _REPEATS)
    faults = Faults(server, line, count, seed)
    play = Play(line, math.inf, seed, say=lambda _: None, before_step=faults.pace, runs=teams)
    play.sign_in(event)
    with ThreadPoolExecutor(1) as background:
        playing = background.submit(play.run)
        try:
            faults.strike_all(say)
            playing.result()
        finally:
            line.stop.set()
    boards = _settled_boards(event, Device(Line(server.url, _PATIENCE_S)))
    _report(faults, play)
    yield from play.dropped
    for cause in line.counts.keys() - {SENT, REPEATED, NO_ANSWER, _DISK_FULL}:
        yield f"{line.counts[cause]} requests were answered with {cause}."
    for job in Job.objects.exclude(state=Job.State.DONE):
        yield f"The {job} is {job.state}. {job.error['en'] if job.error else ''}"
    yield from checks.ledger_faults(event, play.acknowledged)
    yield from checks.verify_faults(event)
    for crew in play.crews:
        names = [each.name for each in crew.entrants]
        yield from checks.standings_faults(crew.track, boards[crew.track.pk], names, scratch / crew.contest.rulebook)


def _settled_boards(event: Event, spectator: Device) -> dict[int, Any]:
    """The server must get there by itself: the drill neither sends a job nor publishes a board for it."""
    boards: dict[int, Any] = {}

    def is_settled() -> bool:
        if Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
            return False
        for track in event.tracks.all():
            boards[track.pk] = spectator.call("GET", f"/api/v1/tracks/{track.pk}/standings/")
        stages = {row["stage"] for board in boards.values() for row in board["standings"]}
        return not stages & {Stage.RUNNING, Stage.MEASURING}

    waited(is_settled, _PATIENCE_S, 0.5)
    return {track.pk: boards.get(track.pk, {"standings": []}) for track in event.tracks.all()}


def _report(faults: Faults, play: Play) -> None:
    counts, hand_ins = play.line.counts, [each for each in play.acknowledged if each.files]
    figures = {
        **dict(sorted(faults.struck.items())),
        "runs played": len(play.played),
        "entries acknowledged": len(play.acknowledged) - len(hand_ins),
        "hand-ins acknowledged": len(hand_ins),
        "files in them": sum(len(hashes) for each in hand_ins for hashes in each.files.values()),
        "requests": counts[SENT],
        "repeated after their answer": counts[REPEATED],
        "repeated for lack of an answer": counts[NO_ANSWER],
        "repeated after disk_full": counts[_DISK_FULL],
        "jobs": Job.objects.count(),
        "jobs taken up again": Job.objects.filter(attempts__gt=1).count(),
    }
    say("", *(f"{name:<34}{figure:>6}" for name, figure in figures.items()), "", sep="\n")
