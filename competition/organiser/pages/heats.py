"""A track's heats: planned along the draw, then changed by hand."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, requires
from competition.forms import Form, KindField, page, posted, words
from competition.language import say
from competition.models import Track
from competition.organiser import heats
from scoring.kinds import Count
from scoring.text import Text

_YEARS = range(2000, 2200)


def _check_year(moment: datetime) -> None:
    if moment.year not in _YEARS:
        raise forms.ValidationError(say(Text("Check the year.", "请核对年份。")))


def _moment(label: str, **options: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label=label, widget=widget, validators=[_check_year], **options)


class PlanForm(Form):
    first_start = _moment(words("The first heat starts", "第一场开始时间"))
    size = forms.IntegerField(label=words("Teams in each heat", "每场队伍数"), min_value=1, max_value=300)
    gap_min = forms.IntegerField(
        label=words("Minutes from one start to the next", "相邻两场的开始时间间隔（分钟）"),
        min_value=1,
        max_value=10_080,
    )


class HeatsForm(Form):
    def __init__(self, track: Track, data: Any, in_round: int = 1) -> None:
        super().__init__(data, auto_id="heats_%s")
        self.runs, self.heats = heats.running_order(track, in_round), list(track.heats.filter(round=in_round))
        for run in self.runs:
            label = say(Text("Heat of {name}", "{name}的场次").format(name=run.team.name))
            widget = forms.TextInput({"aria-label": label, "size": 5, "inputmode": "numeric"})
            self.fields[f"team-{run.team_id}"] = KindField(
                Count(1, 9999), required=False, initial=run.heat and run.heat.number, widget=widget
            )
        for heat in self.heats:
            label = say(Text("Heat {n}", "第 {n} 场").format(n=heat.number))
            self.fields[f"start-{heat.number}"] = _moment(label, required=False, initial=heat.starts_at)

    def rows(self) -> list[tuple[Any, ...]]:
        return [(run.team, (self[f"team-{run.team_id}"],)) for run in self.runs]

    def starts(self) -> list[forms.BoundField]:
        return [self[f"start-{heat.number}"] for heat in self.heats]

    def sent(self, prefix: str) -> dict[int, Any]:
        names = [name for name in self.cleaned_data if name.startswith(prefix) and name in self.data]
        return {int(name.removeprefix(prefix)): self.cleaned_data[name] for name in names}


@requires(Can.ORGANISE)
def track_heats(request: HttpRequest, track: Track) -> HttpResponse:
    plots = track.teams.filter(removed=False).exclude(plot="").order_by().values("plot").distinct().count()
    initial = {"size": plots or 1, "gap_min": track.rules.limit_s // 60 + 10}
    rounds = range(1, track.rules.runs + 1)
    asked = request.GET.get("round", "1")
    if asked not in map(str, rounds):
        raise Http404
    plan = PlanForm(posted(request, "plan"), initial=initial)
    by_hand = HeatsForm(track, posted(request, "change"), int(asked))
    for form in (plan, by_hand):
        if form.is_valid():
            with form.showing_problems():
                data = form.cleaned_data
                where: dict[str, Any] = {"track": track, "in_round": int(asked), "by": actor(request)}
                if form is plan:
                    gap = timedelta(minutes=data["gap_min"])
                    heats.plan_heats(first_start=data["first_start"], size=data["size"], gap=gap, **where)
                else:
                    heats.set_heats(numbers=by_hand.sent("team-"), starts=by_hand.sent("start-"), **where)
                messages.success(request, say(Text("The heats were saved.", "场次已保存。")))
                return redirect(request.get_full_path())
    context = {"track": track, "plan": plan, "by_hand": by_hand, "rounds": rounds, "in_round": int(asked)}
    return page(request, "organiser/heats.html", context)
