"""Keeps a web process's shelf up to date, with one thread and one database connection for any number of spectators.

The broker only says when to look. What is served always comes from the database.
"""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import redis.asyncio
from django.conf import settings
from django.db import connections

from judging import broker
from judging.board.shelf import Shelf, read_shelf

logger = logging.getLogger(__name__)

POLL_S = 2.0
_RECONNECT_S = 0.5
_LEAST_GAP_S = 0.02


class Watcher:
    """`has_read` is false until the database has answered once. `on_change` is called for each new shelf."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self.shelf = Shelf()
        self.has_read = False
        self.listening = False
        self._on_change = on_change
        self._thread = ThreadPoolExecutor(1, "boards")
        self._turn = asyncio.Lock()
        self._next_read: asyncio.Task[None] | None = None
        self._hinted_read: asyncio.Task[None] | None = None
        self._read_at = 0.0
        self._failing = False

    async def catch_up(self, *, in_doubt: bool) -> None:
        """Returns when the shelf has every change that the broker has told of: as a rule, at once.

        All who are `in_doubt` (they ask for what is not on the shelf) share one read, as all do without a broker.
        """
        if in_doubt or not self.listening:
            await asyncio.shield(self._look())
        elif self._hinted_read and not self._hinted_read.done():
            await asyncio.shield(self._hinted_read)

    async def poll(self) -> None:
        while True:
            await asyncio.shield(self._look())
            await asyncio.sleep(POLL_S)

    async def listen(self) -> None:
        while True:
            try:
                await self._follow_broker()
            except (redis.RedisError, OSError) as error:
                logger.info("The boards have lost the broker, and look for changes by themselves: %s", error)
            except Exception:
                logger.exception("The boards cannot follow the broker, and look for changes by themselves")
            finally:
                self.listening = False
            await asyncio.sleep(_RECONNECT_S)

    async def close(self) -> None:
        async with self._turn:
            await asyncio.wrap_future(self._thread.submit(connections.close_all))

    async def _follow_broker(self) -> None:
        # A Unix socket, which the embedded broker has, refuses the option.
        probing = {} if settings.REDIS_URL.startswith("unix:") else {"socket_keepalive": True}
        client = redis.asyncio.Redis.from_url(settings.REDIS_URL, socket_connect_timeout=1, **probing)
        async with client, client.pubsub() as channel:
            await channel.subscribe(broker.boards_channel())
            while True:
                # The broker's word that we are subscribed is a hint too: it ends a gap in which some were missed.
                if await channel.get_message(timeout=POLL_S):
                    self._hinted_read = self._look()
                    self.listening = True

    def _look(self) -> asyncio.Task[None]:
        """A read that starts after this call."""
        if self._next_read is None:
            self._next_read = asyncio.create_task(self._read())
        return self._next_read

    async def _read(self) -> None:
        async with self._turn:
            await asyncio.sleep(max(0, self._read_at + _LEAST_GAP_S - time.monotonic()))
            self._next_read, self._read_at = None, time.monotonic()
            try:
                shelf = await asyncio.wrap_future(self._thread.submit(read_shelf, self.shelf))
            except Exception:
                if not self._failing:
                    logger.exception("The boards could not be read; spectators keep the last standings")
                self._failing = True
                return
            self.has_read, self._failing = True, False
            if shelf is not self.shelf:
                self.shelf = shelf
                self._on_change()
