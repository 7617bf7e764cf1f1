"""The two routes of an upload. They are open to everybody who has a role in the event."""

from __future__ import annotations

import uuid
from typing import Any

from django.core.exceptions import PermissionDenied
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from competition.access import actor, events_of
from competition.api import ERRORS, JsonView, StringField, UuidField
from competition.models import Event
from judging.uploads import service
from judging.uploads.models import Upload

SHA256_PATTERN = r"^[0-9a-f]{64}$"


class NewUploadSerializer(serializers.Serializer[Any]):
    uid = UuidField(help_text="Made by the client. Sending it again tells how far the upload got.")
    name = StringField(max_length=1000)
    size = serializers.IntegerField(min_value=0, max_value=2**53)


class ChunkSerializer(serializers.Serializer[Any]):
    offset = serializers.IntegerField(min_value=0, max_value=service.MAX_FILE_BYTES)
    sha256 = serializers.RegexField(SHA256_PATTERN, help_text="Of the file from its start to the end of this chunk.")


class UploadSerializer(serializers.Serializer[Upload]):
    id = UuidField()
    name = serializers.CharField()
    size = serializers.IntegerField()
    received = serializers.IntegerField(help_text="The offset of the next chunk.")
    sha256 = serializers.CharField(help_text="Of the bytes received so far.")
    finished = serializers.BooleanField()


class UploadsView(JsonView):
    @extend_schema(request=NewUploadSerializer, responses={200: UploadSerializer, **ERRORS})
    def post(self, request: Request, event_id: int) -> Response:
        """Begins or resumes an upload, once the role, the size and the free disk have been checked."""
        event = _own_event(request, event_id)
        asked = NewUploadSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        return Response(UploadSerializer(service.begin(event=event, by=actor(request), **asked.validated_data)).data)


class ChunkView(JsonView):
    @extend_schema(
        parameters=[ChunkSerializer],
        request={"application/octet-stream": {"type": "string", "format": "binary"}},
        responses={200: UploadSerializer, **ERRORS},
    )
    def put(self, request: Request, event_id: int, upload_id: uuid.UUID) -> Response:
        """Adds up to 8 MB. A chunk whose offset is not `received` is ignored, so repeating one is harmless."""
        upload = get_object_or_404(Upload, pk=upload_id, event=_own_event(request, event_id), sender=actor(request))
        chunk = ChunkSerializer(data=request.query_params)
        chunk.is_valid(raise_exception=True)
        length = int(request.headers.get("Content-Length") or 0)
        service.add_chunk(upload=upload, length=length, source=request.stream, **chunk.validated_data)
        return Response(UploadSerializer(upload).data)


def _own_event(request: Request, event_id: int) -> Event:
    event = get_object_or_404(Event, pk=event_id)
    if not events_of(request.user).filter(pk=event.pk).exists():
        raise PermissionDenied
    return event
