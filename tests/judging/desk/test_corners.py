import io
import json
import re

import numpy as np
import pytest
from PIL import Image, ImageOps

from judging.jobs.runner import run_job
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import cell_value
from tests.support.desk import Stick
from tests.support.events import case_team, client_of, enter_run, official, result_of, run_of
from tests.support.folders import CASES, expected_of

CASE = CASES / "tillage-pattern"


@pytest.fixture
def run(empty_track):
    return run_of(empty_track("tillage-pattern"), "甲队")


def save(judge, run, corners, **more):
    address = f"/runs/{run.pk}/corners/"
    hidden = dict(re.findall(r'name="(uid|seen)" value="([^"]+)"', judge.get(address).text))
    x, y = zip(*corners, strict=True)
    return judge.post(address, hidden | {"x": x, "y": y} | more)


@pytest.mark.once
def test_marked_corners_give_the_cases_figure_and_its_evidence(desk, run):
    team, judge = case_team("tillage-pattern", "plain-photo"), client_of(official(run.track, "judge"))
    corners = team["inputs"].pop("image_corners")
    Stick(desk, run.track, {name: (CASE / name).read_bytes() for name in team["files"].values()}).arrive().hand_in(run)
    enter_run(run, team["inputs"])
    address = f"/runs/{run.pk}/corners/"
    assert desk.get(address).status_code == desk.get(f"{address}preview/").status_code == 403
    assert "preview is being made" in judge.get(address).text
    wait_for_jobs(run.track)

    refused = save(judge, run, [("left", 1), *corners[1:]])
    assert (refused.status_code, 'value="951.5"' in refused.text) == (200, True)
    assert save(judge, run, corners).status_code == 302
    wait_for_jobs(run.track)
    assert "Ground classed as tilled" in judge.get(address).text
    points, slack = expected_of("tillage-pattern")["plain-photo"]["scores"]["S2"]
    scored = json.loads(run.track.snapshots.last().body)["standings"][0]
    assert float(scored["scores"]["S2"]) == pytest.approx(points, abs=slack)

    moved = [(121, 930), *corners[1:]]
    assert "needs a reason" in save(judge, run, moved).text
    save(judge, run, moved, reason="Corner 1 was off")
    assert cell_value(result_of(run.track, "甲队").run_state, "image_corners")[0] == ["121", "930"]


def test_the_preview_is_turned_as_a_browser_turns_the_photo(desk, run):
    judge = client_of(official(run.track, "judge"))
    pixels = np.zeros((64, 3200, 3), np.uint8)
    pixels[:32, :800] = 255
    for orientation in (1, 3, 6, 7):
        photo, exif = io.BytesIO(), Image.Exif()
        exif[0x112] = orientation
        Image.fromarray(pixels).save(photo, "JPEG", exif=exif)
        Stick(desk, run.track, {"after.jpg": photo.getvalue()}).arrive().hand_in(run)
        assert judge.get(f"/runs/{run.pk}/corners/preview/").status_code == 404
        run_job(run.track.jobs.filter(kind="preview").last().pk)
        preview = Image.open(io.BytesIO(judge.get(f"/runs/{run.pk}/corners/preview/").getvalue()))
        shown = ImageOps.exif_transpose(Image.open(photo))
        assert preview.size == tuple(side * 3000 // 3200 for side in shown.size)
        assert np.abs(np.asarray(preview, int) - np.asarray(shown.resize(preview.size))).mean() < 3
