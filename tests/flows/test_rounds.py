"""Several runs for each team, from the roster to the standings."""

import json

import pytest

from competition import roster
from judging.ledger.facts import run_counts
from judging.ledger.reader import current_state, replayed_state
from judging.ledger.writer import writing
from judging.standings._audit.case import Case
from judging.standings._audit.roster import roster_faults
from judging.standings.results import Stage, track_results
from tests.support.events import SEVERAL_RUNS, result_of, run_of, track_of_rounds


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
