"""Spreads the faults over the play. The seed fixes their order, and where in the traffic each one falls."""

from __future__ import annotations

import contextlib
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from random import Random

from django.conf import settings
from django.db import DatabaseError, connection

from fieldjudge.drill.server import Server, waited
from judging import broker
from judging.demo.client import SENT, Device, Line
from judging.demo.play import Crew
from judging.jobs.models import Job
from judging.jobs.runner import MAX_INTERRUPTIONS
from scoring.fields import Need

_FULL_FOR_S = (1.5, 4)


class Faults:
    def __init__(self, server: Server, line: Line, count: int, seed: int) -> None:
        self._server, self._line, self._count, self._chance = server, line, count, Random(seed)
        self._released = 0
        self._steps: Counter[int] = Counter()
        self.struck: Counter[str] = Counter()
        self._kinds: dict[str, Callable[[], None]] = {
            "web process killed": partial(self._amid_requests, partial(server.kill, "web")),
            "quick worker killed": partial(self._amid_a_job, broker.QUICK),
            "heavy worker killed": partial(self._amid_a_job, broker.HEAVY),
            "scheduler killed": partial(self._amid_requests, partial(server.kill, "scheduler")),
            "broker killed": partial(self._amid_requests, partial(server.kill, "broker")),
            "broker emptied": partial(self._amid_requests, _empty_broker),
            "whole server killed": partial(self._amid_requests, server.kill_all),
            "disk filled": self._fill_disk,
            "disk filled, web process killed": partial(self._fill_disk, "web"),
        }

    def pace(self, crew: Crew) -> None:
        """Holds a track back, so that its day lasts until the last fault."""
        rulebook = crew.track.rules
        per_run = 1 + bool(rulebook.files) + sum(each.need is not Need.OPTIONAL for each in rulebook.inputs)
        per_run += sum(len(crew.judges) - 2 for each in rulebook.inputs if each.panel)
        progress = (self._steps[crew.track.pk] + 0.5) / (per_run * len(crew.entrants))
        while self._released < min(self._count, progress * self._count):
            self._line.pause(0.01)
        self._steps[crew.track.pk] += 1

    def strike_all(self, say: Callable[[str], None]) -> None:
        """Each round has every kind once."""
        order: list[str] = []
        while len(order) < self._count:
            order += self._chance.sample(list(self._kinds), len(self._kinds))
        for number, kind in enumerate(order[: self._count], 1):
            _spare_unlucky_jobs()
            self._kinds[kind]()
            self.struck[kind] += 1
            say(f"{number:>4}  {kind}")

    def _amid_requests(self, strike: Callable[[], None]) -> None:
        due = self._line.counts[SENT] + self._chance.randint(1, 8)
        self._released += 1
        waited(lambda: self._line.counts[SENT] >= due, at_most_s=1, pause_s=0.002)
        time.sleep(self._chance.uniform(0, 0.15))
        strike()
        self._await_web()

    def _amid_a_job(self, queue: str) -> None:
        def is_working() -> bool:
            with contextlib.suppress(DatabaseError):
                return Job.objects.filter(queue=queue, state=Job.State.RUNNING, attempts=1).exists()
            return False

        self._released += 1
        waited(is_working, at_most_s=3)
        connection.close()
        time.sleep(self._chance.uniform(0, 0.1))
        self._server.kill(queue)

    def _fill_disk(self, and_kill: str | None = None) -> None:
        with self._server.full_disk():
            self._released += 1
            time.sleep(self._chance.uniform(*_FULL_FOR_S))
            if and_kill:
                self._server.kill(and_kill)
                self._await_web()
        time.sleep(1)

    def _await_web(self) -> None:
        """Without this, faults would follow each other so fast that the server never did any work."""
        Device(Line(self._line.url, self._line.patience_s)).fetch("/sign-in/")


def _spare_unlucky_jobs() -> None:
    """On a busy machine the faults can come faster than a heavy job ends, and one that is always killed must fail."""
    unlucky = Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING], attempts__gte=MAX_INTERRUPTIONS // 2)
    waited(lambda: not unlucky.exists(), at_most_s=120, pause_s=0.5)
    connection.close()


def _empty_broker() -> None:
    assert settings.BROKER_SOCKET, "only the drill's own, embedded broker may be emptied"
    waited(broker.answers, at_most_s=60)
    broker.client().flushall()
