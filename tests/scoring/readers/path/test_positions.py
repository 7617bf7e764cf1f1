"""Files that hold more than one position in a record, or more than one list."""

import json

import numpy as np
import pytest

from scoring.findings import Problem
from scoring.readers.path import read_path
from tests.support.paths import Ground, dense, save
from tests.support.tables import open_keys, shown_by, with_codes, write_workbook
from tracks.parts.tables import PATH_READ_AS

GROUND = Ground()
TARGET = GROUND.degrees(dense(GROUND.route(), step_m=0.1)[:600]).round(9)
ACTUAL = (TARGET + 1e-6).round(9)


def text(head, row, count=600):
    rows = zip(TARGET[:count], ACTUAL, GROUND.site.metres(TARGET), GROUND.site.metres(ACTUAL), strict=False)
    return head + "".join(
        row.format(n=n, tx=t[0], ty=t[1], x=a[0], y=a[1], te=tm[0], tn=tm[1], e=am[0], north=am[1]) + "\n"
        for n, (t, a, tm, am) in enumerate(rows, 1)
    )


def read(file, planned=False, **read_as):
    path, codes = with_codes(lambda warn: read_path(file, GROUND.site, warn, read_as, planned=planned))
    return path.metres, codes


def shown(file, planned=False, **read_as):
    return shown_by(lambda warn, show: read_path(file, GROUND.site, warn, read_as, show, planned=planned))


def is_at(metres, degrees):
    return metres.shape == degrees.shape and np.abs(metres - GROUND.site.metres(degrees)).max() < 0.001


BOTH = [
    ("t,target_lon,target_lat,actual_lon,actual_lat\n", "{n},{tx},{ty},{x},{y}"),
    ("目标纬度,实际纬度,目标经度,实际经度\n", "{ty},{y},{tx},{x}"),
    ("目标,,实际,\n经度,纬度,经度,纬度\n", "{tx},{ty},{x},{y}"),
    ("lonRef,latRef,curlon,curlat\n", "{tx},{ty},{x},{y}"),
    ("plan_x,plan_y,real_x,real_y\n", "{te},{tn},{e},{north}"),
    ("", "- {{target_point: [{tx}, {ty}], actual: [{x}, {y}]}}"),
    ("", "- goal: {{lon: {tx}, lat: {ty}}}\n  current: {{lon: {x}, lat: {y}}}"),
    ("", "- {{desired: '{tx}, {ty}', measured: '{x}, {y}'}}"),
    ("type,lon,lat\n", "target,{tx},{ty}\nactual,{x},{y}"),
    ("", "- {{kind: 实际, lon: {x}, lat: {y}}}\n- {{kind: 规划, lon: {tx}, lat: {ty}}}"),
    ("type,lon,lat\n", "setpoint,{tx},{ty}\ngps,{x},{y}"),
    ("类型,经度,纬度\n", "目标,{tx},{ty}\n当前,{x},{y}"),
    ("经度,,纬度,\n目标,实际,目标,实际\n", "{tx},{x},{ty},{y}"),
    ("", "t={n} tgt_lon={tx} tgt_lat={ty} cur_lon={x} cur_lat={y}"),
]


@pytest.mark.parametrize("count", [30, 600])
@pytest.mark.parametrize(("head", "row"), BOTH)
def test_the_drive_is_the_actual_position_and_the_plan_the_target(tmp_path, head, row, count):
    file = save(tmp_path / "log", text(head, row, count))

    assert is_at(read(file)[0], ACTUAL[:count])
    assert is_at(read(file, planned=True)[0], TARGET[:count])


@pytest.mark.parametrize(
    "document",
    [
        {"target_path": TARGET.tolist(), "actual": ACTUAL.tolist()},
        {
            f"{name}_{axis}": points[:, at].tolist()
            for name, points in (("ref", TARGET), ("actual", ACTUAL))
            for at, axis in enumerate(("lon", "lat"))
        },
    ],
    ids=["lists", "columns"],
)
def test_two_named_lists(tmp_path, document):
    file = save(tmp_path / "log.json", json.dumps(document))

    assert is_at(read(file)[0], ACTUAL)
    assert is_at(read(file, planned=True)[0], TARGET)


