"""Whole HTTP answers without Django: ready bytes with their tag, and errors in the API's shape."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from django.http import HttpRequest, parse_cookie
from django.utils.translation import get_language_from_request

from judging.asgi_types import Send, reply
from judging.board.shelf import Packed
from scoring.text import Text

Headers = Mapping[bytes, bytes]
HeaderList = Iterable[tuple[bytes, bytes]]

# The routes take no cookie and hold nothing private, so an organiser's own site may read them.
COMMON_HEADERS = ((b"x-content-type-options", b"nosniff"), (b"access-control-allow-origin", b"*"))
JSON_HEADERS = (
    (b"content-type", b"application/json"),
    (b"cache-control", b"no-cache"),
    (b"vary", b"Accept-Encoding"),
    *COMMON_HEADERS,
)

_GZIP = re.compile(rb"(?:^|,)\s*gzip\s*(?:,|$|;\s*q=(?!0(?:\.0*)?\s*(?:,|$)))", re.IGNORECASE)
_ERRORS = {
    404: ("not_found", Text("There is no such public board.", "没有这个公开的排名。")),
    405: ("method_not_allowed", Text("This route answers only GET and HEAD.", "此接口仅支持 GET 和 HEAD。")),
    503: ("unavailable", Text("The database does not answer. Try again shortly.", "数据库无响应，请稍后重试。")),
}


async def send_packed(send: Send, asked: Headers, packed: Packed, headers: HeaderList) -> None:
    """The server leaves the body out of an answer to HEAD."""
    gzipped = _takes_gzip(asked.get(b"accept-encoding", b""))
    # The two encodings are the same document but not the same bytes, which is what a weak tag says.
    tagged = [*headers, (b"etag", b"W/" + packed.etag if gzipped else packed.etag)]
    known = asked.get(b"if-none-match")
    if known and (packed.etag in known or known == b"*"):
        await reply(send, 304, tagged)
        return
    body = packed.gzipped if gzipped else packed.plain
    if gzipped:
        tagged.append((b"content-encoding", b"gzip"))
    tagged.append((b"content-length", b"%d" % len(body)))
    await reply(send, 200, tagged, body)


async def send_error(send: Send, asked: Headers, status: int) -> None:
    code, message = _ERRORS[status]
    error = {"code": code, "message": message.pick(language_of(asked)), "fields": {}}
    body = json.dumps({"error": error}, ensure_ascii=False).encode()
    headers = [*JSON_HEADERS, (b"allow", b"GET, HEAD"), (b"content-length", b"%d" % len(body))]
    await reply(send, status, headers, body)


def cookies_of(asked: Headers) -> dict[str, str]:
    return parse_cookie(asked.get(b"cookie", b"").decode("latin-1"))


def language_of(asked: Headers) -> str:
    """The language that Django would choose."""
    request = HttpRequest()
    request.META["HTTP_ACCEPT_LANGUAGE"] = asked.get(b"accept-language", b"").decode("latin-1")
    request.COOKIES = cookies_of(asked)
    return get_language_from_request(request)


@lru_cache(maxsize=64)
def _takes_gzip(accepted: bytes) -> bool:
    return _GZIP.search(accepted) is not None
