import hashlib
import json
import os
import random
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction

from competition import roster
from competition.commands import migrate
from competition.models import Event, Track
from competition.signin.keys import holder_of_code
from judging.backups.making import back_up
from judging.backups.manifest import MANIFEST
from judging.backups.reading import open_backup
from judging.backups.restoring import restore
from judging.jobs import runner
from judging.jobs.models import Job
from judging.ledger.models import Record
from judging.sheets.keys import why_unusable
from judging.standings.models import Board
from judging.transfer.verification import verify_tracks
from scoring.findings import Problem
from tests.support.events import enter_run, new_event, new_track, run_of
from tests.support.homes import dumped, rewritten


def assert_is_whole(original):
    assert dumped() == original.rows
    assert verify_tracks(Track.objects.all()).faults == []
    assert holder_of_code(original.card.code) == original.card.person
    assert why_unusable(original.seal) is None
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("DELETE FROM judging_record")


def with_manifest(**changes):
    return lambda name, content: json.dumps(json.loads(content) | changes) if name == MANIFEST else content


def test_a_new_data_folder_gets_every_row_file_and_key_and_can_go_on(original, new_home):
    with new_home("spare").entered():
        assert restore(original.path).replaced is None
        assert_is_whole(original)
        assert any(row["at"].microsecond % 1000 for row in original.rows["judging.record"])
        team = roster.register_team(track=original.running, name="丙队", by=None)
        # The first laptop may have given out the next few ids after its last backup.
        assert team.run.pk > original.rows["competition.run"][-1]["id"] + 100
        assert enter_run(team.run, {"lasers": 2}, confirm=False).outcome == "saved"


@pytest.mark.skipif(not os.environ.get("DATABASE_URL"), reason="needs PostgreSQL: set DATABASE_URL")
def test_a_backup_crosses_to_postgresql_and_back_unchanged(original, new_home, tmp_path):
    with new_home("server", postgresql=True).entered():
        restore(original.path)
        assert connection.vendor == "postgresql"
        from_postgresql = back_up(tmp_path / "crossed.zip")
    with open_backup(original.path) as from_sqlite:
        assert from_postgresql.tables == from_sqlite.manifest.tables
    with new_home("laptop", postgresql=False).entered():
        restore(tmp_path / "crossed.zip")
        assert_is_whole(original)


def test_what_a_restore_replaces_can_be_restored_elsewhere(original, home, new_home):
    track = new_track(new_event("合成 replaced"))
    before, secret = dumped(), (home.path / "secret-key").read_text()
    kept = restore(original.path).replaced
    assert_is_whole(original)
    assert Track.objects.filter(pk=track.pk).exists()
    with pytest.raises(Track.DoesNotExist), roster.locked(track):
        pytest.fail("A request from before the restore may write to the track that has its id now.")

    with new_home("third").entered() as third:
        restore(kept)
        assert (dumped(), (third.path / "secret-key").read_text()) == (before, secret)


def test_going_back_reuses_no_id_or_board_version_and_queues_running_jobs_again(home, tmp_path):
    track = new_track(new_event())
    job = Job.objects.create(track=track, key="k", kind="verify", spec={}, state="running", attempts=3)
    back_up(tmp_path / "early.zip")
    late = roster.register_team(track=track, name="丙队", by=None).run
    shown = Board.objects.get().latest.version

    restore(tmp_path / "early.zip")
    latest = Board.objects.get().latest
    body = json.loads(latest.body)
    assert (latest.version, body["version"], len(body["standings"])) == (shown + 1, shown + 1, 2)
    assert list(Job.objects.values_list("state", "attempts")) == [("queued", 0)]

    job.key = "other work with the same id"
    runner._end(job, Job.State.DONE, result={})
    assert Job.objects.get().state == "queued"

    first = roster.register_team(track=track, name="丁队", by=None).run
    restore(tmp_path / "early.zip")
    assert late.pk < first.pk < roster.register_team(track=track, name="戊队", by=None).run.pk


