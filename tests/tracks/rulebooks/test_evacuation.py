"""The three casualty-evacuation rulebooks, with every line worked out by hand."""

import pytest
from pyproj import Geod

from scoring.findings import Problem
from tests.support.tables import codes_of, score_tables

CARE = {"ecg_checks": [True] * 3, "ventilation_delay_s": 60}


def east(metres):
    longitude, latitude, _ = Geod(ellps="WGS84").fwd(116, 39, 90, metres)
    return [round(longitude, 9), round(latitude, 9)]


TARGETS = {"casualties": [east(0), east(100)], "decoys": [east(116), *(east(m) for m in (200, 300, 400, 500))]}


def search(folder, reports_m, files=None, **inputs):
    team = {"inputs": {"time_s": 1000, "reports": [east(m) for m in reports_m], **inputs}, "files": files or {}}
    return score_tables(folder, "evac-search", {"A": team}, reference=TARGETS)["A"]


def cabin(share, noise, vibration):
    return {"temperature_ok_pct": share, "noise_db": noise, "vibration_peak": vibration}


def lines(row):
    return {key: float(points) for key, points in row["scores"].items()} | {"total": float(row["total"])}


@pytest.mark.parametrize(
    ("reports_m", "found", "ruled_out", "codes"),
    [
        ([], 0, 20, []),
        ([5.004], 10, 20, []),
        ([5.006], 5, 20, []),
        ([10.004], 5, 20, []),
        ([10.006], 0, 20, []),
        ([9, 1, 7, 100], 20, 20, []),
        ([107], 5, 20, []),
        ([109], 0, 15, []),
        ([200, 201, 300], 0, 10, []),
        ([116, 200, 300, 400, 500, 0, 100], 20, 0, []),
        ([50] * 8, 0, 20, ["many_reports"]),
        ([-500], 0, 20, ["far_reports"]),
    ],
)
def test_each_report_belongs_to_the_nearest_target_within_10_m(tmp_path, reports_m, found, ruled_out, codes):
    row = search(tmp_path, reports_m)
    assert lines(row) == {"S1": 30, "S2": found, "S3": ruled_out, "S4": 0, "total": 30 + found + ruled_out}
    assert codes_of(row) == codes


@pytest.mark.parametrize(("typed_m", "found", "codes"), [([], 10, []), ([7], 5, ["reports_twice"])])
def test_typed_reports_win_over_a_table(tmp_path, typed_m, found, codes):
    row = search(tmp_path, typed_m, {"reports": "经度,纬度¶116,39"})
    assert (lines(row)["S2"], codes_of(row)) == (found, codes)


def test_an_intervention_counts_for_every_180_s_begun_and_the_total_may_be_negative(tmp_path):
    row = search(tmp_path, [], interventions_s=[0, 180, 180.01, 361])
    assert (row["scores"]["S4"], row["total"]) == ("-70.00", "-20.00")


@pytest.mark.parametrize(("ruling", "points"), [("dense", [30, 15, 0, 0, 0]), ("shared", [30, 20, 10, 10, 0])])
def test_time_is_scored_by_place_among_finishers(tmp_path, ruling, points):
    teams = {f"T{n}": {"inputs": {"time_s": s, "reports": []}} for n, s in enumerate([900, 950, 3600, 3600, 3601])}
    rows = score_tables(tmp_path, "evac-search", teams, reference=TARGETS, rulings={"tied_places": ruling})
    assert [lines(rows[name])["S1"] for name in teams] == points
    assert (rows["T2"]["rank"], rows["T3"]["rank"], rows["T4"]["status"]) == (3, 3, "dnf")


def test_only_a_finisher_must_report(tmp_path):
    teams = {"A": {"inputs": {"time_s": 900}}, "B": {"status": "dnf"}}
    rows = score_tables(tmp_path, "evac-search", teams, reference=TARGETS)
    assert (rows["A"]["problems"][0]["field"], rows["B"]["total"]) == ("reports", "20.00")


@pytest.mark.parametrize(("decoy_m", "why"), [(0, "repeats another target"), (13_000, "over 12 km")])
def test_a_mistyped_target_is_a_broken_reference(tmp_path, decoy_m, why):
    with pytest.raises(Problem, match=why):
        score_tables(tmp_path, "evac-search", {"A": {"status": "dnf"}}, reference=TARGETS | {"decoys": [east(decoy_m)]})


@pytest.mark.parametrize(
    ("checks", "delay_s", "points"),
    [(3, 0, 70), (3, 180, 70), (3, 180.01, 40), (3, -0.01, 40), (3, None, 40), (2, 60, 30)],
)
def test_care_is_all_or_nothing(tmp_path, checks, delay_s, points):
    inputs = {"time_s": 2000, "ecg_checks": [n < checks for n in range(3)], **cabin(0, 70, 1)}
    inputs |= {} if delay_s is None else {"ventilation_delay_s": delay_s}
    assert lines(score_tables(tmp_path, "evac-life-support", {"A": {"inputs": inputs}})["A"])["S1"] == points


TEAMS = {
    "A": {"inputs": {"time_s": 2000, "stretchers": 2, **CARE, **cabin(82.25, 80, 1)}},
    "B": {"inputs": {"time_s": 3000, "stretchers": 4, **CARE, **cabin(100, 90, 2)}},
    "C": {"status": "dnf", "inputs": {**CARE, "noise_db": 70}},
}


def test_life_support_ranks_a_dnfs_noise_and_gives_0_for_what_it_lacks(tmp_path):
    assert [lines(row) for row in score_tables(tmp_path, "evac-life-support", TEAMS).values()] == [
        {"S1": 70, "S21": 8.23, "S22": 5, "S23": 10, "S2": 23.23, "S3": 20, "total": 113.23},
        {"S1": 70, "S21": 10, "S22": 0, "S23": 0, "S2": 10, "S3": 30, "total": 110},
        {"S1": 70, "S21": 0, "S22": 10, "S23": 0, "S2": 10, "S3": 0, "total": 80},
    ]


def test_every_line_of_the_final(tmp_path):
    more = {"A": {"reports_until_found": 3, "interventions_s": [181]}, "B": {"reports_until_found": 1}, "C": {}}
    teams = {name: team | {"inputs": team["inputs"] | more[name]} for name, team in TEAMS.items()}
    keys = ("S1", "S2", "S3", "S41", "S42", "S43", "S4", "S5", "S6", "total")
    assert [[lines(row)[key] for key in keys] for row in score_tables(tmp_path, "evac-elite", teams).values()] == [
        [40, 6.67, 20, 8.23, 2.5, 5, 15.73, 10, -20, 72.4],
        [0, 20, 20, 10, 0, 0, 10, 15, 0, 65],
        [0, 0, 20, 0, 5, 0, 5, 0, 0, 25],
    ]
