"""Which round a stick is for."""

import pytest
from playwright.sync_api import expect

from judging.desk._rounds import guess_round
from judging.desk.arrivals import slots_for
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of
from judging.ledger.writer import writing
from judging.transfer.export_check import check_export
from judging.transfer.exporter import export_of, write_folder
from tests.support.desk import Stick
from tests.support.events import enter_run, official, result_of, run_of, track_of_rounds
from tests.support.exports import essentials, published
from tests.support.folders import CASES, read_track, rows_of


@pytest.fixture
def track(event):
    track = track_of_rounds(
        event,
        inputs={},
        measures={"path": {"label": "轨迹", "kind": "tracking"}},
        each_run={"raw": {"label": "本轮得分", "formula": "100 - tracking_error_cm"}},
    )
    given = read_track(CASES / "tillage-draft")["reference"]
    with writing(track, by=None) as ledger:
        ledger.append("reference.set", {"reference": {name: given[name] for name in ("field", "work_area")}})
    return track


@pytest.fixture
def paths(paths):
    return dict(zip(("规划.yaml", "实际.yaml"), paths.values(), strict=True))


def test_a_round_is_proposed_only_where_it_is_plain(desk, track, paths, tmp_path):
    first, second = run_of(track, "甲队", 1), run_of(track, "甲队", 2)
    enter_run(first, {"time_s": "100"})
    stick = Stick(desk, track, paths).arrive()
    assert stick.review(first.team)["round"] == 1
    stick.hand_in(first)
    stick = Stick(desk, track, paths).arrive()
    assert stick.review(first.team)["round"] is None
    enter_run(second, {"time_s": "100"})
    shown = stick.review(first.team)
    assert (shown["round"], shown["teams"][0]["run"]) == (2, second.pk)
    assert any("another round" in caution for caution in shown["slots"][0]["options"][0]["cautions"])
    assert result_of(track, "甲队").stage == "blocked"
    stick.hand_in(second)
    wait_for_jobs(track)
    assert [bool(each.round_sheet) for each in result_of(track, "甲队").rounds] == [True, True, False]
    write_folder(export_of(track), tmp_path)
    assert check_export(tmp_path).report.faults == []
    assert essentials(rows_of(tmp_path)) == published(track)


def test_the_desk_is_asked_for_the_round(visit, event, track, paths, tmp_path):
    for number in (1, 2):
        enter_run(run_of(track, "甲队", number), {"time_s": "100"})
    for name, content in paths.items():
        (tmp_path / name).write_bytes(content)
    page = visit(f"/tracks/{track.pk}/desk/", official(event, "desk"), language="zh")
    expect(page.locator("#drop[data-ready]")).to_be_visible()
    page.locator("#choose-files").set_input_files([tmp_path / name for name in paths])
    page.locator(".team select").select_option(str(run_of(track, "甲队").team_id))
    expect(page.get_by_text("请先选择轮次。")).to_be_visible()
    page.get_by_label("轮次").select_option("2")
    page.get_by_role("button", name="为 甲队 · 第 2 轮 提交").click()
    expect(page.locator(".done")).to_contain_text("第 2 轮")
    assert [len(files_of(each.run_state)) for each in result_of(track, "甲队").rounds] == [0, 2, 0]


def test_a_run_that_was_not_finished_is_not_taken_to_lack_files(track):
    enter_run(run_of(track, "甲队", 1), {"status": "dnf"})
    runs = [each.run_state for each in result_of(track, "甲队").rounds]
    assert guess_round(track.rules, runs, slots_for(track, None))[0] is None


def test_a_stick_that_would_replace_a_rounds_file_is_not_put_there_unasked(desk, track, paths):
    first = run_of(track, "甲队", 1)
    enter_run(first, {"time_s": "100"})
    plan, drive = ({name: content} for name, content in paths.items())
    Stick(desk, track, plan).arrive().hand_in(first)
    assert Stick(desk, track, drive).arrive().review(first.team)["round"] == 1
    assert Stick(desk, track, paths).arrive().review(first.team)["round"] is None
