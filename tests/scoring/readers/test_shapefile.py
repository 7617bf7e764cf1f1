import struct

import numpy as np
import pytest
from shapely import MultiPoint, Point, Polygon, area, box, force_3d, from_wkb, union_all

from scoring.findings import Problem
from scoring.readers import rings as rings_module
from scoring.readers.dbase import read_attributes
from scoring.readers.layer import Geometry
from scoring.readers.layer_files import stored_layers
from scoring.readers.shapefile_shapes import shapes_as_wkb
from tests.support.layers import PLOT, assert_covers, read, write_as_given, write_layer, write_rings

BOXES = [box(0, 0, 10, 10), box(20, 0, 30, 20), box(40, 0, 50, 30)]
RECORD_BYTES = 136


@pytest.fixture
def path(tmp_path):
    return write_layer(tmp_path / "a.shp", BOXES, 32650)


def ring(shape, clockwise):
    return list(shape.exterior.coords)[:: -1 if clockwise else 1]


def with_length(data):
    return data[:24] + struct.pack(">i", len(data) // 2) + data[28:]


def test_parts_in_any_letter_case(tmp_path):
    path = write_layer(tmp_path / "a.shp", BOXES, 3857)
    path.with_suffix(".prj").rename(tmp_path / "A.Prj")

    assert_covers(read(path.rename(tmp_path / "a.SHP"))[0], BOXES)


@pytest.mark.parametrize(
    ("suffix", "change", "codes"),
    [
        (".shx", None, []),
        (".dbf", None, []),
        (".prj", None, ["crs_assumed"]),
        (".prj", lambda data: b"\x01\x02", ["crs_assumed"]),
        (".prj", lambda data: data.decode().encode("utf-16"), []),
        (".cpg", lambda data: b"no such page", []),
        (".shx", lambda data: with_length(data[:-8]), ["index_rebuilt"]),
        (".shx", lambda data: data[:108] + data[116:], ["index_rebuilt"]),
        (".shx", lambda data: bytes(len(data)), ["index_rebuilt"]),
        (".dbf", lambda data: data[:-12], ["attributes_ignored"]),
        (".dbf", lambda data: data[:4] + b"\x02" + data[5:], ["attributes_ignored"]),
        (".dbf", lambda data: b"*" * 500, ["attributes_ignored"]),
        (".shp", lambda data: data + bytes(300), []),
    ],
)
def test_companions_never_block_or_shorten_the_geometry(path, suffix, change, codes):
    part = path.with_suffix(suffix)
    if change:
        part.write_bytes(change(part.read_bytes()))
    else:
        part.unlink()
    layer, found = read(path)

    assert_covers(layer, BOXES)
    assert found == codes


@pytest.mark.parametrize("keep_index", [True, False])
@pytest.mark.parametrize(
    "change",
    [
        lambda data: data[:-RECORD_BYTES],
        lambda data: with_length(data[:-20]),
        lambda data: with_length(data[:100]) + data[100:],
        lambda data: data[:-RECORD_BYTES] + bytes(RECORD_BYTES),
        lambda data: data[:-32] + bytes(32),
        lambda data: data[:148] + struct.pack("<i", 2**30) + data[152:],
        lambda data: data[:148] + struct.pack("<i", 4) + data[152:],
        lambda data: data[:108] + bytes(4) + data[112:],
        lambda data: data[:152] + struct.pack("<i", 9) + data[156:],
    ],
)
def test_a_broken_shp_is_never_read_in_part(path, keep_index, change):
    path.write_bytes(change(path.read_bytes()))
    if not keep_index:
        path.with_suffix(".shx").unlink()

    with pytest.raises(Problem, match="damaged"):
        read(path)


def test_features_deleted_in_place_are_left_out(path):
    dbf = bytearray(path.with_suffix(".dbf").read_bytes())
    dbf[struct.unpack_from("<H", dbf, 8)[0]] = ord("*")
    path.with_suffix(".dbf").write_bytes(dbf)
    layer, codes = read(path)

    assert_covers(layer, BOXES[1:])
    assert codes == ["deleted_features"]


def test_a_dead_record_that_the_index_steps_over_is_left_out(path):
    shx = path.with_suffix(".shx").read_bytes()
    path.with_suffix(".shx").write_bytes(with_length(shx[:100] + shx[108:]))
    path.with_suffix(".dbf").unlink()

    assert_covers(read(path)[0], BOXES[1:])


@pytest.mark.parametrize("shell_clockwise", [True, False])
@pytest.mark.parametrize("hole_clockwise", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_a_ring_inside_another_is_a_hole_however_it_turns(tmp_path, shell_clockwise, hole_clockwise, order):
    shell, hole, island, apart = box(0, 0, 40, 40), box(10, 10, 30, 30), box(15, 15, 20, 20), box(50, 0, 60, 10)
    rings = [ring(shell, shell_clockwise), ring(hole, hole_clockwise), ring(island, True), ring(apart, hole_clockwise)]

    assert_covers(read(write_rings(tmp_path / "a.shp", [rings[::order]]))[0], [shell - hole, island, apart])


@pytest.mark.parametrize(
    ("other", "clockwise", "hole", "codes"),
    [
        (box(10, 10, 20, 20), False, True, []),
        (box(10, 10, 20, 20), True, True, ["rings_repaired"]),
        (Polygon([(0, 0), (20, 10), (10, 20)]), False, True, []),
        (box(30, 10, 41, 20), False, True, ["rings_repaired"]),
        (box(30, 10, 41, 20), True, False, ["rings_repaired"]),
        (Polygon([(10, 40), (20, 30), (30, 40)]), True, False, ["rings_repaired"]),
    ],
    ids=["hole", "unmarked hole", "touching hole", "hole that pokes out", "overlapping part", "part in a notch"],
)
def test_a_second_ring_is_a_hole_or_a_part(tmp_path, other, clockwise, hole, codes):
    shell = Polygon([(0, 0), (40, 0), (40, 40), (30, 40), (20, 30), (10, 40), (0, 40)])
    layer, found = read(write_rings(tmp_path / "a.shp", [[ring(shell, True), ring(other, clockwise)]]))

    assert_covers(layer, [shell - other if hole else shell | other])
    assert found == codes


def test_a_feature_with_very_many_holes(tmp_path):
    holes = [box(x, y, x + 1, y + 1) for x in range(1, 71, 2) for y in range(1, 61, 2)]
    layer, codes = read(write_rings(tmp_path / "a.shp", [[ring(each, True) for each in (box(0, 0, 80, 70), *holes)]]))

    assert (layer.shapes[0].area, codes) == (pytest.approx(80 * 70 - len(holes)), ["rings_repaired"])


def test_the_parts_can_be_read_one_by_one(path):
    dbf = bytearray(path.with_suffix(".dbf").read_bytes())
    dbf[struct.unpack_from("<H", dbf, 8)[0]] = ord("*")
    records = np.array([(100 + RECORD_BYTES * index, RECORD_BYTES - 8) for index in (2, 0)])
    attributes = read_attributes(bytes(dbf), 3, "ID", "")

    assert (attributes.deleted.tolist(), attributes.labels[1:]) == ([True, False, False], ["1", "2"])
    assert area(from_wkb(shapes_as_wkb(path.read_bytes(), records, "a", print))) == pytest.approx([300, 100])
    with stored_layers(path) as (layer,):
        assert area(from_wkb(list(layer.load(None, print).wkb))) == pytest.approx([100, 200, 300])


def test_a_stack_of_rings_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(rings_module, "MAX_NESTED_PAIRS", 2)
    path = write_rings(tmp_path / "a.shp", [[ring(box(0, 0, side, side), True) for side in (1, 2, 3)]])

    with pytest.raises(Problem, match="too many rings"):
        read(path)


@pytest.mark.parametrize("kind", ["Point", "MultiPoint", "Polygon"])
def test_heights_are_passed_over(tmp_path, kind):
    shape = {"Point": Point(1, 2), "MultiPoint": MultiPoint([(1, 2), (3, 4)]), "Polygon": BOXES[0]}[kind]
    path = write_as_given(tmp_path / "a.shp", [force_3d(PLOT.placed(shape), 7)], 32650, kind=f"{kind} Z")
    layer, codes = read(path, Geometry.POLYGONS if kind == "Polygon" else Geometry.POINTS)

    assert (union_all(layer.shapes).equals(PLOT.placed(shape)), codes) == (True, [])


def test_a_multipatch_is_named(path):
    data = path.read_bytes()
    path.write_bytes(data[:108] + struct.pack("<i", 31) + data[112:])

    with pytest.raises(Problem, match="3D solids"):
        read(path)


def test_measures_and_open_or_one_point_rings(tmp_path):
    records = [[ring(BOXES[0], True)[:-1]], [ring(BOXES[1], True), [(25, 5)]], [[(70, 70)]]]

    assert_covers(read(write_rings(tmp_path / "a.shp", records, measured=True))[0], BOXES[:2])


@pytest.mark.parametrize("keep_code_page", [True, False])
def test_a_gbk_attribute(tmp_path, keep_code_page):
    path = write_layer(tmp_path / "a.shp", [Point(1, 1), Point(2, 2)], columns={"char": "雄安"}, encoding="GBK")
    if not keep_code_page:
        path.with_suffix(".cpg").unlink()

    assert read(path, Geometry.POINTS, attribute="char")[0].labels == ("雄", "安")


def test_a_companion_alone_is_named_as_such(path):
    with pytest.raises(Problem, match="only a companion"):
        read(path.with_suffix(".shx"))
