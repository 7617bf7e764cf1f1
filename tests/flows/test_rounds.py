"""Several runs for each team, from the roster to the standings."""

import json
import uuid

import pytest
from django.urls import reverse

from competition import roster
from competition.models import Event, Run, Track
from competition.organiser.draw import draw_by_seed
from competition.organiser.heats import listed_order, set_heats
from judging.appeals.cases import appeals_of
from judging.ledger.facts import run_counts
from judging.ledger.reader import current_state, replayed_state
from judging.ledger.writer import writing
from judging.oversight.blockers import Why, blockers_of
from judging.oversight.finalising import finalise
from judging.oversight.reviews import warnings_of
from judging.standings._audit.case import Case, WayOut
from judging.standings._audit.roster import roster_faults
from judging.standings._audit.whole import mend_all
from judging.standings.results import Stage, track_results
from tests.support.events import SEVERAL_RUNS, client_of, official, result_of, run_of, track_of_rounds
from tests.support.oversight import Page, make_ready
from tests.support.tampering import live_faults


def sow(run, sown, *, confirm=True):
    with writing(run.track, by=None) as ledger:
        entry = {"values": {"sown": sown, "time_s": "100"}, "confirm": confirm, "device": "tablet"}
        ledger.append("entry.made", entry, run=run)


def set_rules(track, **changes):
    text = json.dumps(SEVERAL_RUNS | changes)
    track.rule_file = text
    track.save()
    with writing(track, by=None) as ledger:
        ledger.append("rules.set", {"rulebook": track.rulebook, "version": 1, "rules": text}, reason="Weather")


def total(track, team="甲队"):
    sheet = result_of(track, team).row.sheet
    return sheet and sheet.total.fixed


def assert_whole(track):
    assert current_state(track) == replayed_state(track)
    assert not list(roster_faults(Case(track, list(track.records.all()), replayed_state(track))))


@pytest.fixture
def track(event):
    track = track_of_rounds(event)
    for number, sown in enumerate((10, 30, 20), 1):
        sow(run_of(track, "甲队", number), sown)
    return track


def test_only_confirmed_runs_count(track):
    assert [each.round_sheet.dropped for each in result_of(track, "甲队").rounds] == [True, False, False]
    assert (total(track), result_of(track, "乙队").stage) == ("250.00", Stage.WAITING)
    sow(run_of(track, "乙队", 1), 4)
    sow(run_of(track, "乙队", 2), 40, confirm=False)
    other = result_of(track, "乙队")
    assert (total(track, "乙队"), other.stage, [each.round for each in other.to_come]) == (
        "20.00",
        Stage.RUNNING,
        [2, 3],
    )
    assert track_results(track).of_run(run_of(track, "乙队", 2).pk).round == 2


def test_a_rerun_replaces_one_run(track):
    first = run_of(track, "甲队", 2)
    rerun = roster.order_rerun(run=first, reason="Power cut", by=None)
    assert (rerun.round, rerun.attempt, total(track)) == (2, 2, "150.00")
    roster.restore_run(run=first, instead_of=rerun, reason="It was not", by=None)
    assert total(track) == "250.00"
    assert_whole(track)


def test_fewer_rounds_lose_nothing_and_more_are_opened(track):
    set_rules(track, runs=2)
    assert total(track) == "200.00"
    assert not run_counts(current_state(track), run_of(track, "甲队", 3).pk)
    roster.register_team(track=track, name="丙队", by=None)
    set_rules(track, runs=4)
    assert total(track) == "250.00"
    sow(run_of(track, "丙队", 4), 1)
    assert total(track, "丙队") == "5.00"
    assert_whole(track)


def test_heats_are_planned_round_by_round(track):
    organiser = official(track.event, "organiser")
    draw_by_seed(track=track, seed="7", plots=[], reason="", uid=uuid.uuid4(), by=organiser)
    client = client_of(organiser)
    for number, size in ((1, 1), (2, 2)):
        plan = {"do": "plan", "first_start": f"2027-05-0{number}T09:00", "size": size, "gap_min": 10}
        assert client.post(f"{reverse('track-heats', args=[track.pk])}?round={number}", plan).status_code == 302
    order = [(each["round"], each["heat"], each["start"]) for each in listed_order(track)]
    assert order[:4] == [(1, 1, "05-01 09:00"), (1, 2, "05-01 09:10"), *[(2, 1, "05-02 09:00")] * 2]
    assert order[4:] == [(3, None, None)] * 2
    assert "Round 3" in Page.of(client, "running-order", track.pk).text
    assert_whole(track)


