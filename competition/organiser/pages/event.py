"""A new event, its overview, and the details of the event and of a track."""

from __future__ import annotations

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, allows, events_of, requires
from competition.forms import Form, KindField, _warn_unprintable, page, posted, words
from competition.language import say
from competition.models import Event, Person, Track
from competition.organiser import _schedule, _squads, check_in, events, heats, officials
from competition.organiser.pages._signup import SheetForm
from scoring.text import Text
from tracks.folder.layout import NAME, SEED
from tracks.registry import all_rulebooks
from tracks.rule_files.build import OWN_RULES

_EVENT_DETAILS = ("name", "venue", "starts_on", "time_zone")


@cache
def _zones() -> list[tuple[str, str]]:
    return [(zone, zone.replace("_", " ")) for zone in sorted(available_timezones()) if "/" in zone or zone == "UTC"]


def _rulebooks() -> list[tuple[str, str]]:
    own = (OWN_RULES, say(Text("Own rules, written in the editor", "自定规则（在编辑器中编写）")))
    return [("", "—"), *((rulebook.id, say(rulebook.title)) for rulebook in all_rulebooks()), own]


class EventForm(Form):
    name = KindField(NAME, label=words("Name of the event", "赛事名称"))
    venue = KindField(NAME, label=words("Venue", "比赛地点"), required=False)
    starts_on = forms.DateField(
        label=words("First day", "开赛日期"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    time_zone = forms.ChoiceField(
        label=words("Time zone", "时区"),
        choices=_zones,
        initial="Asia/Shanghai",
        help_text=words(
            "Pages and sheets show this zone. Beijing time is Asia/Shanghai.",
            "页面和成绩单均按此时区显示。北京时间为 Asia/Shanghai。",
        ),
    )

    def details(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in _EVENT_DETAILS} | {"venue": self.cleaned_data["venue"] or ""}


class _NewEventForm(EventForm):
    def __init__(self, by: Person, data: Any) -> None:
        super().__init__(data)
        own = [each.pk for each in events_of(by).filter(rehearsal_of=None) if allows(by, Can.ORGANISE, each)]
        if own:
            self.fields["like"] = forms.ModelChoiceField(
                Event.objects.filter(pk__in=own),
                label=words("Copy an earlier event", "复制以往的赛事"),
                required=False,
                empty_label=words("No, start empty", "不复制"),
                help_text=words(
                    "Takes its tracks, rules, rulings and settings, but no people, reference or results.",
                    "沿用其赛道、规则、裁定口径和各项设置，不含人员、标准值和成绩。",
                ),
            )

    def details(self) -> dict[str, Any]:
        return super().details() | {"like": self.cleaned_data.get("like")}


class NewTrackForm(Form):
    rulebook = forms.ChoiceField(label=words("Rulebook", "规则"), choices=_rulebooks)
    title = KindField(
        NAME,
        label=words("Title", "赛道名称"),
        required=False,
        help_text=words("Leave blank for the rulebook's Chinese title.", "留空则使用规则的中文名称。"),
    )
    seed = KindField(
        SEED,
        label=words("Sampling seed", "抽样种子"),
        required=False,
        help_text=words(
            "Fixes where paths are sampled, and cannot be changed. Leave blank for a random one.",
            "决定路径的抽样位置，设定后不能更改。留空则随机生成。",
        ),
    )


class TrackForm(Form):
    title = KindField(NAME, label=words("Title", "赛道名称"))
    is_public = forms.BooleanField(label=words("Show this track to spectators", "向观众公开本赛道"), required=False)


@login_required
def new_event(request: HttpRequest) -> HttpResponse:
    if not events.may_create_events(request.user):
        raise PermissionDenied
    form = _NewEventForm(actor(request), posted(request))
    if form.is_valid():
        with form.showing_problems():
            event = events.create_event(uid=form.cleaned_data["uid"], by=actor(request), **form.details())
            _warn_unprintable(request, event.name)
            return redirect("event-setup", event.pk)
    context = {"form": form, "heading": Text("New event", "创建赛事"), "button": Text("Create the event", "创建赛事")}
    warning = events.DEMO_INSTALLATION if events.holds_demo() and not form.is_bound else None
    return page(request, "organiser/form.html", context | {"warning": warning})


@requires(Can.ORGANISE)
def setup(request: HttpRequest, event: Event) -> HttpResponse:
    form = NewTrackForm(posted(request))
    if form.is_valid():
        with form.showing_problems():
            events.add_track(event=event, by=actor(request), **form.cleaned_data)
            messages.success(request, say(Text("The track was added.", "已添加赛道。")))
            if form.cleaned_data["rulebook"] == OWN_RULES:
                return redirect("rules-edit", event.tracks.get(uid=form.cleaned_data["uid"]).pk)
            return redirect("event-setup", event.pk)
    context = {"event": event, "tracks": event.tracks.all(), "form": form, "progress": _progress(event)}
    return page(request, "organiser/event.html", context | {"sheet_form": SheetForm(auto_id="sheet_%s")})


def _progress(event: Event) -> dict[str, int]:
    tracks, holders = list(event.tracks.all()), officials.holders(event.rehearsal_of or event)
    runs = [run for track in tracks for run in heats.running_order(track) if not run.team.withdrawn]
    due = [each for track in tracks for each in check_in.standings(track) if not each.team.withdrawn]
    return {
        "teams": len(_squads.squads_of(event)),
        "entries": len(due),
        "admitted": sum(each.is_admitted for each in due),
        "judges": sum(bool(each.role and each.role.name in ("judge", "head_judge")) for each in holders),
        "cardless": sum(not each.card for each in holders),
        "unplaced": sum(not (run.heat and run.heat.starts_at) for run in runs),
        "clashes": len(list(_schedule.clashes(event))),
    }


@requires(Can.ORGANISE)
def event_details(request: HttpRequest, event: Event) -> HttpResponse:
    form = EventForm(posted(request), initial={name: getattr(event, name) for name in _EVENT_DETAILS})
    if form.is_valid():
        for name, value in form.details().items():
            setattr(event, name, value)
        event.save(update_fields=_EVENT_DETAILS)
        _warn_unprintable(request, event.name)
        return redirect("event-setup", event.pk)
    return page(
        request, "organiser/form.html", {"event": event, "form": form, "heading": Text("Event details", "赛事信息")}
    )


@requires(Can.ORGANISE)
def track_details(request: HttpRequest, track: Track) -> HttpResponse:
    form = TrackForm(posted(request), initial={"title": track.title, "is_public": track.is_public})
    if form.is_valid():
        with form.showing_problems():
            title, is_public = form.cleaned_data["title"], form.cleaned_data["is_public"]
            events.change_track(track=track, title=title, is_public=is_public, by=actor(request))
            return redirect("event-setup", track.event_id)
        track.refresh_from_db()
    return page(
        request, "organiser/form.html", {"track": track, "form": form, "heading": Text("Track details", "赛道信息")}
    )
