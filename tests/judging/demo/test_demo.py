import os
import re
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import httpx
import pytest

from competition.models import Event, FailedSignIn, RoleName
from fieldjudge.demo_home import choose_home
from tests.support.events import new_track
from tests.support.folders import CASES, ROOT
from tests.support.server import MANAGE, Server, environment_with, eventually, manage

ONLY_THE_EVENT = (
    "import django; django.setup(); from competition.commands import migrate; migrate();"
    "from judging.demo.event import ensure_demo; ensure_demo()"
)
RENAME_ALL = """
import django; django.setup()
from competition import models, roster
for team in models.Team.objects.exclude(track__records__action="track.finalised"):
    roster.change_team(team=team, name=f"新名{team.pk}", division=team.division and team.division.name, by=None)
"""
AMEND = """
import django; django.setup()
from competition.models import Track
from judging.ledger.reader import current_state
from judging.oversight._rules import rules_payload, write_rules
from tracks.rule_files.build import rulebook_of
for name, changes in {}.items():
    track = Track.objects.get(rulebook=name)
    payload = rules_payload(current_state(track), rulebook_of(dict(extends=name, **changes)))
    write_rules(track=track, payload=payload, reason="合成", by=None)
"""
OWN_RULES = {"evac-life-support": {"runs": 2, "total": "max(S1)"}, "drone-formation": {"limit_s": None, "ties": []}}
NEW_INPUT = {"inputs": {"depth": {"label": "Depth", "kind": "number"}}}


@pytest.fixture
def alone(tmp_path):
    return {"FIELDJUDGE_HOME": tmp_path / "data", "DATABASE_URL": "", "REDIS_URL": ""}


def count(home, table, where="1"):
    try:
        with closing(sqlite3.connect(f"file:{home}/fieldjudge.sqlite3?mode=ro", uri=True)) as database:
            return database.execute(f"SELECT count(*) FROM {table} WHERE {where}").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def run_python(code, environment):
    subprocess.run([sys.executable, "-c", code], env=environment_with(environment), cwd=ROOT, check=True)


def boards(server):
    tracks = server.get("/api/v1/tracks/").json()["results"]
    return {each["rulebook"]: server.get(f"/api/v1/tracks/{each['id']}/standings/").json() for each in tracks}


def rows(server):
    return [row for board in boards(server).values() for row in board["standings"]]


def finishers(board):
    return sum(row["status"] == "finished" and row["stage"] == "scored" for row in board["standings"])


