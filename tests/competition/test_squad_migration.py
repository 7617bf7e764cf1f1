from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from competition.commands import migrate
from competition.models import Squad
from judging.ledger.models import Record
from tests.support.homes import homes_in

BEFORE = [("competition", "0002_rule_files_and_rounds")]
# event, track, name, organisation, members, division
ENTRIES = [
    (0, 0, "先锋队", "合成一中", ["甲", "乙"], None),
    (0, 1, "先锋队", "合成一中", ["乙", "甲"], None),
    (0, 2, "先锋队", "合成二中", ["甲", "乙"], None),
    (0, 3, "先锋队", "合成一中", ["丙"], None),
    (1, 0, "先锋队", "合成一中", ["甲", "乙"], None),
    (0, 0, "无名队", "", [], None),
    (0, 1, "无名队", "", [], None),
    (0, 0, "一队", "合成学校", [], "小学组"),
    (0, 1, "一队", "合成学校", [], "初中组"),
]


def test_stored_entries_become_one_team_only_where_everything_agrees(tmp_path):
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        old = MigrationExecutor(connection).migrate(BEFORE).apps
        Event, Track, Division, Team = (
            old.get_model("competition", name).objects for name in ("Event", "Track", "Division", "Team")
        )
        for event_name, title, name, organisation, members, division in ENTRIES:
            event = Event.get_or_create(name=event_name)[0]
            track = Track.get_or_create(event=event, title=title, rulebook_version=1)[0]
            division = division and Division.create(track=track, name=division)
            Team.create(track=track, name=name, organisation=organisation, members=members, division=division)
        migrate()
        assert [len(squad.entries) for squad in Squad.objects.all()] == [2, 1, 1, 1, 1, 1, 1, 1]
        assert all(team.track.event == squad.event for squad in Squad.objects.all() for team in squad.entries)
        assert not Record.objects.exists()
