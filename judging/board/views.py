"""The public pages. Each is a frame that the event's stream fills, so one drawing of it serves every spectator."""

import json
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from competition.access import events_of
from competition.models import Event, Track
from judging.standings.models import Snapshot
from judging.standings.results import track_results


@require_safe
def event_page(request: HttpRequest, event_id: int, template: str) -> HttpResponse:
    event = get_object_or_404(Event, pk=event_id)
    if not (event.tracks.filter(is_public=True).exists() or events_of(request.user).filter(pk=event_id).exists()):
        raise Http404
    return render(request, template, {"event": event, "stream": f"/api/v1/events/{event.pk}/stream/"})


@require_safe
def track_page(request: HttpRequest, track_id: int, template: str) -> HttpResponse:
    return render(request, template, _about(_public_track(track_id)))


@require_safe
def team_page(request: HttpRequest, track_id: int, team_id: int) -> HttpResponse:
    track = _public_track(track_id)
    document = json.loads(get_object_or_404(Snapshot, pk=track.board.latest_id).body)
    row = next((row for row in document["standings"] if row["team_id"] == team_id), None)
    if row is None:
        raise Http404
    # A frozen board may show a final result that has since been reopened and changed.
    revealed = document["final"] and not document["frozen"]
    context = _about(track) | {"row": row, "revealed_version": document["version"] if revealed else ""}
    return render(request, "board/team.html", context | (_proof(track, team_id) if revealed else {}))


def _public_track(track_id: int) -> Track:
    return get_object_or_404(Track.objects.select_related("event", "board"), pk=track_id, is_public=True)


def _about(track: Track) -> dict[str, Any]:
    return {"track": track, "event": track.event, "stream": f"/api/v1/events/{track.event_id}/stream/?track={track.pk}"}


def _proof(track: Track, team_id: int) -> dict[str, Any]:
    """The workings and the evidence, both of which can reveal the reference."""
    results = track_results(track)
    result = next((result for result in results.teams if result.team_id == team_id), None)
    if result is None or not results.state["final"]:
        return {}
    return {"result": result, "sheet": result.row.sheet, "pictures": results.evidence(result)}
