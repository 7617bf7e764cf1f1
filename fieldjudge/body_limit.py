"""Refuses an oversized request before Django spools it."""

import json

from judging.asgi_types import Application, Message, Receive, Send, reply


class BodyLimit:
    def __init__(self, application: Application, most_bytes: int) -> None:
        self._application = application
        self._most_bytes = most_bytes

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        headers = dict(scope.get("headers", ()))
        if b"transfer-encoding" in headers:
            await _refuse(send, 411, "length_required", "The request must state its length.", "请求必须注明长度。")
        elif int(headers.get(b"content-length", 0)) > self._most_bytes:
            most = self._most_bytes // 2**20
            await _refuse(send, 413, "too_large", f"The request is over {most} MB.", f"请求超过 {most} MB 的上限。")
        else:
            await self._application(scope, receive, send)


async def _refuse(send: Send, status: int, code: str, en: str, zh: str) -> None:
    body = json.dumps({"error": {"code": code, "message": f"{zh} {en}", "fields": {}}}, ensure_ascii=False).encode()
    await reply(send, status, [(b"content-type", b"application/json; charset=utf-8"), (b"connection", b"close")], body)
