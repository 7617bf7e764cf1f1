import pytest

from scoring.findings import Problem
from scoring.readers.text import decode, fold, read_text

TEXT = "养殖池,体长（厘米）\n2,30.5\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_encoding_and_line_end_gives_the_same_text(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding), "a.csv") == TEXT


def test_a_western_degree_sign_does_not_swallow_the_next_letter():
    assert decode("Temp (°F)\n80".encode("cp1252"), "a.csv") == "Temp (°F)\n80"


def test_what_a_logger_leaves_after_the_last_line_is_dropped():
    assert decode(b"0,27\n10,28\n\x1a\x00\x00\x00", "a.csv") == "0,27\n10,28\n"


def test_damaged_utf8_is_named_with_its_line_and_not_read_as_gbk():
    with pytest.raises(Problem, match=r"Line 3 of a\.csv is damaged"):
        decode(TEXT.encode() + b"\xe8\x8d,1\n", "a.csv")


def test_a_picture_is_not_text():
    with pytest.raises(Problem, match="is not text"):
        decode(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02", "a.csv")


@pytest.mark.parametrize(("data", "why"), [(None, "not found"), (b"", "empty"), (b"x" * 11, "over the limit")])
def test_absent_empty_and_large_files_are_refused(tmp_path, data, why):
    if data is not None:
        (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(Problem, match=why):
        read_text(tmp_path / "a.csv", 10)


def test_full_width_signs_fold_to_ascii():
    assert fold("体长（ｃｍ）：\u3000−３０．５") == "体长(cm): -30.5"
