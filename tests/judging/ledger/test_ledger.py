import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext

from competition import roster
from competition.errors import Refused
from judging.ledger.models import Projection, Record, genesis_hash
from judging.ledger.reader import chain_faults, current_state, replayed_state
from judging.ledger.writer import writing
from judging.standings.models import Snapshot
from scoring.findings import Problem
from tests.support.events import case_team, enter_run, imported, new_track, official, result_of, run_of


def faults_of(track, records):
    return [fault.en for fault in chain_faults(records, genesis_hash(track))]


def test_the_migrations_match_the_models(database):
    call_command("makemigrations", "--check", "--dry-run", verbosity=0)


def test_a_record_says_who_and_why_and_links_to_the_one_before(event):
    track = new_track(event)
    judge = official(track, "judge")
    enter_run(run_of(track, "甲队"), {"assists": 1}, by=judge, confirm=False, reason=" seen twice ")
    records = list(track.records.all())
    assert [record.action for record in records] == ["track.opened", *["team.registered"] * 2, "entry.made"]
    assert (records[-1].actor, records[-1].actor_name, records[-1].reason) == (judge, judge.name, "seen twice")
    assert records[0].previous_hash == genesis_hash(track)
    assert faults_of(track, records) == []


@pytest.mark.parametrize(
    "statement",
    ["UPDATE judging_record SET reason = 'x' WHERE track_id = %s", "DELETE FROM judging_record WHERE track_id = %s"],
)
def test_the_database_refuses_to_change_or_remove_a_record(event, statement):
    track = new_track(event)
    with pytest.raises(DatabaseError, match="append-only"), connection.cursor() as cursor:
        cursor.execute(statement, [track.pk])
    assert track.records.filter(reason="").count() == 3


def test_the_database_refuses_its_own_short_cuts(event):
    track = new_track(event)
    replace = "INSERT OR REPLACE INTO judging_record SELECT * FROM judging_record"
    with pytest.raises(DatabaseError, match="append-only"), connection.cursor() as cursor:
        cursor.execute(replace if connection.vendor == "sqlite" else "TRUNCATE judging_record CASCADE")
    assert track.records.count() == 3


@pytest.mark.parametrize(("seq", "follows"), [(4, 2), (5, 3), (3, 2), (0, 3)])
def test_the_database_refuses_a_fork_or_a_gap(event, seq, follows):
    track = new_track(event)
    record = track.records.get(seq=follows)
    record.pk, record.uid, record.seq, record.previous_hash = None, uuid.uuid4(), seq, record.hash
    with pytest.raises(DatabaseError), transaction.atomic():
        record.save(force_insert=True)


def test_a_changed_and_a_missing_record_are_named(event):
    track = new_track(event, teams="甲乙丙丁")
    records = list(track.records.all())
    records[1].payload["name"] = "戊"
    del records[3]
    assert faults_of(track, records) == ["Ledger record 2 has been changed.", "Ledger record 4 is missing."]


def test_awkward_values_come_back_with_the_same_hash(event):
    track = new_track(event)
    payload = {"seed": "", "order": [], "numbers": [1e22, 0.1, 10**30, -0.0], "text": "喆\0\ud800  =1+1"}
    with writing(track, by=None) as ledger:
        ledger.append("draw.made", payload)
    assert track.records.last().payload == payload
    assert faults_of(track, track.records.all()) == []


def test_writers_at_once_make_one_chain(event):
    track = new_track(event, teams="甲乙丙丁")

    def tap(name):
        try:
            return [enter_run(run_of(track, name), {"assists": n}, confirm=False).outcome for n in range(1, 6)]
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tap, "甲乙丙丁")) == [["saved"] * 5] * 4
    assert track.records.filter(action="entry.made").count() == 20
    assert faults_of(track, track.records.all()) == []
    assert current_state(track) == replayed_state(track)


def test_the_state_is_rebuilt_without_its_cache(event):
    track = imported(event, "laser-weeding")
    cached = current_state(track)
    Projection.objects.filter(track=track).delete()
    assert current_state(track) == cached


def test_a_failed_write_leaves_neither_record_nor_snapshot(event):
    track = new_track(event)
    before = (track.records.count(), Snapshot.objects.filter(track=track).count(), current_state(track))

    def write():
        with writing(track, by=None) as ledger:
            ledger.append("track.renamed", {"title": "other"})
            ledger.append("team.removed", {"team": track.teams.first().pk})

    with pytest.raises(Problem, match="reason"):
        write()
    assert (track.records.count(), Snapshot.objects.filter(track=track).count(), current_state(track)) == before


def test_a_final_track_refuses_a_change_of_its_teams(event):
    track = new_track(event)
    with writing(track, by=None) as ledger:
        ledger.append("track.finalised", {})
    with pytest.raises(Refused, match="final"):
        roster.register_team(track=track, name="丙队", by=None)
    assert track.teams.count() == 2


def test_a_rerun_replaces_the_run_and_never_counts_twice(event):
    track = imported(event, "laser-weeding")
    total, teams = result_of(track, "甲队").row.sheet.total.value, len(current_state(track)["teams"])
    first = run_of(track, "甲队")
    rerun = roster.order_rerun(run=first, reason="A dog crossed the plot.", by=None)
    assert result_of(track, "甲队").row.sheet is None
    with pytest.raises(Refused):
        roster.order_rerun(run=first, reason="Pressed twice.", by=None)
    enter_run(rerun, case_team("laser-weeding", "甲队")["inputs"])
    assert result_of(track, "甲队").row.sheet.total.value == total
    assert len(current_state(track)["teams"]) == teams


def test_a_save_takes_as_many_queries_on_a_long_ledger_as_on_a_short_one(event):
    def queries(track):
        run = run_of(track, "甲队")
        enter_run(run, {"assists": 1}, confirm=False)
        with CaptureQueriesContext(connection) as captured:
            enter_run(run, {"assists": 2}, confirm=False)
        return len(captured)

    long = new_track(event, teams=["甲队", *(f"第{n}队" for n in range(20))])
    with writing(long, by=None) as ledger:
        for _ in range(200):
            ledger.append("draw.made", {"seed": "", "order": []})
    assert Record.objects.filter(track=long).count() > 200
    assert queries(long) == queries(new_track(event))
