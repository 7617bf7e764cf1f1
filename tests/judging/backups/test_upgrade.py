import json
import re
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import override_settings

from competition.commands import migrate
from competition.models import Event, Track
from judging.backups.reading import open_backup
from judging.backups.restoring import restore
from judging.transfer.verification import verify_tracks
from scoring.findings import Problem
from tests.support.events import new_event
from tests.support.homes import dumped

later_release = override_settings(MIGRATION_MODULES={"fieldjudge": "tests.judging.backups.later_release"})


def test_an_upgrade_backs_up_first_and_the_older_release_then_refuses_the_data(original, home, capsys):
    assert (home.path / "format").read_text() == "2\n"
    assert not (home.path / "backups").exists()
    new_event()
    with later_release:
        migrate()
        migrate()
    (kept,) = (home.path / "backups").glob("*.zip")
    assert str(kept) in capsys.readouterr().err
    assert Event.objects.get().venue == "upgraded"
    with open_backup(kept) as backup, ZipFile(kept) as archive:
        backup.check()
        row = json.loads(archive.read("tables/competition.event.jsonl"))
        assert row[backup.manifest.tables["competition.event"].columns.index("venue")] == ""

    before = dumped()
    for command in (["sign_in_link"], ["migrate"], ["restore", original.path]):
        with pytest.raises(CommandError, match=re.escape("lacks its migration fieldjudge.0001_later")):
            call_command(*command)
    assert dumped() == before


def test_no_migration_runs_if_its_backup_fails(home):
    new_event()
    (home.path / "backups").touch()
    with later_release, pytest.raises(CommandError, match="No backup could be written"):
        migrate()
    assert Event.objects.get().venue == ""


def test_a_later_release_restores_an_older_backup_and_migrates_it(original, new_home):
    with new_home("later").entered(), later_release:
        restore(original.path)
        assert Event.objects.get().venue == "upgraded"
        assert "fieldjudge_later" in connection.introspection.table_names()
        assert verify_tracks(Track.objects.all()).faults == []


def test_a_newer_format_is_refused_before_any_table_is_made(new_home):
    with new_home("newer").entered() as home:
        (home.path / "format").write_text("99\n")
        with pytest.raises(Problem, match="its format is 99, and this release reads up to 2"):
            migrate()
        assert (connection.introspection.table_names(), (home.path / "format").read_text()) == ([], "99\n")
