"""From a judge's tablet and a team's files, through the workers, to an open board and a printed sheet."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browsers import LAPTOP, PHONE
from tests.support.desk import hand_in_on_page
from tests.support.events import case_team, imported, official, result_of, run_of
from tests.support.folders import CASES, copy_case, read_track, rows_of, write_track
from tests.support.sheets import download_pdf, text_of
from tests.support.tablet import enter_on_page, entry_path

SLOWER, FASTER = ("甲队", "丙队"), "乙队"


def scored_alone(case, teams, folder):
    """What `score` makes of a track in which only these teams run."""
    described = read_track(folder := copy_case(case, folder))
    described["teams"] = [team for team in described["teams"] if team["name"] in teams]
    return rows_of(write_track(folder, described))


@pytest.mark.parametrize("case", ["tillage-draft", "uav-survey"])
def test_a_run_reaches_the_open_board_and_the_sheet(visit, event, case, tmp_path):
    before = scored_alone(case, SLOWER, tmp_path / "before")
    after = scored_alone(case, (*SLOWER, FASTER), tmp_path / "after")
    assert after["甲队"]["total"] != before["甲队"]["total"], "the finisher must move a rival's time points"
    track, team = imported(event, case, keep=SLOWER), case_team(case, FASTER)
    board = visit(reverse("board", args=[track.pk]), size=PHONE)
    expect(board.locator("ol .points")).to_have_text([row["total"] for row in before.values()])
    board.evaluate("window.neverReloaded = true")

    enter_on_page(visit(entry_path(track), official(track, "judge")), case, FASTER, team["inputs"])
    desk = visit(reverse("desk", args=[track.pk]), official(track, "desk"), size=LAPTOP)
    hand_in_on_page(desk, FASTER, {slot: CASES / case / path for slot, path in team["files"].items()})

    expect(board.locator("ol .points")).to_have_text([row["total"] for row in after.values()])
    assert board.evaluate("window.neverReloaded")

    notary = visit(reverse("score-sheet", args=[run_of(track, FASTER).pk]), official(track, "notary"))
    text = text_of(download_pdf(notary, tmp_path / "sheet.pdf"))
    for wanted in (FASTER, after[FASTER]["total"], *after[FASTER]["scores"].values(), "参赛队伍", "裁判员", "公证员"):
        assert wanted in text


def test_an_unreadable_file_is_kept_and_explained_and_moves_nobody(visit, event, tmp_path):
    track, team = imported(event, "tillage-draft", keep=SLOWER), case_team("tillage-draft", FASTER)
    totals = [result_of(track, name).row.sheet.total for name in SLOWER]
    (broken := tmp_path / "实际.yaml").write_text("- [116.02, 39.03]\n- [116.021, north]\n", encoding="utf-8")

    enter_on_page(visit(entry_path(track), official(track, "judge")), "tillage-draft", FASTER, team["inputs"])
    desk = visit(reverse("desk", args=[track.pk]), official(track, "desk"), size=LAPTOP)
    files = {"planned_path": CASES / "tillage-draft" / "plan.yaml", "actual_path": broken}
    desk.goto(hand_in_on_page(desk, FASTER, files))

    expect(desk.locator("main")).to_contain_text("line 2, point 2: “north” is not a latitude")
    with desk.expect_download() as download:
        desk.get_by_role("link", name=broken.name).click()
    assert download.value.path().read_bytes() == broken.read_bytes()
    assert result_of(track, FASTER).row.sheet is None
    assert [result_of(track, name).row.sheet.total for name in SLOWER] == totals
