"""Sends a file. It is always a download, so that nothing a team handed in can run as a page."""

from collections.abc import AsyncIterator, Iterator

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
    """A stored file. The caller has checked that the visitor is entitled to it."""
    response = streamed(request, _chunks(sha256), name, content_type)
    response["Content-Length"] = store.size_of(sha256)
    return response


def streamed(request: HttpRequest, chunks: Iterator[bytes], name: str, content_type: str) -> StreamingHttpResponse:
    # Under ASGI, Django would read a plain iterator into memory whole.
    is_asgi = isinstance(getattr(request, "_request", request), ASGIRequest)
    response = StreamingHttpResponse(_awaited(chunks) if is_asgi else chunks, content_type=content_type)
    response["Content-Disposition"] = content_disposition_header(True, safe_name(name)) or "attachment"
    response["Content-Security-Policy"] = "default-src 'none'; sandbox allow-downloads"
    return response


def _chunks(sha256: str) -> Iterator[bytes]:
    with store.open_file(sha256) as stored:
        while chunk := stored.read(_CHUNK_BYTES):
            yield chunk


async def _awaited(chunks: Iterator[bytes]) -> AsyncIterator[bytes]:
    following = sync_to_async(lambda: next(chunks, None), thread_sensitive=False)
    while (chunk := await following()) is not None:
        yield chunk
