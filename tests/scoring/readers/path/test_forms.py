import json
import textwrap
from functools import partial, reduce
from operator import xor

import numpy as np
import openpyxl
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Transformer

from scoring.findings import Problem
from scoring.readers.path import runs
from tests.support.paths import Ground, dense, read, save, written

GROUND = Ground()
LONG = GROUND.degrees(dense(GROUND.route(), step_m=0.1)[:2400]).round(9)
SHORT = LONG[:40]


def inline(record, between="; ", head="{", tail="}"):
    return partial(written, record=record, between=between, head=head, tail=tail)


def lines(record, head=""):
    return inline(record, "\n", head, "\n")


FORMS = {
    "rules": written,
    "rules with the specimen's dots": partial(written, tail="; ..... }"),
    "rules without spaces": inline("{n}:{x},{y},{t}", ";"),
    "rules in full width": inline("{n}： {x}，{y}，2026年05月01日 {t}", "； ", "｛", "；｝"),
    "rules with enumeration commas": inline("{n}: {x}、{y}、{t}"),
    "rules without times": inline("{n}: {x}, {y}"),
    "rules with elapsed seconds": inline("{n}: {x}, {y}, {n}.05"),
    "rules with the time first": inline("{n}: 1777600000.25, {x}, {y}"),
    "rules with commas only": inline("{n}: {x}, {y}, {n}", ", "),
    "rules with inner braces": inline("{n}: {{{x}, {y}, {t}}}"),
    "rules with hemispheres": inline("{n}: {x}°E, {y}°N, 2026/5/1 9:00:00"),
    "rules under a title": partial(written, head="实际3号地块\n日期: 2026-05-01\n{"),
    "rules wrapped": lambda points: textwrap.fill(written(points), 78),
    "rules beside a boundary": lines("{n}: {x}, {y}", "边界:\n 1: 116.02001, 39.03\n 2: 116.02101, 39.03\n路径:\n"),
    "numbered lines with comments": lines("{n}:\t{x}\t{y}\t{t} # 直线"),
    "mapping of lists": lines("{n}: [{x}, {y}, {t}]"),
    "mapping of strings": lines("'{n}': '{x}, {y}, {t}'"),
    "mapping of records": lines("{n}：\n  经度：{x}\n  纬度：{y}"),
    "mapping by time": lines('"{t}": [{x}, {y}]'),
    "list of lists": lines("- - {x}\n  - {y}"),
    "list of strings": lines("- {x}, {y}, {t}"),
    "list of records": lines("- LAT: {y}\n  Lon: {x}\n  time: {t}", "start: [116.02, 39.03]\npoints:\n"),
    "records with local x and y": lines("- {{x: {n}.5, y: 3.25, 经度(°): {x}, 纬度(°): {y}}}"),
    "ROS messages": lines("header:\n  seq: {n}\nlatitude: {y}\nlongitude: {x}\naltitude: 10.2\n---"),
    "columns": lambda points: yaml.safe_dump({"lon": points[:, 0].tolist(), "lat": points[:, 1].tolist()}),
    "passes": lambda points: yaml.safe_dump([{"points": part.tolist()} for part in np.array_split(points, 4)]),
    "JSON": lambda points: json.dumps([{"经度": x, "纬度": y} for x, y in points.tolist()], indent="\t"),
    "JSON in a code fence": inline("[{x}, {y}]", ",\n", "```json\n[", "]\n```\n"),
    "JSON Lines": lines('{{"lon": {x}, "lat": {y}, "t": "{t}"}}'),
    "GeoJSON": inline("[{x},{y}]", ",", '{"geometry":{"type":"LineString","coordinates":[', "]}}"),
    "labelled in the rules' form": inline("{n}: 经度{x}, 纬度{y}, 时间{t}"),
    "labelled log": lines("time={t} lat={y} lon={x} alt=12.34567"),
    "CSV": lines("{t},{y},{x}", "时间,纬度,经度\n"),
    "CSV without a header": lines("{n},{x},{y},{t}"),
    "CSV with decimal commas": lambda points: lines("{x};{y}", "经度;纬度\n")(points).replace(".", ","),
    "spaces": lines("{x} {y} {t}"),
    "spaces under a header": lines("{y} {x} {t}", "lat lon time\n"),
}


