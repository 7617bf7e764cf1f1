import uuid

from django.utils import timezone

from competition import roster
from competition.organiser import check_in, draw, heats
from competition.signin.keys import issue_card
from judging.reference.readiness import readiness
from judging.standings.results import track_results
from tests.support.events import new_track, official


def lacks(track):
    return {item.label.en: item.detail.en for item in readiness(track, track_results(track)).open_items}


def test_each_step_settles_its_item(event):
    track = new_track(event, "tomato-picking", teams=())
    assert lacks(track) == {"Teams": "0 entered.", "Officials": "Not appointed: Head judge, Judge, Notary."}
    team = roster.register_team(track=track, name="甲队", by=None)
    people = [official(track, "head_judge"), official(track, "judge"), official(event, "notary")]
    assert list(lacks(track)) == ["Draw", "Heats", "Check-in", "Cards"]
    draw.draw_by_seed(track=track, seed="1", plots=(), reason="", uid=uuid.uuid4(), by=people[0])
    heats.set_heats(track=track, numbers={team.pk: 1}, starts={1: timezone.now()}, by=people[0])
    check_in.check_in(
        team=team, answers={"one_arm": True, "autonomous": True}, reason="", uid=uuid.uuid4(), by=people[0]
    )
    for person in people:
        issue_card(person)
    assert readiness(track, track_results(track)).summary.en == "Ready"


def test_empty_seats_and_teams_without_a_division_are_named(event):
    track = new_track(event, "drone-formation", teams=["甲队"])
    roster.register_team(track=track, name="乙队", division="youth", by=None)
    official(track, "judge", seat=2)
    official(new_track(event, "drone-formation"), "judge", seat=3)
    assert lacks(track)["Panel"] == "Empty seats: 1, 3, 4, 5."
    assert lacks(track)["Divisions"] == "In no division, and so ranked apart: 甲队."
