"""The forms that change a run. Each ends in a preview, and none writes to the ledger."""

from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods, require_POST

from competition.access import Can, requires
from competition.errors import Refused, status_of
from competition.language import say_later
from competition.models import Run
from judging.appeals.cases import appeals_of
from judging.forms import ChoiceForm, ReasonForm, SeenForm, cleaned
from judging.ledger.reader import current_state, replayed_state
from judging.ledger.state import STATUS, RunState, TrackState
from judging.oversight import corrections, reviews
from judging.oversight._obstacles import RERUN_NOT_BEGUN, is_idle_rerun
from judging.oversight.editing import Editable, controls_for, edited
from judging.oversight.preview import RUN_IS_GONE, counts
from judging.oversight.proposals import Proposed, propose
from judging.oversight.values import STATUS_LABEL, cell_values
from judging.standings.results import track_results
from scoring.findings import Problem
from scoring.overrides import overridable
from scoring.run import ENTERED_STATUSES
from scoring.text import Text


class _CorrectionForm(SeenForm):
    status = forms.ChoiceField(
        label=say_later(STATUS_LABEL), choices=[(each.value, say_later(each.label)) for each in ENTERED_STATUSES]
    )
    confirm = forms.BooleanField(
        label=say_later(Text("Confirm the run, so that it is scored", "确认本次上场，使其计分")),
        help_text=say_later(
            Text(
                "No judge has confirmed it yet. Until somebody does, it is under way and has no score.",
                "裁判员尚未确认本次上场。确认之前，它仍显示为比赛中，没有成绩。",
            )
        ),
        required=False,
    )
    field_order = ["status", "confirm", "reason"]


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.DECIDE)
def correct(request: HttpRequest, run: Run) -> HttpResponse:
    state = _as_shown(request, run)
    facts = state["runs"][str(run.pk)]
    status = cell_values(run.track.rules, facts)[STATUS]
    form = _CorrectionForm(request.POST or None, initial=_initial(run, state) | {"status": status})
    if facts["confirmed"]:
        del form.fields["confirm"]

    def record(values: dict[str, Any]) -> Proposed:
        if form.cleaned_data["status"] != status:
            values[STATUS] = form.cleaned_data["status"]
        return corrections.correction(run, facts, values, confirm=form.cleaned_data.get("confirm", False))

    editables = corrections.editable_cells(run.track.rules, facts)
    return _edit(request, run, "oversight/correct.html", form, editables, record)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.DECIDE)
def override(request: HttpRequest, run: Run, name: str) -> HttpResponse:
    state = _as_shown(request, run)
    result = track_results(run.track, state).of_run(run.pk)
    assert result is not None
    measurement = next((each for each in overridable(run.track.rules, result.entered) if each.name == name), None)
    if measurement is None:
        raise Http404
    form = SeenForm(request.POST or None, initial=_initial(run, state))
    editables = corrections.editable_figures(result, measurement)
    return _edit(
        request,
        run,
        "oversight/override.html",
        form,
        editables,
        lambda figures: corrections.override(run, result.run_state, figures),
    )


@require_POST
@requires(Can.DECIDE)
def settle(request: HttpRequest, run: Run) -> HttpResponse:
    form = cleaned(ChoiceForm, request)
    record = corrections.settlement(run, _facts(run), request.POST.get("name", ""), form["seq"])
    return propose(request, track=run.track, records=[record], reason=form["reason"])


@require_POST
@requires(Can.DECIDE)
def adopt(request: HttpRequest, run: Run) -> HttpResponse:
    form = cleaned(ChoiceForm, request)
    refused = get_object_or_404(run.records, seq=form["seq"], action="entry.refused")
    batch = reviews._sent_with(refused, reviews.unreviewed_refusals(run.track)) or [refused]
    # An entry that missed a move may belong to either team.
    moved = _facts(run).get("moved")
    target = Run.objects.get(pk=moved["other"]) if moved and request.POST.get("to") == str(moved["other"]) else run
    records = [corrections.adoption(target, _facts(target), reviews._as_one(batch))]
    records += [("refusal.reviewed", {"refused": each.seq}, run) for each in batch]
    return propose(request, track=run.track, records=records, reason=form["reason"])


