"""The three routes that a tablet calls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from competition.access import Can
from competition.api import ERRORS, ScopedView
from competition.errors import Refused
from competition.models import Track
from judging.entry import serializers
from judging.entry.batches import check_mark, take_entries, take_photos
from judging.entry.service import Receipt
from judging.entry.tablets import note_heard, tablet_state
from scoring.text import Text

_RECEIPTS = {200: serializers.EntryReceiptsSerializer, **ERRORS}


class _TabletView(ScopedView):
    can = Can.ENTER

    def read(self, shape: type[Serializer[Any]], track: Track) -> dict[str, Any]:
        serializer = shape(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        sent: dict[str, Any] = serializer.validated_data
        if sent.get("judge", self.actor.handle) != self.actor.handle:
            message = Text("Somebody else is now signed in on this tablet.", "本平板当前登录的是其他人。")
            raise Refused(message, code="other_judge")
        check_mark(track, sent.get("mark"))
        return sent


def _answer(receipts: Sequence[Receipt]) -> Response:
    return Response({"receipts": [receipt.dump() for receipt in receipts]})


class EntriesView(_TabletView):
    @extend_schema(request=serializers.EntryBatchSerializer, responses=_RECEIPTS)
    def post(self, request: Request, track: Track) -> Response:
        """Takes entries in order, each exactly once, and gives a receipt for each."""
        sent = self.read(serializers.EntryBatchSerializer, track)
        return _answer(take_entries(track=track, device=sent["device"], taps=sent["entries"], by=self.actor))


class PhotosView(_TabletView):
    @extend_schema(request=serializers.PhotoBatchSerializer, responses=_RECEIPTS)
    def post(self, request: Request, track: Track) -> Response:
        """Ties photos to their runs, each exactly once."""
        sent = self.read(serializers.PhotoBatchSerializer, track)
        return _answer(take_photos(track=track, taps=sent["photos"], by=self.actor))


class HeartbeatView(_TabletView):
    @extend_schema(
        request=serializers.HeartbeatSerializer, responses={200: serializers.TabletStateSerializer, **ERRORS}
    )
    def post(self, request: Request, track: Track) -> Response:
        """Notes that the tablet is there, and gives the track's runs as its judge may see them."""
        sent = self.read(serializers.HeartbeatSerializer, track)
        note_heard(track=track, device=sent["device"], by=self.actor, waiting=sent["waiting"], on_run=sent["run"])
        return Response(tablet_state(track, self.actor, sent["device"]))
