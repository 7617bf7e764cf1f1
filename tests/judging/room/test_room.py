import re
import uuid
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from competition import roster
from competition.models import Event
from competition.organiser import draw, heats
from judging.entry.tablets import note_heard
from judging.jobs.models import Job
from judging.ledger.models import Projection
from judging.oversight.finalising import finalise
from judging.room._room import room_of
from judging.room._survey import Phase
from tests.support.browsers import PHONE
from tests.support.events import client_of, enter_run, new_event, new_track, official, run_of, track_of_rounds
from tests.support.oversight import Page, make_ready
from tests.support.sheets import current_revision, sign

RUN = {"time_s": "100", "sown": 5}


def sowing(event, **changes):
    return track_of_rounds(event, **{"runs": 1, "each_run": {}, "total": "5 * sown - 2 * missed"} | changes)


def panel(track, person, **options):
    return next(each for each in room_of(track.event, person, **options).panels if each.track == track)


def waits(track, person):
    return {each.label.en: each.count for each in panel(track, person).notices}


def due(track, person):
    """The action that the track waits for, once its page has been seen to open."""
    action = panel(track, person).action
    assert client_of(person).get(action.url).status_code == 200
    return action.label.en if action.due else None


def plan(track, by, first_start):
    places = {team.pk: (number, "") for number, team in enumerate(track.teams.all(), 1)}
    draw.type_in(track=track, places=places, reason="", uid=uuid.uuid4(), by=by)
    heats.plan_heats(track=track, first_start=first_start, size=1, gap=timedelta(minutes=10), by=by)


def dispute(track):
    for device, sown in (("one", 5), ("other", 6)):
        enter_run(run_of(track, "甲队"), {"sown": sown}, confirm=False, device=device, seen=0)


def test_one_action_at_a_time_leads_from_an_empty_event_to_a_signed_track(event):
    organiser = official(event, "organiser")
    assert room_of(event, organiser).action.label.en == "Add the tracks"
    track = sowing(event, teams=())
    assert due(track, organiser) == "Enter the teams"
    assert room_of(event, organiser).action.url == reverse("event-teams", args=[event.pk])
    roster.register_team(track=track, name="甲队", by=None)
    assert (panel(track, organiser).survey.phase, due(track, organiser)) == (Phase.SETTING_UP, "Appoint officials")
    head, judge, notary = (official(event, role) for role in ("head_judge", "judge", "notary"))
    assert (panel(track, organiser).survey.phase, due(track, organiser)) == (Phase.READY, "Hold the draw")
    assert room_of(event, organiser).action.url == reverse("event-schedule", args=[event.pk])
    plan(track, organiser, timezone.now())
    assert (due(track, organiser), due(track, judge)) == ("Check the teams in", "Start the first run")

    run = run_of(track, "甲队")
    enter_run(run, RUN, confirm=False, by=judge)
    assert (due(track, judge), due(track, head), due(track, organiser)) == ("Enter runs", None, None)
    enter_run(run, {}, by=judge)
    assert (due(track, judge), due(track, head)) == ("Sign run records", "Sign run records")
    make_ready(track, head)
    assert (due(track, head), due(track, notary)) == ("Finalise", None)
    assert waits(track, organiser) == {"No award grades": None}
    finalise(track=track, by=head)
    assert due(track, head) == "Sign score sheets"
    for signer in ("team", "referee"):
        sign(current_revision(run, "score-sheet"), signer, head)
    assert (waits(track, head), due(track, notary)) == ({"Sheets to notarise": 2}, "Sign as the notary")
    for paper in ("score-sheet", "run-record"):
        sign(current_revision(run, paper), "notary", notary)
    assert (panel(track, head).survey.phase, waits(track, head)) == (Phase.DONE, {})
    assert panel(track, organiser).action.url == reverse("track-awards", args=[track.pk])
    for route, arguments in (("home", ()), ("event-setup", [event.pk]), ("reference", [track.pk])):
        assert not re.search("Ready to start|Can start", Page.of(client_of(organiser), route, *arguments).text)


