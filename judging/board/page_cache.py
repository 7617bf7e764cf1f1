"""Lets Django draw a public page once for a whole crowd. Whoever is signed in always gets a page of their own."""

from __future__ import annotations

import asyncio
from collections import OrderedDict
from dataclasses import dataclass

from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage

from judging.asgi_types import Application, Message, Receive, Send
from judging.board.answers import HeaderList, Headers, cookies_of, language_of, send_packed
from judging.board.shelf import Packed

MOST_BYTES = 32 * 2**20

_Key = tuple[str, bytes, str]


@dataclass(frozen=True)
class _Page:
    packed: Packed
    headers: HeaderList


@dataclass
class _Slot:
    """`page` gives None for an answer that is not to be shared."""

    stamp: object
    page: asyncio.Task[_Page | None]
    size: int = 0


def is_anonymous(asked: Headers) -> bool:
    return cookies_of(asked).keys().isdisjoint((settings.SESSION_COOKIE_NAME, CookieStorage.cookie_name))


class PageCache:
    def __init__(self, application: Application) -> None:
        self._application = application
        self._slots: OrderedDict[_Key, _Slot] = OrderedDict()
        self._size = 0

    async def serve(self, scope: Message, receive: Receive, send: Send, asked: Headers, stamp: object) -> None:
        """`stamp` is all that the page depends on. A page is drawn again when its stamp has changed."""
        key = (scope["path"], scope["query_string"], language_of(asked))
        slot = self._slots.get(key)
        if slot is None or slot.stamp != stamp:
            self._forget(key)
            slot = self._slots[key] = _Slot(stamp, asyncio.create_task(self._draw(scope)))
            slot.page.add_done_callback(lambda _: self._weigh(key, slot))
        self._slots.move_to_end(key)
        if page := await asyncio.shield(slot.page):
            await send_packed(send, asked, page.packed, page.headers)
        else:
            await self._application(scope, receive, send)

    async def _draw(self, scope: Message) -> _Page | None:
        requests: asyncio.Queue[Message] = asyncio.Queue()
        requests.put_nowait({"type": "http.request"})
        answer: list[Message] = []

        async def collect(message: Message) -> None:
            answer.append(message)

        await self._application(scope | {"method": "GET"}, requests.get, collect)
        start, *parts = answer
        headers = {name.lower(): value for name, value in start["headers"]}
        if start["status"] != 200 or b"set-cookie" in headers:
            return None
        headers.pop(b"content-length", None)
        headers[b"vary"] = b"Accept-Encoding, Accept-Language, Cookie"
        packed = await asyncio.to_thread(Packed.of, b"".join(part.get("body", b"") for part in parts))
        return _Page(packed, tuple(headers.items()))

    def _weigh(self, key: _Key, slot: _Slot) -> None:
        if self._slots.get(key) is not slot:
            return
        if slot.page.cancelled() or slot.page.exception() or (page := slot.page.result()) is None:
            self._forget(key)
            return
        slot.size = len(page.packed.plain) + len(page.packed.gzipped)
        self._size += slot.size
        while self._size > MOST_BYTES:
            self._forget(next(iter(self._slots)))

    def _forget(self, key: _Key) -> None:
        if slot := self._slots.pop(key, None):
            self._size -= slot.size
