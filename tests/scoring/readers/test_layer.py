import json
import random
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiPoint, MultiPolygon, Point, Polygon, box

from scoring.findings import Problem
from scoring.readers import features
from scoring.readers.layer import Geometry
from tests.support.layers import (
    PLOT,
    assert_covers,
    geojson,
    parts_of,
    read,
    write_as_given,
    write_layer,
    write_zip,
)

SHAPES = [box(0, 0, 40, 30) - box(10, 10, 20, 20), MultiPolygon([box(50, 0, 60, 10), box(70, 50, 90, 70)])]
FORMS = ["a.shp", "a.gpkg", "a.geojson"]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("crs", [4326, 32650, 4527])
@pytest.mark.parametrize("zipped", [False, True])
def test_every_form_gives_the_same_ground_and_attribute(tmp_path, name, crs, zipped):
    path = write_layer(tmp_path / name, SHAPES, crs, columns={"id": [1, 2], "CHAR": ["雄", "安"]})
    if zipped:
        path = write_zip(tmp_path / "b.ZIP", parts_of(path, "成果/图层") | {"说明.json": b"{}"}, encoding="gbk")
    layer, codes = read(path, attribute="char")

    assert_covers(layer, SHAPES)
    assert (layer.labels, codes) == (("雄", "安"), [])
    assert read(path, attribute="absent")[0].labels is None


@pytest.mark.parametrize("name", FORMS)
def test_heights_multipoints_and_null_shapes(tmp_path, name):
    flat = PLOT.placed(np.array([MultiPoint([(1, 2), (3, 4)]), None, MultiPoint([(5, 6)])]))
    path = write_as_given(tmp_path / name, shapely.force_3d(flat, 12), 32650, kind="MultiPoint Z")
    layer, codes = read(path, Geometry.POINTS, attribute="id")

    np.testing.assert_allclose(layer.points, PLOT.coordinates([(1, 2), (3, 4), (5, 6)]), atol=1e-6, rtol=0)
    assert (layer.labels, codes) == (("0", "0", "2"), ["null_shapes"])


@pytest.mark.parametrize("name", FORMS)
def test_an_empty_layer_is_a_result(tmp_path, name):
    layer, codes = read(write_layer(tmp_path / name, [], kind="Point"), Geometry.POINTS)

    assert (layer.points.shape, codes) == ((0, 2), ["empty_layer"])


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize(
    ("shape", "wanted", "words"),
    [
        (Point(1, 1), Geometry.POLYGONS, "holds points, but this layer must be polygons"),
        (LineString([(0, 0), (5, 5)]), Geometry.POLYGONS, "holds lines"),
        (box(0, 0, 5, 5), Geometry.POINTS, "holds polygons"),
    ],
)
def test_the_wrong_geometry_is_refused(tmp_path, name, shape, wanted, words):
    with pytest.raises(Problem, match=words):
        read(write_layer(tmp_path / name, [shape]), wanted)


@pytest.mark.parametrize("name", FORMS)
def test_invalid_polygons_keep_all_their_ground(tmp_path, name):
    bow_tie, flat = Polygon([(0, 0), (10, 10), (10, 0), (0, 10)]), Polygon([(0, 50), (5, 50), (0, 50)])
    overlapping = MultiPolygon([box(20, 0, 30, 10), box(25, 5, 35, 15)])
    layer, codes = read(write_layer(tmp_path / name, [bow_tie, flat, overlapping]), attribute="id")

    assert shapely.area(layer.shapes) == pytest.approx([50, 175], abs=0.001)
    assert (layer.labels, codes) == (("0", "2"), ["rings_repaired"])


def test_a_ring_in_no_order_is_refused_before_it_is_repaired(tmp_path):
    tangle = Polygon(np.random.default_rng(1).uniform(0, 80, (20_000, 2)))
    with pytest.raises(Problem, match="cross over 100,000 times"):
        read(write_layer(tmp_path / "a.gpkg", [tangle]))


def test_stray_lines_among_polygons_are_left_out(tmp_path):
    mixed = shapely.GeometryCollection([SHAPES[1], LineString([(0, 0), (1, 1)])])
    layer, codes = read(write_layer(tmp_path / "a.gpkg", [SHAPES[0], mixed]))

    assert_covers(layer, SHAPES)
    assert codes == ["other_shapes"]


@pytest.mark.parametrize("name", FORMS)
@pytest.mark.parametrize("limit", ["MAX_FEATURES", "MAX_VERTICES", "MAX_POINTS", "MAX_FILE_BYTES"])
def test_limits(tmp_path, monkeypatch, name, limit):
    path = write_layer(tmp_path / name, [Point(1, 1), Point(2, 2), Point(3, 3)])
    monkeypatch.setattr(features, limit, 2)

    with pytest.raises(Problem) as raised:
        read(path, Geometry.POINTS)
    assert raised.value.finding.code == "limit"


@pytest.mark.parametrize("name", FORMS)
def test_a_file_that_points_at_another_is_not_followed(tmp_path, name):
    real = write_layer(tmp_path / "real.shp", SHAPES)
    source = f'<OGRVRTLayer name="real"><SrcDataSource>{real}</SrcDataSource></OGRVRTLayer>'
    (tmp_path / name).write_text(f"<OGRVRTDataSource>{source}</OGRVRTDataSource>")

    with pytest.raises(Problem, match="is not a shapefile"):
        read(tmp_path / name)
    with pytest.raises(Problem):
        read(write_zip(tmp_path / "b.zip", parts_of(tmp_path / name)))


