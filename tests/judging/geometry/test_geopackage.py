import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing
from dataclasses import replace

import geopandas
import pyogrio
import pytest
import shapely
from django.urls import reverse

from competition import roster
from competition.models import Track
from judging.backups.restoring import restore
from judging.jobs.sweeper import wait_for_jobs
from judging.ledger.models import Projection
from judging.standings._upgrade import keep_all_measures
from judging.standings.results import track_results
from judging.transfer.exporter import export_of, write_folder
from scoring.admission import admit
from scoring.jobs import measure_jobs, perform, with_outcomes
from tests.support.desk import Stick
from tests.support.events import client_of, enter_run, imported, new_track, official, result_of, run_of
from tests.support.folders import CASES, ROOT, read_track
from tests.support.homes import homes_in
from tests.support.layers import Plot, parts_of, write_open_geopackage
from tracks.folder.layout import open_folder
from tracks.geometry._export import Entrant, write_geopackage
from tracks.parts import tillage
from tracks.rulebooks.uav_survey import GAPS, RICE


def tables_of(path):
    return {name: geopandas.read_file(path, layer=name) for name, _ in pyogrio.list_layers(path)}


@pytest.fixture
def exported(tmp_path):
    def exported(track, language="en"):
        client = client_of(official(track, "notary"), language)
        page = client.post(reverse("geometry-order", args=[track.pk]))["Location"]
        assert client.get(page + "track.gpkg").status_code == 404
        wait_for_jobs(track)
        (tmp_path / "track.gpkg").write_bytes(b"".join(client.get(page + "track.gpkg").streaming_content))
        return tables_of(tmp_path / "track.gpkg"), client.get(page).content.decode()

    return exported


def test_paths_and_the_samples_that_count(event, exported, tmp_path):
    track = imported(event, "tillage-draft", keep={"甲队", "乙队"})
    roster.change_team(team=track.teams.get(name="乙队"), name="O'Neil <b>", division=None, by=None, reason="Misspelt.")
    tables, _ = exported(track)

    assert set(tables) == {"Field", "Work area", "Planned path", "Actual path", "Samples", "Notes"}
    for team in ("甲队", "O'Neil <b>"):
        samples, path = (tables[name][tables[name]["Team"] == team] for name in ("Samples", "Actual path"))
        counted = result_of(track, team).entered[tillage.TRACKING_SAMPLES]
        assert list(samples["Error (cm)"]) == [float(each) for each in counted]
        assert samples.distance(path.geometry.iloc[0]).max() < 0.05
    assert tables["Samples"].within(tables["Work area"].geometry[0].buffer(0.01)).all()
    with closing(sqlite3.connect(tmp_path / "track.gpkg")) as database:
        assert database.execute("PRAGMA application_id").fetchone() == (int.from_bytes(b"GPKG"),)
        kinds = dict(database.execute("SELECT table_name, geometry_type_name FROM gpkg_geometry_columns"))
    assert (kinds["Field"], kinds["Actual path"], kinds["Samples"]) == ("MULTIPOLYGON", "LINESTRING", "POINT")


def test_layers_hits_and_misses_in_chinese(event, exported):
    track = imported(event, "uav-survey", keep={"甲队"})
    run, (tables, _) = result_of(track, "甲队").entered, exported(track, "zh")
    areas = tables["水稻种植一致、漏标与多标"].set_index("结果").area

    assert Counter(tables["缺苗识别成功、漏报与误报"]["结果"]) == +Counter(
        {"识别成功": run[GAPS.tp], "漏报": run[GAPS.fn], "误报": run[GAPS.fp]}
    )
    assert len(tables["缺苗标准图层"]) == run[GAPS.tp] + run[GAPS.fn]
    assert 100 * areas["一致"] / areas.sum() == pytest.approx(float(run[RICE.iou_pct]), abs=0.01)
    assert set(tables["水稻种植提交图层"]["队伍"]) == {"甲队"}


def test_reports_typed_or_in_a_file(event, exported):
    track = imported(event, "evac-search")
    tables, _ = exported(track)
    reports = tables["Reported positions"]

    for result in track_results(track).teams:
        measures = {measure.name: value for measure, value in result.entered.values.items()}
        own = reports[reports["Team"] == result.team["name"]]
        assert len(own) == measures["reports_made"]
        assert own[own["Result"] == "Casualty"]["Nearest target"].nunique() == measures["casualties_found"]
        assert own[own["Result"] == "Decoy"]["Nearest target"].nunique() == measures["decoys_reported"]
    targets = shapely.union_all([*tables["Casualties' positions"].geometry, *tables["Decoys' positions"].geometry])
    assert list(reports.distance(targets)) == pytest.approx(list(reports["Distance (m)"]), rel=0.002, abs=0.01)


