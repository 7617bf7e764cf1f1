"""A track's teams, and the page of one team."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, requires
from competition.forms import Form, KindField, _warn_unprintable, page, posted, reason_field, words
from competition.language import say
from competition.models import Team, Track
from competition.organiser import _squads, check_in, history, teams
from competition.organiser.divisions import Divisions
from scoring.text import Text
from tracks.folder.layout import NAME


class TeamForm(Form):
    name = KindField(NAME, label=words("Team", "队名"))
    number = KindField(
        _squads.NUMBER,
        label=words("Team number", "队伍编号"),
        required=False,
        help_text=words("The same on all its tracks.", "同一支队伍在各赛道使用同一编号。"),
    )
    organisation = KindField(
        NAME,
        label=words("Organisation", "单位"),
        required=False,
        help_text=words("In full: the desk matches file names by it.", "请填写全称，提交台据此识别文件名。"),
    )
    members = KindField(
        teams.MEMBERS,
        label=words("Members", "队员"),
        required=False,
        help_text=words("One on each line.", "每行一人。"),
        widget=forms.Textarea({"rows": 3}),
    )
    advisers = KindField(
        teams.MEMBERS, label=words("Advisers", "指导教师"), required=False, widget=forms.Textarea({"rows": 2})
    )
    division: forms.Field = KindField(
        NAME,
        label=words("Division", "组别"),
        required=False,
        help_text=words(
            "Each division is ranked alone. Leave blank if there are none.", "各组别单独排名。不分组别时请留空。"
        ),
    )

    def __init__(self, track: Track, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        if track.rules.divisions:
            choices = [("", "—"), *((name, say(label)) for name, label in Divisions(track).known.items())]
            self.fields["division"] = forms.ChoiceField(label=self.fields["division"].label, choices=choices)

    def details(self) -> teams.Details:
        data = self.cleaned_data
        return teams.Details(
            name=data["name"],
            organisation=data["organisation"] or "",
            members=list(data["members"] or ()),
            division=data["division"],
        )


class ChangeForm(TeamForm):
    reason = reason_field(words("Needed once the team has checked in or begun.", "队伍检录或上场后，修改须填写理由。"))


class LeaveForm(Form):
    reason = reason_field(required=True)


@requires(Can.ORGANISE)
def track_teams(request: HttpRequest, track: Track) -> HttpResponse:
    form = TeamForm(track, posted(request))
    if form.is_valid():
        with form.showing_problems():
            data = form.cleaned_data
            number, advisers = data["number"] or "", data["advisers"] or ()
            teams._add_team(track, form.details(), number, advisers, data["uid"], actor(request))
            return _done(request, track, Text("{name} was added.", "已添加{name}。"), form.cleaned_data["name"])
    context = {"track": track, "standings": check_in.standings(track), "form": form}
    return page(request, "organiser/teams.html", context)


@requires(Can.ORGANISE)
def team_page(request: HttpRequest, team: Team) -> HttpResponse:
    if team.removed:
        raise Http404
    track, by, action = team.track, actor(request), request.POST.get("do")
    initial = {"name": team.name, "organisation": team.organisation, "members": "\n".join(team.members)}
    initial |= {"number": team.squad.number, "advisers": "\n".join(team.squad.advisers)}
    form = ChangeForm(
        track, posted(request, "change"), initial=initial | {"division": team.division and team.division.name}
    )
    leave = LeaveForm(request.POST if action in ("withdraw", "reinstate", "remove") else None, auto_id="leave_%s")
    if form.is_valid():
        with form.showing_problems():
            data = form.cleaned_data
            with transaction.atomic():
                teams.change_team(team=team, details=form.details(), reason=data["reason"] or "", by=by)
                if "number" in request.POST:
                    _squads.describe(team.squad, number=data["number"] or "", advisers=data["advisers"] or ())
            return _done(request, track, Text("{name} was saved.", "已保存{name}。"), team.name)
    if leave.is_valid():
        with leave.showing_problems():
            if action == "remove":
                teams.remove_team(team=team, reason=leave.cleaned_data["reason"], by=by)
                return _done(request, track, Text("{name} was removed.", "已移除{name}。"), team.name)
            teams.set_withdrawn(team=team, withdrawn=action == "withdraw", reason=leave.cleaned_data["reason"], by=by)
            gone, back = Text("{name} has withdrawn.", "{name}已退赛。"), Text("{name} is back.", "{name}已恢复参赛。")
            return _done(request, track, gone if team.withdrawn else back, team.name)
    team.refresh_from_db()
    context = {"track": track, "team": team, "form": form, "leave": leave, "has_begun": history.has_begun(team)}
    is_sampled = any(measurement.seeded for measurement in track.rules.measurements)
    return page(request, "organiser/team.html", context | {"is_sampled": is_sampled})


def _done(request: HttpRequest, track: Track, message: Text, name: str) -> HttpResponse:
    messages.success(request, say(message.format(name=name)))
    _warn_unprintable(
        request, *(request.POST.get(each, "") for each in ("name", "organisation", "members", "advisers"))
    )
    return redirect("track-teams", track.pk)
