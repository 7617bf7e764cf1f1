"""A crowd of spectators on a real server, beside a bare ASGI app. Loopback only; Linux only, since it reads /proc.

    .venv/bin/python -m benchmarks.spectators [--streams 2000] [--saves 60]

The exit status is 1 if a goal is missed.
"""

from __future__ import annotations

import argparse
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles
from typing import TYPE_CHECKING, NamedTuple

import httpx

from benchmarks.crowd.bare import bare_server
from benchmarks.crowd.load import PATIENCE_S, count_answers, crowd
from benchmarks.upload import process_figure

if TYPE_CHECKING:
    from benchmarks.crowd.day import Judge, Survey

ROUNDS, ROUND_S, PAUSE_S = 3, 2, 0.2
MOST_MB = 250


class Web(NamedTuple):
    port: int
    pid: int

    def cpu_s(self) -> float:
        user, system = Path(f"/proc/{self.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def footprint(self) -> tuple[float, int]:
        """Megabytes in memory, and threads."""
        return process_figure(self.pid, "status", "VmRSS") / 1024, process_figure(self.pid, "status", "Threads")

    def client(self) -> httpx.Client:
        return httpx.Client(base_url=f"http://127.0.0.1:{self.port}", trust_env=False, timeout=PATIENCE_S)


class Timing(NamedTuple):
    answered_ms: float
    delivered_ms: float


def database_connections(web: Web) -> int:
    """With PostgreSQL, those of every process of the installation."""
    from django.db import connection

    if connection.vendor == "sqlite":
        return sum(file.resolve().suffix == ".sqlite3" for file in Path(f"/proc/{web.pid}/fd").iterdir())
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()")
        return int(cursor.fetchone()[0])


def timed(act: Callable[[], object], delivered: Callable[[], float] = time.monotonic) -> Timing:
    time.sleep(PAUSE_S)
    start = time.monotonic()
    act()
    return Timing((time.monotonic() - start) * 1000, (delivered() - start) * 1000)


def p95(values: list[float]) -> float:
    return quantiles(values, n=20, method="inclusive")[-1]


def verdict(what: str, ours: str, baseline: str, goal: str, met: bool) -> bool:
    print(f"{what}\n  FieldJudge  {ours}\n  baseline    {baseline}\n  {'met' if met else 'MISSED'}: {goal}", flush=True)
    return met


def requests_row(ours: Web, bare: Web, path: str, body: bytes) -> bool:
    def one_round(web: Web) -> tuple[float, float]:
        before = web.cpu_s()
        answers = count_answers(web.port, path, body, ROUND_S)
        return answers / ROUND_S, (web.cpu_s() - before) / max(answers, 1) * 1e6

    rounds = [(one_round(ours), one_round(bare)) for _ in range(ROUNDS)]
    rates = [[median(figures) for figures in zip(*side, strict=True)] for side in zip(*rounds, strict=True)]
    shown = [f"{rate:,.0f} a second, {cpu_us:.0f} µs of CPU each" for rate, cpu_us in rates]
    ratio = rates[0][0] / rates[1][0]
    return verdict("Standings requests", shown[0], shown[1], f"{ratio:.2f} ×; goal at least 0.5 ×", ratio >= 0.5)


def deliveries(web: Web, act: Callable[[], object], delivered: Callable[[], float], saves: int) -> tuple[float, str]:
    """The 95th percentile, and the figures in words."""
    before = web.cpu_s()
    times = [timed(act, delivered).delivered_ms for _ in range(saves)]
    cpu_ms = (web.cpu_s() - before) / saves * 1000
    return p95(times), f"{p95(times):.0f} ms (median {median(times):.0f} ms), {cpu_ms:.0f} ms of CPU each"


def stream_rows(ours: Web, bare: Web, path: str, judge: Judge, streams: int, saves: int) -> list[bool]:
    with crowd(bare.port, "/stream", streams) as delivered, bare.client() as client:
        bare_ms, bare_words = deliveries(bare, lambda: client.post("/"), delivered, saves)
        bare_mb, bare_threads = bare.footprint()
    (idle_mb, idle_threads), idle_connections = ours.footprint(), database_connections(ours)
    with crowd(ours.port, path, streams) as delivered:
        our_ms, our_words = deliveries(ours, judge.save, delivered, saves)
        (our_mb, threads), connections = ours.footprint(), database_connections(ours)
    return [
        verdict(
            f"A judge's save to the last of {streams:,} streams, 95th percentile",
            our_words,
            bare_words,
            f"{our_ms / bare_ms:.2f} ×; goal at most 4 ×",
            our_ms <= 4 * bare_ms,
        ),
        verdict(
            f"The web process with {streams:,} streams",
            f"{our_mb:.0f} MB, {threads} threads, {connections} database connections "
            f"(with none: {idle_mb:.0f} MB, {idle_threads} and {idle_connections})",
            f"{bare_mb:.0f} MB, {bare_threads} threads",
            f"goal under {MOST_MB} MB, and no thread or connection for each",
            our_mb < MOST_MB and max(threads - idle_threads, connections - idle_connections) < min(10, streams),
        ),
    ]


def save_row(ours: Web, path: str, judge: Judge, start_survey: Callable[[], Survey], streams: int, saves: int) -> bool:
    idle = [timed(judge.save).answered_ms for _ in range(saves)]
    survey, loaded = start_survey(), []
    with crowd(ours.port, path, streams) as delivered:
        for _ in range(5 * saves):
            survey.keep_measuring()
            timing = timed(judge.save, delivered)
            if survey.is_being_measured():
                loaded.append(timing)
            if len(loaded) == saves:
                break
        else:
            sys.exit("Too few saves fell while the mosaic was being measured.")
    busy, delivery = [each.answered_ms for each in loaded], [each.delivered_ms for each in loaded]
    ratio = median(busy) / median(idle)
    return verdict(
        f"A judge's save with {streams:,} streams open and a mosaic being measured, median",
        f"{median(busy):.1f} ms (95th percentile {p95(busy):.1f} ms; to the last stream {p95(delivery):.0f} ms)",
        f"{median(idle):.1f} ms (95th percentile {p95(idle):.1f} ms), on the idle server",
        f"{ratio:.2f} ×; goal at most 2 ×",
        ratio <= 2,
    )


def main(streams: int, saves: int) -> int:
    # Imported here, so that the baseline's and the crowd's processes, which import this module, stay bare.
    from tests.support import installation

    installation.prepare()
    from benchmarks.crowd.day import TEAMS, Judge, Survey
    from tests.support.boards import standings_path, stream_path
    from tests.support.events import new_event
    from tests.support.server import Server

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, streams + 1000)), hard))
    installation.make_database()
    try:
        with Server() as server, (ours := Web(server.port, server.pid_of("web"))).client() as client:
            event = new_event()
            judge = Judge(event, client)
            judge.save()
            standings, stream = standings_path(judge.track), stream_path(judge.track)
            body = client.get(standings).raise_for_status().content
            print(f"A synthetic track of {TEAMS} teams, {len(body):,} bytes of standings, {os.cpu_count()} cores.")
            with bare_server(body) as started:
                bare = Web(*started)
                with bare.client() as waiting:
                    waiting.get("/")
                met = [
                    requests_row(ours, bare, standings, body),
                    *stream_rows(ours, bare, stream, judge, streams, saves),
                ]
            met.append(save_row(ours, stream, judge, lambda: Survey(event, server.home / "survey"), streams, saves))
    finally:
        installation.drop_database()
    return int(not all(met))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--streams", type=int, default=2000, choices=range(2, 10_001), metavar="2…10000")
    parser.add_argument("--saves", type=int, default=60, choices=range(2, 1001), metavar="2…1000")
    sys.exit(main(**vars(parser.parse_args())))
