from django.urls import path

from judging.uploads import api

urlpatterns = [
    path("api/v1/events/<int:event_id>/uploads/", api.UploadsView.as_view(), name="api-uploads"),
    path("api/v1/events/<int:event_id>/uploads/<uuid:upload_id>/", api.ChunkView.as_view(), name="api-upload"),
]
