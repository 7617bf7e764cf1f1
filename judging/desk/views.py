"""The desk's pages, a team's own page, the receipt, and the files that were handed in."""

from __future__ import annotations

from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from competition.access import Can, allows, requires
from competition.models import Event, Run, Team, Track
from judging.desk import _trials
from judging.desk.arrivals import open_arrivals, slots_for
from judging.desk.corners import corners_input
from judging.desk.overview import overview
from judging.desk.receipts import is_official, receipts_of
from judging.files.download import download
from scoring.findings import Finding


@require_safe
@requires(Can.RECEIVE)
def event_desk(request: HttpRequest, event: Event) -> HttpResponse:
    tracks = [(track, open_arrivals(track).count()) for track in event.tracks.all() if track.rules.files]
    return render(request, "desk/event.html", {"event": event, "tracks": tracks})


@require_safe
@requires(Can.RECEIVE)
def desk(request: HttpRequest, track: Track) -> HttpResponse:
    corners = corners_input(track.rules) if allows(request.user, Can.ENTER, track) else None
    context = _page(track, None) | {
        "corners_slot": corners[1].photo if corners else None,
        "whole_event": allows(request.user, Can.RECEIVE, track.event),
    }
    return render(request, "desk/track.html", context)


@require_safe
@requires(Can.HAND_IN)
def team_desk(request: HttpRequest, team: Team) -> HttpResponse:
    if team.removed:
        raise Http404
    context, runs = _page(team.track, team), team.runs.in_bulk()
    context["runs"] = [(row, receipts_of(runs[row.run_id], request.user)) for row in context["rows"]]
    return render(request, "desk/team.html", context | {"team": team})


@require_safe
@requires(Can.HAND_IN)
def team_trial(request: HttpRequest, team: Team) -> HttpResponse:
    if team.removed:
        raise Http404
    context = {
        "track": team.track,
        "team": team,
        "slots": slots_for(team.track, team),
        "desk": _for_script(team.track, team) | {"trial": True},
        "tries": _trials.TRIALS_AN_HOUR,
        "megabytes": _trials.BYTES_A_TEAM // 2**20,
    }
    return render(request, "desk/trial.html", context)


@require_safe
@login_required
def receipt(request: HttpRequest, run_id: int, seq: int) -> HttpResponse:
    run = _run(request, run_id)
    found = next((each for each in receipts_of(run, request.user) if each.record.seq == seq), None)
    if found is None:
        raise Http404
    track, slots = run.track, [slot for slot, _ in found.files]
    counting = [held for row in overview(track, slots) if row.run_id == run.pk for held in row.files]
    context = {
        "track": track,
        "run": run,
        "receipt": found,
        "files": [
            (
                slot,
                bundle,
                found.told(slot),
                next((held for held in counting if (held.slot, held.bundle) == (slot, bundle)), None),
            )
            for slot, bundle in found.files
        ],
        "refusals": [Finding.load(each).message for each in found.record.payload.get("problems", ())],
    }
    return render(request, "desk/receipt.html", context)


@require_safe
@login_required
def hand_in_file(request: HttpRequest, run_id: int, sha256: str) -> HttpResponseBase:
    parts = (part for each in receipts_of(_run(request, run_id), request.user) for part in each.parts)
    part = next((part for part in parts if part["sha256"] == sha256), None)
    if part is None:
        raise Http404
    return download(request, sha256, part["name"])


def _run(request: HttpRequest, run_id: int) -> Run:
    """Open to the team itself, to the desk, and to those who review results."""
    run = get_object_or_404(Run.objects.select_related("team__track__event"), pk=run_id)
    if not (is_official(request.user, run) or allows(request.user, Can.HAND_IN, run)):
        raise PermissionDenied
    timezone.activate(run.track.event.zone)
    return run


def _page(track: Track, team: Team | None) -> dict[str, Any]:
    slots, waiting = slots_for(track, team), open_arrivals(track)
    return {
        "track": track,
        "slots": slots,
        "rows": [row for row in overview(track, slots) if team in (None, row.team)],
        "waiting": list(waiting.filter(team=team) if team else waiting),
        "desk": _for_script(track, team),
    }


def _for_script(track: Track, team: Team | None) -> dict[str, Any]:
    return {"eventId": track.event_id, "team": team and team.pk, "url": reverse("api-arrivals", args=[track.pk])}
