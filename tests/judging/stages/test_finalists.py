import json
import re
import uuid
from decimal import Decimal

import pytest
from django.urls import reverse

from competition import roster
from judging.jobs.sweeper import wait_for_jobs
from tests.support.events import case_team, client_of, enter_run, imported, new_track, official, run_of
from tests.support.folders import CASES
from tests.support.organiser import read, text_of

QUALIFIERS = ("evac-search", "evac-life-support")


@pytest.fixture
def organiser(event):
    return client_of(official(event, "organiser"))


@pytest.fixture
def final(event):
    return new_track(event, "evac-elite", teams=())


def expected_sums():
    sums = {}
    for case in QUALIFIERS:
        for name, row in json.loads((CASES / case / "expected.json").read_text(encoding="utf-8")).items():
            sums[name] = sums.get(name, 0) + Decimal(row["total"] or 0)
    return dict(sorted(sums.items(), key=lambda pair: -pair[1]))


def url(final, places):
    return f"{reverse('track-stage', args=[final.pk])}?places={places}"


def proposed(client, final, places):
    return re.findall(r'name="team" value="([^"]+)" checked', client.get(url(final, places)).content.decode())


def finalists(final):
    return [team.name for team in final.teams.filter(removed=False)]


def test_the_summed_totals_propose_and_the_organiser_chooses(organiser, event, final):
    search, _ = (imported(event, case) for case in QUALIFIERS)
    sums = expected_sums()
    first, second, third = list(sums)[:3]
    search.teams.filter(name=first).update(organisation="合成大学", members=["队员 1"])
    assert proposed(organiser, final, 2) == [first, second]

    form = {"team": [first, second], "uid": uuid.uuid4()}
    assert [organiser.post(url(final, 2), form).status_code for _ in range(2)] == [302, 302]
    assert finalists(final) == [first, second]
    assert final.teams.values_list("organisation", "members").get(name=first) == ("合成大学", ["队员 1"])
    assert final.records.get(action="stage.chosen").payload["totals"] == {name: f"{sums[name]:.2f}" for name in sums}

    assert "give the reason" in text_of(organiser.post(url(final, 2), {"team": [first, third]}))
    organiser.post(url(final, 2), {"team": [first, third], "reason": "放弃晋级"})
    assert finalists(final) == [first, third]

    enter_run(run_of(final, third), {"time_s": "100"}, confirm=False)
    assert organiser.post(url(final, 2), {"team": [first, second], "reason": "改回"}).status_code == 409
    assert finalists(final) == [first, third]


def test_a_tie_for_the_last_place_proposes_both_and_a_disqualified_team_is_left_out(organiser, event, final):
    search, support = (new_track(event, rulebook, teams=("甲队", "乙队", "丙队")) for rulebook in QUALIFIERS)
    inputs = case_team("evac-life-support", "甲队")["inputs"] | {
        "temperature_ok_pct": 90,
        "noise_db": 70,
        "vibration_peak": 1,
    }
    for team in support.teams.all():
        enter_run(team.run, inputs)
    wait_for_jobs(support)
    enter_run(run_of(search, "丙队"), {"status": "dsq"})
    roster.register_team(track=search, name="丁队", by=None)
    assert sorted(proposed(organiser, final, 1)) == sorted(proposed(organiser, final, 4)) == ["乙队", "甲队"]
    page = read(organiser, "track-stage", final, places=1)
    assert "Several teams share the last place" in page
    assert "not both final" in page


def test_a_missing_qualifier_is_named(organiser, event, final):
    search = new_track(event, "evac-search")
    assert "no track of the qualifier “Casualty evacuation: life support" in read(organiser, "track-stage", final)
    assert organiser.get(url(search, 1)).status_code == 404