@pytest.mark.parametrize("name", FORMS)
def test_a_damaged_file_gives_a_problem_or_a_result_and_a_cut_one_a_problem(tmp_path, name):
    path, chance = write_layer(tmp_path / name, SHAPES, 32650), random.Random(2)
    whole = path.read_bytes().rstrip(b"\n")
    filled = [at for at, byte in enumerate(whole) if byte or name == "a.shp"]
    for _ in range(60):
        path.write_bytes(whole[: chance.randrange(len(whole))])
        with pytest.raises(Problem):
            read(path)
        data = bytearray(whole)
        for at in chance.sample(filled, 2):
            data[at] = chance.randrange(256)
        path.write_bytes(data)
        try:
            shapes = read(path)[0].shapes
        except Problem:
            continue
        assert shapely.is_valid(shapes).all()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_geojson_in_any_encoding(tmp_path, encoding):
    (tmp_path / "a.JSON").write_text(json.dumps(geojson(SHAPES), ensure_ascii=False), encoding)
    layer, codes = read(tmp_path / "a.JSON")

    assert_covers(layer, SHAPES)
    assert codes == []


@pytest.mark.parametrize(
    "write",
    [
        lambda listed: json.dumps(listed),
        lambda listed: "\n".join(map(json.dumps, listed)),
        lambda listed: json.dumps({"type": "GeometryCollection", "geometries": [each["geometry"] for each in listed]}),
        lambda listed: f'// 注释\n{{"Type"： "featurecollection", "url": "a//b", "FEATURES": {json.dumps(listed)},}}',
    ],
)
def test_geojson_in_other_layouts(tmp_path, write):
    (tmp_path / "a.json").write_text(write(geojson(SHAPES)["features"]), "utf-8")

    assert_covers(read(tmp_path / "a.json")[0], SHAPES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_geojson_sequence(tmp_path, encoding):
    listed = [each | {"properties": {"char": "丞相"}} for each in geojson(SHAPES)["features"]]
    path = tmp_path / "a.geojsons"
    path.write_text("".join(f"\x1e{json.dumps(each, ensure_ascii=False)}\n" for each in listed), encoding)

    for each in (path, write_zip(tmp_path / "b.zip", parts_of(path))):
        layer, codes = read(each, attribute="char")
        assert_covers(layer, SHAPES)
        assert (layer.labels, codes) == (("丞相", "丞相"), [])


def test_geojson_with_open_and_one_point_rings_and_four_numbers(tmp_path):
    ring = [[x, y, 5, 6] for x, y in PLOT.corners(0, 0, 10, 10)]
    (tmp_path / "a.json").write_text(json.dumps({"type": "MultiPolygon", "coordinates": [[ring, ring[:1]], [[]]]}))

    assert_covers(read(tmp_path / "a.json")[0], [box(0, 0, 10, 10)])


@pytest.mark.parametrize("position", [[116.02], [116.02, None], [116.02, "x"], [float("nan")] * 2, [1e999, 39], "12"])
def test_a_bad_position_is_named_by_its_feature(tmp_path, position):
    document = geojson([Point(1, 1), Point(2, 2)])
    document["features"][1]["geometry"]["coordinates"] = position
    (tmp_path / "a.json").write_text(json.dumps(document))

    with pytest.raises(Problem, match=r"Feature 2 of a\.json"):
        read(tmp_path / "a.json", Geometry.POINTS)


def test_a_crs_link_is_not_followed(tmp_path):
    link = {"type": "link", "properties": {"href": str(write_layer(tmp_path / "b.shp", SHAPES, 3857))[:-3] + "prj"}}
    (tmp_path / "a.json").write_text(json.dumps(geojson(SHAPES, 3857) | {"crs": link}))

    with pytest.raises(Problem, match="names no usable coordinate system"):
        read(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        ("DROP TABLE gpkg_ogr_contents; CREATE VIEW gpkg_ogr_contents AS SELECT 1", "holds a view"),
        ("CREATE VIRTUAL TABLE b USING fts5(c)", "virtual table"),
        ("UPDATE a SET geom = substr(geom, 1, 60) WHERE fid = 2", "damaged"),
        ("DROP TABLE gpkg_geometry_columns", "no vector layer"),
    ],
)
def test_an_unfit_geopackage_is_refused(tmp_path, sql, words):
    path = write_layer(tmp_path / "a.gpkg", SHAPES, layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path)) as database:
        database.executescript(sql)

    with pytest.raises(Problem, match=words):
        read(path)


def edited_geopackage(tmp_path, crs, sql, *values):
    path = write_layer(tmp_path / "a.gpkg", SHAPES[:1], crs, layer_options={"SPATIAL_INDEX": "NO"})
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(sql, values)
    return path


def test_a_circle_stored_as_arcs_is_read(tmp_path):
    arcs = PLOT.coordinates([(10, 20), (20, 30), (30, 20), (20, 10), (10, 20)]).astype("<f8").tobytes()
    curve_polygon = struct.pack("<BIIBII", 1, 10, 1, 1, 8, 5) + arcs
    blob = b"GP\0\1" + struct.pack("<i", 32650) + curve_polygon
    layer, _ = read(edited_geopackage(tmp_path, 32650, "UPDATE a SET geom = ?", blob))

    assert layer.shapes[0].area == pytest.approx(100 * np.pi, rel=0.002)


def test_a_geopackage_with_an_unknown_code_is_read_by_its_definition(tmp_path):
    path = edited_geopackage(tmp_path, 3857, "UPDATE gpkg_spatial_ref_sys SET organization_coordsys_id = 100001")

    assert_covers(read(path)[0], SHAPES[:1])
