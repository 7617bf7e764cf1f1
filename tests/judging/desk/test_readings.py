import uuid

import pytest
from django.urls import reverse

from judging.desk.service import void_hand_in
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of, read_as_of
from scoring.readers import _memo
from tests.support.desk import Stick
from tests.support.events import case_team, client_of, enter_run, new_track, official, result_of, run_of
from tests.support.folders import CASES
from tests.support.layers import write_open_geopackage
from tests.support.oversight import Page

LOG = "实际.csv"
# Among so many other files, only a form that the rulebook names is copied.
LITTER = {f"{letter * 2}.bin": b"x" for letter in "abcdefghijklmnopqrstuvwxyz"}
FIRST, SECOND = {"lon": "lon1", "lat": "lat1"}, {"lon": "lon2", "lat": "lat2"}


@pytest.fixture
def run(tillage):
    run = run_of(tillage, "甲队")
    enter_run(run, {"started_at": True}, confirm=False, age_s=3600)
    enter_run(run, {"depths_cm": case_team("tillage-draft", "甲队")["inputs"]["depths_cm"]})
    return run


@pytest.fixture
def stick(desk, tillage, two_receivers):
    plan = (CASES / "tillage-draft" / "plan.yaml").read_bytes()
    return lambda name=LOG: Stick(desk, tillage, {"规划.yaml": plan, name: two_receivers}).arrive()


def result(run):
    wait_for_jobs(run.track)
    return result_of(run.track, run.team.name)


def in_force(run):
    return read_as_of(result(run).run_state).get("actual_path")


def error_cm(run):
    return next(task.outcome.figures.get("tracking_error_cm") for task in result(run).measurements)


def code(answer):
    return answer.status_code, answer.json()["error"]["code"]


def test_an_ambiguous_log_is_settled_recorded_and_receipted_at_its_first_time(desk, run, stick, paths):
    stick = stick()
    arrived = stick.review()["received_at"]
    assert stick.proposed() == {"planned_path": "规划.yaml", "actual_path": LOG}
    asked = stick.reading("actual_path", LOG)
    assert (asked["ambiguous"], asked["verdict"]) == (True, "Needs settling")
    assert {each["key"] for each in asked["reading"]["choices"] if each["open"]} == {"lon", "lat"}
    settled = stick.reading("actual_path", LOG, **SECOND)
    assert (settled["verdict"], settled["reading"]["sketch"]["kind"]) == ("Readable", "map")

    body = {"uid": str(uuid.uuid4()), "read_as": {"actual_path": SECOND}}
    answer = stick.hand_in(run, **body).json()
    assert stick.hand_in(run, **body).json() == answer
    assert code(stick.hand_in(run, **body | {"read_as": {"actual_path": FIRST}}))[1] == "id_reused"
    payload = run.records.get(seq=answer["seq"]).payload
    assert payload["read_as"] == {"actual_path": SECOND}
    assert payload["received_at"][:23] == arrived[:23]
    assert "Longitude: lon2" in Page(desk, desk.get(answer["receipt"])).text
    measured = error_cm(run)
    Stick(desk, run.track, paths).arrive().hand_in(run)
    assert (in_force(run), error_cm(run)) == (None, measured)
    assert measured is not None


@pytest.mark.parametrize(
    "read_as", [{"actual_path": {"colour": "red"}}, {"monitor_path": FIRST}, {"actual_path": {"lon": []}}]
)
def test_what_cannot_be_a_reading_is_refused_and_the_stick_keeps_waiting(run, stick, read_as):
    stick = stick()
    assert stick.hand_in(run, read_as=read_as).status_code == 400
    assert stick.review()["state"] == "sealed"


@pytest.mark.parametrize("first", [FIRST, None])
def test_the_same_bytes_handed_in_again_keep_their_reading(desk, run, stick, paths, first):
    stick().hand_in(run, read_as={"actual_path": first or {}})
    Stick(desk, run.track, paths).arrive().hand_in(run)
    again = stick("实际-新.csv")
    shown = again.reading("actual_path", "实际-新.csv", run.team, **SECOND)
    assert (shown["read_as"], "head judge" in shown["fixed"]) == (first or {}, True)
    assert code(again.hand_in(run, read_as={"actual_path": SECOND})) == (409, "reading_fixed")
    assert again.hand_in(run).status_code == 200
    assert in_force(run) == first


def test_a_voided_hand_in_frees_its_reading(run, stick):
    stick = stick()
    void_hand_in(run=run, seq=stick.hand_in(run, read_as={"actual_path": FIRST}).json()["seq"], reason="x", by=None)
    stick.hand_in(run, read_as={"actual_path": SECOND})
    assert in_force(run) == SECOND


