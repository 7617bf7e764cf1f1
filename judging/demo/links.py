"""A sign-in link for each role of the demo."""

from competition.models import ROLE_LABELS, Event, Person, RoleName
from competition.signin.keys import OWNER_LINK_LIFE, sign_in_path
from judging.demo.event import official, panel_seats


def role_paths(event: Event) -> dict[str, str]:
    """By the role's name. The judge and the desk serve every track."""
    people: dict[str, Person] = {
        ROLE_LABELS[role].en: official(event, role) for role in RoleName if role is not RoleName.TEAM
    }
    tracks = list(event.tracks.all())
    if panelled := next((track for track in tracks if panel_seats(track)), None):
        people["Panel judge"] = official(event, RoleName.JUDGE, panelled, seat=1)
    open_tracks = [track for track in tracks if not track.records.filter(action="track.finalised").exists()]
    if team := next((team for track in open_tracks or tracks for team in track.teams.filter(removed=False)), None):
        people[ROLE_LABELS[RoleName.TEAM].en] = official(event, RoleName.TEAM, team=team)
    return {role: sign_in_path(person, OWNER_LINK_LIFE) for role, person in people.items()}
