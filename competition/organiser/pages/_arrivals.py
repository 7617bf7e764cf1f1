"""Check-in for the whole event on one screen: find a team, then tap its track."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, requires
from competition.forms import page, posted
from competition.language import say
from competition.models import Event, Team
from competition.organiser import _squads, check_in
from competition.organiser.pages.check_in import CheckInForm
from competition.signin.keys import holder_of, holder_of_code
from competition.signin.views import _CHECK_IN_COOKIE
from scoring.text import Text

_SCANNING_S = 30 * 60


@requires(Can.ORGANISE)
def event_check_in(request: HttpRequest, event: Event) -> HttpResponse:
    """`of` shows the team that has that entry, and `team` opens that entry's questions too."""
    if posted(request, "find"):
        return _find(request, event, request.POST.get("q", "").strip()[:300])
    standings = {each.team.pk: each for track in event.tracks.all() for each in check_in.standings(track)}
    by_id = {str(pk): each for pk, each in standings.items()}
    standing = by_id.get(request.POST.get("team") or request.GET.get("team", ""))
    context: dict[str, Any] = {"event": event, "standing": standing}
    if standing:
        context["form"] = form = CheckInForm(standing, posted(request))
        if (form.is_valid() or posted(request, "undo")) and (done := _record(request, form, standing.team)):
            return done
    elif posted(request):
        raise Http404
    shown = standing or by_id.get(request.GET.get("of", ""))
    rows = [(squad, [standings[team.pk] for team in squad.entries]) for squad in _squads.squads_of(event)]
    rows.sort(key=lambda row: not (shown and row[0].pk == shown.team.squad_id))
    due = [each for each in standings.values() if not each.team.withdrawn]
    context |= {"rows": rows, "shown": shown and shown.team.squad_id}
    context |= {"due": len(due), "admitted": sum(each.is_admitted for each in due)}
    response = page(request, "organiser/arrivals.html", context)
    response.set_cookie(_CHECK_IN_COOKIE, str(event.pk), max_age=_SCANNING_S, httponly=True, samesite="Lax")
    return response


def _record(request: HttpRequest, form: CheckInForm, team: Team) -> HttpResponse | None:
    with form.showing_problems():
        if posted(request, "undo"):
            check_in._undo(team=team, by=actor(request))
            done = Text("The check-in of {name} was undone.", "已撤销{name}的检录。")
        else:
            data = form.cleaned_data
            reason = data.get("reason") or ""
            check_in.check_in(team=team, answers=data, reason=reason, uid=data["uid"], by=actor(request))
            if not check_in.standing_of(team).is_admitted:
                return redirect(f"{request.path}?team={team.pk}")
            done = Text("{name} has checked in.", "{name}已通过检录。")
        messages.success(request, say(done.format(name=team.name)))
        return redirect(f"{request.path}?of={team.pk}")
    return None


def _find(request: HttpRequest, event: Event, typed: str) -> HttpResponse:
    """A scanner types a card's link. That must not end up in an address, so the search is posted."""
    person = holder_of(typed.rstrip("/").rpartition("/")[2]) or holder_of_code(typed)
    role = person.roles.filter(event=event, team__removed=False).first() if person else None
    if role:
        return redirect(f"{request.path}?of={role.team_id}")
    message = Text(
        "No team of this event has that name, number or card.", "本赛事没有与该队名、编号或登录卡对应的队伍。"
    )
    messages.warning(request, say(message))
    return redirect(request.path)