def test_a_faulty_backup_is_refused_and_changes_nothing(original, home, tmp_path):
    enter_run(run_of(new_track(new_event()), "甲队"), {"lasers": 1}, confirm=False)
    with ZipFile(original.path) as archive:
        manifest, ledger = json.loads(archive.read(MANIFEST)), archive.read("tables/judging.record.jsonl")
    a_file = f"files/{next(iter(manifest['files']))}"

    def changed(member, content):
        return lambda name, old: content if name == member else old

    def on_disk():
        return {
            path: path.read_bytes() for path in home.path.rglob("*") if path.is_file() and "sqlite" not in path.name
        }

    before = dumped(), on_disk()
    for change, cause in (
        (with_manifest(format=99, tables=None), "newer FieldJudge: its format is 99"),
        (with_manifest(migrations=[*manifest["migrations"], ["judging", "9999_later"]]), "judging.9999_later"),
        (with_manifest(keys=manifest["keys"] | {"keys/../format": ""}), "damaged"),
        (with_manifest(tables={}), "not those of its migrations"),
        (changed(MANIFEST, b"[]"), "damaged"),
        (changed(MANIFEST, None), "not a FieldJudge backup"),
        (changed("secret-key", b"other"), "damaged: secret-key"),
        (changed("tables/judging.record.jsonl", ledger[:-1]), "damaged: tables/judging.record"),
        (changed(a_file, b""), f"damaged: {a_file}"),
        (changed(a_file, None), f"lacks {a_file}"),
    ):
        with pytest.raises(Problem, match=cause):
            restore(rewritten(original.path, tmp_path / "faulty.zip", change))
    (tmp_path / "cut.zip").write_bytes(original.path.read_bytes()[:-100])
    for name, cause in (("cut.zip", "不完整"), ("none.zip", "无法读取"), (".", "没有自动备份")):
        with pytest.raises(CommandError, match=cause):
            call_command("restore", tmp_path / name, lang="zh")
    assert (dumped(), on_disk()) == before

    # Its hashes agree, so only the database finds the gap, when the old tables are already gone.
    gap = b"".join(line for place, line in enumerate(ledger.splitlines(True)) if place != 1)
    manifest["tables"]["judging.record"]["sha256"] = hashlib.sha256(gap).hexdigest()
    members = {MANIFEST: json.dumps(manifest), "tables/judging.record.jsonl": gap}
    with pytest.raises(Problem, match=r"must follow the one before it.*The data is as it was"):
        restore(rewritten(original.path, tmp_path / "faulty.zip", members.get))
    assert dumped() == before[0]
    assert (home.path / "secret-key").read_bytes() == before[1][home.path / "secret-key"]


def test_a_changed_byte_is_refused_in_plain_words_or_does_not_matter(original, tmp_path):
    whole, lots, refused = original.path.read_bytes(), random.Random(7), 0
    with open_backup(original.path) as backup:
        manifest = backup.manifest
    for place in [*lots.sample(range(len(whole)), 8), *lots.sample(range(len(whole) - 4000, len(whole)), 12)]:
        (tmp_path / "a.zip").write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            with open_backup(tmp_path / "a.zip") as backup:
                backup.check()
                assert backup.manifest == manifest
        except Problem:
            refused += 1
    assert refused > 8


def test_an_unreadable_database_is_set_aside(original, new_home):
    with new_home("broken", postgresql=False).entered() as home:
        (home.path / "fieldjudge.sqlite3").write_bytes(b"scratched" * 1000)
        with pytest.raises(CommandError, match=r"damaged.*restore"):
            migrate()
        kept = restore(original.path).replaced
        assert (kept / "fieldjudge.sqlite3").read_bytes() == b"scratched" * 1000
        assert (Event.objects.count(), Record.objects.count()) == (1, len(original.rows["judging.record"]))


def test_a_secret_key_from_the_environment_is_pointed_out(original, new_home, monkeypatch, capsys):
    monkeypatch.setenv("FIELDJUDGE_SECRET_KEY", "synthetic")
    with new_home("server").entered():
        call_command("restore", original.path)
    assert "FIELDJUDGE_SECRET_KEY is not the backup's key" in capsys.readouterr().out
