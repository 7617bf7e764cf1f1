"""What holds for every page."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from competition.errors import DiskFull, as_problem, status_of

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def page_policy(get_response: Handler) -> Handler:
    """Nothing loads from another host, no inline script runs, and no shared cache keeps an official's page."""

    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            response = get_response(request)
        finally:
            timezone.deactivate()
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        response.headers.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


class ProblemPages(MiddlewareMixin):
    """A `Problem` that a page lets through is shown in its own words, and so is a full disk."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        problem = as_problem(exception)
        if problem is None:
            return None
        # On a full disk even reading the request's user may fail.
        page = render_to_string(
            "error.html", {"message": problem.message}, None if isinstance(problem, DiskFull) else request
        )
        return HttpResponse(page, status=status_of(problem))