@require_POST
@requires(Can.DECIDE)
def confirm(request: HttpRequest, run: Run) -> HttpResponse:
    reason = cleaned(ReasonForm, request)["reason"]
    record = corrections.correction(run, _facts(run), {}, confirm=True)
    return propose(request, track=run.track, records=[record], reason=reason)


@require_POST
@requires(Can.DECIDE)
def withdraw_override(request: HttpRequest, run: Run) -> HttpResponse:
    return _of_a_record(request, run, corrections.withdrawal)


@require_POST
@requires(Can.DECIDE)
def void(request: HttpRequest, run: Run) -> HttpResponse:
    return _of_a_record(request, run, corrections.voiding)


@require_POST
@requires(Can.DECIDE)
def rerun(request: HttpRequest, run: Run) -> HttpResponse:
    reason = cleaned(ReasonForm, request)["reason"]
    if is_idle_rerun(run.track.rules, current_state(run.track), run.pk):
        raise Refused(RERUN_NOT_BEGUN, code="not_begun")
    return propose(request, track=run.track, records=[corrections.rerun(run)], reason=reason)


@require_POST
@requires(Can.DECIDE)
def disqualify_team(request: HttpRequest, run: Run) -> HttpResponse:
    reason, state = cleaned(ReasonForm, request)["reason"], current_state(run.track)
    record = corrections.disqualification(run, state, disqualified="undo" not in request.POST)
    return propose(request, track=run.track, records=[record], reason=reason)


def _of_a_record(request: HttpRequest, run: Run, undo: Callable[[Run, RunState, int], Proposed]) -> HttpResponse:
    form = cleaned(ChoiceForm, request)
    return propose(request, track=run.track, records=[undo(run, _facts(run), form["seq"])], reason=form["reason"])


def _facts(run: Run) -> RunState:
    return current_state(run.track)["runs"][str(run.pk)]


def _as_shown(request: HttpRequest, run: Run) -> TrackState:
    """For a form that comes back, the state from which it was made."""
    form = SeenForm(request.POST)
    form.is_valid()
    seen = form.cleaned_data.get("seen")
    state = current_state(run.track) if seen is None else replayed_state(run.track, seen)
    if not counts(state, run.pk):
        raise Refused(RUN_IS_GONE, code="replaced")
    return state


def _initial(run: Run, state: TrackState) -> dict[str, Any]:
    upheld = [each for each in appeals_of(run.track) if each.awaits_remedy and each.run.team_id == run.team_id]
    return {"seen": state["seq"], "reason": upheld[0].reasons if upheld else ""}


def _edit(
    request: HttpRequest,
    run: Run,
    template: str,
    form: forms.Form,
    editables: Sequence[Editable],
    record: Callable[[dict[str, Any]], Proposed],
) -> HttpResponse:
    sent = request.POST.dict() if form.is_bound else None
    problems: list[Problem] = []
    status = 200
    if sent is not None and "more" not in sent:
        values, problems = edited(editables, sent)
        status = 400
        if form.is_valid() and not problems:
            try:
                return propose(request, track=run.track, records=[record(values)], reason=form.cleaned_data["reason"])
            except Problem as problem:
                problems, status = [problem], status_of(problem)
    elif sent is not None:
        form.errors.clear()
    controls = controls_for(editables, sent)
    context = {
        "track": run.track,
        "run": run,
        "form": form,
        "controls": controls,
        "grows": any(control.grows for control in controls),
        "problems": problems,
        "unmeasured": any(each.required for each in editables),
    }
    return render(request, template, context, status=status)