def test_an_unreadable_file_is_named_and_stops_nothing(event, exported):
    track = imported(event, "bad-paths")
    tables, page = exported(track)
    teams = track_results(track).teams
    unmeasured = {each.team["name"] for each in teams if tillage.TRACKING_SAMPLES not in each.entered}

    assert set(tables["Samples"]["Team"]) == {"good", "nineteen-depths"}
    assert {""} < set(tables["Notes"]["Team"]) <= {"", *unmeasured}
    assert "Actual path: left out." in page
    assert any("Actual path: left out." in note for note in tables["Notes"]["Note"])


def test_samples_that_are_not_those_of_the_figures_are_left_out(tmp_path):
    folder = open_folder(CASES / "tillage-draft")
    setup, run = folder.setup, admit(folder.setup, folder.runs[0])
    jobs = measure_jobs(setup, replace(run, sampled_as="another team"))
    run = with_outcomes(setup.rulebook, run, [perform(setup.rulebook, job, folder.locate) for job in jobs])
    ((team, note),) = write_geopackage(tmp_path / "a.gpkg", setup, [Entrant(run)], folder.locate, language="en")

    assert (team.en, note.en) == ("甲队", "Samples: left out. Measuring again does not give the figures that count.")
    assert "Samples" not in tables_of(tmp_path / "a.gpkg")


@pytest.mark.once
def test_a_track_that_an_earlier_release_measured_has_paths_but_no_samples(tmp_path, exported):
    with homes_in(tmp_path) as new_home, new_home("home").entered():
        restore(ROOT / "tests/judging/methods/first-release.zip")
        Projection.objects.all().delete()
        keep_all_measures()
        tables, page = exported(Track.objects.get(title="final"))

    assert set(tables) == {"Field", "Work area", "Planned path", "Actual path", "Notes"}
    assert page.count("measured by an earlier version of the method") == len(tables["Actual path"])


def test_the_page_says_when_the_file_is_behind_or_cannot_be_made(event):
    track = imported(event, "evac-search", keep={"甲队"})
    client, pages = client_of(official(event, "head_judge")), {}
    for each in (track, bare := new_track(event, "uav-survey")):
        pages[each] = client.post(reverse("geometry-order", args=[each.pk]))["Location"]
        wait_for_jobs(each)

    assert client.post(reverse("geometry-order", args=[track.pk]))["Location"] == pages[track]
    assert "has changed" not in client.get(pages[track]).content.decode()
    enter_run(run_of(track, "乙队"), {"time_s": 100}, confirm=False)
    assert "has changed" in client.get(pages[track]).content.decode()
    assert "Enter the reference first" in client.get(pages[bare]).content.decode()
    weeding = new_track(event)
    assert client.post(reverse("geometry-order", args=[weeding.pk])).status_code == 404
    assert "GeoPackage" not in client.get(reverse("export", args=[weeding.pk])).content.decode()


def test_a_journal_goes_through_the_desk_into_both_exports(event, exported, tmp_path):
    track = imported(event, "uav-survey", keep=set())
    corner = read_track(CASES / "uav-survey")["reference"]["target_area"][0]
    files = parts_of(write_open_geopackage(tmp_path / "weeds.gpkg", Plot(*map(float, corner))))
    Stick(client_of(official(track, "desk")), track, files).arrive().hand_in(run_of(track, "甲队"))
    enter_run(run_of(track, "甲队"), {"time_s": 3000, "flight_s": 900})
    wait_for_jobs(track)
    (tmp_path / "export").mkdir()
    write_folder(export_of(track), tmp_path / "export")

    assert len(exported(track)[0]["Weeds: handed in"]) == 3
    assert parts_of(next((tmp_path / "export").rglob("weeds.gpkg"))) == files


@pytest.mark.once
def test_the_web_process_starts_without_geopandas():
    code = (
        "import sys, fieldjudge.asgi, fieldjudge.urls, scoring.readers.layer\n"
        "from django.template import engines\n"
        "engines.all()\n"
        "print({'geopandas', 'pandas', 'pyogrio'} & set(sys.modules))"
    )

    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


@pytest.mark.once
def test_a_notary_downloads_it_from_the_export_page(visit, event, tmp_path):
    track = imported(event, "tillage-pattern", keep={"exact"})
    page = visit(reverse("export", args=[track.pk]), official(track, "notary"))
    page.get_by_role("button", name="Make the GeoPackage").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the GeoPackage").click()
    download.value.save_as(tmp_path / "a.gpkg")
    tables = tables_of(tmp_path / "a.gpkg")

    assert (download.value.suggested_filename, len(tables["Samples"])) == (f"{track.title}.gpkg", 50)
    assert tables["Target figure"].within(tables["Work area"].geometry[0].buffer(0.1)).all()
