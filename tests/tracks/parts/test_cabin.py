"""The figures taken from sensor logs, through the life-support qualifier."""

from datetime import datetime, timedelta

import pytest

from tests.support.folders import rows_of
from tests.support.tables import codes_of, score_tables

# Seconds, °C, dB and three axes. The readings at 0 s and 100 s are from before and after the time aboard.
READINGS = [(0, 28, 100, "0,0,9"), (20, 31, 70, "1,2,2"), (30, 30, 80, "2,-3,-6"), (100, 20, 100, "0,0,9")]
START = datetime.fromisoformat("2026-05-01 23:59:35")
TYPED = {"temperature_ok_pct": 50, "noise_db": 70, "vibration_peak": 1}


def written(pattern):
    return lambda s: (START + timedelta(seconds=s)).strftime(pattern)


def logs(write=str, heading="时间"):
    columns = {"temperature_log": "温度", "noise_log": "噪声", "vibration_log": "X,Y,Z"}
    return {
        name: "¶".join([f"{heading},{column}", *(f"{write(each[0])},{each[at]}" for each in READINGS)])
        for at, (name, column) in enumerate(columns.items(), 1)
    }


def row_of(folder, files, rulings=None, **inputs):
    team = {"inputs": {"time_s": 2000, "ecg_checks": [True] * 3, **inputs}, "files": files}
    return score_tables(folder, "evac-life-support", {"A": team}, rulings=rulings or {})["A"]


def figures(row):
    return [row["measures"].get(name) for name in TYPED]


def temperature_row(folder, rows, **inputs):
    return row_of(folder, {"temperature_log": f"时间,温度¶{rows}"}, noise_db=70, vibration_peak=1, **inputs)


def test_without_a_time_aboard_the_whole_logs_count(tmp_path):
    # 20 + 70 of 100 s; 10 lg((2 × 10¹⁰ + 10⁷ + 10⁸) ÷ 4).
    assert figures(row_of(tmp_path, logs())) == ["90.00", "97.01", "9.00"]


@pytest.mark.parametrize(
    ("write", "typed", "heading"),
    [
        (int, None, "时间"),
        (lambda s: 1000 * s, None, "时间(ms)"),
        (lambda s: 1_777_626_000 + s, None, "时间"),
        (lambda s: 1_777_626_000_000 + 1000 * s, None, "时间"),
        (lambda s: 1_777_626_000 + s, lambda s: f"2026-05-01T17:00:{s}+08:00", "时间"),
        *((written(each), None, "时间") for each in ("%Y-%m-%dT%H:%M:%S", "%Y/%m/%d %H:%M:%S", "%d/%m/%Y %H:%M:%S")),
        *((written(each), None, "时间") for each in ("%Y年%m月%d日 %H:%M:%S", "%Y%m%d%H%M%S", "%H:%M:%S", "%H%M%S")),
        (written("%Y-%m-%d %H:%M:%S"), written("%H:%M:%S"), "时间"),
        (written("%H:%M:%S"), written("%Y-%m-%d %H:%M:%S"), "时间"),
    ],
)
@pytest.mark.parametrize("quoted", [True, False])
def test_the_time_aboard_limits_all_three_logs_in_every_notation(tmp_path, write, typed, heading, quoted):
    row = row_of(tmp_path, logs(write, heading), aboard=[(typed or write)(s) for s in (10, 50)])
    if not quoted:
        track = tmp_path / "track.yaml"
        track.write_text(track.read_text("utf-8").replace("'", ""), "utf-8")
        row = rows_of(tmp_path)["A"]
    # 10 + 20 of 40 s; 10 lg((10⁷ + 10⁸) ÷ 2); √(4 + 9 + 36).
    assert figures(row) == ["75.00", "77.40", "7.00"]


def test_the_noise_ruling_takes_the_peak_and_both_ends_are_aboard(tmp_path):
    assert figures(row_of(tmp_path, logs(), {"noise": "max"}, aboard=[20, 30])) == ["0.00", "80.00", "7.00"]


def test_one_axis_peaks_at_its_largest_absolute_value_rounded_half_up(tmp_path):
    files = {"vibration_log": "时间,加速度¶0,0.9¶1,-1.005"}
    assert figures(row_of(tmp_path, files, temperature_ok_pct=50, noise_db=70))[2] == "1.01"


def test_typed_figures_win_over_logs_even_unreadable_ones(tmp_path):
    assert figures(row_of(tmp_path, logs() | {"noise_log": "?"}, **TYPED)) == ["50.00", "70.00", "1.00"]


@pytest.mark.parametrize(
    ("rows", "inputs", "share", "codes"),
    [
        ("0,26¶10,30¶20,30.01¶25,25.99¶30,28", {}, "66.67", []),
        ("0,28¶10,28¶10,28¶20,28", {}, "100.00", []),
        ("0,28¶10,28¶10,35¶20,28", {}, "50.00", ["times_repeat"]),
        ("20,28¶10,35¶10,28¶0,28", {}, "50.00", ["times_repeat"]),
        ("0,28¶301,35¶400,28", {}, "75.25", ["log_gap"]),
        ("0,28¶10,35¶20,28", {"aboard": [0, 81]}, "50.00", ["log_short"]),
    ],
)
def test_each_temperature_holds_until_the_next(tmp_path, rows, inputs, share, codes):
    row = temperature_row(tmp_path, rows, **inputs)
    assert (figures(row)[0], codes_of(row)) == (share, codes)


@pytest.mark.parametrize(
    ("rows", "inputs", "field", "why"),
    [
        ("0,28", {}, "temperature_log", "too few readings"),
        ("0,80¶10,82", {}, "temperature_log", "°F"),
        ("0,28¶10,28", {"aboard": [8, 2]}, "aboard", "end after it starts"),
        ("0,28¶10,28", {"aboard": [20, 30]}, "aboard", "wholly outside"),
        ("0,28¶10,28", {"aboard": ["09:00:00", "09:10:00"]}, "aboard", "log's notation"),
    ],
)
def test_what_gives_no_figure_leaves_the_team_incomplete(tmp_path, rows, inputs, field, why):
    row = temperature_row(tmp_path, rows, **inputs)
    assert (row["status"], [each["field"] for each in row["problems"]]) == ("incomplete", [field])
    assert why in row["problems"][0]["message"]


def test_a_finisher_needs_each_figure_or_its_log(tmp_path):
    row = row_of(tmp_path, {}, noise_db=70)
    assert [each["field"] for each in row["problems"]] == ["temperature_log", "vibration_log"]
