"""Freezing and hiding: nothing later gets out."""

import re
import uuid
from datetime import UTC, datetime, timedelta

from competition import roster
from competition.organiser.draw import draw_by_seed
from competition.organiser.heats import plan_heats
from judging.board import service
from judging.ledger.writer import writing
from judging.oversight.finalising import reopen
from judging.standings.publisher import publish, set_frozen
from tests.support.boards import (
    declare_final,
    events_of,
    finish,
    new_overall,
    next_named,
    rows,
    standings_path,
    stored,
    stream_path,
    totals,
)
from tests.support.events import client_of, enter_run, imported, new_event, new_track, official, result_of, run_of


def team_path(track, name):
    return f"/live/tracks/{track.pk}/teams/{track.teams.get(name=name).pk}/"


def all_that_is_public(web, track):
    event = f"/live/events/{track.event_id}/"
    paths = [standings_path(track), "/api/v1/tracks/", "/", *(team_path(track, name) for name in ("甲队", "丙队"))]
    paths.append(f"/tracks/{track.pk}/rules/")
    paths += [home + page for home in (event, f"/live/tracks/{track.pk}/") for page in ("", "screen/", "overlay/")]
    seen = {}
    for path in paths:
        answer = web.get(path).raise_for_status()
        seen[path] = (answer.text, {name: value for name, value in answer.headers.items() if name != "date"})
        if not path.startswith("/api/"):
            seen[path, "drawn afresh"] = client_of().get(path).content
    with events_of(web, f"/api/v1/events/{track.event_id}/stream/") as events:
        seen["across"] = [next_named(events, name) for name in ("teams", "legend", "overall")]
    for path in (stream_path(track), f"/api/v1/events/{track.event_id}/stream/"):
        with events_of(web, path) as events:
            seen[path] = next_named(events)
    return seen


def test_nothing_public_changes_while_frozen_even_when_the_track_is_finalised(web, track):
    enter_run(run_of(track, "丙队"), {"started_at": True}, confirm=False)
    new_overall(track.event, {track: "1"}, of="teams")
    set_frozen(track=track, frozen=True)
    frozen, before = stored(track), all_that_is_public(web, track)
    assert (frozen["frozen"], rows(frozen)["丙队"]["started_at"]) == (True, None)

    with events_of(web, stream_path(track)) as events:
        assert next_named(events) == frozen
        finish(track, "丙队", 750)
        finish(track, "丁队", 1500)
        roster.register_team(track=track, name="戊队", by=None)
        finish(track, "戊队", 1600)
        declare_final(track)
        set_frozen(track=track, frozen=True)
        publish(track)

        assert all_that_is_public(web, track) == before
        assert web.get(team_path(track, "戊队")).status_code == 404
        assert result_of(track, "甲队").row.sheet.total.written == "104.75"

        set_frozen(track=track, frozen=False)
        thawed = next_named(events)
    assert (thawed["version"], thawed["final"], thawed["frozen"]) == (frozen["version"] + 1, True, False)
    assert totals(thawed)["甲队"] == "104.75"
    assert rows(thawed)["甲队"]["moved"]["teams"] == ["丙队", "丁队", "戊队"]


