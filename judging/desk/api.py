"""The routes of a hand-in. The desk may use them for its tracks, and a team for its own arrivals."""

from __future__ import annotations

import uuid
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from competition.access import Can, actor, allows
from competition.api import ERRORS, JsonView
from competition.language import say
from competition.models import Run, Team, Track
from judging.desk import arrivals, serializers, service
from judging.desk._readings import arrival_reading
from judging.desk.models import Arrival
from judging.desk.review import review
from scoring.findings import Finding

_ARRIVAL = {200: serializers.ArrivalSerializer, **ERRORS}


class ArrivalsView(JsonView):
    @extend_schema(request=serializers.NewArrivalSerializer, responses=_ARRIVAL)
    def post(self, request: Request, track_id: int) -> Response:
        """Receives a stick. The server's clock at this request is the time of the hand-in."""
        track = get_object_or_404(Track, pk=track_id)
        own = [role.team for role in actor(request).held_roles if role.team and role.track_id == track.pk]
        _admit(request, own[0] if own else track)
        asked = _valid(serializers.NewArrivalSerializer, request.data)
        team = get_object_or_404(track.teams, pk=asked["team"]) if asked.get("team") else None
        _admit(request, team or track)
        facts = {key: asked[key] for key in ("uid", "files", "trial")}
        return _shown(arrivals.receive(track=track, team=team, by=actor(request), **facts))


class ArrivalView(JsonView):
    @extend_schema(parameters=[serializers.ChosenTeamSerializer], responses=_ARRIVAL)
    def get(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """The proposed team and slots, and whether each file that has been copied is readable."""
        arrival = _arrival(request, arrival_id)
        asked = _valid(serializers.ChosenTeamSerializer, request.query_params)
        team = arrival.track.teams.filter(pk=asked["team"], removed=False).first() if "team" in asked else None
        return _shown(arrival, team, asked.get("in_round"))

    @extend_schema(responses={204: None, **ERRORS})
    def delete(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """Gives up an arrival, and its time."""
        arrivals.discard(arrival=_arrival(request, arrival_id))
        return Response(status=204)


class SealView(JsonView):
    @extend_schema(request=serializers.SealSerializer, responses=_ARRIVAL)
    def post(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """Fixes the contents. If the same files are already waiting, the answer is that earlier arrival."""
        arrival = _arrival(request, arrival_id)
        return _shown(arrivals.seal(arrival=arrival, **_valid(serializers.SealSerializer, request.data)))


class CopiesView(JsonView):
    @extend_schema(request=serializers.CopySerializer, responses=_ARRIVAL)
    def post(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """Names the finished upload that is the copy of one of the files."""
        arrival = _arrival(request, arrival_id)
        asked = _valid(serializers.CopySerializer, request.data)
        arrivals.attach(arrival=arrival, index=asked["index"], upload_id=asked["upload"], by=actor(request))
        return _shown(arrival)


class ReadingView(JsonView):
    @extend_schema(
        request=serializers.ArrivalPickedSerializer, responses={200: serializers.ReadingSerializer, **ERRORS}
    )
    def post(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """How one of the files is read in a slot, with the columns and units of `read_as`. It records nothing."""
        arrival = _arrival(request, arrival_id)
        return Response(arrival_reading(arrival, **_valid(serializers.ArrivalPickedSerializer, request.data)))


class HandInView(JsonView):
    @extend_schema(request=serializers.NewHandInSerializer, responses={200: serializers.HandInSerializer, **ERRORS})
    def post(self, request: Request, arrival_id: uuid.UUID) -> Response:
        """Puts the chosen files on the ledger. On a final track or a replaced run they are kept, but `refused`."""
        arrival = _arrival(request, arrival_id)
        asked = _valid(serializers.NewHandInSerializer, request.data)
        run = get_object_or_404(Run, pk=asked.pop("run"), team__track=arrival.track)
        record = service.hand_in(arrival=arrival, run=run, by=actor(request), **asked)
        problems = [say(Finding.load(each).message) for each in record.payload.get("problems", ())]
        receipt = reverse("receipt", args=[run.pk, record.seq])
        return Response({"seq": record.seq, "refused": problems[0] if problems else None, "receipt": receipt})


def _admit(request: Request, scope: Track | Team) -> None:
    if not allows(request.user, Can.HAND_IN, scope):
        raise PermissionDenied


def _arrival(request: Request, arrival_id: uuid.UUID) -> Arrival:
    arrival = get_object_or_404(Arrival, pk=arrival_id)
    _admit(request, arrival.team or arrival.track)
    return arrival


def _valid(shape: type[Serializer[Any]], data: Any) -> dict[str, Any]:
    given = shape(data=data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


def _shown(arrival: Arrival, team: Team | None = None, in_round: int | None = None) -> Response:
    return Response(serializers.ArrivalSerializer(review(arrival, team, in_round)).data)
