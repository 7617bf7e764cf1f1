import html
import json
import re

import numpy as np
import pytest
from django.utils import timezone
from playwright.sync_api import expect

from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of
from judging.ledger.writer import writing
from judging.masks._runs import grid_of, runs_of
from judging.oversight._stale_marks import stale_marks
from judging.sheets.kinds import Paper
from judging.standings.results import track_results
from judging.transfer.export_check import check_export
from judging.transfer.exporter import export_of, write_folder
from tests.support.browsers import LAPTOP, TABLET
from tests.support.desk import hand_in_on_page
from tests.support.events import case_team, client_of, enter_run, imported, official, result_of, run_of
from tests.support.folders import CASES, rows_of
from tests.support.oversight import Page, apply_change
from tests.support.sheets import pdf_of, squeezed, text_of

TEAM = "strokes-lost"


def s2_of(track):
    return next(each.written for each in result_of(track, TEAM).row.sheet.lines if each.line.key == "S2")


class Painter:
    def __init__(self, event):
        self.track = imported(event, "tillage-pattern", keep={TEAM})
        self.run, self.client = run_of(self.track, TEAM), client_of(official(event, "head_judge"))
        self.open()

    def open(self):
        Page.of(self.client, "mask", self.run.pk)
        wait_for_jobs(self.track)
        self.page = Page.of(self.client, "mask", self.run.pk)
        easel = json.loads(html.unescape(re.search(r'id="easel"[^>]*>(.*?)</script>', self.page.html)[1]))
        self.grids = {name: grid_of(runs, (easel["height"], easel["width"])) for name, runs in easel["grids"].items()}

    def ask(self, what, grid):
        painted = grid if isinstance(grid, str) else json.dumps(runs_of(grid))
        return self.client.post(
            f"{self.page.path}{what}/", {"canvas": self.page.form()[1]["canvas"], "painted": painted}
        )

    def propose(self, tilled):
        preview = self.page.submit(painted=json.dumps(runs_of(tilled)), reason="Stubble was taken for soil")
        wait_for_jobs(self.track)
        return preview.again()


@pytest.fixture
def painter(event):
    return Painter(event)


def test_a_mask_scores_as_the_page_said_replays_from_the_export_and_can_be_withdrawn(painter, tmp_path):
    track, machine = painter.track, s2_of(painter.track)
    assert painter.ask("points", painter.grids["counting"]).json()["lines"][0]["points"] == machine
    perfect = painter.grids["target"] == 0
    assert painter.ask("points", perfect).json()["lines"][0]["points"] == "100.00" != machine

    preview = painter.propose(perfect)
    assert s2_of(track) == machine
    run_page = preview.apply()
    assert s2_of(track) == "100.00"
    painter.open()
    assert np.array_equal(painter.grids["counting"], perfect & painter.grids["inside"])

    write_folder(export_of(track), tmp_path / "export")
    assert rows_of(tmp_path / "export")[TEAM]["scores"]["S2"] == "100.00"
    assert check_export(tmp_path / "export").report.faults == []

    run_page.submit("/mask/withdraw/", reason="It was the wrong team").apply()
    assert s2_of(track) == machine


@pytest.mark.once
def test_a_mask_lapses_with_its_photo(painter):
    track = painter.track
    waiting = painter.propose(painter.grids["inside"])
    painter.propose(painter.grids["target"] == 0).apply()
    with writing(track, by=None) as ledger:
        other = {"after_image": files_of(result_of(track, TEAM).run_state)["before_image"]}
        hand_in = {"received_at": timezone.now().isoformat(), "stops_clock": False, "files": other}
        ledger.append("hand_in.received", hand_in, run=painter.run)
    wait_for_jobs(track)
    assert s2_of(track) == "0.00"
    assert "mask no longer counts" in Page.of(painter.client, "oversight", track.pk).text
    assert "Paint it again" in waiting.again().text
    assert painter.ask("points", painter.grids["inside"]).status_code == 409
    assert painter.page.submit(painted=json.dumps(runs_of(painter.grids["inside"])), reason="Late").status == 409