def test_the_running_order_and_the_rulings_stay_as_they_were_for_all_but_the_officials(event):
    track = new_track(event, "tomato-picking", teams=("甲队", "乙队", "丙队"))
    organiser, ruling = official(event, "organiser"), track.rules.rulings[0]
    draw_by_seed(track=track, seed="1", plots=(), reason="", uid=uuid.uuid4(), by=organiser)
    plan_heats(track=track, first_start=datetime(2026, 5, 1, tzinfo=UTC), size=1, gap=timedelta(hours=1), by=organiser)
    team = official(track, "team", team=track.teams.get(name="丙队"))
    outsiders = [client_of(each) for each in (None, team, official(new_event(), "organiser"))]
    judge = client_of(official(track, "judge"))

    def seen_by(client):
        pages = (client.get(f"/tracks/{track.pk}/{page}/").text for page in ("running-order", "rules"))
        return [page[re.search('<section class="card|<p class="notice', page).start() :] for page in pages]

    set_frozen(track=track, frozen=True)
    frozen, judge_s_before = seen_by(outsiders[0]), seen_by(judge)
    assert "05-01 10:00" in frozen[0]
    assert all("The board is frozen" in page for page in frozen)

    roster.withdraw_team(team=track.teams.get(name="甲队"), reason="Went home", by=None)
    roster.order_rerun(run=run_of(track, "乙队"), reason="A dog on the plot", by=None)
    roster.register_team(track=track, name="戊队", by=None)
    draw_by_seed(track=track, seed="2", plots=(), reason="A late team", uid=uuid.uuid4(), by=organiser)
    with writing(track, by=None) as ledger:
        other = next(choice for choice in ruling.choices if choice != stored(track)["rulings"][ruling.name])
        ledger.append("rulings.set", {"rulings": {ruling.name: other}})

    assert [seen_by(client) for client in outsiders] == [frozen] * 3
    order, rules = seen_by(judge)
    assert all(news in order for news in ("Withdrawn", "Re-run", "戊队", "A late team"))
    assert rules != judge_s_before[1]
    set_frozen(track=track, frozen=False)
    assert seen_by(outsiders[0]) == [order, rules]


def test_workings_and_evidence_show_only_while_a_final_result_is_public(web, event):
    track = imported(event, "evac-search")

    def proof():
        page = web.get(team_path(track, "甲队")).raise_for_status().text
        return ("score-lines" in page, "data:image/svg+xml" in page)

    assert proof() == (False, False)
    declare_final(track)
    assert proof() == (True, True)
    reopen(track=track, reason="An appeal", by=None)
    assert proof() == (False, False)
    declare_final(track)
    set_frozen(track=track, frozen=True)
    assert proof() == (False, False)


def test_hiding_ends_the_streams_and_closes_every_route(web, event, track):
    other = imported(event, "one-finisher")
    whole = f"/api/v1/events/{event.pk}/stream/"
    pages = [standings_path(track), stream_path(track), f"/live/tracks/{track.pk}/", team_path(track, "甲队")]
    pages += [f"/tracks/{track.pk}/{page}/" for page in ("rules", "running-order")]
    pages += [f"/live/tracks/{track.pk}/{page}/" for page in ("screen", "overlay")]
    assert all(web.head(path).status_code == 200 for path in pages)

    with (
        events_of(web, stream_path(track)) as own,
        events_of(web, f"{whole}?track={track.pk}") as narrowed,
        events_of(web, whole) as everything,
    ):
        assert next_named(own) == next_named(narrowed)
        assert next_named(everything, "event")["tracks"] == [track.pk, other.pk]
        service.set_public(track=track, public=False)
        finish(track, "丙队", 750)

        assert [web.get(path).status_code for path in pages] == [404] * len(pages)
        assert list(own) == []
        assert all(name == "clock" for name, _ in narrowed)
        assert next_named(everything, "event")["tracks"] == [other.pk]
        assert set(next_named(everything, "teams")["teams"]) == {str(team.pk) for team in other.teams.all()}

        service.set_public(track=other, public=False)
        assert web.get(f"/live/events/{event.pk}/").status_code == 404
        assert all(name == "clock" for name, _ in everything)


def test_the_ceremony_has_the_true_podium_while_the_board_is_frozen(event, track):
    set_frozen(track=track, frozen=True)
    finish(track, "丙队", 750)
    finish(track, "丁队", 1000)
    path = f"/tracks/{track.pk}/ceremony/"

    page = client_of(official(event, "organiser")).get(path).text

    steps = [re.findall(r"<strong>(.*?)</strong>", step) for step in page.split("<ul data-step")[1:]]
    assert steps == [["丁队", "甲队"], ["丙队"]]
    assert "Provisional" in page
    assert client_of().get(path).status_code == 302
