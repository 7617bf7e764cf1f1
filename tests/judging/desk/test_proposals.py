import io
import json
import zipfile

from judging.files import store
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.facts import files_of
from tests.support.desk import Stick, with_sidecars
from tests.support.events import case_team, enter_run, new_track, result_of, run_of
from tests.support.folders import CASES, expected_of

LAYER_NAMES = {"field": "水稻田块", "rice": "水稻种植区", "lodging": "水稻倒伏", "gaps": "缺苗", "weeds": "杂草"}


def layer(name, called):
    return {called + path.suffix: path.read_bytes() for path in with_sidecars([CASES / "uav-survey/a" / f"{name}.shp"])}


def zipped(files):
    """With GBK names, as Chinese Windows writes them."""

    class Entry(zipfile.ZipInfo):
        def _encodeFilenameFlags(self):
            return self.filename.encode("gbk"), self.flag_bits

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in files.items():
            archive.writestr(Entry(name), content)
    return packed.getvalue()


def option(review, slot, path):
    options = next(each["options"] for each in review["slots"] if each["name"] == slot)
    return next(each for each in options if each["path"] == path)


def test_a_cue_within_the_organisation_is_no_cue(desk, tillage, paths):
    stick = Stick(desk, tillage, paths).arrive()
    plan, actual = paths
    assert stick.proposed() == {"planned_path": plan, "actual_path": actual}
    review = stick.review()
    assert review["team"] == run_of(tillage, "甲队").team_id
    assert option(review, "actual_path", actual)["verdict"] == "Readable"
    assert stick.review(run_of(tillage, "乙队").team)["cautions"] == ["The file names point to 甲队, not to this team."]


def test_unnamed_and_rival_paths_are_asked_about(desk, tillage, paths):
    plan, actual = paths.values()
    stick = Stick(desk, tillage, {"规划.yaml": plan, "规划(2).yaml": plan, "log.yaml": actual}).arrive()
    assert stick.proposed() == {"planned_path": "?", "actual_path": "?", "monitor_path": "?"}
    assert stick.review()["team"] is None


def test_a_shared_stick_gives_each_team_its_own_files(desk, tillage, paths):
    theirs = "实际4号地块合成农业大学.yaml"
    stick = Stick(desk, tillage, paths | {theirs: b"1"}).arrive()
    assert stick.review()["team"] is None
    assert stick.proposed(run_of(tillage, "乙队").team) == {"actual_path": theirs}


def test_a_file_handed_in_before_hints_at_the_team_and_is_pointed_out(desk, tillage, paths):
    Stick(desk, tillage, paths).arrive().hand_in(run_of(tillage, "甲队"))
    again = Stick(desk, tillage, {"plan.yaml": next(iter(paths.values()))}).arrive()
    review = again.review()
    assert (review["team"], [team["name"] for team in review["teams"] if team["likely"]]) == (None, ["甲队"])
    cautions = [
        option(again.review(run_of(tillage, name).team), "planned_path", "plan.yaml")["cautions"]
        for name in ("甲队", "乙队")
    ]
    assert cautions == [
        ["The team has already handed in this very file."],
        ["The very same file was handed in by 甲队."],
    ]


def test_tables_are_told_apart_by_their_contents(desk, empty_track):
    names = {"species": "表1.csv", "counts": "表2.csv", "sizes": "表3.csv"}
    files = {name: (CASES / "fish-survey/a" / f"{slot}.csv").read_bytes() for slot, name in names.items()}
    stick = Stick(desk, empty_track("fish-survey"), files).arrive()
    assert stick.proposed() == names
    assert {slot["why"] for slot in stick.review()["slots"]} == {"By its contents. Please check."}


def test_a_zipped_stick_measures_as_its_loose_files_do(desk, empty_track):
    track, case = empty_track("uav-survey"), CASES / "uav-survey"
    files = {"成果/result.tif": (case / "a/ortho.tif").read_bytes(), "成果/杂草.zip": zipped(layer("weeds", "export"))}
    for name in ("field", "rice", "lodging", "gaps"):
        files |= layer(name, f"成果/{LAYER_NAMES[name]}")
    stick = Stick(desk, track, {"01合成水稻规划研究所.zip": zipped(files)}).arrive()
    assert {slot: path.partition("成果/")[2] for slot, path in stick.proposed().items()} == {
        **{name: f"{called}.shp" for name, called in LAYER_NAMES.items()},
        "weeds": "杂草.zip/export.shp",
        "orthomosaic": "result.tif",
    }
    run = run_of(track, "甲队")
    assert stick.review()["team"] == run.team_id
    stick.hand_in(run)
    enter_run(run, case_team("uav-survey", "甲队")["inputs"])
    wait_for_jobs(track)
    scored = json.loads(track.snapshots.last().body)["standings"][0]
    assert scored["scores"]["A"] == expected_of("uav-survey")["甲队"]["scores"]["A"]


def test_unreadable_files_are_explained_and_kept(desk, empty_track):
    track = empty_track("uav-survey")
    files = {"rice.zip": zipped(layer("rice", "rice"))[:-30], "lodging.rar": b"Rar!", **layer("gaps", "field")}
    stick = Stick(desk, track, files).arrive()
    review = stick.review()
    assert "not a whole zip" in option(review, "rice", "rice.zip")["notes"][0]
    assert "not a zip" in option(review, "lodging", "lodging.rar")["notes"][0]
    assert option(review, "field", "field.shp")["verdict"] == "Unreadable"
    assert stick.proposed() == {"rice": "rice.zip", "lodging": "?", "field": "?", "gaps": "?", "weeds": "?"}
    stick.hand_in(run_of(track, "甲队"), {"rice": "rice.zip"})
    wait_for_jobs(track)
    kept = files_of(result_of(track, "甲队").run_state)["rice"]["parts"][0]
    assert store.read_bytes(kept["sha256"]) == files["rice.zip"]
    assert "not a whole zip" in desk.get(f"/tracks/{track.pk}/desk/").text


def test_a_check_waits_only_for_the_reference_that_it_needs(event, desk, paths):
    tillage = new_track(event, "tillage-draft")
    stick = Stick(desk, tillage, paths).arrive()
    waiting = "must wait until the referees have set the reference"
    assert waiting in option(stick.review(), "planned_path", next(iter(paths)))["notes"][0]
    stick.hand_in(run_of(tillage, "甲队"), {"planned_path": next(iter(paths))})
    assert waiting in desk.get(f"/tracks/{tillage.pk}/desk/").text

    fish = new_track(event, "fish-survey")
    counts = {"counts.csv": (CASES / "fish-survey/a/counts.csv").read_bytes()}
    Stick(desk, fish, counts).arrive().hand_in(run_of(fish, "甲队"))
    wait_for_jobs(fish)
    assert "Counts for pool 2, 3" in desk.get(f"/tracks/{fish.pk}/desk/").text
