"""A printable poster whose QR code leads to the event's page."""

from typing import Any

import segno
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from competition.access import Can, requires
from competition.models import Event
from competition.organiser.pages.officials import is_loopback
from judging.board.forms import PosterForm


@require_safe
@requires(Can.ORGANISE)
def poster(request: HttpRequest, event: Event) -> HttpResponse:
    form = PosterForm({"address": request.build_absolute_uri("/")} | request.GET.dict())
    context: dict[str, Any] = {"event": event, "form": form}
    if form.is_valid():
        url = form.cleaned_data["address"] + reverse("event-board", args=[event.pk])
        code = segno.make_qr(url, error="q").svg_data_uri(border=4, light="#fff")
        context |= {"url": url, "code": code, "unreachable": is_loopback(url), "wifi": form.cleaned_data["wifi"]}
    return render(request, "board/poster.html", context)