def test_the_head_judge_disqualifies_a_run_or_the_team(track):
    client, run = client_of(official(track, "head_judge"), "zh"), run_of(track, "甲队", 2)
    preview = Page.of(client, "run-correct", run.pk).submit(status="dsq", reason="Touched the robot")
    assert "甲队 · 第 2 轮" in preview.text
    page = preview.apply()
    assert total(track) == "150.00"
    page = page.submit("/disqualify-team/", reason="A borrowed robot").apply()
    assert result_of(track, "甲队").row.status == "dsq"
    assert "A borrowed robot" in Page.of(client, "run", run_of(track, "甲队", 3).pk).text
    page.submit("/disqualify-team/", reason="It was their own").apply()
    assert total(track) == "150.00"


def test_a_run_in_the_wrong_round_is_moved_and_run_again(track):
    client = client_of(official(track, "head_judge"))
    wrong, right = run_of(track, "乙队", 3), run_of(track, "乙队", 2)
    sow(wrong, 7)
    Page.of(client, "run", wrong.pk).submit("/move/", to=right.pk, reason="Wrong round").apply()
    assert [each.round for each in result_of(track, "乙队").to_come] == [1, 3]
    rerun = Page.of(client, "run", right.pk).submit("/rerun/", reason="Power cut").apply()
    assert (rerun.path, total(track, "乙队")) == (reverse("run", args=[run_of(track, "乙队", 2).pk]), None)
    rerun.submit("/restore/", reason="It was not").apply()
    assert total(track, "乙队") == "35.00"
    assert_whole(track)


def test_every_run_must_be_made_before_finalising(event):
    track = track_of_rounds(event, runs=2, decimals=3, total="sum(raw) / 3")
    head = official(track, "head_judge")
    for team, number in (("甲队", 1), ("甲队", 2), ("乙队", 1)):
        sow(run_of(track, team, number), 10)
    missing = [each.run_id for each in blockers_of(track, track_results(track)) if each.why is Why.MISSING_RUN]
    assert missing == [run_of(track, "乙队", 2).pk]
    page = Page.of(client_of(head), "finalise", track.pk)
    assert "33.333" in page.text
    page.submit("/not-started/", reason="They went home").apply()
    make_ready(track, head)
    finalise(track=track, by=head)
    assert [row["total"] for row in track.records.last().payload["standings"]] == ["33.333", "16.667"]


def test_a_team_sees_each_round_and_appeals_against_one(track):
    team = run_of(track, "甲队").team
    page = Page.of(client_of(official(track, "team", team=team), "zh"), "team-page", team.pk)
    assert all(words in page.text for words in ("比赛记录单 · 第 3 轮", "不计入总分", "250.00"))
    page.submit("/appeal/", in_round=2, line="raw", grounds="Miscounted", appellant="Captain")
    [appeal] = appeals_of(track)
    assert (appeal.run, appeal.against.zh) == (run_of(track, "甲队", 2), "本轮得分")
    assert "甲队 · 第 2 轮" in Page.of(client_of(official(track, "head_judge"), "zh"), "appeal", track.pk, 1).text


@pytest.mark.parametrize("table", ["rule file", "run", "heat"])
def test_damaged_rules_and_rounds_are_found_and_rebuilt(track, table):
    set_heats(track=track, numbers={run_of(track, "甲队").team_id: 1}, starts={}, by=None, in_round=2)
    rows, damage = {
        "rule file": (Track.objects.filter(pk=track.pk), {"rule_file": "{"}),
        "run": (Run.objects.filter(pk=run_of(track, "甲队", 2).pk), {"round": 7}),
        "heat": (track.heats.all(), {"round": 3}),
    }[table]
    rows.update(**damage)
    track.refresh_from_db()
    assert "differs from the ledger" in live_faults(track)
    mend_all(track, WayOut.REBUILD)
    assert (live_faults(track), total(track)) == ("", "250.00")


def test_a_run_that_its_round_is_scored_against_is_doubted(event):
    lines = {
        "raw": {"label": "原始分", "formula": "sown ^ 2"},
        "share": {"label": "得分", "formula": "100 * raw / highest(raw)"},
    }
    track = track_of_rounds(event, teams="甲乙丙", each_run=lines, total="sum(share)")
    for team, second in zip("甲乙丙", (10, 11, 21), strict=True):
        sow(run_of(track, team, 1), 20)
        sow(run_of(track, team, 2), second)
    [doubt] = warnings_of(track, track_results(track))
    assert doubt.result.run_id == run_of(track, "丙", 2).pk
    assert doubt.finding.message.en.endswith("by up to 72.56 points.")


def test_a_rehearsal_cannot_be_passed_off_as_the_event(event):
    twin = Event.objects.create(name=event.name, rehearsal_of=event)
    track = track_of_rounds(twin)
    assert live_faults(track) == ""
    Event.objects.filter(pk=twin.pk).update(rehearsal_of=None)
    assert "rehearsal differs" in live_faults(track)


def test_a_team_that_withdraws_keeps_the_rounds_that_it_has_run(event):
    track = track_of_rounds(event)
    first = run_of(track, "甲队")
    sow(first, 7)
    before = total(track)

    roster.withdraw_team(team=first.team, reason="Went home", by=None)

    assert total(track) == before is not None
