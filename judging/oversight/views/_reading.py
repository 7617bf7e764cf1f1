"""The head judge's page for how a handed-in file is read. It ends in a preview, and writes nothing to the ledger."""

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from competition.access import Can, requires
from competition.api import ERRORS, ScopedView
from competition.errors import Refused, status_of
from competition.language import say
from competition.models import Run
from judging.appeals.cases import appeals_of
from judging.desk._checks import checked
from judging.desk._readings import parsed, shown
from judging.desk.serializers import PickedSerializer, ReadingSerializer
from judging.desk.verdicts import verdict_on
from judging.forms import ReasonForm
from judging.ledger.facts import hand_ins_by_slot, setup_of
from judging.ledger.reader import current_state
from judging.ledger.state import HandIn, TrackState
from judging.oversight.preview import RUN_IS_GONE, counts
from judging.oversight.proposals import propose
from scoring.fields import FileSlot
from scoring.findings import Problem
from scoring.text import Text

_REPLACED = Text(
    "The team has handed this file in anew since the page was opened. Look at it again.",
    "打开本页后，该队又重新提交了此文件。请重新查看。",
)
_UNCHANGED = Text("Nothing was changed. Pick another column or unit.", "没有任何更改。请选择其他列或单位。")


class _ReadingForm(ReasonForm):
    hand_in = forms.IntegerField(widget=forms.HiddenInput)
    read_as = forms.JSONField(widget=forms.HiddenInput, required=False)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.DECIDE)
def change(request: HttpRequest, run: Run, slot: str) -> HttpResponse:
    declared, hand_in = _file(run, current_state(run.track), slot)
    picked = in_force = hand_in.get("read_as", {}).get(slot, {})
    upheld = [each for each in appeals_of(run.track) if each.awaits_remedy and each.run.team_id == run.team_id]
    form = _ReadingForm(request.POST or None, initial={"reason": upheld[0].reasons if upheld else ""})
    status = 400 if form.is_bound else 200
    if form.is_bound:
        valid = form.is_valid()
        try:
            if form.cleaned_data.get("hand_in") != hand_in["seq"]:
                raise Refused(_REPLACED, code="changed")
            picked = dict(parsed(declared, form.cleaned_data.get("read_as")))
            if picked == in_force:
                raise Problem(_UNCHANGED)
            if valid:
                record = ("reading.changed", {"hand_in": hand_in["seq"], "read_as": {slot: picked}}, run)
                return propose(request, track=run.track, records=[record], reason=form.cleaned_data["reason"])
        except Problem as problem:
            form.add_error(None, say(problem.message))
            status = status_of(problem)
    context = {
        "track": run.track,
        "run": run,
        "slot": declared,
        "hand_in": hand_in["seq"],
        "bundle": hand_in["files"][slot],
        "in_force": declared.form.tell(in_force),
        "form": form,
        "data": {"url": reverse("api-run-reading", args=[run.pk, slot]), "picked": picked},
    }
    return render(request, "oversight/reading.html", context, status=status)


class RunReadingView(ScopedView):
    can = Can.DECIDE

    @extend_schema(request=PickedSerializer, responses={200: ReadingSerializer, **ERRORS})
    def post(self, request: Request, run: Run, slot: str) -> Response:
        """How the file that counts in a slot would be read with the columns and units of `read_as`."""
        state = current_state(run.track)
        declared, hand_in = _file(run, state, slot)
        asked = PickedSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        read_as = parsed(declared, asked.validated_data["read_as"])
        outcome = checked(run.track, state, None, declared, hand_in["files"][slot], read_as)
        return Response(shown(outcome, verdict_on(outcome, setup_of(state)), read_as))


def _file(run: Run, state: TrackState, slot: str) -> tuple[FileSlot, HandIn]:
    if not counts(state, run.pk):
        raise Refused(RUN_IS_GONE, code="replaced")
    declared = next((each for each in run.track.rules.files if each.name == slot), None)
    hand_in = hand_ins_by_slot(state["runs"][str(run.pk)]).get(slot)
    if declared is None or hand_in is None:
        raise Http404
    return declared, hand_in
