import json
import os
import sqlite3
import time
from contextlib import closing

from django.conf import settings

from judging.files import store
from tests.support.folders import write_track
from tests.support.server import Server, manage

TOO_SLOW, TOO_LARGE = "took over 4 s", "needed over 400 MB of memory"
ORDERS = {"time": TOO_SLOW, "memory": TOO_LARGE, "memory, deaf": TOO_LARGE, "crash": "crashed", "fine": None}


def test_a_file_that_exhausts_a_worker_fails_alone_and_says_why(tmp_path):
    record = tmp_path / "site" / "greedy-1.0.dist-info"
    record.mkdir(parents=True)
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: greedy\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[fieldjudge.rulebooks]\ngreedy = tests.support.greedy_rulebook\n")
    teams = [
        {"name": name, "inputs": {"time_s": 600, "sound": 9}, "files": {"orders": f"{name}.txt"}} for name in ORDERS
    ]
    folder = write_track(tmp_path / "track", {"rulebook": "greedy", "teams": teams})
    for name in ORDERS:
        (folder / f"{name}.txt").write_text(name)
    alone = {"FIELDJUDGE_HOME": tmp_path / "data", "DATABASE_URL": "", "REDIS_URL": "", "PYTHONPATH": record.parent}

    with Server(FIELDJUDGE_JOB_TIME_LIMIT_S=4, FIELDJUDGE_JOB_MEMORY_MB=400, **alone) as server:
        imported = manage("import_track", folder, **alone)
        assert imported.returncode == 0, imported.stderr
        assert server.is_healthy()

    with closing(sqlite3.connect(tmp_path / "data" / "fieldjudge.sqlite3")) as database:
        jobs = database.execute("SELECT state, attempts FROM judging_job WHERE state != 'done' ORDER BY 2").fetchall()
        [body] = database.execute("SELECT body FROM judging_snapshot ORDER BY version DESC").fetchone()
    assert jobs == [("failed", 1)] * 3 + [("failed", 3)]
    assert [row["team"] for row in json.loads(body)["standings"] if row["rank"]] == ["fine"]
    for name, why in ORDERS.items():
        assert why is None or any(f"{name}:" in line and why in line for line in imported.stdout.splitlines())


def test_only_scratch_folders_left_long_ago_are_swept():
    with store.scratch_folder() as in_use:
        left = settings.SCRATCH_DIR / "left"
        left.mkdir()
        os.utime(left, (time.time() - 2 * 86_400,) * 2)
        store.sweep_scratch()
        assert (in_use.exists(), left.exists()) == (True, False)
