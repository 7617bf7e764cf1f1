from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, actor, allows, requires
from competition.errors import status_of
from competition.language import say
from competition.models import Run, Track
from competition.roster import run_in_force
from judging.appeals import service
from judging.appeals.cases import Appeal, appeals_of
from judging.appeals.forms import DecisionForm, FilingForm, attachments_of
from judging.forms import OnceForm, ReasonOnceForm, cleaned
from scoring.findings import Problem


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.REVIEW)
def appeals(request: HttpRequest, track: Track) -> HttpResponse:
    form = FilingForm(track, request.POST or None, initial={"run": request.GET.get("run")})
    status = 400 if form.is_bound else 200
    if form.is_valid():
        facts = form.cleaned_data
        facts = facts | {"run": Run.objects.get(pk=facts["run"]), "line": facts["line"] or None}
        try:
            number = service.file_appeal(**facts, attachments=attachments_of(request), by=actor(request))
            return redirect("appeal", track.pk, number)
        except Problem as problem:
            form.add_error(problem.field if problem.field in form.fields else None, say(problem.message))
            status = status_of(problem)
    listed = sorted(appeals_of(track), key=lambda appeal: (not appeal.is_open, appeal.number))
    context = {"track": track, "appeals": listed, "form": form, "uploads": request.POST.getlist("uploads")}
    return render(request, "appeals/appeals.html", context, status=status)


@require_safe
@requires(Can.REVIEW)
def show(request: HttpRequest, track: Track, number: int) -> HttpResponse:
    return _page(request, _appeal(track, number), DecisionForm())


@require_POST
@requires(Can.REVIEW)
def attach(request: HttpRequest, track: Track, number: int) -> HttpResponse:
    appeal, uid = _appeal(track, number), cleaned(OnceForm, request)["uid"]
    service.attach(appeal=appeal, attachments=attachments_of(request), uid=uid, by=actor(request))
    return redirect("appeal", track.pk, number)


@require_POST
@requires(Can.DECIDE)
def decide(request: HttpRequest, track: Track, number: int) -> HttpResponse:
    appeal, form = _appeal(track, number), DecisionForm(request.POST)
    if not form.is_valid():
        return _page(request, appeal, form, 400)
    try:
        service.decide(appeal=appeal, by=actor(request), **form.cleaned_data)
    except Problem as problem:
        form.add_error(None, say(problem.message))
        return _page(request, appeal, form, status_of(problem))
    return redirect("appeal", track.pk, number)


@require_POST
@requires(Can.DECIDE)
def close(request: HttpRequest, track: Track, number: int) -> HttpResponse:
    service.close_upheld(appeal=_appeal(track, number), by=actor(request), **cleaned(ReasonOnceForm, request))
    return redirect("appeal", track.pk, number)


def _appeal(track: Track, number: int) -> Appeal:
    for appeal in appeals_of(track):
        if appeal.number == number:
            return appeal
    raise Http404


def _page(request: HttpRequest, appeal: Appeal, form: DecisionForm, status: int = 200) -> HttpResponse:
    context: dict[str, Any] = {
        "track": appeal.run.track,
        "appeal": appeal,
        "run": run_in_force(appeal.run),
        "form": form,
        "once": OnceForm(auto_id=False),
        "may_decide": allows(request.user, Can.DECIDE, appeal.run),
    }
    return render(request, "appeals/appeal.html", context, status=status)
