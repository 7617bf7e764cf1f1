import random
import stat
import struct
import zipfile

import pytest

from scoring.findings import Problem
from scoring.readers.archive import ZipLimits, check_archive, open_archive
from tests.support.layers import write_zip

LIMITS = ZipLimits(members=10, unpacked_bytes=5_000_000)


def contents(path):
    with open_archive(path, LIMITS) as archive:
        return {member: archive.read(member) for member in archive.sizes}


def patch_directory(path, offset, data):
    whole = bytearray(path.read_bytes())
    at = whole.index(b"PK\x01\x02") + offset
    whole[at : at + len(data)] = data
    path.write_bytes(whole)


@pytest.mark.parametrize("encoding", [None, "gbk", "utf-8"])
def test_names_are_read_in_any_encoding_and_litter_is_dropped(tmp_path, encoding):
    # The second byte of 誠 in GBK is a backslash.
    members = {
        "成果/": b"",
        "成果\\誠.shp": b"a",
        "./b.txt": b"b",
        "__MACOSX/x": b"",
        "成果/._誠.shp": b"",
        ".DS_Store": b"",
    }

    assert contents(write_zip(tmp_path / "a.zip", members, encoding=encoding)) == {"成果/誠.shp": b"a", "b.txt": b"b"}


def test_a_large_member_comes_in_pieces(tmp_path):
    with open_archive(write_zip(tmp_path / "a.zip", {"a": bytes(3 * 2**20)}), LIMITS) as archive:
        assert [len(chunk) for chunk in archive.chunks("a")] == [2**20] * 3


@pytest.mark.parametrize("name", ["../a", "b/../../a", "/a", "C:\\a", "..\\a", "a\nb", "x" * 300])
def test_a_name_that_is_not_plain_is_refused(tmp_path, name):
    with pytest.raises(Problem, match="no plain file name"):
        contents(write_zip(tmp_path / "a.zip", {name: b"x"}))


@pytest.mark.parametrize(
    ("offset", "data", "words"),
    [
        (8, b"\x01\x00", "password"),
        (10, b"\x0c\x00", "unusual method"),
        (16, b"\0\0\0\0", "damaged"),
        (24, struct.pack("<I", 10), "damaged"),
        (24, struct.pack("<I", 2000), "damaged"),
        (38, struct.pack("<I", stat.S_IFLNK << 16), "is a link"),
    ],
)
def test_an_unusable_member_is_named(tmp_path, offset, data, words):
    path = write_zip(tmp_path / "a.zip", {"a": b"x" * 1000})
    patch_directory(path, offset, data)

    with pytest.raises(Problem, match=words):
        check_archive(path, LIMITS)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"a": bytes(6_000_000)}, "unpacks to 6 MB"),
        ({str(n): b"" for n in range(11)}, "more than 10 files"),
        ({str(n): b"" for n in range(500)}, "more than 10 files"),
        ({"a/b": b"1", "a\\b": b"2"}, "twice"),
    ],
)
def test_limits_hold_before_anything_is_unpacked(tmp_path, members, words):
    with pytest.raises(Problem, match=words), open_archive(write_zip(tmp_path / "a.zip", members), LIMITS):
        pass


def test_zip64_is_read(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 0)
        path = write_zip(tmp_path / "a.zip", {"a": b"x"})
    assert b"PK\x06\x06" in path.read_bytes()
    assert contents(path) == {"a": b"x"}


def test_a_damaged_zip_gives_a_problem_or_true_bytes(tmp_path):
    members = {"a.txt": b"alpha" * 40, "图.txt": b"beta" * 40}
    whole, chance, refused = write_zip(tmp_path / "a.zip", members).read_bytes(), random.Random(1), 0
    for at in range(len(whole)):
        for data in (whole[:at], whole[:at] + chance.randbytes(1) + whole[at + 1 :]):
            (tmp_path / "b.zip").write_bytes(data)
            try:
                assert set(contents(tmp_path / "b.zip").values()) <= set(members.values())
            except Problem:
                refused += 1
    assert refused > len(whole)