def test_a_demo_whose_first_start_was_killed_comes_up_whole_and_is_played_on(alone):
    home = alone["FIELDJUDGE_HOME"]
    with subprocess.Popen([*MANAGE, "serve", "--demo", "--port", "0"], env=environment_with(alone)) as first:
        try:
            eventually(lambda: count(home, "competition_track"), within_s=180)
        finally:
            first.send_signal(signal.SIGKILL)
    assert count(home, "competition_track") < 11

    with Server("--demo", **alone) as server:
        midday = boards(server)
        assert (count(home, "competition_event"), len(midday), len(rows(server))) == (1, 11, 70)
        assert all(sum(bool(row["rank"]) for row in board["standings"]) >= 2 for board in midday.values())
        assert sum(board["final"] for board in midday.values()) == 4
        assert sum(bool(board["up_next"]) for board in midday.values()) == 6
        assert (count(home, "competition_squad"), count(home, "judging_overall")) == (60, 2)
        assert all("D" in row["scores"] for row in midday["laser-weeding"]["standings"] if row["rank"])
        assert any(row["tied"] for row in rows(server))
        assert {"dsq", "dns"} <= {row["status"] for row in rows(server)}
        assert len({row["division"] for row in midday["drone-formation"]["standings"]}) == 3

        links = dict(re.findall(r"^  (\w[\w ]+?) +(http\S+)$", server.output, re.MULTILINE))
        assert {role.lower().replace(" ", "_") for role in links} >= set(RoleName.values)
        for link in links.values():
            page = httpx.get(link, follow_redirects=True, trust_env=False, headers={"Accept-Language": "en"}).text
            assert "Sign out" in page
            assert "Synthetic demo" in page or "Demo: every team and result here is synthetic." in page

        run_python(RENAME_ALL + AMEND.format(OWN_RULES), alone)
        played = manage("simulate", "--speed", "1000", "--runs", "1", **alone)
        assert (played.returncode, played.stdout.splitlines()[-1]) == (0, "Done: 7 runs played, 0 left out.")
        assert played.stdout.count("新名") == 7
        eventually(lambda: {row["stage"] for row in rows(server)} == {"scored", "waiting"}, within_s=180)
        for name, board in boards(server).items():
            assert finishers(board) == finishers(midday[name]) + bool(midday[name]["up_next"])
        assert count(home, "judging_record", "action = 'entry.made' AND actor_name LIKE '% 5 号%'") > 5
        second_rounds = "action = 'entry.made' AND run_id IN (SELECT id FROM competition_run WHERE round = 2)"
        assert count(home, "judging_record", second_rounds) > 0

        unfinished = [name for name, board in midday.items() if not board["final"]]
        run_python(AMEND.format(dict.fromkeys(unfinished, NEW_INPUT)), alone)
        skipped = manage("simulate", "--speed", "1000", **alone).stdout
        assert (skipped.count("cannot make: Depth."), "Done: 0 runs" in skipped) == (6, True)
        eventually(lambda: not count(home, "judging_job", "state IN ('queued', 'running')"))

    records = count(home, "judging_record")
    with Server("--demo", **alone):
        assert (count(home, "competition_event"), count(home, "judging_record")) == (1, records)


@pytest.mark.parametrize("command", [("serve", "--demo", "--port", "0"), ("simulate",)])
def test_the_demo_keeps_out_of_a_real_events_data(event, command):
    done = manage(*command)
    assert (done.returncode, "holds a real event" in done.stderr) == (2, True)
    assert not Event.objects.filter(is_demo=True).exists()


def test_a_demos_data_takes_no_real_track_and_is_not_played_on_a_real_server(server, event, alone):
    run_python(ONLY_THE_EVENT, alone)
    assert "holds the demo" in manage("import_track", CASES / "tomato-picking", **alone).stderr
    assert count(alone["FIELDJUDGE_HOME"], "competition_event") == 1

    track = new_track(event)
    before = (track.records.count(), FailedSignIn.objects.count())
    done = manage("simulate", "--url", server.url, **alone)
    assert (done.returncode, "does not serve this data folder's demo" in done.stderr) == (2, True)
    assert (track.records.count(), FailedSignIn.objects.count()) == before


def test_without_a_named_folder_the_demo_has_its_own_until_there_is_a_real_event(tmp_path, monkeypatch):
    def home_for(command, *arguments):
        for name in ("FIELDJUDGE_HOME", "DATABASE_URL"):
            monkeypatch.setenv(name, "")
        choose_home(command, arguments)
        return os.environ["FIELDJUDGE_HOME"] or "data"

    def make_events(folder, *names):
        Path(folder).mkdir(exist_ok=True)
        with closing(sqlite3.connect(f"{folder}/fieldjudge.sqlite3")) as database, database:
            database.execute("CREATE TABLE IF NOT EXISTS competition_event (name)")
            database.executemany("INSERT INTO competition_event VALUES (?)", [[name] for name in names])

    monkeypatch.chdir(tmp_path)
    assert [home_for("serve", "--demo"), home_for("simulate"), home_for("verify")] == ["demo-data", "demo-data", "data"]
    make_events("demo-data", "demo")
    make_events("data")
    assert [home_for("verify"), home_for("serve"), home_for("import_track")] == ["demo-data", "data", "data"]
    make_events("data", "real")
    assert [home_for("verify"), home_for("backup"), home_for("simulate")] == ["data", "data", "demo-data"]
