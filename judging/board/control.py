"""The organiser's pages: screens, announcements, freezing and hiding, the poster and the ceremony."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, TypeVar

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from competition.access import Can, requires
from competition.forms import posted
from competition.language import say
from competition.models import Event, Track
from judging.board import service
from judging.board.forms import AnnouncementForm
from judging.ledger.reader import current_state
from judging.standings.publisher import set_frozen
from judging.standings.results import TeamResult, TrackResults, track_results
from scoring.awards import SpecialAward
from scoring.findings import Problem
from scoring.text import Text

_T = TypeVar("_T")

_PODIUM = 3
_GRADED_ON_SCREEN, _SPECIAL_ON_SCREEN = 12, 3
_CHANGES: dict[str, tuple[Callable[[Track], None], Text]] = {
    "freeze": (lambda track: set_frozen(track=track, frozen=True), Text("{title} is frozen.", "“{title}”已封榜。")),
    "unfreeze": (
        lambda track: set_frozen(track=track, frozen=False),
        Text("{title} is no longer frozen.", "“{title}”已解除封榜。"),
    ),
    "hide": (
        lambda track: service.set_public(track=track, public=False),
        Text("{title} is hidden.", "“{title}”已隐藏。"),
    ),
    "show": (
        lambda track: service.set_public(track=track, public=True),
        Text("{title} is public.", "“{title}”已公开。"),
    ),
}


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Can.ORGANISE)
def screens(request: HttpRequest, event: Event) -> HttpResponse:
    form = AnnouncementForm(posted(request))
    if form.is_valid():
        service.announce(event=event, **form.cleaned_data)
        return redirect("event-screens", event.pk)
    tracks = event.tracks.select_related("board__latest").defer("board__latest__body")
    context = {"event": event, "form": form, "tracks": tracks}
    return render(request, "board/control.html", context, status=400 if form.errors else 200)


@require_POST
@requires(Can.ORGANISE)
def take_down(request: HttpRequest, event: Event, announcement_id: int) -> HttpResponse:
    service.take_down(event=event, announcement_id=announcement_id)
    return redirect("event-screens", event.pk)


@require_POST
@requires(Can.ORGANISE)
def change_board(request: HttpRequest, track: Track) -> HttpResponse:
    if (asked := request.POST.get("change")) not in _CHANGES:
        raise Problem(Text("Choose to freeze, unfreeze, hide or show the board.", "请选择封榜、解除封榜、隐藏或公开。"))
    change, done = _CHANGES[asked]
    change(track)
    messages.success(request, say(done.format(title=track.title)))
    return redirect("event-screens", track.event_id)


@require_safe
@requires(Can.ORGANISE)
def _reveal(request: HttpRequest, track: Track) -> HttpResponse:
    """Asks before a freeze is ended."""
    if not track.board.frozen:
        return redirect("event-screens", track.event_id)
    return render(request, "board/reveal.html", {"track": track, "final": current_state(track)["final"]})


@require_safe
@requires(Can.REVIEW)
def ceremony(request: HttpRequest, track: Track) -> HttpResponse:
    """From the true results, so that a board can stay frozen until the winners have been called."""
    results = track_results(track)
    context = {"track": track, "final": results.state["final"], "podiums": _podiums(results)}
    context["special"] = _in_screens(_special_awards(results), _SPECIAL_ON_SCREEN)
    return render(request, "board/ceremony.html", context)


def _podiums(results: TrackResults) -> list[dict[str, Any]]:
    """Each division's places, last first. Teams that share a rank share a step, and the next rank is skipped."""
    declared = results.setup.rulebook.divisions
    placed = [result for result in results.teams if result.row.rank and result.row.rank <= _PODIUM]
    by_division = {name: list(teams) for name, teams in groupby(placed, lambda result: result.team["division"])}
    return [
        {
            "label": declared.get(name or "", name),
            "grades": _grades(results, name),
            "places": [(rank, list(teams)) for rank, teams in groupby(by_division[name], lambda each: each.row.rank)][
                ::-1
            ],
        }
        for name in dict.fromkeys([*declared, *by_division])
        if name in by_division
    ]


def _grades(results: TrackResults, division: str | None) -> list[tuple[str, Sequence[TeamResult]]]:
    """The lowest grade is called first."""
    teams = {each.team["name"]: each for each in results.teams if each.team["division"] == division}
    return [
        (band.grade.name, screen)
        for band in reversed(results.setup.awards.bands(each.row for each in teams.values()))
        for screen in _in_screens([teams[row.run.team] for row in band.rows], _GRADED_ON_SCREEN)
    ]


def _special_awards(results: TrackResults) -> list[tuple[SpecialAward, TeamResult]]:
    given = results.setup.awards.special
    return [(award, each) for each in results.teams for award in given.get(each.team["name"], ())]


def _in_screens(items: Sequence[_T], most: int) -> list[Sequence[_T]]:
    return [items[first : first + most] for first in range(0, len(items), most)]
