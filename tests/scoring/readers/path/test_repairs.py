"""What the path reader repairs with a warning, and what it refuses."""

import json

import numpy as np
import pytest

from scoring.findings import Problem
from scoring.readers.path.source import MAX_PATH_BYTES, MAX_POINTS
from tests.support.paths import Ground, dense, read, save, written

GROUND = Ground()
LONG = GROUND.degrees(dense(GROUND.route(), step_m=0.1)[:2400]).round(9)
POINTS = LONG[:40]


def rows(points=POINTS, record="{n}: {x}, {y}, {t}"):
    return written(points, record, "\n", "", "").split("\n")


@pytest.fixture
def read_lines(tmp_path):
    return lambda lines: read(save(tmp_path / "path.yaml", "\n".join(lines)), GROUND)


def test_latitude_first_is_corrected(read_lines):
    path, warnings = read_lines(rows(POINTS[:, ::-1]))

    assert np.array_equal(path.written, POINTS)
    assert set(warnings) == {"axes_swapped"}


@pytest.mark.parametrize(
    "lines",
    [
        [json.dumps({str(n): point for n, point in enumerate(POINTS.tolist())}, sort_keys=True)],
        rows(record="- [{x}, {y}, {t}]")[::-1],
        rows(record="{n}: lon={x}, lat={y}")[::-1],
    ],
    ids=["numbers sorted as text", "newest first", "labelled"],
)
def test_points_are_put_in_driving_order(read_lines, lines):
    path, warnings = read_lines(lines)

    assert np.array_equal(path.written, POINTS)
    assert set(warnings) == {"points_reordered"}


def test_a_counter_that_restarts_keeps_the_order_of_the_file(read_lines):
    path, warnings = read_lines(rows(POINTS[:25]) + rows(POINTS[25:]))

    assert np.array_equal(path.written, POINTS)
    assert "line 26" in warnings["numbers_repeat"]


@pytest.mark.parametrize("points", [POINTS, LONG], ids=["short", "long"])
@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("31: 0.000000, 0.000000, 09:00:01", "no_fix"),
        ("31: nan, nan, 09:00:01", "no_fix"),
        ("31: 117.020000001, 39.030000001, 09:00:01", "stray_points"),
        ("RTK link lost", "lines_skipped"),
    ],
)
def test_a_line_without_a_usable_position_is_left_out_and_named(read_lines, points, line, code):
    lines = rows(points)
    lines[30] = line

    path, warnings = read_lines(lines)

    assert np.array_equal(path.written, np.delete(points, 30, axis=0))
    assert list(warnings) == [code]
    assert "line 31" in warnings[code]


@pytest.mark.parametrize(
    "record", ["{n}: {x}, {y}", "- [{x}, {y}]", "- lon: {x}\n  lat: {y}", "lon={x} lat={y}", "{x},{y}"]
)
@pytest.mark.parametrize("lost", [4, 7])
def test_a_latitude_cut_off_at_the_end_is_not_taken_for_a_position(read_lines, record, lost):
    lines = rows(record=record)

    path, warnings = read_lines([*lines[:-1], lines[-1][:-lost]])

    assert np.array_equal(path.written, POINTS[:-1])
    assert set(warnings) == {"cut_short"}


def test_a_cut_is_seen_in_decimal_commas(read_lines):
    lines = [line.replace(".", ",") for line in rows(record="{x};{y}")]

    path, warnings = read_lines(["经度;纬度", *lines[:-1], lines[-1][:-5]])

    assert (len(path.written), set(warnings)) == (39, {"cut_short"})


def test_a_mistyped_key_among_the_points_is_named_but_a_description_is_not(read_lines):
    lines = rows(record="{n}: [{x}, {y}]")
    lines[9] = lines[9].replace("10:", "1O:")

    path, warnings = read_lines(["plot: 3", *lines, "datum: WGS84"])

    assert np.array_equal(path.written, np.delete(POINTS, 9, axis=0))
    assert "line 11: this holds no usable position. 1 such" in warnings["lines_skipped"]


@pytest.mark.parametrize("decimals", [5, 6, 7, 8, 9])
def test_precision_is_that_of_the_values_and_not_of_the_padding(read_lines, decimals):
    padded, trimmed = rows(LONG.round(decimals)), [json.dumps(LONG[:300].round(decimals).tolist())]

    assert [read_lines(lines)[0].decimals for lines in (padded, trimmed)] == [decimals, decimals]


@pytest.mark.parametrize("points", [POINTS, LONG], ids=["short", "long"])
@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("31: 116.020000001", "line 31, point 31: there is no latitude"),
        ("31: 116.020000001, 1777600000", "line 31, point 31: there is no latitude"),
        ("31: 116.O20000001, 39.030000001, 09:00:01", "line 31, point 31: “116.O20000001” is not a longitude"),
        ("31: 116.020000001, 390.30000001, 09:00:01", "line 31, point 31: .* is not a longitude and a latitude"),
        ("116.020000001, 39.030000001, 09:00:01", "line 31: after point 30, .* has no point number"),
    ],
)
def test_a_bad_record_is_refused_by_its_line(read_lines, points, line, said):
    lines = rows(points)
    lines[30] = line

    with pytest.raises(Problem, match=said):
        read_lines(lines)


LISTED = rows(record="- [{x}, {y}]")
LABELLED = rows(record="lon={x} lat={y}")
REFUSED = {
    "is empty": [],
    "No path was found": ["team: 甲队", "plot: 3"],
    "No path was found in": [*LABELLED[:20], "lon=116.020000001", *LABELLED[20:]],
    "No path was found in path": ["boundary", *LABELLED[:4], "path", *LABELLED],
    "too few for a path": rows(POINTS[[0, 0, 0]]),
    r"several lists of points \(a, b\)": ["a:", *LISTED, "b:", *LISTED],
    "3 longitudes but 2 latitudes": ["lon: [116.02, 116.0201, 116.0202]", "lat: [39.03, 39.0301]"],
    "line 22: this is neither": [*LISTED[:20], "- [116.02, 39.03", *LISTED[20:]],
    "nested over 20 deep": ["[" * 30 + "]" * 30],
    "aliases written out": ["a0: &a0 [1, 2]", *(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]" for n in range(9))],
    "more than 1,000,000 points": ["$GNGGA,"] * (MAX_POINTS + 1),
    r"1,0\d\d m": rows(GROUND.degrees(np.linspace(1060j, 1070j, 9))),
}


@pytest.mark.parametrize("said", REFUSED)
def test_a_refusal_names_its_cause(read_lines, said):
    with pytest.raises(Problem, match=said):
        read_lines(REFUSED[said])


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "path.yaml").open("wb") as file:
        file.truncate(MAX_PATH_BYTES + 1)

    with pytest.raises(Problem, match="limit of 128 MB"):
        read(tmp_path / "path.yaml", GROUND)
