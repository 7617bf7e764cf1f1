"""No Docker engine is needed: the compose file's own commands and settings run as plain processes."""

import json
import os
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import httpx
import pytest
from django.conf import settings
from kombu import Connection
from kombu.exceptions import OperationalError

from competition.models import Track
from fieldjudge.environment import _checked_broker
from tests.support.api import entry_batch, signed_in
from tests.support.events import official
from tests.support.folders import CASES, ROOT, assert_row_matches, expected_of
from tests.support.server import MANAGE, environment_with, eventually, manage

pytestmark = pytest.mark.deployment


def compose_config(env_file=os.devnull, **environment):
    command = [Path(sys.executable).with_name("docker-compose"), "--env-file", env_file, "config", "--format", "json"]
    return subprocess.run(command, cwd=ROOT, env={"PATH": os.defpath, **environment}, capture_output=True, text=True)


def compose_services():
    config = compose_config(POSTGRES_PASSWORD="synthetic")
    assert config.returncode == 0, config.stderr
    return json.loads(config.stdout)["services"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, environment):
    with subprocess.Popen(command, env=environment) as process:
        try:
            yield
        finally:
            process.terminate()


@pytest.fixture
def s3():
    import boto3
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    url = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    bucket = boto3.Session("synthetic", "synthetic", region_name="us-east-1").resource("s3", endpoint_url=url)
    keys = {"AWS_ACCESS_KEY_ID": "synthetic", "AWS_SECRET_ACCESS_KEY": "synthetic", "AWS_EC2_METADATA_DISABLED": "true"}
    where = {"FIELDJUDGE_FILES": "s3://event/files", "AWS_ENDPOINT_URL": url, "AWS_DEFAULT_REGION": "us-east-1"}
    yield bucket.create_bucket(Bucket="event"), keys | where | {"NO_PROXY": "127.0.0.1"}
    server.stop()


def test_the_compose_file_is_valid_and_has_no_default_password():
    services = compose_services()
    assert [name for name, service in services.items() if "healthcheck" not in service] == []
    assert services["web"]["ports"][0]["host_ip"] == "127.0.0.1"
    without = compose_config()
    assert (without.returncode, "POSTGRES_PASSWORD" in without.stderr) == (1, True)


def test_the_documented_settings_of_an_env_file_reach_every_container(tmp_path):
    documented = set(re.findall(r"(?m)^\| `(\w+)`", (ROOT / "docs" / "deployment.md").read_text(encoding="utf-8")))
    names = documented - {"FIELDJUDGE_HOME", "FIELDJUDGE_BACKUP_DIR", "DATABASE_URL", "REDIS_URL"}
    (tmp_path / "env").write_text("".join(f"{name}=synthetic\n" for name in (*names, "POSTGRES_PASSWORD")))

    services = json.loads(compose_config(tmp_path / "env").stdout)["services"]

    assert len(names) > 6
    for service in (each for each in services.values() if "build" in each):
        assert {name: service["environment"].get(name) for name in names} == dict.fromkeys(names, "synthetic")


def test_a_broker_behind_tls_must_have_a_trusted_certificate_for_its_name(tmp_path):
    key, certificate, port = tmp_path / "key", tmp_path / "certificate", free_port()
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost"]
    subprocess.run([*making, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = ["--tls-port", str(port), "--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]

    def connects(url):
        with suppress(OperationalError), Connection(_checked_broker(url)) as connection:
            return bool(connection.ensure_connection(max_retries=0))

    with running(["redis-server", "--port", "0", "--bind", "127.0.0.1", "--save", "", *tls], None):
        eventually(lambda: connects(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}"))
        assert not connects(f"rediss://localhost:{port}/0")
        assert not connects(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")


def test_two_web_processes_and_workers_that_share_only_s3_give_one_ledger_and_board(services, s3, tmp_path):
    bucket, storage = s3
    (drive := tmp_path / "drive").mkdir()
    declared, ports = compose_services(), [free_port(), free_port()]

    def environment(name):
        local = {"FIELDJUDGE_HOME": str(tmp_path / name), "FIELDJUDGE_BACKUP_DIR": str(drive)}
        shared = services | storage | {"FIELDJUDGE_SECRET_KEY": settings.SECRET_KEY}
        given = {key: value for key, value in declared[name]["environment"].items() if value is not None}
        return environment_with(given | local | shared)

    def words(command, port):
        return [{"0.0.0.0": "127.0.0.1", "8000": str(port)}.get(word, word) for word in command]

    parts = [("web", ports[1]), *((name, ports[0]) for name, service in declared.items() if "build" in service)]
    with ExitStack() as stack:
        for name, port in parts:
            stack.enter_context(running([*MANAGE, *words(declared[name]["command"], port)], environment(name)))
        for name, port in parts:
            check = words(declared[name]["healthcheck"]["test"][2:], port)
            eventually(lambda check=check, name=name: manage(*check, **environment(name)).returncode == 0, within_s=180)

        track_id = manage("import_track", CASES / "tillage-draft", **environment("web")).stdout.split()[-1]
        track, urls = Track.objects.get(pk=track_id), [f"http://127.0.0.1:{port}" for port in ports]

        def boards():
            return [httpx.get(f"{url}/api/v1/tracks/{track_id}/standings/", trust_env=False).json() for url in urls]

        for row in boards()[0]["standings"]:
            assert_row_matches(row, expected_of("tillage-draft")[row["team"]])
        assert list(bucket.objects.filter(Prefix="files/"))
        assert not list(tmp_path.glob("*/files"))

        clients = [signed_in(url, official(track, "judge")) for url in urls]
        runs, seen = [team.run for team in track.teams.all()], track.records.count()
        rounds = [
            [entry_batch(run, {"interventions": n}, reason="Recount.", seen=seen) for run in runs] for n in (7, 8)
        ]

        def send(client, batch):
            return client.post(f"/api/v1/tracks/{track_id}/entries/", json=batch).raise_for_status().json()

        with ThreadPoolExecutor(8) as pool:
            for batches in rounds:
                # Each entry goes to both processes at once, as a retry might.
                sent = [[pool.submit(send, client, batch) for client in clients] for batch in batches]
                assert all(first.result() == second.result() for first, second in sent)
        assert track.records.count() == seen + 2 * len(runs)
        eventually(lambda: len({json.dumps(board) for board in boards()}) == 1)
        assert {row["scores"]["S3"] for row in boards()[1]["standings"] if row["scores"]} == {"20.00"}
        verified = manage("verify", **environment("web"))
        assert verified.returncode == 0, verified.stdout
        eventually(lambda: list(drive.glob("*/*.zip")))