def test_two_named_sheets(tmp_path):
    sheets = {name: [["经度", "纬度"], *points[:9].tolist()] for name, points in (("规划", TARGET), ("实际", ACTUAL))}
    file = write_workbook(tmp_path, sheets)

    assert is_at(read(file)[0], ACTUAL[:9])
    assert is_at(read(file, sheet="规划")[0], TARGET[:9])


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("target_lon,target_lat,lon,lat\n", "{tx},{ty},{x},{y}"),
        ("x,y,cur_lon,cur_lat\n", "{n}.5,0.25,{x},{y}"),
        ("easting,northing,lon,lat\n", "{te},{tn},{x},{y}"),
        ("lon_err,lat_err,gps_longitude,gps_latitude\n", "0.01,0.02,{x},{y}"),
        ("lon0,lat0,lon1,lat1\n", "116.020000001,39.030000001,{x},{y}"),
        ("lon1,lat1,lon2,lat2\n", "{x},{y},{x},{y}"),
        ("heading,height,lon,lat\n", "116.1,39.2,{x},{y}"),
        ("", "- [39.2, {x}, {y}]"),
        ("", "- {{x: {n}.5, y: 0.25, vehicle_lon: {x}, vehicle_lat: {y}}}"),
        ("", '{{"properties": {{"lon": {x}, "lat": {y}}}, "geometry": {{"coordinates": [{x}, {y}]}}}}'),
    ],
)
def test_what_is_no_rival_is_passed_over(tmp_path, head, row):
    metres, codes = read(save(tmp_path / "log", text(head, row)))

    assert is_at(metres, ACTUAL)
    assert codes == []


