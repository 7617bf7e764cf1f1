import os
import re
import subprocess
import sys
import venv
import zipfile

import pytest
from pypdf import PdfReader

from tests.support.folders import ROOT
from tests.support.server import Server, eventually

pytestmark = pytest.mark.deployment
SHIPPED = ("scoring", "tracks", "competition", "judging", "fieldjudge", "templates", "static")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(requirement, folder):
    """Into an environment that has the pinned dependencies and no development tool."""
    venv.create(folder)
    uv = (sys.executable, "-m", "uv", "pip", "install", "--python", folder / "bin" / "python")
    run(*uv, "--constraint", ROOT / "requirements.txt", requirement)
    return next(folder.glob("lib/*/site-packages"))


def names_under(folder):
    return {str(path.relative_to(folder)) for top in SHIPPED for path in (folder / top).rglob("*") if path.is_file()}


def test_a_wheel_and_a_git_url_install_alike_and_serve_the_demo_outside_the_checkout(tmp_path, monkeypatch):
    run(sys.executable, "-m", "uv", "build", "--wheel", "--out-dir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    tracked = run("git", "ls-files", "templates", "static", cwd=ROOT).splitlines()
    assert {f"fieldjudge/{name}" for name in tracked} <= set(zipfile.ZipFile(wheel).namelist())
    from_wheel = install(wheel, tmp_path / "wheel")
    from_git = install(f"git+{ROOT.as_uri()}", tmp_path / "git")
    assert names_under(from_wheel) == names_under(from_git)

    monkeypatch.chdir(tmp_path)
    command = [str(tmp_path / "wheel" / "bin" / "fieldjudge")]
    alone = {"FIELDJUDGE_HOME": str(tmp_path / "data"), "DATABASE_URL": "", "REDIS_URL": "", "PYTHONPATH": ""}
    with Server("--demo", command=command, **alone) as server:
        tracks = server.get("/api/v1/tracks/").json()["results"]
        assert len({track["rulebook"] for track in tracks}) == 11
        standings = f"/api/v1/tracks/{tracks[0]['id']}/standings/"
        team = eventually(lambda: [row for row in server.get(standings).json()["standings"] if row["rank"]])[0]["team"]
        assert "登录" in server.get("/", headers={"Accept-Language": "zh-CN"}).text
        page = server.get("/", headers={"Accept-Language": "en"}).text
        assert "Sign in" in page
        assets = [*re.findall(r'"(/static/[^"]+)"', page), "/static/fonts/NotoSansSC-Regular.woff2"]
        assert {server.get(asset).status_code for asset in assets} == {200}
        run(*command, "sheets", tracks[0]["id"], "sheets.pdf", env=os.environ | alone)

    assert team in "".join(page.extract_text() for page in PdfReader("sheets.pdf").pages)
