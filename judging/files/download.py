"""Sends a stored file. It is always a download, so that nothing a team handed in can run as a page."""

from collections.abc import AsyncIterator, Iterator
from typing import IO, Any

from asgiref.sync import sync_to_async
from django.core.handlers.asgi import ASGIRequest
from django.http import HttpRequest, StreamingHttpResponse
from django.utils.http import content_disposition_header

from judging.files import store
from judging.files.bundles import safe_name

_CHUNK_BYTES = 2**20


def download(
    request: HttpRequest, sha256: str, name: str, content_type: str = "application/octet-stream"
) -> StreamingHttpResponse:
    """The caller has checked that the visitor is entitled to this file."""
    stored = store.open_file(sha256)
    # Under ASGI, Django would read a plain iterator into memory whole.
    is_asgi = isinstance(getattr(request, "_request", request), ASGIRequest)
    response = StreamingHttpResponse(_awaited(stored) if is_asgi else _chunks(stored), content_type=content_type)
    response["Content-Length"] = store.size_of(sha256)
    response["Content-Disposition"] = content_disposition_header(True, safe_name(name)) or "attachment"
    response["Content-Security-Policy"] = "default-src 'none'; sandbox allow-downloads"
    return response


def _chunks(stored: IO[Any]) -> Iterator[bytes]:
    with stored:
        while chunk := stored.read(_CHUNK_BYTES):
            yield chunk


async def _awaited(stored: IO[Any]) -> AsyncIterator[bytes]:
    with stored:
        while chunk := await sync_to_async(stored.read, thread_sensitive=False)(_CHUNK_BYTES):
            yield chunk
