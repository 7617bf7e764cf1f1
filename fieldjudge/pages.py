"""The pages that belong to no one job: home, language, health and errors."""

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_safe

from competition.access import events_of, tracks_of
from competition.api import error_body
from competition.models import Event, Team, Track
from fieldjudge.navigation import _is_official
from judging import broker
from judging.room._room import room_of
from scoring.text import Text

_POLL_LAG_S = 4
"""Every tap changes a track, so the page's own polls, which ask for any type, make do with a survey of this age."""


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """An official's control room, of the event asked for, or else of a rehearsal or their newest event.

    Anybody else gets the public tracks.
    """
    user = request.user
    roles = getattr(user, "held_roles", ())
    teams = Team.objects.filter(pk__in=[role.team_id for role in roles if role.team_id], removed=False)
    entries = sorted(teams.select_related("track__event"), key=lambda team: not team.track.event.is_rehearsal)
    staffed = [event for event in events_of(user) if _is_official(user, event)]
    staffed.sort(key=lambda event: not event.is_rehearsal)
    if staffed:
        event = next((each for each in staffed if str(each.pk) == request.GET.get("event")), staffed[0])
        timezone.activate(event.zone)
        room = room_of(event, user, lag_s=_POLL_LAG_S if request.headers.get("Accept") == "*/*" else 0)
        others = [each for each in staffed if each != event]
        return render(request, "room/room.html", {"event": event, "room": room, "others": others, "entries": entries})
    tracks = (Track.objects.filter(is_public=True) | tracks_of(user)).distinct().select_related("event")
    by_event: dict[Event, list[Track]] = {}
    for track in tracks.filter(event__ended=False):
        by_event.setdefault(track.event, []).append(track)
    events = sorted(by_event.items(), key=lambda pair: -pair[0].pk)
    return render(request, "home.html", {"events": events, "entries": entries})


@require_safe
def switch_language(request: HttpRequest, code: str) -> HttpResponse:
    target = request.GET.get("next", "")
    response = redirect(target if target.startswith("/") and url_has_allowed_host_and_scheme(target, None) else "/")
    if code in dict(settings.LANGUAGES):
        response.set_cookie(settings.LANGUAGE_COOKIE_NAME, code, settings.LANGUAGE_COOKIE_AGE, samesite="Lax")
    return response


@require_safe
def health(request: HttpRequest) -> HttpResponse:
    answers = {"database": _database_answers(), "broker": broker.answers(), "worker": broker.workers_answer()}
    return JsonResponse(answers, status=200 if all(answers.values()) else 503)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except DatabaseError:
        return False
    return True


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 400, "bad_request", Text("The request could not be understood.", "无法理解该请求。"))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = Text(
        "Your role does not open this page. Ask the organiser.", "您的角色无权打开此页面。请联系赛事组织者。"
    )
    return _error(request, 403, "forbidden", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 404, "not_found", Text("There is no such page.", "页面不存在。"))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = Text(
        "The form had expired, so nothing was saved. Go back, reload it and send it again.",
        "表单已过期，内容未保存。请返回并刷新页面后重新提交。",
    )
    return _error(request, 403, "csrf", message)


def server_error(request: HttpRequest) -> HttpResponse:
    message = Text(
        "The server failed. What was saved before is safe. Try again, and tell the organiser if it fails again.",
        "服务器出错，此前已保存的内容不受影响。请重试；如再次出错，请告知赛事组织者。",
    )
    return _error(request, 500, "server_error", message)


def _error(request: HttpRequest, status: int, code: str, message: Text) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, message), status=status)
    # After a failure the database may be what is broken, so that page is made without the request's user.
    page = render_to_string("error.html", {"message": message}, None if status in (400, 500) else request)
    return HttpResponse(page, status=status)
