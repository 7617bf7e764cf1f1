"""Serves spectators ahead of Django, from memory: no query, thread or database connection for any one of them."""

from __future__ import annotations

import asyncio
import re
from urllib.parse import parse_qs

from judging.asgi_types import Application, Message, Receive, Send, reply
from judging.board.answers import JSON_HEADERS, Headers, send_error, send_packed
from judging.board.page_cache import PageCache, is_anonymous
from judging.board.shelf import Feed
from judging.board.streams import STREAM_HEADERS, Streams
from judging.board.watcher import Watcher

_API = re.compile(r"/api/v1/(?:tracks/([^/]+)/(standings|stream)|events/([^/]+)/stream)/")
_PAGE = re.compile(r"/live/(tracks|events)/([0-9]{1,18})/")
_READS = ("GET", "HEAD")
_RIGHT_OF_WAY_S = 0.03


class Spectators:
    def __init__(self, application: Application) -> None:
        self._application = application
        self._watcher = Watcher(self._on_change)
        self._streams = Streams(lambda: self._watcher.shelf)
        self._pages = PageCache(application)
        self._writes = 0
        self._fan_out: asyncio.TimerHandle | None = None

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._live(receive, send)
        elif route := _API.fullmatch(scope["path"]):
            await self._serve_api(route, scope, receive, send)
        elif scope["method"] not in _READS:
            await self._pass_write(scope, receive, send)
        elif (route := _PAGE.match(scope["path"])) and is_anonymous(asked := dict(scope["headers"])):
            await self._serve_page(route, scope, receive, send, asked)
        else:
            await self._application(scope, receive, send)

    async def _live(self, receive: Receive, send: Send) -> None:
        await receive()
        chores = [
            asyncio.create_task(chore)
            for chore in (self._watcher.listen(), self._watcher.poll(), self._streams.keep_alive())
        ]
        await send({"type": "lifespan.startup.complete"})
        await receive()
        for chore in chores:
            chore.cancel()
        await asyncio.gather(*chores, return_exceptions=True)
        await self._watcher.close()
        await send({"type": "lifespan.shutdown.complete"})

    async def _serve_api(self, route: re.Match[str], scope: Message, receive: Receive, send: Send) -> None:
        asked = dict(scope["headers"])
        if scope["method"] not in _READS:
            await send_error(send, asked, 405)
            return
        track, resource, event = route.groups()
        if event is not None:
            track = parse_qs(scope["query_string"].decode("latin-1")).get("track", [None])[-1]
        feed, watcher = Feed(_number(event), _number(track)), self._watcher
        await watcher.catch_up(in_doubt=feed not in watcher.shelf.feeds)
        if feed not in watcher.shelf.feeds:
            await send_error(send, asked, 404 if watcher.has_read else 503)
        elif resource == "standings":
            await send_packed(send, asked, watcher.shelf.tracks[int(track)].standings, JSON_HEADERS)
        elif scope["method"] == "HEAD":
            await reply(send, 200, STREAM_HEADERS)
        else:
            await self._streams.serve(feed, receive, send)

    async def _serve_page(
        self, route: re.Match[str], scope: Message, receive: Receive, send: Send, asked: Headers
    ) -> None:
        await self._watcher.catch_up(in_doubt=False)
        shelf, number = self._watcher.shelf, int(route[2])
        if route[1] == "events":
            stamp: object = shelf.event_frames.get(number)
        else:
            shown = shelf.tracks.get(number)
            stamp = shown and (shown.identity, shelf.event_frames[shown.event_id])
        if stamp is None:
            await self._application(scope, receive, send)
        else:
            await self._pages.serve(scope, receive, send, asked, stamp)

    async def _pass_write(self, scope: Message, receive: Receive, send: Send) -> None:
        self._writes += 1
        try:
            await self._application(scope, receive, send)
        finally:
            self._writes -= 1
            if self._fan_out and not self._writes:
                self._wake_streams()

    def _on_change(self) -> None:
        """The judge whose save caused the change gets the answer first, and does not queue behind the crowd."""
        if not self._writes:
            self._wake_streams()
        elif self._fan_out is None:
            self._fan_out = asyncio.get_running_loop().call_later(_RIGHT_OF_WAY_S, self._wake_streams)

    def _wake_streams(self) -> None:
        if self._fan_out:
            self._fan_out.cancel()
            self._fan_out = None
        self._streams.wake_changed()


def _number(text: str | None) -> int | None:
    """What is not an id becomes 0, which nothing has."""
    if text is None:
        return None
    return int(text) if len(text) < 19 and text.isascii() and text.isdigit() else 0
