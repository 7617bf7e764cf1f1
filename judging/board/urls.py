from django.urls import path

from judging.board import _overall_pages, api, control, poster, views

# `Spectators` shares one drawing of each page under /live/ among all who are not signed in.
urlpatterns = [
    path("api/v1/tracks/", api.PublicTracks.as_view(), name="public-tracks"),
    path("live/events/<int:event_id>/", views.event_page, {"template": "board/event.html"}, "event-board"),
    path("live/events/<int:event_id>/screen/", views.event_page, {"template": "board/screen.html"}, "event-screen"),
    path("live/events/<int:event_id>/overlay/", views.event_page, {"template": "board/overlay.html"}, "event-overlay"),
    path("live/events/<int:event_id>/overall/", views.event_page, {"template": "board/overall.html"}, "overall-board"),
    path("live/tracks/<int:track_id>/", views.track_page, {"template": "board/track.html"}, "board"),
    path("live/tracks/<int:track_id>/screen/", views.track_page, {"template": "board/screen.html"}, "screen"),
    path("live/tracks/<int:track_id>/overlay/", views.track_page, {"template": "board/overlay.html"}, "overlay"),
    path("live/tracks/<int:track_id>/teams/<int:team_id>/", views.team_page, name="board-team"),
    path("events/<int:event_id>/screens/", control.screens, name="event-screens"),
    path("events/<int:event_id>/overall/", _overall_pages.set_up, name="event-overall"),
    path("events/<int:event_id>/overall/<int:overall_id>/", _overall_pages.set_up, name="overall"),
    path("events/<int:event_id>/overall/<int:overall_id>/xlsx/", _overall_pages.download, name="overall-xlsx"),
    path("events/<int:event_id>/poster/", poster.poster, name="event-poster"),
    path(
        "events/<int:event_id>/announcements/<int:announcement_id>/take-down/",
        control.take_down,
        name="announcement-take-down",
    ),
    path("tracks/<int:track_id>/board/", control.change_board, name="board-change"),
    path("tracks/<int:track_id>/board/reveal/", control._reveal, name="board-reveal"),
    path("tracks/<int:track_id>/ceremony/", control.ceremony, name="ceremony"),
]
