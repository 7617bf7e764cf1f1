import os
import re
import signal
import socket
import stat

import httpx

from fieldjudge.launcher import network
from judging.sheets import libraries
from tests.support.events import client_of
from tests.support.folders import CASES
from tests.support.server import Server, eventually, manage

PARTS = ("broker", "web", "quick-worker", "heavy-worker", "scheduler")
EMBEDDED = {"DATABASE_URL": "", "REDIS_URL": ""}


def is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


def test_a_first_start_needs_no_set_up_and_an_interrupt_stops_every_part(tmp_path):
    home = tmp_path / "新的 数据" / ("x" * 90)
    with Server(FIELDJUDGE_HOME=home, **EMBEDDED) as server:
        assert server.get("/healthz").json() == {"database": True, "broker": True, "worker": True}
        assert "--host 0.0.0.0" in server.output
        assert stat.S_IMODE((home / "secret-key").stat().st_mode) == 0o600
        with httpx.Client(trust_env=False, follow_redirects=True, headers={"Accept-Language": "en"}) as browser:
            assert "Sign out" in browser.get(re.search(r"http://\S+/sign-in/\S+", server.output)[0]).text
            missing = browser.get(server.url + "/no-such-page/")
        assert (missing.status_code, "URLconf" in missing.text) == (404, False)

        second = manage("serve", "--port", 0, FIELDJUDGE_HOME=str(home), **EMBEDDED)
        assert (second.returncode, "already serving" in second.stderr) == (2, True)

        pids = [server.pid_of(part) for part in PARTS]
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
    assert [pid for pid in pids if is_running(pid)] == []
    assert "Traceback" not in server.output


def test_a_killed_worker_comes_back(server):
    pid = server.pid_of("heavy-worker")
    server.kill("heavy-worker")
    assert not is_running(pid)
    assert eventually(server.is_healthy)


def test_health_fails_without_workers(database):
    response = client_of().get("/healthz")
    assert (response.status_code, response.json()["database"], response.json()["worker"]) == (503, True, False)


def test_import_track_works_beside_a_running_server(server):
    done = manage("import_track", CASES / "tillage-draft")
    assert done.returncode == 0, done.stderr
    rows = server.get(f"/api/v1/tracks/{done.stdout.split()[-1]}/standings/").json()["standings"]
    assert rows[0]["rank"] == 1
    assert "measuring" not in {row["stage"] for row in rows}


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = manage("serve", "--port", taken.getsockname()[1], FIELDJUDGE_HOME=str(tmp_path), **EMBEDDED)
    assert (done.returncode, "pass --port" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    done = manage("serve", FIELDJUDGE_HOME=str(tmp_path / "file" / "data"))
    assert (done.returncode, "FIELDJUDGE_HOME" in done.stderr, "Traceback" in done.stderr) == (2, True, False)


def test_loopback_offers_no_address_to_tablets():
    with network.listen("127.0.0.1", 0) as listener:
        assert network.addresses(listener) == (f"http://127.0.0.1:{listener.getsockname()[1]}", [])


def test_a_missing_pango_is_named_with_the_command_that_installs_it(monkeypatch):
    assert libraries.missing_pango() is None
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None)
    assert re.search(r"Pango is missing.* (install|-S|add) (lib)?pango", libraries.missing_pango())
