from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from competition.models import Track


class PublicTrackSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    rulebook = serializers.CharField()
    title = serializers.CharField()
    event_id = serializers.IntegerField()


class PublicTracksSerializer(serializers.Serializer[Any]):
    results = PublicTrackSerializer(many=True)


class PublicTracks(APIView):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(operation_id="public_tracks", summary="The public tracks", responses=PublicTracksSerializer)
    def get(self, request: Request) -> Response:
        listed = PublicTracksSerializer({"results": Track.objects.filter(is_public=True)})
        return Response(listed.data, headers={"Access-Control-Allow-Origin": "*"})
