import uuid

import pytest

from competition import roster
from judging.ledger.reader import current_state
from judging.ledger.writer import writing
from tests.support.events import enter_run, new_track, result_of
from tests.support.organiser import post, read, text_of


def divisions(track):
    return [team["division"] for team in current_state(track)["teams"].values()]


def test_a_team_is_added_once_with_its_details(organiser, event):
    track = new_track(event, teams=())
    form = {"uid": uuid.uuid4(), "name": "Alpha", "organisation": "合成大学", "members": "队员 1\r\n队员 2、<i>"}
    assert [post(organiser, "track-teams", track, **form).status_code for _ in range(2)] == [302, 302]
    assert track.teams.get().members == ["队员 1", "队员 2", "<i>"]
    assert "Alpha 合成大学 队员 1, 队员 2, <i>" in read(organiser, "track-teams", track)
    assert post(organiser, "track-teams", track, name="ＡＬＰＨＡ").status_code == 409


def test_two_spellings_are_one_division(organiser, event):
    track = new_track(event, teams=())
    for name, division in (("甲队", "Youth"), ("乙队", "youth."), ("丙队", "ＹＯＵＴＨ")):
        post(organiser, "track-teams", track, name=name, division=division)
    roster.register_team(track=track, name="丁队", division="youth", by=None)
    assert divisions(track) == ["Youth"] * 4


def test_a_late_change_needs_a_reason_and_keeps_it(organiser, event):
    track = new_track(event)
    team = track.teams.get(name="甲队")
    enter_run(team.run, {"time_s": "100"}, confirm=False)
    refused = post(organiser, "team-details", team, do="change", name="甲队", division="青年")
    assert (refused.status_code, divisions(track)) == (400, [None, None])
    assert 'value="青年"' in refused.content.decode()
    post(organiser, "team-details", team, do="change", name="甲队", division="青年", reason="报名表有误")
    assert divisions(track) == ["青年", None]
    assert track.records.get(action="team.changed").reason == "报名表有误"


def test_a_team_withdraws_and_comes_back(organiser, event):
    track = new_track(event)
    team = track.teams.get(name="甲队")
    assert post(organiser, "team-details", team, do="withdraw").status_code == 400
    for _ in range(2):
        post(organiser, "team-details", team, do="withdraw", reason="设备故障")
    assert result_of(track, "甲队").row.status == "dns"
    assert track.records.filter(action="team.withdrawn").count() == 1
    post(organiser, "team-details", team, do="reinstate", reason="已修复")
    assert result_of(track, "甲队").stage == "waiting"


def test_only_a_team_that_has_not_begun_is_removed(organiser, event):
    track = new_track(event)
    begun, other = track.teams.all()
    enter_run(begun.run, {"time_s": "100"}, confirm=False)
    assert "Withdraw it instead" in text_of(post(organiser, "team-details", begun, do="remove", reason="误报"))
    post(organiser, "team-details", other, do="remove", reason="误报")
    assert [team["name"] for team in current_state(track)["teams"].values()] == ["甲队"]


@pytest.mark.parametrize("action", ["change", "withdraw", "remove"])
def test_a_final_track_keeps_its_teams(organiser, event, action):
    track = new_track(event)
    with writing(track, by=None) as ledger:
        ledger.append("track.finalised", {})
    before = list(track.teams.values())
    response = post(organiser, "team-details", track.teams.first(), do=action, name="新名", reason="太迟")
    assert (response.status_code, list(track.teams.values())) == (409, before)