@pytest.mark.once
def test_samples_class_the_scene_again_and_a_damaged_painting_is_refused(painter):
    tilled, inside = painter.grids["tilled"] > 0, painter.grids["inside"] > 0
    samples = np.zeros(inside.shape, int)
    samples[::40] = np.where(tilled, 2, 1)[::40]
    assert "both tilled and untilled" in painter.ask("samples", samples == 1).json()["error"]["message"]
    assert painter.ask("samples", samples).json() == {"tilled": None}
    wait_for_jobs(painter.track)
    again = grid_of(painter.ask("samples", samples).json()["tilled"], inside.shape) > 0
    assert (again != tilled)[inside].mean() > 0.9

    size = inside.size
    for damaged in ("", "{}", "[1]", f"[1, {size - 1}]", f"[2, {size}]", f"[0, -1, 1, {size + 1}]", f"[1, {size}.0]"):
        assert painter.ask("points", damaged).status_code == 400


@pytest.mark.once
def test_from_the_desk_to_a_corrected_mask_and_a_sheet(event, visit):
    track, team = imported(event, "tillage-pattern", keep=()), case_team("tillage-pattern", TEAM)
    head, run = official(event, "head_judge"), run_of(track, TEAM)
    files = {slot: CASES / "tillage-pattern" / name for slot, name in team["files"].items()}
    hand_in_on_page(visit(f"/tracks/{track.pk}/desk/", head, LAPTOP), TEAM, files)
    enter_run(run, team["inputs"])
    wait_for_jobs(track)
    machine = s2_of(track)

    page = visit(f"/runs/{run.pk}/", head, TABLET)
    page.get_by_role("link", name="Paint the tilled ground").click()
    points, view = page.locator("[data-points]"), page.locator("#view")
    expect(points).to_have_text(machine)
    box = view.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x - 150, y - 200)
    page.mouse.down()
    page.mouse.move(x + 150, y - 200, steps=5)
    page.mouse.up()
    expect(points).not_to_have_text(machine)
    page.get_by_role("button", name="Undo").click()
    expect(points).to_have_text(machine)

    page.get_by_role("button", name="Polygon", exact=True).click()
    for dx, dy in ((-150, 150), (0, 150), (0, 220), (-150, 220), (-150, 150)):
        page.touchscreen.tap(x + dx, y + dy)
    expect(points).not_to_have_text(machine)
    painted = points.inner_text()
    page.reload()
    expect(points).to_have_text(painted)

    page.locator("[name=reason]").fill("A corner was left standing")
    page.get_by_role("button", name="Preview this mask").click()
    apply_change(page)
    assert s2_of(track) == painted
    sheet = squeezed(text_of(pdf_of(track, Paper.SCORE_SHEET, "en", run_id=run.pk)))
    mask = result_of(track, TEAM).run_state["ruled_files"]["tilled_mask"]["bundle"]["parts"][0]
    assert mask["sha256"][:8] in sheet
    assert squeezed("A corner was left standing") in sheet


@pytest.mark.once
def test_marks_that_may_no_longer_fit_the_photo_must_be_reviewed(event):
    track = imported(event, "tillage-pattern", keep=())
    run, photos = (
        run_of(track, TEAM),
        [{"name": "a.jpg", "parts": [{"name": "a.jpg", "sha256": each * 64, "size": 1}]} for each in "ab"],
    )

    def codes(*records):
        with writing(track, by=None) as ledger:
            for action, payload in records:
                ledger.append(action, payload, run=run, reason="Why")
        return [finding.code for _, finding in stale_marks(track, track_results(track))]

    def hand_in(photo):
        return "hand_in.received", {
            "received_at": timezone.now().isoformat(),
            "stops_clock": False,
            "files": {"after_image": photo},
        }

    corners = ("entry.made", {"values": {"image_corners": [[0, 0], [9, 0], [9, 9], [0, 9]]}})
    mask = ("file.ruled", {"files": {"tilled_mask": photos[0]}, "basis": ""})
    assert codes(hand_in(photos[0]), corners, hand_in(photos[0]), mask) == []
    assert codes(hand_in(photos[1])) == ["corners_stale"]
    area = track_results(track).state["reference"]["work_area"]
    assert codes(("reference.set", {"reference": {"work_area": area[2:] + area[:2]}})) == [
        "corners_stale",
        "mask_stale",
    ]
    track.jobs.all().delete()
