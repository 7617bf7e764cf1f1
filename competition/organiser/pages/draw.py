"""The draw, and the running order that anybody may check and print."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from competition.access import Can, actor, requires, tracks_of
from competition.forms import Form, KindField, page, posted, reason_field, words
from competition.language import say
from competition.models import Track
from competition.organiser import draw, heats, history
from competition.organiser.teams import teams_of
from scoring.compounds import ListOf
from scoring.kinds import Count, Words
from scoring.text import Text

_PLOT = Words(40)
_WHY = words(
    "Needed to change what was drawn. It is shown with the running order.", "更改抽签结果时必填，将随上场顺序公布。"
)


class SeedForm(Form):
    seed = KindField(
        Words(100),
        label=words("Seed", "抽签种子"),
        help_text=words(
            "Something that nobody could know beforehand, such as dice thrown in front of the teams.",
            "应是事先无人能知的内容，例如当着各队的面掷出的一串骰子点数。",
        ),
    )
    plots = KindField(
        ListOf(_PLOT, most=300, unique=True),
        label=words("Plots or lanes", "地块或赛道编号"),
        required=False,
        widget=forms.TextInput,
        help_text=words("Optional, such as “1, 2, 3”. They are dealt in turn.", "可选，如“1, 2, 3”，按签号轮流分配。"),
    )
    reason = reason_field(_WHY)


class TypedForm(Form):
    """A number and a plot for each team. A team that was added after the page was loaded is left as it is."""

    reason = reason_field(_WHY)

    def __init__(self, track: Track, data: Any) -> None:
        super().__init__(data, auto_id="typed_%s")
        self.teams = list(teams_of(track))
        for team in self.teams:
            for name, kind, label, initial in (
                ("number", Count(1, 9999), Text("Number of {name}", "{name}的签号"), team.draw_number),
                ("plot", _PLOT, Text("Plot of {name}", "{name}的地块"), team.plot),
            ):
                widget = forms.TextInput({"aria-label": say(label.format(name=team.name)), "size": 5})
                self.fields[f"{name}-{team.pk}"] = KindField(kind, required=False, initial=initial, widget=widget)

    def rows(self) -> list[tuple[Any, ...]]:
        return [(team, (self[f"number-{team.pk}"], self[f"plot-{team.pk}"])) for team in self.teams]

    def places(self) -> dict[int, tuple[int | None, str]]:
        data, sent = self.cleaned_data, [team.pk for team in self.teams if f"number-{team.pk}" in self.data]
        return {pk: (data[f"number-{pk}"], data[f"plot-{pk}"] or "") for pk in sent}


@requires(Can.ORGANISE)
def track_draw(request: HttpRequest, track: Track) -> HttpResponse:
    seeded, typed = SeedForm(posted(request, "seed")), TypedForm(track, posted(request, "type"))
    draws = history.draws(track)
    if not draws:
        del seeded.fields["reason"]
    for form in (seeded, typed):
        if form.is_valid():
            with form.showing_problems():
                data = form.cleaned_data
                why = {"track": track, "reason": data.get("reason") or "", "uid": data["uid"], "by": actor(request)}
                if form is seeded:
                    draw.draw_by_seed(seed=data["seed"], plots=data["plots"] or (), **why)
                else:
                    draw.type_in(places=typed.places(), **why)
                messages.success(request, say(Text("The draw was saved.", "抽签结果已保存。")))
                if track.heats.exists():
                    stale = Text("The heats were not changed. Check them.", "场次未随之改变，请核对。")
                    messages.warning(request, say(stale))
                return redirect("track-draw", track.pk)
    return page(request, "organiser/draw.html", {"track": track, "seeded": seeded, "typed": typed, "draws": draws})


@require_safe
def running_order(request: HttpRequest, track_id: int) -> HttpResponse:
    visible = Track.objects.filter(is_public=True) | tracks_of(request.user)
    track = get_object_or_404(visible.distinct().select_related("event"), pk=track_id)
    timezone.activate(track.event.zone)
    frozen = track.board.frozen_copy_for(request.user)
    draws = history.draws(track)[: frozen["draw_count"] if frozen else None]
    runs = frozen["running_order"] if frozen else heats.listed_order(track)
    seeded = next((each for each in reversed(draws) if each["seed"]), None)
    tickets = [(place, draw.ticket(seeded["seed"], place["name"])) for place in seeded["order"]] if seeded else []
    context = {"track": track, "frozen": frozen, "runs": runs, "draws": draws, "seeded": seeded, "tickets": tickets}
    return render(request, "organiser/running_order.html", context)
