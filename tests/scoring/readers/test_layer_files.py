import pytest
from shapely import Point, box

from scoring.findings import Problem
from tests.support.layers import assert_covers, parts_of, read, write_layer, write_zip

WANTED, OTHER = box(0, 0, 10, 10), box(20, 20, 50, 50)
RICE = {"cues": ("rice", "水稻"), "unless": ("倒伏",)}


def bundle(tmp_path, layers):
    members = {}
    for number, (name, shape) in enumerate(layers.items()):
        members |= parts_of(write_layer(tmp_path / f"{number}.shp", [shape]), name)
    return write_zip(tmp_path / "水稻.zip", members, encoding="gbk")


@pytest.mark.parametrize(
    "layers",
    [
        {"a": WANTED, "b": Point(1, 1)},
        {"水稻种植": WANTED, "水稻倒伏": OTHER, "边界": OTHER},
        {"水稻/teamRice2": WANTED, "水稻/price": OTHER},
        {"RICE/out": WANTED, "other/out": OTHER},
    ],
)
def test_the_layer_meant_is_picked_from_a_zip(tmp_path, layers):
    layer, codes = read(bundle(tmp_path, layers), **RICE)

    assert_covers(layer, [WANTED])
    assert codes == ["layer_chosen"]


@pytest.mark.parametrize(
    "layers", [{"a": WANTED, "b": OTHER}, {"rice": WANTED, "rice_old": OTHER}, {"倒伏": OTHER, "b": Point(1, 1)}]
)
def test_no_guess_is_made_between_layers(tmp_path, layers):
    with pytest.raises(Problem, match="several layers"):
        read(bundle(tmp_path, layers), **RICE)


def test_the_layer_meant_is_picked_from_a_geopackage(tmp_path):
    write_layer(tmp_path / "a.gpkg", [OTHER], layer="倒伏")
    path = write_layer(tmp_path / "a.gpkg", [WANTED], 4548, layer="水稻")

    assert_covers(read(path, **RICE)[0], [WANTED])
    with pytest.raises(Problem, match=r"several layers \(倒伏, 水稻\)"):
        read(path)


def test_a_zip_without_a_layer_and_other_archives_are_named(tmp_path):
    (tmp_path / "b.zip").write_bytes(b"Rar!\x1a\x07\x00")

    with pytest.raises(Problem, match="no vector layer"):
        read(write_zip(tmp_path / "a.zip", {"a.dbf": b"x"}))
    with pytest.raises(Problem, match="RAR or 7z"):
        read(tmp_path / "b.zip")
