"""Open streams of server-sent events. None has a queue: each sends what is on the shelf when it is free to send."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from judging.asgi_types import Receive, Send
from judging.board.answers import COMMON_HEADERS
from judging.board.shelf import Feed, Frames, Shelf, frame

KEEP_ALIVE_S = 10.0
STREAM_HEADERS = (
    (b"content-type", b"text/event-stream; charset=utf-8"),
    (b"cache-control", b"no-store, no-transform"),
    (b"x-accel-buffering", b"no"),
    *COMMON_HEADERS,
)
_KEEP_ALIVE = b": keep-alive\n\n"


@dataclass
class _Audience:
    """The streams of one feed, and what they were last woken for."""

    frames: Frames | None
    woken: asyncio.Event = field(default_factory=asyncio.Event)

    def wake(self) -> None:
        self.woken.set()
        self.woken.clear()


@dataclass(eq=False)
class _Stream:
    send: Send
    sending_since: float | None = None

    async def write(self, body: bytes, *, more: bool = True) -> None:
        self.sending_since = time.monotonic()
        await self.send({"type": "http.response.body", "body": body, "more_body": more})
        self.sending_since = None

    def cut(self) -> None:
        # ASGI can only end a response politely, which waits for the peer. uvicorn's `send` knows its connection.
        if transport := getattr(getattr(self.send, "__self__", None), "transport", None):
            transport.abort()


class Streams:
    def __init__(self, shelf: Callable[[], Shelf]) -> None:
        self._shelf = shelf
        self._audiences: dict[Feed, _Audience] = {}
        self._open: set[_Stream] = set()

    async def serve(self, feed: Feed, receive: Receive, send: Send) -> None:
        """Returns when the spectator leaves or is dropped, or the feed is no longer public."""
        await send({"type": "http.response.start", "status": 200, "headers": STREAM_HEADERS})
        stream = _Stream(send)
        self._open.add(stream)
        pump = asyncio.create_task(self._pump(feed, stream))
        try:
            while (await receive())["type"] != "http.disconnect":
                pass
        except asyncio.CancelledError:
            # The server is stopping. Let through, this would be logged once for every spectator.
            if stream.sending_since is None:
                await stream.write(b"", more=False)
        finally:
            pump.cancel()
            self._open.discard(stream)

    def wake_changed(self) -> None:
        feeds = self._shelf().feeds
        for feed, audience in self._audiences.items():
            if (frames := feeds.get(feed)) != audience.frames:
                audience.frames = frames
                audience.wake()

    async def keep_alive(self) -> None:
        """Also drops each spectator who has taken nothing for a whole round."""
        while True:
            await asyncio.sleep(KEEP_ALIVE_S)
            stalled_before = time.monotonic() - KEEP_ALIVE_S
            for stream in self._open:
                if stream.sending_since is not None and stream.sending_since < stalled_before:
                    stream.cut()
            for audience in self._audiences.values():
                audience.wake()

    async def _pump(self, feed: Feed, stream: _Stream) -> None:
        audience = self._audiences.setdefault(feed, _Audience(self._shelf().feeds.get(feed)))
        sent: Frames = ()
        if feed.event_id is not None:
            await stream.write(_clock_frame())
        while (frames := self._shelf().feeds.get(feed)) is not None:
            fresh = [each for each in frames if each not in sent]
            sent = frames
            await stream.write(b"".join(fresh) or (_KEEP_ALIVE if feed.event_id is None else _clock_frame()))
            if self._shelf().feeds.get(feed) == sent:
                await audience.woken.wait()
        await stream.write(b"", more=False)


def _clock_frame() -> bytes:
    return frame("clock", {"now_ms": round(time.time() * 1000)})
