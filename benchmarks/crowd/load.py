"""Spectators on loopback. They only count bytes, so that the server is what is measured."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import cast

import uvloop

PATIENCE_S = 120
_CONNECTIONS = 32


class _Spectator(asyncio.Protocol):
    """Asks for `path`, and calls `on_end` each time that `ending` has arrived."""

    def __init__(self, path: str, ending: bytes, on_end: Callable[["_Spectator"], None]) -> None:
        self._request = f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n".encode()
        self._ending, self._on_end, self._tail = ending, on_end, b""
        self.count = 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self.ask()

    def ask(self) -> None:
        self.transport.write(self._request)

    def data_received(self, data: bytes) -> None:
        # Nothing follows an ending until the benchmark asks, so only the last bytes need a look.
        last = self._tail + data[-64:]
        ended = self._ending in last
        self._tail = b"" if ended else last[-len(self._ending) :]
        if ended:
            self.count += 1
            self._on_end(self)


async def _connect(port: int, path: str, ending: bytes, on_end: Callable[[_Spectator], None]) -> _Spectator:
    spectator = _Spectator(path, ending, on_end)
    await asyncio.get_running_loop().create_connection(lambda: spectator, "127.0.0.1", port)
    return spectator


def count_answers(port: int, path: str, body: bytes, seconds: float) -> int:
    """How many whole answers came, over connections that each ask again at once."""

    async def ask() -> int:
        askers = [await _connect(port, path, body[-24:], _Spectator.ask) for _ in range(_CONNECTIONS)]
        before = sum(asker.count for asker in askers)
        await asyncio.sleep(seconds)
        for asker in askers:
            asker.transport.abort()
        return sum(asker.count for asker in askers) - before

    return uvloop.run(ask())


def _follow(port: int, path: str, streams: int, report: Connection) -> None:
    reached: Counter[int] = Counter()

    def note(spectator: _Spectator) -> None:
        reached[spectator.count] += 1
        if reached[spectator.count] == streams:
            report.send(time.monotonic())

    async def follow() -> None:
        for _ in range(streams):
            await _connect(port, path, b"}\n\n", note)
        await asyncio.Event().wait()

    uvloop.run(follow())


@contextmanager
def crowd(port: int, path: str, streams: int) -> Iterator[Callable[[], float]]:
    """Open streams, in a process of their own. Gives a wait for the moment when the last has had the next event."""
    context = get_context("spawn")
    reports, report = context.Pipe(duplex=False)
    process = context.Process(target=_follow, args=(port, path, streams, report))

    def delivered() -> float:
        if not reports.poll(PATIENCE_S):
            raise TimeoutError(f"Not every stream had its event within {PATIENCE_S} s.")
        return float(reports.recv())

    process.start()
    try:
        delivered()
        yield delivered
    finally:
        process.kill()
        process.join()
