"""A proposal's preview, and its two ends."""

import uuid

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from competition import roster
from competition.access import Can, actor, allows, requires
from competition.errors import Refused
from competition.language import say
from competition.models import Run, Track
from judging.appeals.cases import appeals_of
from judging.ledger._moves import MOVES
from judging.ledger._rules import RULES_SET
from judging.ledger.actions import METHODS_ADOPTED
from judging.oversight.models import Proposal
from judging.oversight.preview import preview_of
from judging.oversight.proposals import apply_proposal, drop_proposal, propose
from scoring.text import Text


@require_safe
@requires(Can.SET_REFERENCE)
def show(request: HttpRequest, track: Track, proposal_id: uuid.UUID) -> HttpResponse:
    proposal = get_object_or_404(track.proposals, pk=proposal_id)
    teams = set(Run.objects.filter(pk__in=proposal.run_ids).values_list("team", flat=True))
    context = {
        "track": track,
        "proposal": proposal,
        "preview": preview_of(proposal) if proposal.state == Proposal.State.OPEN else None,
        "upheld": [(appeal, appeal.run.team_id in teams) for appeal in appeals_of(track) if appeal.awaits_remedy],
        "may_apply": allows(request.user, Can.DECIDE, track),
        "may_drop": _may_drop(request, proposal),
        "is_move": any(action in MOVES for action, _, _ in proposal.records),
        "back": _origin(proposal),
    }
    return render(request, "oversight/proposal.html", context)


@require_POST
@requires(Can.DECIDE)
def apply(request: HttpRequest, track: Track, proposal_id: uuid.UUID) -> HttpResponse:
    proposal = get_object_or_404(track.proposals, pk=proposal_id)
    if "confirm" in request.POST:
        return _confirming(request, proposal)
    ticked = request.POST.getlist("remedies")
    remedies = [appeal.number for appeal in appeals_of(track) if str(appeal.number) in ticked]
    try:
        shown, checked = request.POST.get("shown", ""), "checked" in request.POST
        apply_proposal(proposal=proposal, shown=shown, by=actor(request), remedies=remedies, checked=checked)
    except Refused as refusal:
        messages.error(request, say(refusal.message))
        return redirect("proposal", track.pk, proposal.pk)
    messages.success(request, say(Text("The change has been applied.", "更改已执行。")))
    return redirect(_origin(proposal))


@require_POST
@requires(Can.SET_REFERENCE)
def drop(request: HttpRequest, track: Track, proposal_id: uuid.UUID) -> HttpResponse:
    proposal = get_object_or_404(track.proposals, pk=proposal_id)
    if not _may_drop(request, proposal):
        raise PermissionDenied
    drop_proposal(proposal=proposal)
    messages.success(
        request, say(Text("The change has been dropped. Nothing was altered.", "已放弃更改，成绩未变动。"))
    )
    return redirect(_origin(proposal))


def _confirming(request: HttpRequest, proposal: Proposal) -> HttpResponse:
    """Puts in its place the same correction with the run's confirmation, which needs a preview of its own."""
    runs = Run.objects.in_bulk(proposal.run_ids)
    records = [
        (action, payload | {"confirm": True} if action == "entry.corrected" else payload, runs.get(run_id))
        for action, payload, run_id in proposal.records
    ]
    with roster.locked(proposal.track):
        drop_proposal(proposal=proposal)
        return propose(request, track=proposal.track, records=records, reason=proposal.reason)


def _may_drop(request: HttpRequest, proposal: Proposal) -> bool:
    return proposal.proposed_by_id == request.user.pk or allows(request.user, Can.DECIDE, proposal.track)


def _origin(proposal: Proposal) -> str:
    if len(proposal.records) > 1 and all(action == "entry.corrected" for action, _, _ in proposal.records):
        return reverse("finalise", args=[proposal.track_id])
    if proposal.run_ids:
        return reverse("run", args=[roster.run_in_force(Run.objects.get(pk=proposal.run_ids[0])).pk])
    if proposal.records[0][0] == RULES_SET:
        return reverse("rules", args=[proposal.track_id])
    return reverse("oversight" if proposal.records[0][0] == METHODS_ADOPTED else "reference", args=[proposal.track_id])
