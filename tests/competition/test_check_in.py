import uuid

import pytest

from competition import roster
from competition.organiser.check_in import standing_of
from tests.support.events import new_track
from tests.support.organiser import post, read, text_of
from tracks.registry import rulebook_ids

ROBOT = {"width_m": "0.85", "height_m": "2.8", "endurance": "on", "recorder": "on"}
DRONES = {"drones": "7", "certified": "on", "lead_marked": "on"}
PLATFORM = {"platform": "SYN-1", "vertical": "on", "operators": "2"}
PILOTS = [f"队员 {n}" for n in range(1, 9)]


def team_on(track, name="甲队", **details):
    return roster.register_team(track=track, name=name, by=None, **details)


def faults(client, team, **answers):
    assert post(client, "team-check-in", team, **answers).status_code == 302
    return [fault.code for fault in standing_of(team).faults]


@pytest.mark.parametrize("rulebook", rulebook_ids())
def test_every_rulebook_asks_its_questions(organiser, event, rulebook):
    team = team_on(new_track(event, rulebook, teams=()))
    questions, page = team.track.rules.check_in.questions, read(organiser, "team-check-in", team)
    assert questions
    assert all(question.label.en in page for question in questions)


@pytest.mark.parametrize(
    ("rulebook", "answers", "expected"),
    [
        ("poultry-inspection", ROBOT, []),
        ("poultry-inspection", ROBOT | {"width_m": "０．８５１", "height_m": "2.81"}, ["width_m", "height_m"]),
        ("uav-survey", {"corners_given": "on"}, ["registered"]),
        ("tillage-draft", {"tiller_width_m": "1.80"}, []),
        ("tillage-draft", {"tiller_width_m": "2"}, ["tiller_width_m"]),
        ("tillage-pattern", {"tiller_width_m": "2", "monitor_fitted": "on"}, []),
        ("evac-search", PLATFORM | {"operators": "3"}, ["operators"]),
        ("evac-elite", PLATFORM | {"operators": "4"}, []),
    ],
)
def test_the_limits_are_those_of_the_rules(organiser, event, rulebook, answers, expected):
    team = team_on(new_track(event, rulebook, teams=()), members=["队员 1"])
    assert faults(organiser, team, **answers) == expected
    assert team.track.records.get(action="team.checked_in").payload["admitted"] == (not expected)


@pytest.mark.parametrize(
    ("division", "ages", "expected"),
    [
        ("junior", [10, 13, 11, 11, 11], []),
        ("junior", [9, 14, 11, 11, 11], ["wrong_age"] * 2),
        ("youth", [14, 17, 13, 18, 15], ["wrong_age"] * 2),
        ("adult", [18, 70, 17, 20, 20, 20, 20], ["wrong_age"]),
        ("adult", [20] * 4, ["pilots"]),
        ("adult", [20] * 8, ["pilots", "not_a_member"]),
    ],
)
def test_a_formation_roster_is_held_against_its_division(organiser, event, division, ages, expected):
    team = team_on(new_track(event, "drone-formation", teams=()), division=division, members=PILOTS[:7])
    marks = ["：", ", ", "\t", " "] * 2
    pilots = "\r\n".join(f"{name}{mark}{age}" for name, mark, age in zip(PILOTS, marks, ages, strict=False))
    assert faults(organiser, team, pilots=pilots, **DRONES) == expected
    assert team.track.records.get(action="team.checked_in").payload["answers"]["pilots"] == sorted(ages)


def test_a_missing_age_is_named_and_nothing_is_recorded(organiser, event):
    team = team_on(new_track(event, "drone-formation", teams=()), division="adult")
    assert "队员 2: is missing" in text_of(
        post(organiser, "team-check-in", team, pilots="队员 1: 20\n队员 2:", **DRONES)
    )
    assert not team.track.records.filter(action="team.checked_in").exists()


def test_evacuation_teams_share_no_member_or_platform_across_the_qualifiers(organiser, event):
    search, support = (new_track(event, rulebook, teams=()) for rulebook in ("evac-search", "evac-life-support"))
    first, itself = (team_on(track, members=["队员 1"]) for track in (search, support))
    assert faults(organiser, first, **PLATFORM) == faults(organiser, itself, **PLATFORM) == []
    rival = team_on(support, "乙队", members=["队员1"])
    assert faults(organiser, rival, **PLATFORM | {"platform": "syn 1"}) == ["shared_member", "shared_platform"]
    assert not standing_of(first).is_admitted
    assert faults(organiser, rival, **PLATFORM, adapted="on") == ["shared_member"]


def test_an_exception_needs_a_reason_and_covers_only_the_faults_seen(organiser, event):
    track = new_track(event, "evac-search", teams=())
    team, _ = team_on(track, members=["队员 1"]), team_on(track, "乙队", members=["队员 1"])
    faults(organiser, team, **PLATFORM)
    assert not standing_of(team).is_admitted
    uid = uuid.uuid4()
    for _ in range(2):
        faults(organiser, team, **PLATFORM, reason="同名不同人", uid=uid)
    assert standing_of(team).is_admitted
    assert [record.reason for record in track.records.filter(action="team.checked_in")] == ["", "同名不同人"]
    team_on(track, "丙队", members=["队员 1"])
    assert not standing_of(team).is_admitted
