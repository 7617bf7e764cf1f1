"""Starts and ends an event's rehearsal."""

from __future__ import annotations

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from competition.access import Can, actor, requires
from competition.forms import Form, page, posted, words
from competition.language import say
from competition.models import Event
from competition.organiser import _rehearsal
from scoring.text import Text


class RehearsalForm(Form):
    is_public = forms.BooleanField(
        label=words("Show its boards to spectators too, to try the screens", "同时向观众公开演练的排名，以便调试大屏"),
        required=False,
    )


@requires(Can.ORGANISE)
def event_rehearsal(request: HttpRequest, event: Event) -> HttpResponse:
    if event.rehearsal_of_id:
        return redirect("event-rehearsal", event.rehearsal_of_id)
    form = RehearsalForm(posted(request, "start"))
    if form.is_valid():
        with form.showing_problems():
            twin = _rehearsal.start(event=event, by=actor(request), **form.cleaned_data)
            return redirect("event-setup", twin.pk)
    if posted(request, "end"):
        _rehearsal.end(event=event)
        ended = Text(
            "The rehearsal has ended. Open the home page again on each tablet.",
            "演练已结束。请在每台平板上重新打开首页。",
        )
        messages.success(request, say(ended))
        return redirect("event-setup", event.pk)
    return page(request, "organiser/rehearsal.html", {"event": event, "form": form, "twin": event.rehearsal})
