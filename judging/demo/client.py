"""An official's device: signs in by link, and repeats each request until the server has answered it."""

from __future__ import annotations

import json
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from http.client import HTTPException
from http.cookiejar import CookieJar
from random import Random
from typing import Any
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from scoring.findings import Problem
from scoring.text import Text

NO_ANSWER, REPEATED, SENT = "no answer", "repeated", "sent"

_TIMEOUT_S = 60
_PAUSE_S = 0.3
_GAVE_UP = Text(
    "{url} has not taken a request for {n:.0f} s ({cause}). Start the server, and run this again to go on.",
    "{url} 已有 {n:.0f} 秒未接受请求（{cause}）。请启动服务器后重新运行本命令以继续。",
)


class Stopped(Exception):
    """The play was called off."""


class Rejected(Problem):
    """The server answered, and trying again would not help."""


@dataclass
class Line:
    """What all devices share. The share `repeats` of writes is sent again after its answer, as if that were lost."""

    url: str
    patience_s: float = 60
    repeats: float = 0
    stop: threading.Event = field(default_factory=threading.Event)
    counts: Counter[str] = field(default_factory=Counter)
    _counting: threading.Lock = field(default_factory=threading.Lock)

    def count(self, what: str) -> None:
        with self._counting:
            self.counts[what] += 1

    def pause(self, seconds: float) -> None:
        if self.stop.wait(seconds):
            raise Stopped


class Device:
    def __init__(self, line: Line, name: str = "") -> None:
        self.line, self.name = line, name
        self._chance = Random(name)
        self._cookies = CookieJar()
        self._opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self._cookies))

    def fetch(self, path: str) -> None:
        """Opens a page, such as a sign-in link."""
        self._patiently("GET", path, None)

    def call(self, method: str, path: str, body: dict[str, Any] | bytes | None = None) -> Any:
        answer = self._patiently(method, path, body)
        if method != "GET" and self._chance.random() < self.line.repeats:
            self.line.count(REPEATED)
            self._patiently(method, path, body)
        return json.loads(answer) if answer else None

    def _patiently(self, method: str, path: str, body: dict[str, Any] | bytes | None) -> bytes:
        deadline = time.monotonic() + self.line.patience_s
        self.line.pause(0)
        while True:
            self.line.count(SENT)
            try:
                with self._opener.open(self._request(method, path, body), timeout=_TIMEOUT_S) as response:
                    return bytes(response.read())
            except HTTPError as error:
                cause, message = _explained(error)
                if error.code < 500 and cause != "disk_full":
                    raise Rejected(Text.of(f"{method} {self.line.url}: {message}"), code=cause) from None
            except (OSError, HTTPException):
                cause = message = NO_ANSWER
            self.line.count(cause)
            if time.monotonic() > deadline:
                raise Problem(_GAVE_UP.format(url=self.line.url, n=self.line.patience_s, cause=message))
            self.line.pause(_PAUSE_S)

    def _request(self, method: str, path: str, body: dict[str, Any] | bytes | None) -> Request:
        headers = {
            "Accept-Language": "en",
            "Content-Type": "application/octet-stream" if isinstance(body, bytes) else "application/json",
            "Origin": self.line.url,
            "X-CSRFToken": next((each.value or "" for each in self._cookies if each.name == "csrftoken"), ""),
        }
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        return Request(self.line.url + path, data, headers, method=method)


def _explained(error: HTTPError) -> tuple[str, str]:
    """The API's code and message, or else the status."""
    try:
        with error:
            details = json.load(error)["error"]
        return details["code"], details["message"]
    except (OSError, HTTPException, ValueError, LookupError, TypeError):
        return f"HTTP {error.code}", f"HTTP {error.code}"
