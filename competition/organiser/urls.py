from django.urls import path

from competition.organiser.pages import (
    _arrivals,
    _rehearsal,
    _schedule,
    _signup,
    check_in,
    draw,
    event,
    heats,
    officials,
    team_import,
    teams,
)

urlpatterns = [
    path("events/new/", event.new_event, name="event-new"),
    path("events/<int:event_id>/setup/", event.setup, name="event-setup"),
    path("events/<int:event_id>/details/", event.event_details, name="event-details"),
    path("events/<int:event_id>/officials/", officials.event_officials, name="event-officials"),
    path("events/<int:event_id>/teams/", _signup.event_teams, name="event-teams"),
    path("events/<int:event_id>/teams/import/", _signup.event_import, name="event-import"),
    path("events/<int:event_id>/schedule/", _schedule.event_schedule, name="event-schedule"),
    path("events/<int:event_id>/check-in/", _arrivals.event_check_in, name="event-check-in"),
    path("events/<int:event_id>/rehearsal/", _rehearsal.event_rehearsal, name="event-rehearsal"),
    path("tracks/<int:track_id>/details/", event.track_details, name="track-details"),
    path("tracks/<int:track_id>/teams/", teams.track_teams, name="track-teams"),
    path("tracks/<int:track_id>/teams/import/", team_import.import_teams, name="team-import"),
    path("tracks/<int:track_id>/teams/blank/", team_import.blank_table, name="team-blank"),
    path("tracks/<int:track_id>/draw/", draw.track_draw, name="track-draw"),
    path("tracks/<int:track_id>/heats/", heats.track_heats, name="track-heats"),
    path("tracks/<int:track_id>/running-order/", draw.running_order, name="running-order"),
    path("teams/<int:team_id>/details/", teams.team_page, name="team-details"),
    path("teams/<int:team_id>/check-in/", check_in.team_check_in, name="team-check-in"),
]
