"""A GeoPackage that was copied while its editor was open."""

import pytest

from scoring.findings import Problem
from scoring.readers.layer import Geometry
from tests.support.layers import parts_of, read, write_open_geopackage, write_zip


@pytest.fixture
def path(tmp_path):
    return write_open_geopackage(tmp_path / "a.gpkg")


def count(path):
    layer, codes = read(path, Geometry.POINTS)
    return len(layer.shapes), codes


def test_saved_edits_count_and_the_files_stay_as_they_were(path, tmp_path):
    before = parts_of(path)

    assert count(path) == (3, ["journal_applied"])
    assert parts_of(path) == before
    assert count(write_zip(tmp_path / "b.zip", parts_of(path, "成果/B"))) == (3, ["journal_applied"])


def test_a_journal_that_was_left_behind_is_warned_of_and_an_empty_one_is_not(path):
    path.with_suffix(".gpkg-wal").write_bytes(b"")
    assert count(path) == (5, [])

    path.with_suffix(".gpkg-wal").unlink()
    assert count(path) == (5, ["journal_missing"])


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data[:-100],
        lambda data: data[:20],
        lambda data: data[:-100] + bytes(byte ^ 1 for byte in data[-100:]),
        lambda data: data[:28] + bytes(4) + data[32:],
        lambda data: b"no journal at all, but long enough to have a header",
    ],
)
def test_a_damaged_journal_is_never_applied_in_part(path, change):
    wal = path.with_suffix(".gpkg-wal")
    wal.write_bytes(change(wal.read_bytes()))

    with pytest.raises(Problem, match=r"-wal file of a\.gpkg"):
        count(path)


def test_a_journal_alone_is_named_as_such(path):
    with pytest.raises(Problem, match="only a companion of a GeoPackage"):
        count(path.with_suffix(".gpkg-wal"))