def test_each_role_sees_what_it_may_and_every_link_opens_for_it(event):
    track, other = sowing(event), new_track(event, "fish-survey")
    people = {role: official(event, role) for role in ("organiser", "head_judge", "notary", "desk")}
    people["judge"] = official(track, "judge")
    people["team"] = official(track, "team", team=run_of(track, "甲队").team)
    dispute(track)
    enter_run(run_of(track, "乙队"), RUN)
    note_heard(track=track, device="one", by=people["judge"], waiting=3)
    Job.objects.create(track=track, key="k", kind="sheets", spec={}, state="failed", error={"en": "x", "zh": "x"})

    own = {"Unsent on tablets": 3, "Run records to sign": 1}
    assert waits(track, people["judge"]) == own
    assert waits(track, people["head_judge"]) == waits(track, people["notary"])
    assert waits(track, people["head_judge"]) == own | {"Conflicts": 1, "Failed jobs": 1}
    assert due(track, people["head_judge"]) == "Settle conflicts"
    assert [each.track for each in room_of(event, people["judge"]).panels] == [track]
    assert [each.track for each in room_of(event, people["desk"]).panels] == [other]
    for role, person in people.items():
        client = client_of(person)
        page = Page.of(client, "home")
        assert ("Conflicts" in page.text) == ("ackup" in page.text) == (role in ("organiser", "head_judge", "notary"))
        for url in set(re.findall(r'<a [^>]*href="(/(?:tracks|events|runs|teams)/[^"#]*)', page.html)):
            assert client.get(url).status_code == 200, (role, url)
    assert "Control room" not in Page.of(client_of(), "home").text


def test_an_official_is_shown_no_other_events_room(event):
    elsewhere = new_track(new_event("别处"))
    page = client_of(official(event, "organiser")).get(reverse("home"), {"event": elsewhere.event_id}).text
    assert (event.name in page, "别处" in page) == (True, False)


def test_a_rehearsal_comes_first_and_the_real_event_is_a_link_away(event):
    sowing(event)
    judge = official(event, "judge")
    twin = Event.objects.create(name="演练", rehearsal_of=event)
    for each in (twin, new_event("较新")):
        judge.roles.create(name="judge", event=each)
    client = client_of(judge)
    assert "Rehearsal: nothing here counts." in client.get("/").text
    assert f'href="/?event={event.pk}"' in client.get("/").text
    assert "合成播种赛" in client.get("/", {"event": event.pk}).text


def test_a_damaged_track_says_so_and_hides_no_other(event):
    damaged, sound, head = sowing(event), sowing(event), official(event, "head_judge")
    Projection.objects.filter(track=damaged).update(state={})
    assert panel(damaged, head).action.label.en == "Verify the track"
    assert panel(sound, head).survey.left == 2
    Projection.objects.filter(track=damaged).delete()
    assert panel(damaged, head).survey.left == 2


def test_it_counts_every_round_and_leaves_out_a_team_that_withdrew(event):
    track = track_of_rounds(event, teams=("甲队", "乙队", "丙队"))
    roster.withdraw_team(team=run_of(track, "丙队").team, reason="合成", by=None)
    enter_run(run_of(track, "甲队"), RUN)
    enter_run(run_of(track, "乙队"), RUN, confirm=False)
    survey = panel(track, official(event, "notary")).survey
    assert (survey.done, survey.left, [each.zh for each in survey.on_field]) == (1, 5, ["乙队 · 第 1 轮"])


def test_it_says_how_late_the_next_turn_is(event):
    track, organiser = sowing(event), official(event, "organiser")
    assert panel(track, organiser).pace is None
    plan(track, organiser, timezone.now() - timedelta(minutes=25))
    words, tone = panel(track, organiser).pace
    assert (words.en, tone) == ("25 min late", "bad")


@pytest.mark.parametrize("count", [1, 11])
def test_a_look_at_unchanged_tracks_takes_the_same_few_queries(event, count):
    tracks = [sowing(event) for _ in range(count)]
    first, second = client_of(official(event, "head_judge")), client_of(official(event, "organiser"))
    first.get("/")
    with CaptureQueriesContext(connection) as queries:
        second.get("/")
    assert len(queries) == 14
    assert all(each["sql"].startswith("SELECT") for each in queries)

    enter_run(run_of(tracks[0], "甲队"), RUN)
    with CaptureQueriesContext(connection) as queries:
        assert "Run records to sign" in second.get("/").text
    assert sum("judging_projection" in each["sql"] for each in queries) == 1


def test_a_poll_may_lag_but_opening_the_page_never_does(event):
    track, head = sowing(event), official(event, "head_judge")
    assert panel(track, head).survey.done == 0
    enter_run(run_of(track, "甲队"), RUN)
    assert (panel(track, head, lag_s=3600).survey.done, panel(track, head).survey.done) == (0, 1)


@pytest.mark.once
def test_a_conflict_appears_by_itself_and_one_tap_leads_to_it(event, visit):
    track = sowing(event)
    page = visit("/", official(event, "head_judge"), size=PHONE, language="zh")
    dispute(track)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.get_by_role("link", name="裁定冲突").click()
    expect(page.locator("#conflicts form")).to_be_visible()
