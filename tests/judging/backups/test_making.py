import hashlib
import io
import resource
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.db import connection

from judging.backups.database import still_view
from judging.backups.making import back_up
from judging.backups.restoring import restore
from judging.backups.schema import Schema
from judging.files import store
from judging.ledger.models import Record
from scoring.findings import Problem
from tests.support.events import enter_run, new_event, new_track, run_of


def test_a_judge_saves_during_a_backup_which_sees_one_moment(home):
    run = run_of(new_track(new_event()), "甲队")

    def save():
        try:
            return enter_run(run, {"lasers": 1}, confirm=False).outcome
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as judge, still_view(Schema.of_database()):
        before = Record.objects.count()
        assert judge.submit(save).result(60) == "saved"
        assert Record.objects.count() == before
    assert Record.objects.count() == before + 1


def test_a_backup_is_private_and_replaces_only_a_backup_and_only_when_whole(home, tmp_path):
    (folder := tmp_path / "out").mkdir()
    back_up(folder / "a.zip")
    assert stat.S_IMODE((folder / "a.zip").stat().st_mode) == 0o600
    new_event("合成 2")
    assert back_up(folder / "a.zip").events == ["合成 2"]

    (folder / "notes.txt").write_text("mine")
    for target, cause in (("notes.txt", "not a backup"), (".", "not a backup"), ("gone/a.zip", "No such file")):
        with pytest.raises(Problem, match=cause):
            back_up(folder / target)

    store.put_bytes(bytes(2**21))
    whole, limits = (folder / "a.zip").read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, limits[1]))
    try:
        with pytest.raises(Problem, match="no room"):
            back_up(folder / "a.zip")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"a.zip": whole, "notes.txt": b"mine"}


def test_a_large_file_is_streamed_and_a_damaged_one_is_reported_and_healed(home, tmp_path):
    large, size = store.put(io.BytesIO(bytes(48 * 2**20)))
    small = store.put_bytes(b"synthetic")
    tracemalloc.start()
    back_up(tmp_path / "whole.zip")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < size / 4
    with ZipFile(tmp_path / "whole.zip") as archive, archive.open(f"files/{large}") as member:
        assert hashlib.file_digest(member, "sha256").hexdigest() == large

    default_storage.save(f"{small[:2]}/{small}", io.BytesIO(b"scratched"))
    manifest = back_up(tmp_path / "later.zip")
    assert (manifest.left_out, list(manifest.files)) == ([small], [large])
    assert "Files left out: 1" in manifest.summary.en

    restore(tmp_path / "whole.zip")
    assert store.read_bytes(small) == b"synthetic"
