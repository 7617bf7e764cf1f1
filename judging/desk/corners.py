"""The referee marks the corners of the work area in a plain photo, and reviews how its ground was classed."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from competition.access import Can, actor, requires
from competition.forms import ReasonField
from competition.language import say
from competition.models import Run
from judging.entry.service import Entry, Outcome, enter
from judging.files.download import download
from judging.jobs.models import Job
from judging.jobs.queue import Work, ensure_jobs
from judging.ledger.facts import cell_value, files_of
from judging.ledger.reader import current_state
from judging.ledger.state import RunState
from judging.standings.results import track_results
from scoring.fields import CornersOf, Input
from scoring.rulebook import Rulebook
from scoring.text import Text

_DEVICE = "corners"
_SAVED = Text("The corners are saved.", "角点已保存。")
_DISPUTED = Text(
    "Somebody else has changed this run meanwhile. Both entries are kept, and the head judge decides.",
    "其间有人修改了本次上场的记录。两份录入均已保留，由裁判长裁定。",
)


class CornersForm(forms.Form):
    uid = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)
    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    reason = ReasonField(Text("Reason for the change", "更正理由"), required=False)


def corners_input(rulebook: Rulebook) -> tuple[Input[Any], CornersOf] | None:
    return next(((each, each.corners_of) for each in rulebook.inputs if each.corners_of), None)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.ENTER)
def corners(request: HttpRequest, run: Run) -> HttpResponse:
    source, marks = _declared(run)
    results = track_results(run.track)
    run_state = results.state["runs"][str(run.pk)]
    outline = results.setup.get(marks.outline) or ()
    saved = points = cell_value(run_state, source.name) or []
    form = CornersForm(request.POST or None, initial={"seen": results.state["seq"]})
    if request.method == "POST":
        points = [list(point) for point in zip(request.POST.getlist("x"), request.POST.getlist("y"), strict=False)]
        if form.is_valid() and _save(request, run, form, {source.name: points}, first=not saved):
            return redirect("corners", run.pk)
        if form.is_bound:
            # A refused entry has used up its id.
            form.data = {**request.POST.dict(), "uid": uuid.uuid4()}
    result = results.of_run(run.pk)
    tasks = [task for task in result.measurements if task.field == marks.photo.name] if result else []
    outcomes = [task.outcome for task in tasks]
    newest = max((each["seq"] for each in run_state["hand_ins"] if marks.photo.name in each["files"]), default=0)
    context = {
        "track": run.track,
        "run": run,
        "form": form,
        "photo": marks.photo,
        "bundle": files_of(run_state).get(marks.photo.name),
        "job": _preview_job(run, run_state),
        "corners": [
            {"place": place, "pixel": points[index] if index < len(points) else ("", "")}
            for index, place in enumerate(_sketch(outline))
        ],
        "needs_reason": bool(saved and run_state["confirmed"]),
        "photo_is_newer": bool(saved) and run_state["cells"][source.name]["seq"] < newest,
        "saved": bool(saved),
        "measuring": None in outcomes,
        "problems": [outcome.problem for outcome in outcomes if outcome and outcome.problem],
        "warnings": [warning for outcome in outcomes if outcome for warning in outcome.warnings],
        "pictures": results.evidence(replace(result, measurements=tasks)) if result else [],
    }
    return render(request, "desk/corners.html", context)


@require_safe
@requires(Can.ENTER)
def corners_preview(request: HttpRequest, run: Run) -> HttpResponseBase:
    job = _preview_job(run, current_state(run.track)["runs"][str(run.pk)])
    if job is None or "sha256" not in (job.result or ()):
        raise Http404
    return download(request, job.result["sha256"], "preview.jpg", "image/jpeg")


def _declared(run: Run) -> tuple[Input[Any], CornersOf]:
    if declared := corners_input(run.track.rules):
        return declared
    raise Http404


def _preview_job(run: Run, run_state: RunState) -> Job | None:
    bundle = files_of(run_state).get(_declared(run)[1].photo.name)
    work = Work("preview", {"bundle": bundle})
    return ensure_jobs(run.track, [work])[work.key] if bundle else None


def _save(request: HttpRequest, run: Run, form: CornersForm, values: dict[str, Any], *, first: bool) -> bool:
    given = form.cleaned_data
    # The photo is taken after the run, so its corners are first marked when the run is already confirmed.
    reason = given["reason"] or ("首次标注角点 Corners first marked" if first else "")
    device = f"{_DEVICE}-{actor(request).handle.hex[:8]}"
    entry = Entry(run, values, uid=given["uid"], device=device, seen=given["seen"], reason=reason)
    receipt = enter(track=run.track, entries=[entry], by=actor(request))[0]
    for problem in receipt.problems:
        form.add_error(None, say(problem.message))
    if receipt.outcome is Outcome.SAVED:
        messages.success(request, say(_SAVED))
    elif receipt.outcome is Outcome.DISPUTED:
        messages.warning(request, say(_DISPUTED))
    return receipt.outcome is not Outcome.REFUSED


def _sketch(outline: Sequence[Any]) -> list[tuple[int, int]]:
    """The outline with north up, within 100 units of the origin."""
    if not outline:
        return []
    east, north = (sum(float(corner[axis]) for corner in outline) / len(outline) for axis in (0, 1))
    flat = [((float(x) - east) * math.cos(math.radians(north)), north - float(y)) for x, y in outline]
    reach = max(abs(value) for point in flat for value in point) or 1
    return [(round(100 * x / reach), round(100 * y / reach)) for x, y in flat]
