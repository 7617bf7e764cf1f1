"""Paths laid out as receivers, planners, ROS and numpy write them. All are synthetic."""

import json
import zipfile
from functools import reduce
from operator import xor

import numpy as np
import pytest
import yaml
from pyproj import Transformer

from scoring.findings import Problem
from scoring.readers.path import read_path
from tests.support.paths import Ground, dense, read, save

GROUND = Ground()
POINTS = GROUND.degrees(dense(GROUND.route(), step_m=0.1)[:400]).round(9)
ECEF = Transformer.from_crs(4979, 4978, always_xy=True)
BASE = (116.019, 39.029, 12.0)


def minutes(degrees):
    return f"{int(degrees)}{degrees % 1 * 60:011.8f}"


def sexagesimal(degrees, layout="{} {:02} {:09.6f}"):
    whole, seconds = divmod(round(degrees * 3600, 6), 60)
    return layout.format(int(whole // 60), int(whole % 60), seconds)


def baseline(x, y):
    (sin_x, sin_y), (cos_x, cos_y) = np.sin(np.radians(BASE[:2])), np.cos(np.radians(BASE[:2]))
    axes = [[-sin_x, cos_x, 0], [-sin_y * cos_x, -sin_y * sin_x, cos_y], [cos_y * cos_x, cos_y * sin_x, sin_y]]
    return np.array(axes) @ np.subtract(ECEF.transform(x, y, 10), ECEF.transform(*BASE))


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


def gga(x, y, quality=4):
    return sentence(f"GNGGA,010000.00,{minutes(y)},N,{minutes(x)},E,{quality},24,0.6,10.1,M,-8.2,M,1.0,0000")


def each(row, head="", tail="", between="\n"):
    return head + between.join(row(n, x, y) for n, (x, y) in enumerate(POINTS.tolist(), 1)) + tail + "\n"


def solution(columns, position, time=lambda n: f"2026/10/15 09:08:{n / 10:06.3f}", between=" "):
    head = f"% program : synthetic\n% ref pos   : {BASE[1]} {BASE[0]} {BASE[2]}\n%  GPST {columns} Q ns\n"
    return each(lambda n, x, y: between.join([time(n), *position(x, y).split(), "1", "17"]), head)


def spaced(values):
    return " ".join(f"{value:.4f}" for value in values)


def mission_item(x, y, command=16):
    return {"command": command, "params": [0, 0, 0, None, y, x, 0]}


LLH = "latitude(deg) longitude(deg) height(m)"
KML_LINE = each(lambda n, x, y: f"{x},{y},0", "<LineString><coordinates>", "</coordinates></LineString>", " ")
KML = (
    '<?xml version="1.0" encoding="GBK"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><Polygon><LinearRing>'
    "<coordinates>116.02,39.03 116.021,39.03</coordinates></LinearRing></Polygon></Placemark><Placemark><Point>"
    f"<coordinates>116.0201,39.0301</coordinates></Point></Placemark><Placemark><name>甲</name>{KML_LINE}</Placemark></kml>"
)
ROS = "header:\n  stamp:\n    sec: {}\n    nanosec: 0\nlatitude: {}\nlongitude: {}\n---"
LOST = "\nA message was lost!!!\n\ttotal count change:1\n\ttotal count: 1---"
SURVEY = {"TransectStyleComplexItem": {"Items": [mission_item(*point) for point in POINTS[1:].tolist()]}}
EXPORTS = {
    "RTKLIB": (solution(LLH, lambda x, y: f"{y} {x} 10.0"), ""),
    "RTKLIB in weeks, with commas": (solution(LLH, lambda x, y: f"{y} {x} 10.0", lambda n: f"2440,{n}.000", ","), ""),
    "RTKLIB in seconds of arc": (
        solution("latitude(d'\") longitude(d'\") height(m)", lambda x, y: f"{sexagesimal(y)} {sexagesimal(x)} 10.0"),
        "",
    ),
    "RTKLIB in ECEF": (solution("x-ecef(m) y-ecef(m) z-ecef(m)", lambda x, y: spaced(ECEF.transform(x, y, 10))), ""),
    "RTKLIB baselines": (
        solution("e-baseline(m) n-baseline(m) u-baseline(m)", lambda x, y: spaced(baseline(x, y))),
        "",
    ),
    "RTKLIB cut off": (
        solution(LLH, lambda x, y: f"{y} {x} 10.0") + "2026/10/15 09:09:00.000 39.03 116.0",
        "cut_short",
    ),
    "RMC alone": (each(lambda n, x, y: sentence(f"GNRMC,010000,A,{minutes(y)},N,{minutes(x)},E,1,2,151026,,,R")), ""),
    "GLL alone": (each(lambda n, x, y: sentence(f"GPGLL,{minutes(y)},N,{minutes(x)},E,010000,A,D")), ""),
    "simulated GGA": (each(lambda n, x, y: gga(x, y, 8 if n == 7 else 4)), "fix_not_measured"),
    "ROS 2 with lost messages": (each(lambda n, x, y: ROS.format(n, y, x) + LOST * (n % 150 == 3)), "lines_skipped"),
    "ROS 2 as CSV": (each(lambda n, x, y: f"{1792055280 + n},0,gps,2,1,{y},{x},39.03,0.0,0.0"), "axes_swapped"),
    "rostopic -p": (each(lambda n, x, y: f"{n},{y},{x},0.1", "%time,field.latitude,field.longitude,field.cov0\n"), ""),
    "numpy scalars": (yaml.dump([list(point) for point in POINTS]), ""),
    "numpy rows": (yaml.dump({"path": list(POINTS)}), ""),
    "numpy array": (yaml.dump(np.asfortranarray(POINTS)), ""),
    "numpy columns": (yaml.dump({"lon": POINTS[:, 0], "lat": POINTS[:, 1]}), ""),
    "numpy's repr": (repr([tuple(point) for point in POINTS]), ""),
    "numpy.savetxt": (each(lambda n, x, y: f"{n:.18e} {x:.18e} {y:.18e} 1.0", "# t lon lat alt\n"), ""),
    "blank before the fix": (each(lambda n, x, y: f"{n},{y},{x},4", "t,lat,lon,q\n0,,,0\n0,,,0\n"), "no_fix"),
    "blank keys before the fix": (each(lambda n, x, y: f"- lat: {y}\n  lon: {x}", "- lat:\n  lon:\n"), "no_fix"),
    "a description": (each(lambda n, x, y: f"{y},{x}", "lat,lon\nLatitude north,Longitude east\n"), "description_row"),
    "degrees and minutes": (each(lambda n, x, y: f"{n}: {minutes(x)}, {minutes(y)}"), "degrees_converted"),
    "dd.mmss": (
        each(
            lambda n, x, y: ",".join(sexagesimal(v, "{}.{:02}{:09.6f}")[::-1].replace(".", "", 1)[::-1] for v in (x, y))
        ),
        "degrees_converted",
    ),
    "degree signs": (
        each(lambda n, x, y: ",".join(sexagesimal(v, "{}°{}′{:.6f}″") for v in (x, y)), "经度,纬度\n"),
        "",
    ),
    "× 10⁷ in a list": (
        each(lambda n, x, y: f"- [{round(y * 1e7)}, {round(x * 1e7)}]"),
        "degrees_converted axes_swapped",
    ),
    "× 10⁷ in the rules' form": (
        each(lambda n, x, y: f"{n}: {round(x * 1e7)}, {round(y * 1e7)}, 09:00:00", "{", "}", "; "),
        "degrees_converted",
    ),
    "PX4": (
        each(lambda n, x, y: f"{n},{round(y * 1e7)},{round(x * 1e7)},9", "timestamp,lat,lon,alt\n"),
        "degrees_converted",
    ),
    "radians": (json.dumps(np.radians(POINTS).tolist()), "degrees_converted"),
    "ArduPilot": (
        each(
            lambda n, x, y: f"BAT, {n}, 12.1\nGPS, {n}, 0, {y}, {x}",
            "FMT, 1, 9, GPS, QBLL, TimeUS,I,Lat,Lng\nFMT, 2, 9, BAT, Qf, TimeUS,Volt\n",
        ),
        "",
    ),
    "waypoints": (
        each(
            lambda n, x, y: f"{n}\t0\t3\t16\t0\t0\t0\t0\t{y}\t{x}\t0\t1\n{n}\t0\t3\t178\t0\t2\t0\t0\t0\t0\t0\t1",
            "QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t39.0301\t116.0201\t9\t1\n",
        ),
        "",
    ),
    "a ground station's plan": (
        json.dumps(
            {"fileType": "Plan", "mission": {"items": [mission_item(*POINTS[0]), mission_item(0, 0, 20), SURVEY]}}
        ),
        "",
    ),
    "KML": (KML, ""),
    "a KML track": (
        each(lambda n, x, y: f"<gx:coord>{x} {y} 0</gx:coord>", "<kml><Placemark>", "</Placemark></kml>"),
        "",
    ),
    "GPX": (
        each(
            lambda n, x, y: f'<trkpt lat="{y}" lon="{x}"><time>2026-10-15T01:00:00Z</time></trkpt>',
            '<gpx><wpt lat="39.03" lon="116.02"/><trk><trkseg>',
            "</trkseg></trk></gpx>",
        ),
        "",
    ),
}


@pytest.mark.parametrize("form", EXPORTS)
def test_every_export_gives_the_same_points(tmp_path, form):
    text, codes = EXPORTS[form]

    path, warnings = read(save(tmp_path / "path", text), GROUND)

    assert set(warnings) == set(codes.split())
    assert np.abs(path.written - POINTS).max() < (6e-8 if "10⁷" in form or form == "PX4" else 2e-9)


@pytest.mark.parametrize("form", ["RTKLIB", "rostopic -p", "degrees and minutes", "PX4", "KML", "numpy rows"])
def test_with_no_site_a_path_is_placed_around_its_own_middle(tmp_path, form):
    path = read_path(save(tmp_path / "path", EXPORTS[form][0]), None, lambda finding: None)

    assert np.abs(path.metres - GROUND.site.metres(POINTS)).max() < 0.01


def test_nmea_among_binary_messages(tmp_path):
    noise = np.random.default_rng(1)
    data = b"".join(b"\xb5\x62" + noise.bytes(60) + gga(*point).encode() + b"\r\n" for point in POINTS)
    (tmp_path / "log.ubx").write_bytes(data)

    path, warnings = read(tmp_path / "log.ubx", GROUND)

    assert np.abs(path.written - POINTS).max() < 1e-9
    assert set(warnings) == {"bytes_skipped"}


def test_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "path.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", KML)

    assert np.array_equal(read(tmp_path / "path.kmz", GROUND)[0].written, POINTS)


@pytest.mark.parametrize(
    ("row", "decimals"),
    [
        (lambda n, x, y: f"{np.float32(x):.8f},{np.float32(y):.8f}", 5),
        (lambda n, x, y: f"{minutes(x)[:-4]},{minutes(y)[:-4]}", 6),
        (lambda n, x, y: f"{round(x * 1e7)},{round(y * 1e7)}", 7),
    ],
    ids=["32 bits", "minutes", "× 10⁷"],
)
def test_precision_is_that_of_the_notation(tmp_path, row, decimals):
    assert read(save(tmp_path / "path.csv", each(row, "lon,lat\n")), GROUND)[0].decimals == decimals


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"\xb5\x62\x01\x07" + bytes(range(256)), "binary u-blox UBX log"),
        (KML[:900].encode(), "line 2: this KML or GPX file is damaged"),
        (KML.replace(KML_LINE, "").replace("Point", "Camera").encode(), "an outline is no path"),
        (b'<!DOCTYPE kml [<!ENTITY a "116.02,39.03">]><kml>&a;</kml>', "No path was found"),
        (EXPORTS["RTKLIB baselines"][0].replace("ref pos", "other").encode(), "position of their base"),
        (EXPORTS["degrees and minutes"][0].replace("7: 11601", "7: 11675", 1).encode(), "line 7, point 7"),
    ],
    ids=["UBX", "cut KML", "an outline", "an entity", "no base", "75 minutes"],
)
def test_a_refusal_names_its_cause(tmp_path, data, why):
    (tmp_path / "path").write_bytes(data)

    with pytest.raises(Problem, match=why):
        read(tmp_path / "path", GROUND)
