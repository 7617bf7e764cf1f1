import hashlib
import json
import uuid

import pytest

from competition import roster
from judging.standings.models import Board
from tests.support.events import client_of, new_track
from tests.support.organiser import post, read, text_of

NAMES = ("甲队", "乙队", "丙队", "丁队")
SEED = "3-1-4-6"
ORDER = sorted(NAMES, key=lambda name: hashlib.sha256(f"{SEED}:{name}".encode()).digest())
PLAN = {"do": "plan", "first_start": "2026-05-01T09:00", "size": 2, "gap_min": 50}


@pytest.fixture
def track(event):
    return new_track(event, teams=NAMES)


def places(track):
    return [(team.name, team.draw_number, team.plot) for team in track.teams.all()]


def typed(track, **numbers):
    return {f"number-{track.teams.get(name=name).pk}": number for name, number in numbers.items()}


def next_on_board(track):
    names = dict(track.teams.values_list("pk", "name"))
    document = json.loads(Board.objects.get(track=track).latest.body)
    return [(names[turn["team_id"]], turn["heat"]) for turn in document["up_next"]]


def test_anyone_can_repeat_the_draw(organiser, track):
    form = {"do": "seed", "seed": SEED, "plots": "A，B, C", "uid": uuid.uuid4()}
    assert [post(organiser, "track-draw", track, **form).status_code for _ in range(2)] == [302, 302]
    assert places(track) == list(zip(ORDER, (1, 2, 3, 4), "ABCA", strict=True))
    assert track.records.get(action="draw.made").payload["seed"] == SEED
    ticket = hashlib.sha256(f"{SEED}:甲队".encode()).hexdigest()
    assert f"{SEED}:甲队 {ticket}" in read(client_of(), "running-order", track)


def test_a_second_draw_needs_a_reason_and_is_made_public(organiser, track):
    post(organiser, "track-draw", track, do="seed", seed="first")
    before = places(track)
    assert post(organiser, "track-draw", track, do="seed", seed=SEED).status_code == 400
    assert places(track) == before
    post(organiser, "track-draw", track, do="seed", seed=SEED, reason="漏了一队")
    page = read(client_of(), "running-order", track)
    assert "seed “first”" in page
    assert f"seed “{SEED}” · 漏了一队" in page


def test_a_physical_draw_is_typed_in(organiser, track):
    twice = post(organiser, "track-draw", track, do="type", **typed(track, 甲队=2, 乙队=2))
    assert "甲队 and 乙队 both have number 2" in text_of(twice)
    post(organiser, "track-draw", track, do="type", **typed(track, 甲队=2, 乙队=1))
    assert post(organiser, "track-draw", track, do="type", **typed(track, 丙队=3)).status_code == 302
    assert post(organiser, "track-draw", track, do="type", **typed(track, 甲队=4)).status_code == 400
    assert places(track) == [("乙队", 1, ""), ("甲队", 2, ""), ("丙队", 3, ""), ("丁队", None, "")]


def test_heats_follow_the_draw_in_the_events_zone_and_reach_the_board(organiser, track):
    assert post(organiser, "track-heats", track, **PLAN).status_code == 409
    post(organiser, "track-draw", track, do="seed", seed=SEED)
    roster.withdraw_team(team=track.teams.get(name=ORDER[1]), reason="退赛", by=None)
    post(organiser, "track-heats", track, **PLAN)
    assert [heat.starts_at.isoformat()[11:] for heat in track.heats.all()] == ["01:00:00+00:00", "01:50:00+00:00"]
    assert next_on_board(track) == [(ORDER[0], 1), (ORDER[2], 1), (ORDER[3], 2)]
    assert f"2 05-01 09:50 4 {ORDER[3]}" in read(client_of(), "running-order", track)

    late = {f"team-{track.teams.get(name=ORDER[0]).pk}": 3, "start-2": "2026-05-01T10:30"}
    post(organiser, "track-heats", track, do="change", **late)
    assert next_on_board(track) == [(ORDER[2], 1), (ORDER[3], 2), (ORDER[0], 3)]
    assert 'value="2026-05-01T10:30"' in post(organiser, "track-heats", track).content.decode()


@pytest.mark.parametrize("fault", [{"first_start": "9999-12-31T23:59"}, {"size": 0}, {"gap_min": 10**30}])
def test_an_impossible_plan_is_refused(organiser, track, fault):
    post(organiser, "track-draw", track, do="seed", seed=SEED)
    assert post(organiser, "track-heats", track, **PLAN | fault).status_code == 400
