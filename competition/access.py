"""Who may do what, and where."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import wraps
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from competition.models import Event, Person, Role, RoleName, Run, Team, Track

View = Callable[..., HttpResponseBase]
Scope = Event | Track | Team | Run
Visitor = Person | AnonymousUser


class Can(Enum):
    ORGANISE = auto()
    SET_REFERENCE = auto()
    ENTER = auto()
    RECEIVE = auto()
    HAND_IN = auto()
    DECIDE = auto()
    SIGN = auto()
    RECORD = auto()
    REVIEW = auto()
    NOTARISE = auto()
    CHECK_OWN = auto()


_ROLES = {
    Can.ORGANISE: {RoleName.ORGANISER},
    Can.SET_REFERENCE: {RoleName.ORGANISER, RoleName.HEAD_JUDGE},
    Can.ENTER: {RoleName.JUDGE, RoleName.HEAD_JUDGE},
    Can.RECEIVE: {RoleName.DESK, RoleName.HEAD_JUDGE},
    Can.HAND_IN: {RoleName.DESK, RoleName.HEAD_JUDGE, RoleName.TEAM},
    Can.DECIDE: {RoleName.HEAD_JUDGE},
    # Score sheets, which can reveal the reference.
    Can.SIGN: {RoleName.NOTARY, RoleName.HEAD_JUDGE},
    # Run records, which cannot.
    Can.RECORD: {RoleName.NOTARY, RoleName.HEAD_JUDGE, RoleName.JUDGE},
    Can.REVIEW: {RoleName.NOTARY, RoleName.HEAD_JUDGE, RoleName.ORGANISER},
    Can.NOTARISE: {RoleName.NOTARY},
    # A team's own result, less what would reveal the reference or a frozen board.
    Can.CHECK_OWN: {RoleName.TEAM},
}
_SCOPES: dict[str, Callable[[], QuerySet[Any]]] = {
    "run_id": lambda: Run.objects.select_related("team__track__event", "team__division"),
    "team_id": lambda: Team.objects.select_related("track__event", "division"),
    "track_id": lambda: Track.objects.select_related("event"),
    "event_id": Event.objects.all,
}


def roles_in(visitor: Visitor, scope: Scope) -> list[Role]:
    """The visitor's roles that reach `scope`. A track's role does not reach the event, nor a team's another team."""
    if not isinstance(visitor, Person):
        return []
    team = scope.team if isinstance(scope, Run) else scope if isinstance(scope, Team) else None
    track = None if isinstance(scope, Event) else scope if isinstance(scope, Track) else scope.track
    return [
        role
        for role in visitor.held_roles
        if role.event_id == event_of(scope).pk
        and role.track_id in (None, track and track.pk)
        and role.team_id in (None, team and team.pk)
    ]


def allows(visitor: Visitor, can: Can, scope: Scope) -> bool:
    if isinstance(visitor, Person) and visitor.is_owner:
        return True
    # A run record shows the whole panel's marks, and a judge on the panel may see only their own.
    return any(role.name in _ROLES[can] and not (role.seat and can is Can.RECORD) for role in roles_in(visitor, scope))


def event_of(scope: Scope) -> Event:
    return scope if isinstance(scope, Event) else scope.event if isinstance(scope, Track) else scope.track.event


def events_of(visitor: Visitor) -> QuerySet[Event]:
    """The events in which the visitor has any role."""
    if not isinstance(visitor, Person):
        return Event.objects.none()
    events = Event.objects.filter(ended=False)
    return events if visitor.is_owner else events.filter(pk__in=visitor.roles.values("event"))


def tracks_of(visitor: Visitor) -> QuerySet[Track]:
    """The tracks on which the visitor has any role."""
    if not isinstance(visitor, Person):
        return Track.objects.none()
    whole_events = visitor.roles.filter(track=None).values("event")
    own = Q(event__in=whole_events) | Q(pk__in=visitor.roles.values("track"))
    return Track.objects.filter(event__ended=False) if visitor.is_owner else Track.objects.filter(own)


def admit_to_scope(visitor: Visitor, can: Can, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A route's arguments with its `run_id`, `team_id`, `track_id` or `event_id` turned into the thing itself.

    Raises 404 or 403. From here on, times are shown in the event's zone.
    """
    name = next(name for name in _SCOPES if name in arguments)
    scope = get_object_or_404(_SCOPES[name](), pk=arguments[name])
    if not allows(visitor, can, scope):
        raise PermissionDenied
    timezone.activate(event_of(scope).zone)
    return {key: value for key, value in arguments.items() if key != name} | {name.removesuffix("_id"): scope}


def requires(can: Can) -> Callable[[View], View]:
    """Guards a page. A route with `<int:track_id>` calls the view with `track`, and so on."""

    def guard(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            return view(request, **admit_to_scope(request.user, can, arguments))

        return guarded

    return guard


def actor(request: HttpRequest) -> Person:
    """Who is signed in, on a page that `requires` guards."""
    if not isinstance(request.user, Person):
        raise PermissionDenied
    return request.user
