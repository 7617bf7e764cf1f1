import re

import httpx
import pytest

from tests.support.server import Server, manage

pytestmark = pytest.mark.once

PUBLIC = "https://judge.example.test"
FROM_THE_PROXY = {"Host": "judge.example.test", "X-Forwarded-Proto": "https", "Accept-Language": "en"}


def test_the_deployment_check_is_clean_behind_an_https_proxy():
    checked = manage("check", "--deploy", "--fail-level", "INFO", FIELDJUDGE_URL=PUBLIC)
    assert checked.returncode == 0, checked.stderr


def test_behind_a_proxy_cookies_are_secure_and_other_hosts_and_plain_http_are_turned_away(tmp_path):
    with Server(FIELDJUDGE_HOME=tmp_path, FIELDJUDGE_URL=PUBLIC, DATABASE_URL="", REDIS_URL="") as server:
        signed_in = server.get(re.search(rf"{PUBLIC}(/sign-in/\S+)", server.output)[1], headers=FROM_THE_PROXY)
        cookies = signed_in.headers.get_list("set-cookie")
        assert {"Secure" in cookie for cookie in cookies} == {True}
        assert "max-age=" in signed_in.headers["Strict-Transport-Security"]

        pairs = dict(cookie.split(";")[0].split("=", 1) for cookie in cookies)
        headers = {"Cookie": "; ".join(map("=".join, pairs.items())), "X-CSRFToken": pairs["csrftoken"]}
        for origin, status in (("https://other.example.test", 403), (PUBLIC, 302)):
            sent = FROM_THE_PROXY | headers | {"Origin": origin}
            assert httpx.post(f"{server.url}/sign-out/", headers=sent, trust_env=False).status_code == status

        assert server.get("/sign-in/").headers["Location"] == f"{PUBLIC}/sign-in/"
        assert server.get("/sign-in/", headers=FROM_THE_PROXY | {"Host": "other.example.test"}).status_code == 400


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FIELDJUDGE_URL", "judge.example.test"),
        ("DATABASE_URL", "mysql://x/y"),
        ("FIELDJUDGE_JOB_TIME_LIMIT_S", "soon"),
    ],
)
def test_a_wrong_setting_is_named_in_one_line(name, value):
    done = manage("verify", **{name: value})
    assert (done.returncode, name in done.stderr, done.stderr.count("\n")) == (2, True, 1)
