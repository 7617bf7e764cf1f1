"""One team's check-in."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, requires
from competition.forms import Form, declared_field, page, posted, reason_field, words
from competition.language import say
from competition.models import Team
from competition.organiser.check_in import Standing, check_in, standing_of
from scoring.text import Text


class CheckInForm(Form):
    def __init__(self, standing: Standing, data: Any) -> None:
        super().__init__(data)
        team = standing.team
        answers = team.check_in["answers"] if team.check_in else {}
        for each in team.track.rules.check_in.questions:
            stored = answers.get(each.name, dict.fromkeys(team.members, "") if each.per_member else None)
            self.fields[each.name] = declared_field(
                each.kind, each.label, stored, hint=each.rule, required=not each.optional
            )
        # An exception is granted to faults that have been seen.
        if standing.faults:
            hint = words("Only to admit the team despite these faults.", "仅在特批该队带上述问题参赛时填写。")
            self.fields["reason"] = reason_field(hint)


@requires(Can.ORGANISE)
def team_check_in(request: HttpRequest, team: Team) -> HttpResponse:
    if team.removed:
        raise Http404
    standing = standing_of(team)
    form = CheckInForm(standing, posted(request))
    if form.is_valid():
        with form.showing_problems():
            data = form.cleaned_data
            check_in(team=team, answers=data, reason=data.get("reason") or "", uid=data["uid"], by=actor(request))
            if not standing_of(team).is_admitted:
                return redirect("team-check-in", team.pk)
            messages.success(request, say(Text("{name} has checked in.", "{name}已通过检录。").format(name=team.name)))
            return redirect("track-teams", team.track_id)
    return page(request, "organiser/check_in.html", {"track": team.track, "standing": standing, "form": form})
