"""Schemathesis plays every operation of the OpenAPI document against the running server."""

import subprocess
import sys
from pathlib import Path

import pytest

from competition.models import Person
from competition.signin.keys import owner_sign_in_path
from tests.support.api import signed_in
from tests.support.events import imported

pytestmark = pytest.mark.deployment


def test_schemathesis_finds_nothing(server, event, tmp_path):
    track = imported(event, "fish-survey")
    team = track.teams.first()
    owner_sign_in_path()
    client = signed_in(server.url, Person.objects.get(is_owner=True))
    known = {"event_id": event.pk, "track_id": track.pk, "team_id": team.pk, "run_id": team.run.pk}
    cookies = {"session": "sessionid", "csrfCookie": "csrftoken", "csrfHeader": "csrftoken"}
    config = Path(__file__).with_name("schemathesis.toml").read_text() + "\n[parameters]\n"
    config += "".join(f"{name} = {value}\n" for name, value in known.items())
    config += "".join(f'[auth.openapi.{key}]\napi_key = "{client.cookies[name]}"\n' for key, name in cookies.items())
    (tmp_path / "schemathesis.toml").write_text(config)
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/api/v1/schema/?format=json"]
    done = subprocess.run(command, cwd=tmp_path, env={"NO_PROXY": "*"}, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in server.output
