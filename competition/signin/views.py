from django.contrib.auth import login, logout
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, allows
from competition.models import Person, Role, RoleName
from competition.signin import limits
from competition.signin.keys import holder_of, holder_of_code
from scoring.text import Text

_CHECK_IN_COOKIE = "checking_in"
_MOST_NEXT_CHARS = 1000
_DEAD_LINK = Text(
    "This link is no longer valid. Ask the organiser for a new card.", "该链接已失效。请向赛事组织者领取新的登录卡。"
)
_WRONG_CODE = Text(
    "This code is wrong, or its card was revoked. Check it, or ask the organiser for a new card.",
    "登录码有误，或该登录卡已作废。请核对，或向赛事组织者领取新卡。",
)
_TOO_MANY = Text(
    "Too many failed tries. Scan the QR code of a valid card, which always works, or wait {minutes} minutes.",
    "失败次数过多。请扫描有效登录卡上的二维码（不受此限制），或等待 {minutes} 分钟后再试。",
).format(minutes=limits.WINDOW.seconds // 60)


@require_http_methods(["GET", "HEAD", "POST"])
def sign_in(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return _form(request)
    attempt = limits.take_try(request)
    if attempt is None:
        return _too_many(request)
    person = holder_of_code(request.POST.get("code", "")[:100])
    if person is None:
        return _form(request, _WRONG_CODE, 403)
    attempt.delete()
    return _admit(request, person)


@require_safe
def sign_in_by_link(request: HttpRequest, token: str) -> HttpResponse:
    # A token is far too long to guess, so a valid one is never held up by the limit.
    if person := holder_of(token):
        found = _at_check_in(request, person)
        return HttpResponseRedirect(found) if found else _admit(request, person)
    return _form(request, _DEAD_LINK, 403) if limits.take_try(request) else _too_many(request)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    logout(request)
    return redirect("home")


def _admit(request: HttpRequest, person: Person) -> HttpResponse:
    login(request, person)
    response = HttpResponseRedirect(_next(request) or _landing(person))
    limits.remember_device(request, response)
    return response


def _landing(person: Person) -> str:
    """A team, a judge or the desk lands on its own work. Anybody with several places chooses on the home page."""
    places = {_own_work(role) for role in person.held_roles}
    return places.pop() if len(places) == 1 and not person.is_owner else reverse("home")


def _own_work(role: Role) -> str:
    if role.team_id:
        return reverse("team-page", args=[role.team_id])
    if role.name == RoleName.JUDGE and role.track:
        return reverse("entry", args=[role.track_id])
    if role.name == RoleName.DESK and not role.track:
        return reverse("event-desk", args=[role.event_id])
    if role.name == RoleName.DESK and role.track and role.track.rules.files:
        return reverse("desk", args=[role.track_id])
    return reverse("home")


def _at_check_in(request: HttpRequest, person: Person) -> str | None:
    """An organiser's phone at check-in finds the team whose card it scans, and stays signed in."""
    for role in person.held_roles:
        is_open = role.team and request.COOKIES.get(_CHECK_IN_COOKIE) == str(role.event_id)
        if is_open and allows(request.user, Can.ORGANISE, role.event):
            return f"{reverse('event-check-in', args=[role.event_id])}?of={role.team_id}"
    return None


def _next(request: HttpRequest) -> str:
    """Only a path on this server."""
    target = request.POST.get("next") or request.GET.get("next", "")
    is_path = target.startswith("/") and target.isprintable() and len(target) <= _MOST_NEXT_CHARS
    return target if is_path and url_has_allowed_host_and_scheme(target, None) else ""


def _form(request: HttpRequest, error: Text | None = None, status: int = 200) -> HttpResponse:
    context = {"error": error, "next": _next(request), "code": request.POST.get("code", "")[:100]}
    return render(request, "competition/sign_in.html", context, status=status)


def _too_many(request: HttpRequest) -> HttpResponse:
    response = _form(request, _TOO_MANY, 429)
    response["Retry-After"] = limits.WINDOW.seconds
    return response
