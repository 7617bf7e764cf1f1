from __future__ import annotations

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, requires
from competition.errors import status_of
from competition.models import Event, Run, Track
from judging.entry import photos
from judging.entry.form import page_facts
from judging.entry.outbox_file import _from_text, load_outbox
from judging.files.download import download
from judging.ledger._moves import RUN_MOVED, holder_of
from scoring.findings import Problem


@require_safe
@requires(Can.ENTER)
def entry(request: HttpRequest, track: Track) -> HttpResponse:
    return render(request, "entry/entry.html", {"track": track, "facts": page_facts(track, actor(request))})


@require_safe
@requires(Can.RECORD)
def photo(request: HttpRequest, run: Run, sha256: str) -> HttpResponseBase:
    moves = list(run.track.records.filter(action=RUN_MOVED))
    for record in run.track.records.filter(action=photos.ACTION):
        part = photos.part_of(record)
        if part["sha256"] == sha256 and run.pk in (record.run_id, holder_of(record, moves)):
            return download(request, sha256, part["name"], "image/jpeg")
    raise Http404


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.RECEIVE)
def outbox_load(request: HttpRequest, event: Event) -> HttpResponse:
    context: dict[str, Any] = {"event": event}
    status = 200
    if request.method == "POST":
        upload = request.FILES.get("outbox")
        try:
            content = upload.read() if upload else _from_text(request.POST.get("text", ""))
            context["loaded"] = load_outbox(event=event, content=content, by=actor(request))
        except Problem as problem:
            context["problem"], status = problem.message, status_of(problem)
    return render(request, "entry/outbox_load.html", context, status=status)