def test_the_head_judge_settles_it_through_the_preview_and_the_desk_cannot_undo_that(event, desk, run, stick):
    receipt = stick().hand_in(run).json()["receipt"]
    assert [problem.code for problem in result(run).row.run.problems] == ["ambiguous"]
    page = Page.of(client_of(official(event, "head_judge")), "run-reading", run.pk, "actual_path")
    assert "Nothing was changed" in page.submit(reason="Asked the team", read_as="{}").text
    assert page.submit(reason="Asked the team", read_as="[1").status == 400
    preview = page.submit(reason="Asked the team", read_as='{"lon": "lon2", "lat": "lat2"}')
    assert in_force(run) is None
    preview.again().apply()
    assert in_force(run) == SECOND
    assert result(run).row.sheet is not None
    assert "Since changed by the head judge" in Page(desk, desk.get(receipt)).text

    waiting = page.submit(reason="After all", read_as='{"lon": "lon1", "lat": "lat1"}')
    stick().hand_in(run)
    assert in_force(run) == SECOND
    assert "handed in anew" in waiting.again().text
    assert page.submit(reason="From the old page", read_as='{"lon": "lon1", "lat": "lat1"}').status == 409
    assert (
        desk.post(reverse("api-run-reading", args=[run.pk, "actual_path"]), {}, "application/json").status_code == 403
    )


def test_a_log_can_be_settled_before_the_reference_is_set(event, desk, two_receivers):
    stick = Stick(desk, new_track(event, "tillage-draft"), {LOG: two_receivers}).arrive()
    assert stick.reading("actual_path", LOG)["ambiguous"]
    settled = stick.reading("actual_path", LOG, **SECOND)
    assert (settled["verdict"], settled["reading"]["sketch"]["kind"]) == ("Not checked yet", "map")


def test_a_file_is_checked_in_another_slot_once_it_is_chosen_there(desk, tillage, paths):
    stick, (plan, _) = Stick(desk, tillage, paths).arrive(), paths
    assert stick.reading("monitor_path", plan)["verdict"] == "Readable"


@pytest.mark.parametrize(("read_as", "parses"), [({}, 2), (SECOND, 3)])
def test_a_file_is_parsed_once_from_upload_to_measure(desk, run, paths, two_receivers, monkeypatch, read_as, parses):
    """A plan and a log. An ambiguous log is read once to ask, and once as it was settled."""
    begun, drafting = [], _memo.drafting
    monkeypatch.setattr(_memo, "drafting", lambda *arguments: begun.append(1) or drafting(*arguments))
    plan, actual = paths.values()
    names = {"planned_path": f"规划{uuid.uuid4()}.yaml", "actual_path": f"实际{uuid.uuid4()}.txt"}
    files = dict(zip(names.values(), (plan, two_receivers if read_as else actual), strict=True))
    stick = Stick(desk, run.track, files).arrive()
    assert stick.reading("actual_path", names["actual_path"], **read_as)["verdict"] == "Readable"
    assert len(begun) == parses
    stick.hand_in(run, read_as={"actual_path": read_as})
    assert [task.outcome.problem for task in result_of(run.track, "甲队").checks.values()] == [None, None]
    assert error_cm(run) is not None
    assert len(begun) == parses


@pytest.mark.parametrize("suffix", [".pos", ".kml"])
def test_a_path_with_a_rarer_ending_is_taken_and_proposed(desk, tillage, two_receivers, suffix):
    points = [row.split(",")[3:] for row in two_receivers.decode().split()[1:60]]
    content = {
        ".pos": "%  GPST latitude(deg) longitude(deg) height(m) Q ns\n"
        + "".join(f"2026/05/01 09:00:{n:02}.000 {y} {x} 10.0000 1 12\n" for n, (x, y) in enumerate(points)),
        ".kml": '<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><LineString><coordinates>'
        + " ".join(f"{x},{y},0" for x, y in points)
        + "</coordinates></LineString></Placemark></kml>",
    }[suffix]
    stick = Stick(desk, tillage, {f"实际{suffix}": content.encode()} | LITTER).arrive()
    assert stick.proposed() == {"actual_path": f"实际{suffix}"}
    assert stick.reading("actual_path", f"实际{suffix}")["notes"][0].startswith("59 points")


def test_a_feature_sequence_and_a_geopackage_with_its_journal_go_through(event, desk, tmp_path):
    track, path = new_track(event, "uav-survey"), write_open_geopackage(tmp_path / "weeds.gpkg")
    point = '{"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [116, 39]}}'
    (tmp_path / "gaps.geojsons").write_text(f"\x1e{point}\n")
    stick = Stick(desk, track, {each.name: each.read_bytes() for each in tmp_path.iterdir()} | LITTER).arrive()
    assert stick.proposed() == {"weeds": path.name, "gaps": "gaps.geojsons"}
    assert len(stick.reading("gaps", "gaps.geojsons")["reading"]["sketch"]["dots"]) == 1
    assert len(stick.reading("weeds", path.name)["reading"]["sketch"]["dots"]) == 3
    stick.hand_in(run_of(track, "甲队"))
    parts = files_of(result_of(track, "甲队").run_state)["weeds"]["parts"]
    assert "weeds.gpkg-wal" in [part["name"] for part in parts]
