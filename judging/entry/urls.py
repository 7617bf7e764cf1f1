from django.urls import path

from judging.entry import api, views

urlpatterns = [
    path("tracks/<int:track_id>/entry/", views.entry, name="entry"),
    path("runs/<int:run_id>/photos/<slug:sha256>/", views.photo, name="entry-photo"),
    path("events/<int:event_id>/outbox/", views.outbox_load, name="outbox-load"),
    path("api/v1/tracks/<int:track_id>/entries/", api.EntriesView.as_view(), name="api-entries"),
    path("api/v1/tracks/<int:track_id>/photos/", api.PhotosView.as_view(), name="api-photos"),
    path("api/v1/tracks/<int:track_id>/heartbeat/", api.HeartbeatView.as_view(), name="api-heartbeat"),
]
