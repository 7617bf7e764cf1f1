from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, requires
from competition.errors import Refused, status_of
from competition.language import say
from competition.models import Run
from judging.files import store
from judging.files.download import download
from judging.forms import ChoiceForm, ReasonForm, cleaned
from judging.jobs.models import Job
from judging.jobs.queue import retry
from judging.ledger.actions import FILE_RULED
from judging.ledger.reader import current_state
from judging.oversight.proposals import propose
from scoring.findings import Problem
from scoring.text import Text
from tracks.parts.figure import AFTER_IMAGE, TILLED_MASK

if TYPE_CHECKING:
    from judging.masks._easel import Easel

_GONE = Text("That mask no longer counts. Reload the page.", "该标注图已不再生效。请刷新页面。")


class _MaskForm(ReasonForm):
    """`canvas` is the key of the job whose photo was painted on."""

    canvas = forms.CharField(max_length=64, widget=forms.HiddenInput)
    painted = forms.CharField(widget=forms.HiddenInput)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.DECIDE)
def paint(request: HttpRequest, run: Run) -> HttpResponse:
    if request.method == "POST":
        form = cleaned(_MaskForm, request)
        record = _easel(run, form["canvas"]).proposed(form["painted"])
        return propose(request, track=run.track, records=[record], reason=form["reason"])
    easel = _easel(run)
    job, ruled = easel.job, easel.result.run_state["ruled_files"].get(TILLED_MASK.name)
    context: dict[str, Any] = {
        "track": run.track,
        "run": run,
        "job": job,
        "final": easel.results.state["final"],
        "warnings": [each for each in easel.result.entered.warnings if each.field == AFTER_IMAGE.name],
    }
    if easel.is_ready:
        context["form"] = _MaskForm(initial={"canvas": job.key})
        context["easel"] = {
            "height": easel.shape[0],
            "width": easel.shape[1],
            "grids": easel.grids | {"counting": easel.counting()},
            "draft": f"mask {run.pk} {job.key} {ruled['seq'] if ruled else 0}",
            "urls": {name: reverse(f"mask-{name}", args=[run.pk]) for name in ("photo", "points", "samples")},
            "has_before": bool(job.result["before"]),
        }
    return render(request, "masks/paint.html", context)


@require_safe
@requires(Can.DECIDE)
def photo(request: HttpRequest, run: Run) -> HttpResponseBase:
    easel = _easel(run)
    sha256 = easel.is_ready and easel.job.result["before" if "before" in request.GET else "after"]
    if not sha256:
        raise Refused(Text("The photo is not ready.", "照片尚未准备好。"), code="waiting")
    return download(request, sha256, "photo.jpg", "image/jpeg")


@require_POST
@requires(Can.DECIDE)
def points(request: HttpRequest, run: Run) -> HttpResponse:
    def answer(easel: Easel, painted: str) -> dict[str, Any]:
        return {"lines": [{"key": key, "label": say(label), "points": got} for key, label, got in easel.lines(painted)]}

    return _answered(request, run, answer)


@require_POST
@requires(Can.DECIDE)
def samples(request: HttpRequest, run: Run) -> HttpResponse:
    """The page asks again until `tilled` is there."""

    def answer(easel: Easel, painted: str) -> dict[str, Any]:
        job = easel.classified(painted)
        if job.is_open:
            return {"tilled": None}
        if job.state == Job.State.FAILED:
            retry(job)
        if why := job.error or job.result.get("problem"):
            raise Problem(Text.load(why))
        grids = json.loads(store.read_bytes(job.result["grids"]))
        return {"tilled": grids["tilled"], "unsure": grids["unsure"]}

    return _answered(request, run, answer)


@require_POST
@requires(Can.DECIDE)
def withdraw(request: HttpRequest, run: Run) -> HttpResponse:
    form = cleaned(ChoiceForm, request)
    ruled = current_state(run.track)["runs"][str(run.pk)]["ruled_files"].get(TILLED_MASK.name)
    if not ruled or ruled["seq"] != form["seq"]:
        raise Refused(_GONE, code="moved_on")
    record = (FILE_RULED, {"files": {TILLED_MASK.name: None}}, run)
    return propose(request, track=run.track, records=[record], reason=form["reason"])


def _easel(run: Run, key: str | None = None) -> Easel:
    # It needs numpy and Pillow, which a server's start should not wait for.
    from judging.masks._easel import Easel

    if TILLED_MASK not in run.track.rules.files:
        raise Http404
    return Easel.of(run) if key is None else Easel.as_shown(run, key)


def _answered(request: HttpRequest, run: Run, answer: Callable[[Easel, str], dict[str, Any]]) -> HttpResponse:
    """For the page's script, with errors in the API's shape."""
    try:
        return JsonResponse(answer(_easel(run, request.POST.get("canvas", "")), request.POST.get("painted", "")))
    except Problem as problem:
        error = {"code": problem.finding.code, "message": say(problem.message), "fields": {}}
        return JsonResponse({"error": error}, status=status_of(problem))
