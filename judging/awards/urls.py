from django.urls import path

from judging.awards import _certificates, _views

urlpatterns = [
    path("tracks/<int:track_id>/awards/", _views.track_awards, name="track-awards"),
    path("tracks/<int:track_id>/awards/prints/", _certificates.ask_for_print, name="award-prints"),
    path("tracks/<int:track_id>/awards/prints/<slug:key>/", _certificates.print_progress, name="award-print"),
    path("tracks/<int:track_id>/awards/prints/<slug:key>/file/", _certificates.print_file, name="award-print-file"),
    path("events/<int:event_id>/awards/", _views.event_awards, name="event-awards"),
    path("events/<int:event_id>/awards/winners.xlsx", _views.winners_file, name="event-winners"),
    path("events/<int:event_id>/certificates/", _certificates.design, name="event-certificates"),
]
