"""The draw and the heats of all tracks, on one page."""

from __future__ import annotations

from datetime import datetime, time, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from competition.access import Can, actor, requires
from competition.forms import Form, KindField, page, posted, reason_field, words
from competition.language import say
from competition.models import Event, Track
from competition.organiser import _schedule, history
from competition.organiser.pages.draw import SeedForm
from competition.organiser.pages.heats import _moment
from competition.organiser.teams import teams_of
from scoring.compounds import ListOf
from scoring.kinds import Words
from scoring.text import Text

_CHANGEOVER_MIN = 10


class ScheduleForm(Form):
    seed = KindField(
        Words(100), label=words("Seed", "抽签种子"), required=False, help_text=SeedForm.base_fields["seed"].help_text
    )
    again = forms.BooleanField(label=words("Draw the ticked tracks again", "对勾选的赛道重新抽签"), required=False)
    reason = reason_field(
        words("Needed to draw again. It is shown with the running order.", "重新抽签时必填，将随上场顺序公布。")
    )


class TimetableForm(Form):
    """One track's row. It is checked only if it is ticked."""

    use_required_attribute = False
    chosen = forms.BooleanField(required=False)
    first_start = _moment(words("First start", "第一场开始"))
    size = forms.IntegerField(label=words("Teams in a heat", "每场队伍数"), min_value=1, max_value=300)
    gap_min = forms.IntegerField(label=words("Minutes apart", "间隔（分钟）"), min_value=1, max_value=10_080)
    plots = KindField(
        ListOf(Words(40), most=300, unique=True),
        label=words("Plots (optional)", "地块（可选）"),
        required=False,
        widget=forms.TextInput({"placeholder": "1, 2, 3"}),
    )

    def __init__(self, track: Track, data: Any) -> None:
        self.track, self.slots = track, _schedule.slots_of(track)
        self.teams = [team for team in teams_of(track) if not team.withdrawn]
        self.is_final, self.unplaced = history._is_final(track), len(self.teams) * track.rules.runs - len(self.slots)
        starts = sorted({slot.start for slot in self.slots})
        morning = datetime.combine(track.event.starts_on or timezone.localdate(), time(9))
        usual_min = track.rules.limit_s // 60 + _CHANGEOVER_MIN
        initial = {
            "chosen": not (data or self.slots or history._has_started(track)),
            "first_start": starts[0] if starts else morning,
            "size": max((sum(slot.start == start for slot in self.slots) for start in starts), default=1),
            "gap_min": (starts[1] - starts[0]) // timedelta(minutes=1) if starts[1:] else usual_min,
            "plots": ", ".join(dict.fromkeys(team.plot for team in self.teams if team.plot)),
        }
        super().__init__(data if data and f"{track.pk}-chosen" in data else None, prefix=str(track.pk), initial=initial)

    @property
    def end(self) -> datetime:
        return max(slot.end for slot in self.slots)

    def timetable(self) -> _schedule.Timetable:
        data = self.cleaned_data
        gap = timedelta(minutes=data["gap_min"])
        return _schedule.Timetable(self.track, data["first_start"], data["size"], gap, data["plots"] or ())


@requires(Can.ORGANISE)
def event_schedule(request: HttpRequest, event: Event) -> HttpResponse:
    form = ScheduleForm(posted(request))
    rows = [TimetableForm(track, posted(request)) for track in event.tracks.all()]
    ticked = [row for row in rows if row.is_bound]
    if form.is_valid() and not (ticked and all(row.is_valid() for row in ticked)):
        fault = (
            Text("Correct the marked fields.", "请改正标出的内容。")
            if ticked
            else Text("Tick a track.", "请至少勾选一条赛道。")
        )
        form.add_error(None, say(fault))
    if form.is_valid():
        with form.showing_problems():
            details: dict[str, Any] = form.cleaned_data | {
                "seed": form.cleaned_data["seed"] or "",
                "by": actor(request),
            }
            _schedule.draw_and_plan(event=event, timetables=[row.timetable() for row in ticked], **details)
            messages.success(request, say(Text("The draw and the heats were saved.", "抽签结果和场次已保存。")))
            return redirect("event-schedule", event.pk)
    drawn = [any(team.draw_number for team in row.teams) for row in rows if row.teams]
    context = {"event": event, "form": form, "rows": rows, "is_drawn": any(drawn)}
    context["is_all_drawn"] = bool(drawn) and all(drawn)
    return page(request, "organiser/schedule.html", context | {"clashes": list(_schedule.clashes(event))})
