"""The baseline: the least that an ASGI app can do to send the same bytes, under the same server."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import get_context

import uvicorn

from judging.asgi_types import Message, Receive, Send, reply


class Bare:
    """`GET /stream` follows, any other GET gets the body, and a POST sends it to all who follow."""

    def __init__(self, body: bytes) -> None:
        self._body = body
        self._headers = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(body))]
        self._event = {"type": "http.response.body", "body": b"data: %s\n\n" % body, "more_body": True}
        self._followers: list[Send] = []

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["method"] == "POST":
            for follower in self._followers:
                await follower(self._event)
            await reply(send, 204, [])
        elif scope["path"] == "/stream":
            await send({"type": "http.response.start", "status": 200, "headers": []})
            await send(self._event)
            self._followers.append(send)
            await asyncio.Event().wait()
        else:
            await reply(send, 200, self._headers, self._body)


def _serve(body: bytes, listener: socket.socket) -> None:
    config = uvicorn.Config(
        Bare(body), access_log=False, log_config=None, server_header=False, proxy_headers=False, lifespan="off"
    )
    uvicorn.Server(config).run([listener])


@contextmanager
def bare_server(body: bytes) -> Iterator[tuple[int, int]]:
    """Its port and its process id."""
    with socket.create_server(("127.0.0.1", 0), backlog=4096) as listener:
        process = get_context("spawn").Process(target=_serve, args=(body, listener))
        process.start()
        assert process.pid
        try:
            yield listener.getsockname()[1], process.pid
        finally:
            process.kill()
            process.join()