def gga(x, y, quality=4):
    minutes = [f"{int(value)}{value % 1 * 60:011.8f}" for value in (y, x)]
    body = f"GNGGA,010000.00,{minutes[0]},N,{minutes[1]},E,{quality},24,0.6,10.1,M,-8.2,M,1.0,0000"
    return f"${body}*{reduce(xor, body.encode()):02X}"


@pytest.mark.parametrize("points", [SHORT, LONG], ids=["short", "long"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_points(tmp_path, form, points):
    path, warnings = read(save(tmp_path / "path.yaml", FORMS[form](points)), GROUND)

    assert np.array_equal(path.written, points)
    assert warnings == {}


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    text = FORMS["mapping of records"](SHORT).replace("\n", line_end)

    assert np.array_equal(read(save(tmp_path / "路径.YAML", text, encoding), GROUND)[0].written, SHORT)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["监测路径"], ["经度", "纬度"], *SHORT.tolist()):
        book.active.append(row)
    book.save(tmp_path / "path.xlsx")

    assert np.array_equal(read(tmp_path / "path.xlsx", GROUND)[0].written, SHORT)


def test_nmea_leaves_out_bad_checksums_and_lost_fixes(tmp_path):
    sentences = [gga(*point) for point in SHORT]
    sentences[3] = sentences[3].replace(",24,", ",25,")
    sentences[5] = gga(*SHORT[5], quality=0)

    path, warnings = read(save(tmp_path / "log.nmea", "\n$GNVTG,,T,,M*00\n".join(sentences)), GROUND)

    assert np.abs(path.written - np.delete(SHORT, [3, 5], axis=0)).max() < 1e-9
    assert set(warnings) == {"lines_skipped", "no_fix"}
    assert "line 7" in warnings["lines_skipped"]


def test_nmea_that_is_mostly_damaged_is_refused(tmp_path):
    with pytest.raises(Problem, match="checksum"):
        read(save(tmp_path / "log.nmea", "\n".join(gga(*point).replace(",24,", ",25,") for point in SHORT)), GROUND)


@pytest.mark.parametrize("epsg", [32650, 4548, 4527])
def test_metres_are_read_in_the_projection_that_fits(tmp_path, epsg):
    metres = np.column_stack(Transformer.from_crs(4326, epsg, always_xy=True).transform(*SHORT.T))

    path, warnings = read(save(tmp_path / "path.csv", lines("{x},{y}", "x,y\n")(metres, decimals=3)), GROUND)

    assert np.abs(path.metres - GROUND.site.metres(SHORT)).max() < 0.001
    assert (set(warnings), path.decimals) == ({"crs_assumed"}, 8)


def outcome(file):
    try:
        path, warnings = read(file, GROUND)
    except Problem as problem:
        return problem.message
    return path.written.tolist(), warnings


def damaged(text, edits):
    for place, cut, inserted in edits:
        at = place * 7919 % (len(text) + 1)
        text = text[:at] + inserted + text[at + cut :]
    return text


EDITS = st.lists(
    st.tuples(
        st.integers(0, 10**6), st.sampled_from([0, 1, 3, 15, 10**6]), st.text(' \n:;,-.9e[]{}"#*&经', max_size=3)
    ),
    min_size=1,
    max_size=3,
)


@pytest.mark.parametrize("form", ["rules", "list of records", "JSON", "labelled log", "CSV", "NMEA"])
@given(edits=EDITS)
def test_a_damaged_file_gives_a_problem_or_points_on_the_site(tmp_path, form, edits):
    text = "\n".join(gga(*point) for point in SHORT) if form == "NMEA" else FORMS[form](SHORT)
    try:
        path, _ = read(save(tmp_path / "path.yaml", damaged(text, edits)), GROUND)
    except Problem:
        return
    assert np.abs(path.written - SHORT[0]).max() < 0.1


@given(form=st.sampled_from(["rules", "mapping of lists", "list of records"]), edits=EDITS)
def test_the_fast_way_agrees_with_the_parser_on_damaged_files(tmp_path, form, edits):
    file = save(tmp_path / "path.yaml", damaged(FORMS[form](LONG[:300]), edits))
    parsed = outcome(file)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runs, "_HEAD_CHARS", 1000)
        assert outcome(file) == parsed
