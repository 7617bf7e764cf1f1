from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from competition.access import Can, actor, allows, requires
from competition.forms import page
from competition.language import say
from competition.models import Track
from judging.files.download import download
from judging.jobs.models import Job
from judging.ledger.reader import current_state
from judging.oversight.proposals import propose
from judging.reference.forms import ReferenceForm
from judging.reference.readiness import readiness, reference_findings
from judging.reference.service import map_task, set_or_hold
from judging.standings.results import TrackResults, stored_pictures, track_results
from scoring.fields import ReferenceFile
from scoring.findings import Problem
from scoring.text import Text

_RUN_COUNTS = Text(
    "A run has just been scored, so this change needs a reason.", "刚有一次上场计入成绩，此更改须填写理由。"
)


@requires(Can.SET_REFERENCE)
def reference(request: HttpRequest, track: Track) -> HttpResponse:
    results = track_results(track)
    form = ReferenceForm(request, track, results.state)
    if form.is_valid():
        with form.showing_problems():
            return _save(request, track, form)
    problems, warnings = reference_findings(results)
    context = {
        "track": track,
        "form": form,
        "is_final": results.state["final"],
        "problems": problems,
        "warnings": warnings,
        "is_checking": results.reference_check and results.reference_check.outcome is None,
        "readiness": readiness(track, results),
        "may_organise": allows(request.user, Can.ORGANISE, track),
    }
    return page(request, "reference/reference.html", context | _map(track, results))


@require_safe
@requires(Can.SET_REFERENCE)
def reference_file(request: HttpRequest, track: Track, sha256: str) -> HttpResponseBase:
    stored = current_state(track)["reference"]
    bundles = [
        stored[part.name] for part in track.rules.reference if isinstance(part, ReferenceFile) and part.name in stored
    ]
    named = [part for bundle in bundles for part in bundle["parts"] if part["sha256"] == sha256]
    if not named:
        raise Http404
    # Layers in one coordinate system have the same .prj under several names.
    part = next((part for part in named if part["name"] == request.GET.get("name")), named[0])
    return download(request, sha256, part["name"])


def _save(request: HttpRequest, track: Track, form: ReferenceForm) -> HttpResponse:
    data = form.cleaned_data
    held = set_or_hold(track=track, rulings=form.rulings, reference=form.reference, uid=data["uid"], by=actor(request))
    if held and not data.get("reason"):
        raise Problem(_RUN_COUNTS)
    for warning in form.warnings:
        messages.warning(request, say(warning.message))
    if held:
        return propose(request, track=track, records=held, reason=data["reason"])
    messages.success(request, say(Text("Saved.", "已保存。")))
    return redirect("reference", track.pk)


def _map(track: Track, results: TrackResults) -> dict[str, Any]:
    task = map_task(track, results.setup)
    if task is None or task.job is None:
        return {}
    outcome = task.outcome
    return {
        "is_drawing": outcome is None,
        "map_problem": outcome and outcome.problem,
        "pictures": stored_pictures(task.job) if task.job.state == Job.State.DONE else [],
    }