@pytest.mark.parametrize(
    ("head", "row", "lon", "lat"),
    [
        ("lon,lat,lon2,lat2\n", "{tx},{ty},{x},{y}", "lon2", "lat2"),
        ("lon,lat,lon,lat\n", "{tx},{ty},{x},{y}", 3, 4),
        ("t,a,b,c,d\n", "{n},{tx},{ty},{x},{y}", "c", "d"),
        ("lon,lat,c,d\n", "{tx},{ty},{x},{y}", "c", "d"),
        ("", "{tx} {ty} {x} {y}", 3, 4),
        ("", "{tx},{x},{ty},{y}", 2, 4),
        ("", "{te},{tn},{e},{north}", 3, 4),
        ("", "{n}: {tx}, {ty}, {x}, {y}, 09:00:00;", 3, 4),
        ("", "- {{pos: [{tx}, {ty}], other: [{x}, {y}]}}", "other.1", "other.2"),
        ("", "- {{lon: {tx}, lat: {ty}, raw: {{lon: {x}, lat: {y}}}}}", "raw.lon", "raw.lat"),
        ("target_lon,target_lat\n", "{x},{y}", "target_lon", "target_lat"),
        ("", "- {{target: [{x}, {y}]}}", "target.1", "target.2"),
        ("actual_lon,actual_lat,lon,lat\n", "0,0,{x},{y}", "lon", "lat"),
        ("a,b,c\n", "{x},{n},{y}", "a", "c"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_candidates_and_can_be_settled(tmp_path, head, row, lon, lat):
    file = save(tmp_path / "log", text(head, row))

    _, choices, reading = shown(file)

    assert open_keys(choices) == ["lon", "lat"]
    assert lon in [option.value for option in choices["lon"].options]
    assert len(reading.rows) == 5
    assert is_at(read(file, lon=lon, lat=lat)[0], ACTUAL)
    settled = shown(file, lon=lon, lat=lat)[1]
    assert (settled["lon"].taken, settled["lat"].taken, open_keys(settled)) == (lon, lat, [])


def test_two_positions_that_part_only_in_the_middle_of_a_long_file_are_both_seen(tmp_path):
    same, apart = (text("", f"- [{pair}, {{x}}, {{y}}]").splitlines() for pair in ("{x}, {y}", "{tx}, {ty}"))
    file = save(tmp_path / "log.yaml", "\n".join([*same[:250], *apart[250:500], *same[500:]]))

    assert open_keys(shown(file)[1]) == ["lon", "lat"]


@pytest.mark.parametrize(
    ("head", "row", "read_as"),
    [
        ("pass,start_lon,start_lat,end_lon,end_lat\n", "1,{},{},{},{}", {}),
        ("起点经度,起点纬度,终点经度,终点纬度\n", "{},{},{},{}", {"lon": "起点经度", "lat": "起点纬度"}),
        ("", "- {{from: [{}, {}], to: [{}, {}]}}", {}),
        ("", "- [{}, {}, {}, {}]", {"lon": 1, "lat": 2, "end_lon": 3, "end_lat": 4}),
    ],
)
def test_a_plan_with_each_pass_in_one_row(tmp_path, head, row, read_as):
    file = save(tmp_path / "plan", head + "".join(row.format(*each) + "\n" for each in TARGET.reshape(-1, 4)))

    metres, codes = read(file, planned=True, **read_as)

    assert is_at(metres, TARGET)
    assert codes == ["ends_joined"]
    assert open_keys(shown(file)[1]) == ["lon", "lat"]


def test_a_plan_of_unnamed_pairs_is_asked_for_its_ends_too(tmp_path):
    file = save(tmp_path / "plan", text("", "- [{tx}, {ty}, {x}, {y}]"))

    _, choices, _ = shown(file, planned=True)

    assert open_keys(choices) == ["lon", "lat", "end_lon", "end_lat"]
    assert set(choices) <= set(PATH_READ_AS)
    assert is_at(read(file, planned=True, lon=1, lat=2, end_lon="none", end_lat="none")[0], TARGET)


def test_unnamed_lists_are_settled_by_their_name(tmp_path):
    file = save(tmp_path / "log.json", json.dumps({"a": TARGET.tolist(), "b": ACTUAL.tolist()}))

    assert [option.value for option in shown(file)[1]["list"].options] == ["a", "b"]
    assert is_at(read(file, list="b")[0], ACTUAL)


@pytest.mark.parametrize("read_as", [{"lon": "east"}, {"lon": 9, "lat": 2}, {"lon": 1, "lat": 1}, {"unit": "feet"}])
def test_a_mistaken_read_as_is_refused_and_asked_again(tmp_path, read_as):
    problem, choices, _ = shown(save(tmp_path / "log.csv", text("lon,lat\n", "{x},{y}")), **read_as)

    assert problem.finding.code == "ambiguous"
    assert next(iter(read_as)) in open_keys(choices)


def test_the_reading_shows_the_file_and_nothing_of_the_site(tmp_path):
    file = save(tmp_path / "log.yaml", text("", "{n}: {x:.9f}, {y:.9f}, 2026-05-01 09:00:00.{n:03};"))

    _, choices, reading = shown(file)

    assert {key: choice.taken for key, choice in choices.items() if choice.taken} == {
        "lon": 1,
        "lat": 2,
        "time": 3,
        "unit": "degrees",
    }
    assert [float(row[0]) for row in reading.rows] == ACTUAL[:5, 0].tolist()
    facts = {label.en: value.en for label, value in reading.facts}
    assert (facts["Points"], facts["Times"]) == ("600", "2026-05-01 09:00:00.001 to 2026-05-01 09:00:00.600")
    (line,), metres = reading.sketch.lines, GROUND.site.metres(ACTUAL)
    assert np.allclose([line[0], line[-1]], [(0, 0), metres[-1] - metres[0]], atol=0.01)


@pytest.mark.parametrize(
    "head", ["lon,lat,end_lon,end_lat", "start_lon,start_lat,target_lon,target_lat", "经度,纬度,终点经度,终点纬度"]
)
def test_one_end_of_each_pass_is_not_taken_for_the_plan(tmp_path, head):
    with pytest.raises(Problem, match="several positions"):
        read(save(tmp_path / "plan", text(f"{head}\n", "{tx},{ty},{x},{y}")), planned=True)


@pytest.mark.parametrize("keys", [("path", "gps"), ("waypoints", "positions"), ("航点", "定位记录")])
def test_a_route_beside_a_log_is_not_taken_for_the_drive(tmp_path, keys):
    document = dict(zip(keys, (TARGET.tolist(), ACTUAL.tolist()), strict=True))

    with pytest.raises(Problem, match="several lists"):
        read(save(tmp_path / "log.json", json.dumps(document)))


@pytest.mark.parametrize("head", ["cur_path_lon,cur_path_lat,lon,lat", "当前路径点经度,当前路径点纬度,经度,纬度"])
def test_the_current_point_of_the_route_is_not_where_the_machine_is(tmp_path, head):
    metres, _ = read(save(tmp_path / "log.csv", text(f"{head}\n", "{tx},{ty},{x},{y}")))
    assert is_at(metres, ACTUAL)
