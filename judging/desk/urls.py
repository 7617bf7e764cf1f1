from django.urls import path

from judging.desk import api, corners, views

urlpatterns = [
    path("events/<int:event_id>/desk/", views.event_desk, name="event-desk"),
    path("tracks/<int:track_id>/desk/", views.desk, name="desk"),
    path("teams/<int:team_id>/desk/", views.team_desk, name="team-desk"),
    path("teams/<int:team_id>/try/", views.team_trial, name="team-trial"),
    path("runs/<int:run_id>/receipts/<int:seq>/", views.receipt, name="receipt"),
    path("runs/<int:run_id>/files/<slug:sha256>/", views.hand_in_file, name="hand-in-file"),
    path("runs/<int:run_id>/corners/", corners.corners, name="corners"),
    path("runs/<int:run_id>/corners/preview/", corners.corners_preview, name="corners-preview"),
    path("api/v1/tracks/<int:track_id>/arrivals/", api.ArrivalsView.as_view(), name="api-arrivals"),
    path("api/v1/arrivals/<uuid:arrival_id>/", api.ArrivalView.as_view(), name="api-arrival"),
    path("api/v1/arrivals/<uuid:arrival_id>/seal/", api.SealView.as_view(), name="api-arrival-seal"),
    path("api/v1/arrivals/<uuid:arrival_id>/copies/", api.CopiesView.as_view(), name="api-arrival-copies"),
    path("api/v1/arrivals/<uuid:arrival_id>/reading/", api.ReadingView.as_view(), name="api-arrival-reading"),
    path("api/v1/arrivals/<uuid:arrival_id>/hand-in/", api.HandInView.as_view(), name="api-hand-in"),
]
